"""Refusals and toasts that any command or button may give, and what is said of a message that was refused."""

import math

from bot.render.language import _, fixed, lazy, ngettext

no_plan = fixed("No plan is open here. Send /plan to start one.")
plan_over = fixed("That plan is over. Send /plan for a new one.")
unknown_button = fixed("That button doesn't work here. Send /plan to start an outing.")
unknown_command = fixed("I don't know that command. /help lists mine.")
anonymous = fixed("I can't tell who you are while you write anonymously. Tap the buttons instead.")
rank_unknown = fixed("I couldn't check whether you're an admin. Try again, or ask the plan's author.")
something_broke = fixed("Sorry, that went wrong on my side. Please try again.")
kept_later_answer = fixed("I kept your later answer.")
counted_already = fixed("I got that already.")
plan_moved = fixed("The plan's topic is closed or gone, so the plan goes on here.")
no_photos = fixed("I'm not allowed to send pictures here, so the map is missing. An admin can allow them.")
no_files = fixed("I'm not allowed to send files here. Ask an admin to allow them, then try again.")
messages_waiting = fixed("My messages are waiting, as I wasn't allowed to post here. An admin can allow it.")
cannot_post = fixed(
    "I'm not allowed to post where you started your plan. Ask an admin to allow it or to reopen the topic, "
    "then send /help there and I'll catch up."
)
message_lost = fixed("Sorry, I couldn't send one of my messages. Please try again.")


@lazy
def too_long(most: int) -> str:
    return ngettext(
        "That's too long for me. Please keep it under {most} character.",
        "That's too long for me. Please keep it under {most} characters.",
        most,
    ).format(most=most)


@lazy
def slow_down(most: int) -> str:
    return ngettext(
        "That's a lot at once! I take {most} command a minute from each of you. Try again shortly.",
        "That's a lot at once! I take {most} commands a minute from each of you. Try again shortly.",
        most,
    ).format(most=most)


@lazy
def shows_in(seconds: float) -> str:
    return _("Got it. The chat is busy, so it shows in about {seconds} s.").format(seconds=5 * math.ceil(seconds / 5))
