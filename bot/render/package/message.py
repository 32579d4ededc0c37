"""A package: its stops, a line for each member, and what it could not do."""

from collections.abc import Mapping, Sequence
from datetime import date
from zoneinfo import ZoneInfo

from bot.maps import directions_link
from bot.model import Button, DroppedPin, Explanation, Message, Package, Party, Plan
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import ENGLISH, _, current_language, ngettext
from bot.render.package import reasons
from bot.render.package.changes import is_own_pick, swap_buttons
from bot.render.package.stops import headline, stop_lines
from bot.render.replies.package import no_longer_suits
from bot.render.text import escape, safe
from fairpkg.hours import public_holiday

_CROWD = 12
_MOST_BUTTONS = 8


def package_message(
    plan: Plan, package: Package, party: Party, turns: Sequence[int | None], credits: Sequence[str], now: float
) -> Message:
    """`turns` are the members who have waited longest for a favourite: now, and after this outing."""
    if plan.status in ("cancelled", "expired"):
        route = " → ".join(safe(text.venue_name(stop.venue)) for stop in package.stops)
        ending = _("This plan was cancelled.") if plan.status == "cancelled" else _("This plan was dropped.")
        return Message(f"<s>{route}</s>\n{ending}")
    names = text.display_names([*party.coming, *party.absent])
    explanations = {member.id: reasons.explanation_for(member.id, package) for member in party.coming}
    is_open, is_new = plan.state(now) in ("proposed", "on", "on-untimed"), package.settings.get("somewhere_new")
    if is_new or plan.fixed_at:  # The group has chosen to do without the other favourites.
        explanations = {member_id: each for member_id, each in explanations.items() if each.served}
    turn, next_turn = (member_id if member_id in explanations else None for member_id in turns)
    waiting = ""
    if turn and not is_own_pick(explanations[turn]):
        waiting = _("It's your turn, {name}: name a place with /love, and I'll put it first.").format(name=names[turn])
    elif next_turn and explanations[next_turn].basis == "missed":
        waiting = _("Next time it's {name}'s turn. Or name another favourite with /love.").format(name=names[next_turn])
    if turn and is_own_pick(explanations[turn]):
        names[turn] = _("{name} (your turn)").format(name=names[turn])
    stops = [f"<b>{headline(package)}</b>", *stop_lines(package, plan.pins)]
    top = text.paragraphs(
        _("⚠️ The plan has changed since. Send /go for new stops.") if is_open and not _fits(plan, package) else "",
        [_("✅ <b>It's on!</b>") if is_open and plan.fixed_at else "", *stops],
    )
    said = [
        _absent([names[member.id] for member in party.absent]) if is_open else "",
        _("✨ Somewhere new: you haven't been to these together.") if is_new and not plan.pins else "",
        _verdict(package, party),
        *(_warnings(plan, package) if is_open else ()),
        _advice(package, explanations, waiting) if is_open and not plan.fixed_at else "",
    ]
    bottom = text.paragraphs([escape(line) for line in said], text.credit(credits))
    room = text.MESSAGE_LIMIT - text.visible_length(top + bottom) - 10
    body = text.paragraphs(top, reasons.member_lines(explanations, names, room), bottom)
    return Message(body, _keyboard(plan, package, is_open=is_open, crowded=len(names) > _CROWD))


def withdrawn() -> Message:
    return Message(_("One of these stops was ruled out. Change a setting, then send /go."))


def replaced() -> Message:
    return Message(_("<i>This has changed. There is a newer version below.</i>"))


def removed() -> Message:
    return Message(_("<i>This is out of date.</i>"), removes=True)


def longer_walk_button(plan: Plan, metres: float) -> Button:
    label = _("🚶 Plan with a {distance} walk").format(distance=text.distance(metres))
    return Button(label, encode("further", plan.id, round(metres)))


def _fits(plan: Plan, package: Package) -> bool:
    """A new time needs no new stops: they are timed afresh in a moment."""
    return package.at(plan.starts_at).fits(plan)


def _absent(names: Sequence[str]) -> str:
    said = ngettext(
        "{names} can't come then. If that changes, tap “I'm in” on the card.",
        "{names} can't come then. If that changes, tap “I'm in” on the card.",
        len(names),
    )
    return said.format(names=text.listing(names, _CROWD)) if names else ""


def _verdict(package: Package, party: Party) -> str:
    coming = {member.id for member in party.coming}
    if not (package.has("all-loved") and coming and coming <= package.explanations.keys()):
        return ""
    m = package.settings["m"]
    if party.absent:
        return _("🎉 All who can come get a favourite.")
    return ngettext("🎉 Everyone gets a favourite.", "🎉 Everyone gets {m} favourites.", m).format(m=m)


def _warnings(plan: Plan, package: Package) -> list[str]:
    """What the package could not do, and what would mend it. A 1 is tied to no stop, or the lines would tell whose."""
    if package.has("unsuited"):
        lines = [str(no_longer_suits(is_on=plan.fixed_at is not None))]
    elif package.has("pin-ruled-out"):
        lines = [_("⚠️ Not everyone wants a place that is pinned. Send /unpin, then /go, to leave it out.")]
    elif package.has("ruled-out"):
        lines = [_("⚠️ I couldn't avoid every place that you ruled out. Other stops or another area may help.")]
    else:
        lines = []
    if not all(confirmed for stop in package.stops for confirmed in stop.needs.values()):
        lines.append(_("⚠️ I couldn't confirm every need. Ask ahead, or pick a place that you know suits you."))
    if any(stop.is_price_guessed and stop.venue.kinds != ("park",) for stop in package.stops):
        lines.append(_("💰 Where I have no price, I go by the kind of place. Check the menu."))
    for stop in package.stops:
        if stop.doubt == "closed":
            said = _("⚠️ {venue} is closed then.")
        elif stop.doubt == "closes-soon" and stop.hours_known:
            said = _("⚠️ {venue} closes soon after you arrive. An earlier start would help.")
        elif stop.doubt:
            said = _("⚠️ Places like {venue} are often closed by then or not open yet. Ask ahead, or try another time.")
        else:
            continue
        lines.append(said.format(venue=text.tidy(text.venue_name(stop.venue))))
    if (start := package.stops[0].arrives_at) is None:
        lines.append(_("Set a time with /when, and I'll check the opening hours."))
    elif package.has("holiday"):
        lines.append(_holiday(package.local(start).date(), ZoneInfo(package.settings["zone"])))
    return lines + [_dropped(note) for note in package.notes if isinstance(note, DroppedPin | str)]


def _holiday(day: date, zone: ZoneInfo) -> str:
    """Most countries' holidays have names only in English and in the local language."""
    name = public_holiday(day, zone, current_language())
    if current_language() != ENGLISH and name == public_holiday(day, zone, ENGLISH):
        return _("⚠️ That day is a public holiday, so check the hours.")
    return _("⚠️ That day is a public holiday ({holiday}), so check the hours.").format(holiday=name)


def _dropped(note: DroppedPin | str) -> str:
    if isinstance(note, str):
        return note
    said = {
        "vetoed": _("📌 {venue} is left out: it was vetoed."),
        "needs": _("📌 {venue} is left out: it doesn't meet someone's needs."),
        "closed": _("📌 {venue} is left out: it's closed then."),
    }
    return said[note.why].format(venue=text.tidy(note.name))


def _advice(package: Package, explanations: Mapping[int, Explanation], waiting: str) -> str:
    """`waiting` is the word for a member who has no stop, and whose turn it is or will be."""
    if package.better_walk:
        distance, m = text.distance(package.better_walk), package.settings["m"]
        if not package.has("walk-loved"):
            return _("With a {distance} walk, I have a plan that suits you better.").format(distance=distance)
        said = ngettext(
            "With a {distance} walk, everyone gets a favourite.",
            "With a {distance} walk, everyone gets {m} favourites.",
            m,
        )
        return said.format(distance=distance, m=m)
    if waiting:
        return waiting
    if any(explanation.basis == "missed" for explanation in explanations.values()):
        return _("Not everyone's favourite fits. Name another with /love, and I'll try again.")
    if not all(explanation.served for explanation in explanations.values()):
        return _("Name a favourite with /love, and I'll try to fit it in.")
    return ""


def _keyboard(plan: Plan, package: Package, *, is_open: bool, crowded: bool) -> list[list[Button]]:
    directions = Button(_("🧭 Directions"), url=directions_link([stop.venue for stop in package.stops]))
    if not is_open:
        return [[directions]]
    extra = [[Button(_("🙋 Which stop is mine?"), encode("mine", package.id))]] if crowded else []
    if plan.fixed_at:
        calendar = [Button(_("📅 Calendar"), encode("calendar", plan.id))] if plan.starts_at else []
        return [*extra, [*calendar, directions], [Button(_("Reopen"), encode("reopen", plan.id))]]
    if not _fits(plan, package):
        return [[Button(_("Make the plan"), encode("go", plan.id)), directions]]
    if package.better_walk:
        extra.append([longer_walk_button(plan, package.better_walk)])
    last = [Button(_("✅ It's on!"), encode("on", package.id)), directions]
    # With one stop, another plan is a swap.
    another = [Button(_("Another plan"), encode("another", package.id))] if len(package.stops) > 1 else []
    another.append(Button(_("Three options"), encode("options", plan.id)))
    swaps = swap_buttons(package)
    if len(swaps) + len(another) + len(extra) + len(last) > _MOST_BUTTONS:
        swaps = [Button(_("Swap a stop"), encode("which", package.id))]
    return [*text.in_rows(swaps, 3), *text.in_rows(another, 2), *extra, last]
