"""What fair means in a chat, and which solver it uses."""

from dataclasses import replace

from bot.errors import UnknownButton
from bot.model import Message, Urgency
from bot.model.callback_data import Tap
from bot.render import comparison as replies
from bot.render import preferences as render
from bot.render.language import Text
from bot.service.context import Context
from bot.service.declare import button, command, view


@view("settings")
def draw_settings(context: Context, _: int) -> Message:
    return render.settings(context.store.chats.preferences(context.address.chat_id))


@command("settings", replies.settings_help(), order=180, for_research=True)
def show_settings(context: Context, _: str) -> None:
    context.store.outbox.post(context.address, f"settings:{context.address.chat_id}")


@button("set")
def tap_setting(context: Context, tap: Tap) -> Text:
    chat_id, name, choices = context.address.chat_id, tap.word(0), render.choices()
    value = (
        next((value for value in choices[name].labels if str(value) == tap.word(1)), None) if name in choices else None
    )
    if value is None or context.address.private:
        raise UnknownButton
    if context.is_latest(f"setting:{chat_id}:{name}", for_group=True):
        changed = replace(context.store.chats.preferences(chat_id), **{name: value})  # type: ignore[arg-type]
        context.store.chats.set_preferences(chat_id, changed)
        context.store.outbox.redraw(context.address, f"settings:{chat_id}", Urgency.MARK)
    return render.chosen(name, value)
