"""Replies about a plan's stops, walk, time and deadline."""

from collections.abc import Sequence

from bot.model import Member, Message, Plan
from bot.render import text
from bot.render.card import facts
from bot.render.language import Text, _, fixed, lazy, ngettext
from bot.render.replies.location import Lacking, where_else

categories_help = fixed("What to do, such as lunch, or museum then coffee")
walk_help = fixed("The walk between stops, such as 10 min")
when_help = fixed("The time, or a vote: thu or fri")
deadline_help = fixed("When I make the plan, such as 30 min")
which_time = fixed("When shall we go? Reply with a time, such as fri 19:00, or with thu or fri for a vote.")
which_walk = fixed("How long a walk between stops is fine? Reply with 10 min or 800 m, say.")
which_deadline = fixed("By when should everyone be ready? Reply with 30 min or 18:00, say.")
reply_below = fixed("Reply to my question below.")
place_first = fixed("Tell me where first, so that I know the local time.")
name_every_stop = fixed("Name every stop, as in /categories restaurant, 2 bars, or none, as in /categories 3 places.")
stop_not_on_card = fixed("That kind of stop is no longer on the card. Use /categories.")
time_has_passed = fixed("That time has passed. Pick another under When.")
kept_later_choice = fixed("I kept a later choice.")


def question(words: Text, command: str, asker: Member | None) -> Message:
    """A reply to it counts as the command's text. The mention opens that reply for the asker alone."""
    mention = f"{text.mention(asker)}: " if asker else ""
    return Message(mention + text.escape(str(words)), asks_for=command)


@lazy
def which_stops(plan: Plan) -> str:
    return text.sentences(_("What shall we do? Reply with lunch, bar crawl or museum then coffee."), _on_offer(plan))


@lazy
def page_turned(*, is_open: bool) -> str:
    return _("Choose on the card.") if is_open else _("Back to the plan.")


@lazy
def no_such_stop(stop: Lacking, plan: Plan) -> str:
    said = _("I know no “{name}” within {radius} of {place}.").format(
        name=text.category_name(stop.name), radius=text.distance(plan.area.radius), place=text.tidy(plan.area.name)
    )
    return text.sentences(said, where_else(stop, plan.area) or _on_offer(plan))


@lazy
def preset_not_here(preset: str, plan: Plan) -> str:
    said = _("I know too few places around here for “{name}”.").format(name=facts.preset_name(preset))
    return text.sentences(said, _on_offer(plan))


@lazy
def too_many_stops(most: int) -> str:
    return ngettext(
        "An outing has up to {most} stop. Tap a ticked one until it goes.",
        "An outing has up to {most} stops. Tap a ticked one until it goes.",
        most,
    ).format(most=most)


@lazy
def stops_set(plan: Plan, *, at_odd_hour: bool = False) -> str:
    stops = facts.stops(plan)
    said = f"{facts.preset_name(plan.preset)}: {stops}." if plan.preset else _("Stops: {stops}.").format(stops=stops)
    odd = _("The time is still {time}: change it under When.")
    return text.sentences(
        said,
        _only_new_places() if plan.somewhere_new else "",
        odd.format(time=text.clock(plan.start)) if at_odd_hour and plan.start else "",
        _go_again(plan),
    )


@lazy
def unsuited_stops(names: Sequence[str], plan: Plan) -> str:
    said = _("“{occasion}” rules out: {stops}. To take it off, tap What on the card.")
    occasion = text.capitalised(facts.ruling_out(names, plan))
    return said.format(occasion=occasion, stops=text.stops(dict.fromkeys(names, 1)))


@lazy
def lifted(name: str, plan: Plan) -> str:
    return text.sentences(_("Taken off: {occasion}.").format(occasion=facts.purpose(name)), _go_again(plan))


@lazy
def somewhere_new_set(plan: Plan) -> str:
    said = _only_new_places() if plan.somewhere_new else _("Places that you know are back in.")
    return text.sentences(said, _go_again(plan))


@lazy
def walk_set(plan: Plan) -> str:
    length, distance = facts.walk(plan.walk), text.distance(plan.walk)
    said = _("🚶 At most {distance} between any two stops.")
    return text.sentences(
        said.format(distance=distance if length == distance else f"{length} ({distance})"),
        _go_again(plan) if plan.stop_count > 1 else _("That counts once you add a second stop."),
    )


@lazy
def time_set(plan: Plan, now: float) -> str:
    if plan.start is None:
        return _("🕖 Any time, so I won't check opening hours.")
    said = _("🕖 {time}, local time ({zone}).") if plan.area.country else "🕖 {time}."
    time = facts.date_and_time(plan.start, now)
    is_series = plan.weekly and plan.weekly_slot == plan.chosen_time
    return said.format(time=f"{time}, {_('every week')}" if is_series else time, zone=plan.area.zone)


@lazy
def deadline_set(plan: Plan, now: float) -> str:
    if plan.deadline is None:
        return _("⏳ No deadline. Send /go when you're ready.")
    said = _("⏳ I make the plan on {time}.").format(time=facts.date_and_time(plan.area.local(plan.deadline), now))
    is_late = plan.starts_at and plan.deadline > plan.starts_at
    return text.sentences(said, _("That is after the outing starts.") if is_late else "")


def _only_new_places() -> str:
    return _("I'll leave out the places that you know.")


def _on_offer(plan: Plan) -> str:
    kinds = ", ".join(map(text.category_name, plan.nearby.categories))
    return _("Nearby you can choose: {kinds}.").format(kinds=kinds) if kinds else ""


def _go_again(plan: Plan) -> str:
    return _("Send /go to redo the plan.") if plan.package_id else ""
