"""What of an update is needed to answer its sender alone."""

from telegram import MaybeInaccessibleMessage, Message, Update

from bot.model import Origin
from bot.service.context import Context


def origin_of(update: Update, context: Context) -> Origin | None:
    tap, sent = update.callback_query, update.message
    message = tap.message if tap else sent
    if context.member is None or message is None:
        return None
    is_command = bool(sent and (sent.text or sent.caption or "").startswith("/"))
    shared = sent.reply_to_message if sent and is_command and not sent.document else sent
    file = shared.document if shared else None
    return Origin(
        context.member.id,
        context.address.chat_id,
        context.address.thread_id,
        at=context.now,
        tap_id=tap.id if tap else "",
        is_ephemeral=message.message_id == 0,
        ephemeral_id=ephemeral_id(message),
        is_reply=bool(sent and (sent.reply_to_message or ephemeral_id(sent)) and not is_command),
        shared_place=_place(shared),
        file_id=file.file_id if file else "",
        file_size=(file.file_size or 0) if file else 0,
    )


def ephemeral_id(message: MaybeInaccessibleMessage) -> int:
    """0 for a message that everyone sees."""
    found = message.api_kwargs.get("ephemeral_message_id")
    return found if isinstance(found, int) else 0


def _place(message: Message | None) -> str:
    if message is None or message.location is None:
        return ""
    position = f"{message.location.latitude:.6f}, {message.location.longitude:.6f}"
    return f"{message.venue.title}, {position}" if message.venue else position
