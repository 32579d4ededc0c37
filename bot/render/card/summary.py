"""The card as it mostly stands, and the messages that call for a tap on it."""

from collections.abc import Sequence

from bot.model import DEFAULT_RADIUS, Button, Member, Message, Plan, Progress
from bot.model.callback_data import encode
from bot.render import text
from bot.render.card import facts
from bot.render.card.notices import stop_button, undo_button, what_next
from bot.render.language import _, ngettext, pgettext
from bot.render.replies.location import place_name, places_status
from bot.render.text import escape, safe

NAMES_SHOWN = 30
_SOON = 6 * 3600


def card(plan: Plan, progress: Progress, now: float) -> Message:
    return Message(text.paragraphs(lines(plan, progress, now), _next_step(plan, progress)), _keyboard(plan))


def lines(plan: Plan, progress: Progress, now: float) -> list[str]:
    """HTML for the title, the settings and who is in."""
    settings = [
        facts.what(plan),
        *map(facts.purpose, (*plan.occasions, *plan.needs)),
        _("somewhere new") if plan.somewhere_new else "",
        _when(plan, progress, now),
        _weekly(plan),
        _("within a {length} walk").format(length=facts.walk(plan.walk)) if plan.stop_count > 1 else "",
    ]
    return [
        _title(plan),
        escape(" · ".join(filter(None, settings))),
        _("It's {name}'s turn.").format(name=safe(progress.turn.first_name)) if progress.turn else "",
        escape(_who(plan, progress)),
        _reach(plan, progress),
        _("⏳ I make the plan on {time}.").format(time=facts.date_and_time(plan.area.local(plan.deadline), now))
        if plan.deadline and not progress.is_about_to_go
        else "",
    ]


def ended(plan: Plan, now: float, next_card: float | None, *, is_latest: bool) -> Message:
    """`next_card` is when a weekly series goes on."""
    state = plan.state(now)
    endings = {
        "passed": _("It seems to be over. If it's still to come, send /when."),
        "finished": _("This outing is over."),
        "cancelled": _("Cancelled."),
        "expired": _("This plan has expired."),
    }
    buttons = [undo_button(plan)] if state == "cancelled" else []
    if next_card:
        buttons.append(stop_button(plan))
    elif is_latest and state != "cancelled":
        buttons.append(Button(_("Plan another outing"), encode("plan")))
        buttons += [Button(_("Same again"), encode("again", plan.id))] if state == "finished" else []
    said = text.sentences(endings[state], what_next(plan, next_card) if next_card or is_latest else "")
    return Message(f"{_title(plan)}\n{said}", text.in_rows(buttons, 1))


def nudge(plan: Plan, waiting_for: Sequence[Member], now: float) -> Message:
    """Calls those who are not ready. With a deadline in the next hours, it says when that is."""
    names = text.display_names(waiting_for)
    mentions = [text.mention(member, names[member.id]) for member in waiting_for]
    if plan.deadline and plan.deadline < now + _SOON:
        said = _("⏳ {names}: I make the plan at {time}. Pick a few places so it has one you love.")
    else:
        said = _("👋 {names}: we're waiting for you. Pick a few places so the plan has one you love.")
    time = text.clock(plan.area.local(plan.deadline)) if plan.deadline else ""
    return Message(
        text.sentences(
            said.format(names=text.listing(mentions, NAMES_SHOWN), time=time),
            _("Vote for a time too.") if plan.is_voting else "",
        ),
        [[Button(_("My picks"), encode("join", plan.id)), Button(_("Can't make it"), encode("leave", plan.id))]],
    )


def _title(plan: Plan) -> str:
    if plan.nearby.state == "unplaced":
        return _("<b>New outing</b>")
    return _("<b>Outing near {place}</b>").format(place=escape(place_name(plan.area)))


def _when(plan: Plan, progress: Progress, now: float) -> str:
    if plan.start is None or (plan.is_voting and not (progress.has_votes or plan.package_id)):
        return _("no time yet")
    if plan.is_voting and progress.absent and not progress.has_votes:
        return _("no time suits yet")
    time = facts.date_and_time(plan.start, now, short=True)
    return _("{time} leads the vote").format(time=time) if plan.is_voting and plan.fixed_at is None else time


def _weekly(plan: Plan) -> str:
    if not plan.weekly:
        return ""
    if plan.weekly_slot in ("", plan.chosen_time):
        return _("every week")
    return _("in other weeks {time}").format(time=facts.weekday_and_time(plan.moment(plan.weekly_slot)))


def _who(plan: Plan, progress: Progress) -> str:
    names = text.display_names([*progress.ready, *progress.waiting, *progress.absent])
    groups = [
        (_("Ready: {names}"), progress.ready),
        (_("Waiting for: {names}"), progress.waiting),
        (_("Can't come then: {names}"), progress.absent),
    ]
    if plan.fixed_at is not None:
        groups[:2] = [(_("Coming: {names}"), [*progress.ready, *progress.waiting])]
    groups = [(label, members) for label, members in groups if members]
    parts = [
        label.format(names=text.listing([names[member.id] for member in members], NAMES_SHOWN // len(groups)))
        for label, members in groups
    ]
    return " · ".join(parts) or _("Nobody is in yet.")


def _reach(plan: Plan, progress: Progress) -> str:
    if plan.is_halfway:
        return _("📍 The fairest spot for those who told me where they start.")
    if progress.starting_points == 1:
        return _("📍 To meet halfway, I need one more starting point. Tap Where.")
    if plan.area.radius != DEFAULT_RADIUS:
        return _("📍 Places within {radius}.").format(radius=text.distance(plan.area.radius))
    return ""


def _next_step(plan: Plan, progress: Progress) -> list[str]:
    if plan.fixed_at is not None:
        return [_("<b>It's on!</b> To change anything, tap Reopen.")]
    pins = len(plan.pins)
    return [
        ngettext("📌 {count} place pinned", "📌 {count} places pinned", pins).format(count=pins) if pins else "",
        places_status(plan),
        "" if progress.ready or plan.package_id else _("Tap “I'm in” to pick places you love."),
        _("Everyone's ready. I'll make the plan after a quiet minute.") if progress.is_about_to_go else "",
    ]


def _keyboard(plan: Plan) -> list[list[Button]]:
    def page(label: str, name: str) -> Button:
        return Button(label, encode("card", plan.id, name))

    answers = [Button(_("I'm in"), encode("join", plan.id)), Button(_("Can't make it"), encode("leave", plan.id))]
    more = page(pgettext("card", "More"), "more")
    if plan.fixed_at is not None:
        return [answers, [Button(_("Reopen"), encode("reopen", plan.id)), more]]
    settings = [
        page(pgettext("card", "What"), "what"),
        page(pgettext("card", "When"), "when"),
        page(pgettext("card", "Where"), "where"),
        # Translators: four buttons share this row, so each has room for eight letters.
        *([page(pgettext("card", "Walk"), "walk")] if plan.stop_count > 1 else []),
    ]
    return [answers, settings, [Button(_("Make the plan"), encode("go", plan.id)), more]]
