"""From a command, a tap or a reply to the action that was declared for it."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import walk_packages

import bot.service
from bot.errors import Refusal, UnknownButton
from bot.model.callback_data import Tap
from bot.render import account
from bot.render.language import Text
from bot.render.rating import lists
from bot.render.replies import common
from bot.service import views
from bot.service.context import Context
from bot.service.declare import BUTTONS, COMMANDS, VIEWS
from bot.service.jobs import JOBS
from bot.service.location import find, starts
from bot.service.outing.attendance import break_quiet
from bot.service.rating import page

__all__ = ["BUTTONS", "COMMANDS", "JOBS", "VIEWS", "command", "private_talk", "reply", "tap"]

LONGEST_COMMAND = 1000

# Importing a module runs its declarations, so a new one needs no entry here.
for _module in walk_packages(bot.service.__path__, "bot.service."):
    import_module(_module.name)


def command(context: Context, name: str, typed: str) -> Text | None:
    if name not in COMMANDS:
        raise Refusal(common.unknown_command())
    if len(typed) > LONGEST_COMMAND and not COMMANDS[name].takes_lists:
        raise Refusal(common.too_long(LONGEST_COMMAND))
    if context.address.private and COMMANDS[name].chats == "groups":
        context.say(account.for_groups(context.bot_name))
        return None
    break_quiet(context)
    return COMMANDS[name].run(context, typed)


def tap(context: Context, tapped: Tap) -> Text | None:
    if tapped.action not in BUTTONS:
        raise UnknownButton
    if BUTTONS[tapped.action].toggles and context.is_double_tap(tapped):
        return common.counted_already()
    break_quiet(context)
    return BUTTONS[tapped.action].run(context, tapped)


def reply(to_view: str, typed: str, *, is_location: bool, has_link: bool) -> Callable[[Context], Text | None] | None:
    """The action for a reply to one of the bot's messages, or None if it is only talk.

    `to_view` is empty if that message was neither a view nor a question.
    """
    name = views.command_asked_for(to_view)
    if to_view.startswith("poll:") and (is_location or has_link):
        name = "love"
    if to_view.startswith("picks:"):
        return lambda context: command(context, page.command_for_reply(context, to_view), typed)
    if name:
        return lambda context: command(context, name, typed)
    on_card = to_view.startswith("card:")
    if not (is_location or (on_card and has_link)):
        return None

    def take_place(context: Context) -> None:
        if not starts.warn_if_collecting(context):
            (find.near if on_card else find.take_unasked_location)(context, typed)

    return take_place


def private_talk(context: Context, typed: str) -> None:
    """A private message that is no command. `typed` is its text or its position."""
    if context.origin and context.origin.file_id:
        context.say(lists.what_is_the_file_for())
    elif not starts.take_start(context, typed):
        context.say(account.welcome(context.bot_name))
