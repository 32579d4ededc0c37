"""Replies to the poll after an outing."""

from datetime import datetime

from bot.render import text
from bot.render.language import _, lazy
from fairpkg.venue import Venue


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
def fairness_saved(stars: int, *, is_last: bool) -> str:
    said = _("Fairness {stars} of 5, saved.").format(stars=stars)
    return text.sentences(said, _("Thanks!") if is_last else _("Did you love a stop?"))


@lazy
def liking_saved(liked: bool, *, is_last: bool) -> str:
    said = _("Glad to hear it!") if liked else _("Sorry! Your taste counts for more next time.")
    return text.sentences(said, "" if is_last else _how_fair())


@lazy
def stop_judged(venue: Venue, *, loved: bool, is_last: bool) -> str:
    said = _("Saved: you loved {venue}.") if loved else _("Saved: you'd rather not go back to {venue}.")
    return text.sentences(said.format(venue=text.tidy(text.venue_name(venue))), "" if is_last else _how_fair())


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


def _how_fair() -> str:
    return _("How fair was the plan, from 1 to 5?")


@lazy
def poll_closed() -> str:
    return _("That poll is closed. You can still tell me about a place with /love or /avoid.")
