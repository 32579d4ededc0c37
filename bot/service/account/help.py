"""The greeting, the menu, /help, and the language that they are all in."""

from bot.errors import UnknownButton
from bot.model.callback_data import Tap
from bot.parsing import parse_language
from bot.render import account as replies
from bot.render.card.starts import LINK_PREFIX
from bot.render.language import Text, offered, speaking
from bot.service.account import chats, personal
from bot.service.context import Context
from bot.service.declare import COMMANDS, Chats, button, command
from bot.service.location import starts
from bot.service.rating.picks import open_link

# Links from a group to the private chat carry one of these names.
_LINKED = {"me": personal.show_profile, "mydata": personal.send_data, "forget": personal.ask_to_forget}


def listed(*chats: Chats, everything: bool = False) -> dict[str, Text]:
    """The help line of each command in the menu of such chats, in order. The private menu has room for all its own."""
    commands = sorted(COMMANDS.items(), key=lambda item: item[1].order)
    return {
        name: declared.help
        for name, declared in commands
        if declared.chats in chats and (everything or declared.in_menu or "private" in chats)
    }


@command("start", replies.start_help(), order=210, chats="private")
def start(context: Context, payload: str) -> None:
    if not context.address.private:
        chats.greet(context, asked=not payload)
    elif payload in _LINKED:
        _LINKED[payload](context, "")
    elif payload.startswith(LINK_PREFIX):
        starts.open_link(context, payload.removeprefix(LINK_PREFIX))
    elif payload.startswith("p"):
        open_link(context, payload[1:])
    else:
        context.say(replies.welcome(context.bot_name))


@command("help", replies.help_help(), order=250, chats="both", in_menu=True)
def show_help(context: Context, typed: str) -> None:
    """Any word after it asks for the long page, so that "all" works in every language."""
    in_groups, in_private = listed("groups", "both", everything=bool(typed)), listed("private")
    del in_groups["help"], in_private["start"]
    for_research = {name: in_groups.pop(name) for name in list(in_groups) if COMMANDS[name].for_research}
    if typed:
        context.say(replies.all_commands(in_groups, in_private, for_research))
    else:
        context.say(replies.help_page(in_groups, context.bot_name))


@command("language", replies.language_help(), order=245, chats="both", in_menu=True)
def set_language(context: Context, typed: str) -> None:
    if typed:
        _change(context, parse_language(typed, offered()))
    else:
        context.say(replies.language_choices())


@button("language", costly=True)
def tap_language(context: Context, tap: Tap) -> None:
    if tap.word(0) not in offered():
        raise UnknownButton
    _change(context, tap.word(0))


def _change(context: Context, language: str) -> None:
    store, chat_id = context.store, context.address.chat_id
    if context.address.private:
        context.sender()  # So that /mydata and /forget find the choice.
    if not context.is_latest(f"language:{chat_id}", for_group=not context.address.private):
        return
    store.chats.choose_language(chat_id, language)
    store.signals.menus = True
    for view in store.outbox.views_of_open_plans(chat_id):
        store.outbox.redraw(context.address, view)
    with speaking(language):
        context.say(replies.language_changed())
