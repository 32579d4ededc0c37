"""Replies about the blind comparison."""

from collections.abc import Sequence

from bot.render import text
from bot.render.comparison import letter
from bot.render.language import _, lazy


@lazy
def compare_help() -> str:
    return _("Score plans by several methods, without knowing which made which. It waits for everyone who is in")


@lazy
def reveal_help() -> str:
    return _("Stop waiting for scores, and show which method made which plan")


@lazy
def settings_help() -> str:
    return _("Set what counts as a favourite, how many each of you gets, and the method that chooses")


@lazy
def under_way() -> str:
    return _("A comparison is under way. Score its packages, or ask the plan's author to /reveal.")


@lazy
def scoring_ended() -> str:
    return _("Scoring ended with the reveal. Send /compare for a new round.")


@lazy
def scores_for_members() -> str:
    return _("Scores are for those in the plan. Send /join, then tap again.")


@lazy
def for_members() -> str:
    return _("That's for those in the plan. Send /join, then tap again.")


@lazy
def scored(position: int, percent: int, left: Sequence[int]) -> str:
    rest = _("Still to score: {letters}.").format(letters=", ".join(map(letter, left))) if left else _("Thanks!")
    return text.sentences(f"{letter(position)}: {text.percent(percent / 100)}.", rest)


@lazy
def none_waiting() -> str:
    return _("No comparison is waiting. Send /compare to start one.")


@lazy
def only_author_reveals() -> str:
    return _("Only the plan's author or an admin can reveal early. Ask one of them.")


@lazy
def results_below() -> str:
    return _("The results are below.")


@lazy
def outdated() -> str:
    return _("The plan has changed since this comparison. Send /go or /compare again.")


@lazy
def checking(position: int) -> str:
    return _("Checking package {letter}…").format(letter=letter(position))
