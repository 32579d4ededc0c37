"""What the bot says when Telegram refuses one of its messages, or makes it wait."""

import math

from bot.render.language import _, lazy


@lazy
def plan_moved() -> str:
    return _("The plan's topic is closed or gone, so the plan goes on here.")


@lazy
def no_photos() -> str:
    return _("I'm not allowed to send pictures here, so the map is missing. An admin can allow them.")


@lazy
def no_files() -> str:
    return _("I'm not allowed to send files here. Ask an admin to allow them, then try again.")


@lazy
def messages_waiting() -> str:
    return _("My messages are waiting, as I wasn't allowed to post here. An admin can allow it.")


@lazy
def shows_in(seconds: float) -> str:
    return _("Got it. The chat is busy, so it shows in about {seconds} s.").format(seconds=5 * math.ceil(seconds / 5))


@lazy
def cannot_post() -> str:
    return _(
        "I'm not allowed to post where you started your plan. Ask an admin to allow it or to reopen the topic, "
        "then send /help there and I'll catch up."
    )


@lazy
def message_lost() -> str:
    return _("Sorry, I couldn't send one of my messages. Please try again.")
