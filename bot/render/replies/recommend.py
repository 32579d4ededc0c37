"""Replies about making a package."""

from bot.render.language import _, lazy


@lazy
def nobody_in_plan() -> str:
    return _("Nobody is in the plan yet. Send /join first.")
