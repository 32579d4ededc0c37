"""A plan that is on: who comes, who books, and the reminders."""

from bot.maps import directions_link
from bot.model import Button, Member, Message, Package, Party, Plan, Stop
from bot.model.callback_data import encode
from bot.render import text
from bot.render.card import facts
from bot.render.language import _, lazy, ngettext
from bot.render.package.stops import rounded
from bot.render.text import escape, safe
from fairpkg.text import web_link

_MOST_NAMES = 30


def its_on(
    plan: Plan, package: Package, party: Party, confirmer: Member | None, booker: Member | None, now: float
) -> Message:
    is_on = plan.state(now) in ("on", "on-untimed")
    time = text.capitalised(facts.date_and_time(plan.start, now) if plan.start else _("no time yet"))
    stops = [_stop(package, number, stop) for number, stop in enumerate(package.stops, 1)]
    if not is_on:
        return Message(text.paragraphs([f"<b>{time}</b>" if plan.start else "", *stops], _("This outing is over.")))
    heading = _("✅ <b>It's on!</b> {time}") if party.coming else _("<b>Nobody is coming any more.</b> {time}")
    body = text.paragraphs(
        [heading.format(time=time), escape(_coming(party))],
        stops,
        [
            escape(str(booking(booker, is_booked=plan.is_booked))) if booker else "",
            _("Whoever had booked has left, so check the booking.") if plan.is_booked and not booker else "",
            _("<i>Confirmed by {name}.</i>").format(name=safe(confirmer.first_name)) if confirmer else "",
        ],
    )
    answers = [
        Button(_("I'm coming"), encode("coming", plan.id)),
        Button(_("Can't make it"), encode("leave", plan.id)),
        Button("+1", encode("guest", plan.id, party.headcount)),
    ]
    book = [] if booker and plan.is_booked else [_booked_button(plan) if booker else _book_button(plan)]
    directions = Button(_("🧭 Directions"), url=directions_link([stop.venue for stop in package.stops]))
    reopen = Button(_("Reopen"), encode("reopen", plan.id))
    timing = [] if plan.start else [Button(_("Set a time"), encode("ask", plan.id, "when"))]
    return Message(body, text.in_rows([*answers, *book, directions, reopen, *timing], 2))


def off(plan: Plan) -> Message:
    """What stands in place of "It's on" or its reminder, once that no longer holds."""
    if plan.status == "cancelled":
        return Message(_("❌ <i>This outing was cancelled.</i>"))
    return Message(_("🔓 <i>This has changed: the plan was reopened.</i>"))


def reopened(plan: Plan, by: Member | None) -> Message:
    if by is None or plan.fixed_at or plan.status != "open":
        return Message(_("🔓 <i>The plan was reopened.</i>"))
    return Message(_("🔓 {name} reopened the plan, so it's open to changes again.").format(name=safe(by.first_name)))


def reminder(plan: Plan, package: Package) -> Message:
    venue = package.stops[0].venue
    place = ", ".join(safe(part) for part in (text.venue_name(venue), venue.address) if part)
    said = _("⏰ See you at {time}, at {place}!").format(time=plan.start and text.clock(plan.start), place=place)
    # Translators: a link to directions.
    return Message(text.sentences(said, text.link(_("Get there"), directions_link([venue]))))


def booking_reminder(plan: Plan, package: Package, booker: Member, headcount: int) -> Message:
    said = ngettext(
        "📞 {name}: remember to book for {count} person.", "📞 {name}: remember to book for {count} people.", headcount
    )
    stops = [_stop(package, number, stop) for number, stop in enumerate(package.stops, 1)]
    return Message(
        text.paragraphs([said.format(name=text.mention(booker), count=headcount), *stops]), [[_booked_button(plan)]]
    )


def booking_changed(plan: Plan, booker: Member, headcount: int, *, has_moved: bool) -> Message:
    if headcount == 0:
        said = _("📞 {name}: nobody is coming any more, so no table is needed.")
    elif has_moved:
        said = _("📞 {name}: the time or the place has changed, so the booking must too. Headcount: {count}.")
    else:
        said = _("📞 {name}: the headcount is now {count}, instead of {old_count}.")
    return Message(said.format(name=text.mention(booker), count=headcount, old_count=plan.booking_size))


def who_books(plan: Plan) -> Message:
    return Message(_("📞 Whoever meant to book can't come. Who books instead?"), [[_book_button(plan)]])


@lazy
def booking(booker: Member, *, is_booked: bool) -> str:
    said = _("{name} has booked.") if is_booked else _("{name} is booking.")
    return said.format(name=text.tidy(booker.first_name))


@lazy
def thanks_for_booking(plan: Plan) -> str:
    if plan.is_booked:
        return _("Thanks! I'll tell you if the headcount changes.")
    return _("Thanks! Tap “I've booked” when it's done.")


def _coming(party: Party) -> str:
    names = [
        f"{name} +{party.guests[member_id]}" if member_id in party.guests else name
        for member_id, name in text.display_names(party.coming).items()
    ]
    said = ngettext("{count} coming: {names}", "{count} coming: {names}", party.headcount)
    return said.format(count=party.headcount, names=text.listing(names, _MOST_NAMES)) if names else ""


def _stop(package: Package, number: int, stop: Stop) -> str:
    venue, arrival = stop.venue, stop.arrives_at
    link = web_link(venue.booking_link)
    parts = [
        f"{number}. {safe(text.venue_name(venue))}",
        safe(venue.address or ""),
        _("about {time}").format(time=text.clock(rounded(package.local(arrival)))) if arrival and number > 1 else "",
        "⚠️ " + _("may be closed") if stop.doubt == "closed" else "",
        escape(text.phone_number(venue)),
        text.link(_("book online"), link) if link else "",
    ]
    return " · ".join(filter(None, parts))


def _book_button(plan: Plan) -> Button:
    return Button(_("I'll book"), encode("book", plan.id))


def _booked_button(plan: Plan) -> Button:
    return Button(_("I've booked"), encode("booked", plan.id))
