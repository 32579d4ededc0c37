"""Refusals and toasts that any command or button may give."""

from bot.render.language import _, lazy, ngettext


@lazy
def no_plan() -> str:
    return _("No plan is open here. Send /plan to start one.")


@lazy
def plan_over() -> str:
    return _("That plan is over. Send /plan for a new one.")


@lazy
def unknown_button() -> str:
    return _("That button doesn't work here. Send /plan to start an outing.")


@lazy
def unknown_command() -> str:
    return _("I don't know that command. /help lists mine.")


@lazy
def too_long(most: int) -> str:
    return ngettext(
        "That's too long for me. Please keep it under {most} character.",
        "That's too long for me. Please keep it under {most} characters.",
        most,
    ).format(most=most)


@lazy
def anonymous() -> str:
    return _("I can't tell who you are while you write anonymously. Tap the buttons instead.")


@lazy
def rank_unknown() -> str:
    return _("I couldn't check whether you're an admin. Try again, or ask the plan's author.")


@lazy
def slow_down(most: int) -> str:
    return ngettext(
        "That's a lot at once! I take {most} command a minute from each of you. Try again shortly.",
        "That's a lot at once! I take {most} commands a minute from each of you. Try again shortly.",
        most,
    ).format(most=most)


@lazy
def something_broke() -> str:
    return _("Sorry, that went wrong on my side. Please try again.")


@lazy
def kept_later_answer() -> str:
    return _("I kept your later answer.")


@lazy
def counted_already() -> str:
    return _("I got that already.")
