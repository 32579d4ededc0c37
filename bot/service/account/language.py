"""Choosing a chat's language."""

from bot.errors import UnknownButton
from bot.model.callback_data import Tap
from bot.parsing import parse_language
from bot.render.language import offered, speaking
from bot.render.replies import account as replies
from bot.service.context import Context
from bot.service.declare import button, command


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
