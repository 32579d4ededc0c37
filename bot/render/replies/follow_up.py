"""Replies to the poll after an outing."""

from collections.abc import Sequence
from datetime import datetime

from bot.render import text
from bot.render.language import _, lazy
from fairpkg.venue import Venue

_MARKS = {1: "👎", 2: "👎", 3: "😐", 4: "❤️", 5: "❤️"}
# Letters for the names of all stops, in a toast of 200.
_ROOM_FOR_NAMES = 75


@lazy
def feedback_help() -> str:
    return _("Ask how the outing was")


@lazy
def nothing_to_ask_about() -> str:
    return _("There's no outing to ask about yet. Send /go to make the plan first.")


@lazy
def fairness_scale() -> str:
    return _("Tap a number below: 1 is not fair at all, 5 is fair to everyone.")


@lazy
def answers(judged: Sequence[tuple[Venue, int]], loved_a_stop: bool | None, score: float | None) -> str:
    """A member's stars for the stops and their `score` for fairness, and then what is left to answer."""
    room = _ROOM_FOR_NAMES // max(len(judged), 3)
    said = [f"{_MARKS[stars]} {text.tidy(text.venue_name(venue), room)}" for venue, stars in judged]
    if loved_a_stop is not None and not any(stars > 3 for _venue, stars in judged):
        said.append(_("a stop that you loved") if loved_a_stop else _("no stop that you loved"))
    if score is not None:
        said.append(_("fairness {stars} of 5").format(stars=round(1 + 4 * score)))
    if not said:
        return _("You haven't answered yet. Tap what you loved, and how fair the plan was.")
    left = _("How fair was the plan, from 1 to 5?") if score is None else _("Did you love a stop?")
    is_done = score is not None and loved_a_stop is not None
    saved = _("Your answers are saved: {answers}.").format(answers=" · ".join(said))
    return text.sentences(saved, _("Thanks!") if is_done else left)


@lazy
def costs_asked() -> str:
    return _("The question is in the chat. Tap a price for each stop.")


@lazy
def cost_saved(venue: Venue, level: int) -> str:
    return _("Saved: {venue}, {price}.").format(venue=text.tidy(text.venue_name(venue)), price=text.price(level))


@lazy
def absence_saved() -> str:
    return _("Noted: you didn't go. Next time!")


@lazy
def postponed(until: datetime) -> str:
    return _("I'll ask again on {time}.").format(time=text.day_and_time(until))


@lazy
def stop_rated(venue: Venue, stars: int) -> str:
    return _("{venue}: {stars} of 5. It will count in your next plan.").format(
        venue=text.tidy(text.venue_name(venue)), stars=stars
    )


@lazy
def poll_outdated() -> str:
    return _("The plan has changed since this poll. Send /feedback after the outing.")


@lazy
def for_members_only() -> str:
    return _("This poll is for those who were in the plan. Join the next one with /plan!")


@lazy
def poll_closed() -> str:
    return _("That poll is closed. You can still tell me about a place with /love or /avoid.")
