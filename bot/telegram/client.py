"""A `Message` as a call to Telegram, and what Telegram means when it refuses one."""

import asyncio
import html
import logging
import re
from contextlib import suppress
from dataclasses import asdict, replace
from enum import Enum, auto
from typing import Any

from telegram import Bot, ForceReply, InlineKeyboardButton, InlineKeyboardMarkup, InputMediaPhoto, LinkPreviewOptions
from telegram.constants import ParseMode
from telegram.error import BadRequest, Forbidden, RetryAfter, TelegramError

from bot.model import Address, Message, Origin
from bot.render import text

log = logging.getLogger(__name__)

_TOAST_LIMIT, _CAPTION_LIMIT = 200, 1024
_SECONDS_TO_DOWNLOAD = 45
_TOASTS_AT_ONCE, _TRIES_FOR_A_TOAST = 64, 2
_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)
_TEXT: dict[str, Any] = {"parse_mode": ParseMode.HTML, "link_preview_options": _NO_PREVIEW}


class TelegramClient:
    def __init__(self, bot: Bot) -> None:
        self._bot = bot
        self._toast_slots = asyncio.Semaphore(_TOASTS_AT_ONCE)
        self.toasts: set[asyncio.Task[None]] = set()

    def toast(self, query_id: str, words: str | None, *, alert: bool = False, url: str | None = None) -> None:
        """Answers a tap in the background, so that the chat's next tap need not wait for it."""
        task = asyncio.create_task(self._answer(query_id, words and text.clip(words, _TOAST_LIMIT), alert, url))
        self.toasts.add(task)
        task.add_done_callback(self.toasts.discard)

    async def transmit(self, address: Address, message: Message, picture: bytes | None, edit: int | None) -> int:
        """Sends the message, or puts it in place of message `edit`. Returns its id."""
        bot, chat_id, html = self._bot, address.chat_id, ParseMode.HTML
        options: dict[str, Any] = {"reply_markup": _markup(message), "parse_mode": html}
        if edit and picture:
            await bot.edit_message_media(
                InputMediaPhoto(picture, message.text, html, filename="map.png"), chat_id, edit
            )
            return edit
        if edit and (message.removes or message.file_name):
            if not (message.removes and await self.delete(address, edit)):
                with suppress(BadRequest):  # A pin has no caption.
                    await bot.edit_message_caption(chat_id, edit, caption=message.text, **options)
            return edit
        if edit:
            await bot.edit_message_text(message.text, chat_id, edit, link_preview_options=_NO_PREVIEW, **options)
            return edit
        options["message_thread_id"] = address.thread_id or None
        if picture:
            sent = await bot.send_photo(
                chat_id, picture, message.text, filename="map.png", disable_notification=True, **options
            )
        elif message.pin:
            del options["parse_mode"]
            sent = await bot.send_venue(chat_id, **asdict(message.pin), disable_notification=True, **options)
        elif message.file_name:
            content = message.file_text.encode(errors="replace")
            sent = await bot.send_document(chat_id, content, message.text, filename=message.file_name, **options)
        else:
            sent = await bot.send_message(chat_id, message.text, link_preview_options=_NO_PREVIEW, **options)
        return sent.message_id

    async def delete(self, address: Address, message_id: int) -> bool:
        """False if the message is gone, or too old to delete."""
        with suppress(BadRequest):
            return await self._bot.delete_message(address.chat_id, message_id)
        return False

    async def download(self, file_id: str) -> bytes | None:
        """A file that someone sent, or None if Telegram does not hand it over."""
        try:
            file = await self._bot.get_file(file_id)
            return bytes(await file.download_as_bytearray(read_timeout=_SECONDS_TO_DOWNLOAD))
        except (TelegramError, OSError) as error:
            log.warning("A file could not be downloaded (%s).", type(error).__name__)
            return None

    async def send_ephemeral(self, origin: Origin, message: Message) -> int | None:
        """Returns its id, or None from an old server. That has posted it to everyone, so it is deleted again."""
        receiver: dict[str, Any] = {"receiver_user_id": origin.member_id}
        fields = {"ephemeral_message_parameters": receiver}
        if origin.tap_id:
            receiver["callback_query_id"] = origin.tap_id
        else:
            fields["reply_parameters"] = {"ephemeral_message_id": origin.ephemeral_id}
        sent = await self._bot.send_message(
            origin.chat_id,
            message.text,
            reply_markup=ForceReply() if message.opens_reply else _keyboard(message),
            message_thread_id=origin.thread_id or None,
            disable_notification=True,
            api_kwargs=fields,
            **_TEXT,
        )
        if not (ephemeral_id := sent.api_kwargs.get("ephemeral_message_id")):
            with suppress(TelegramError):
                await sent.delete()
        return ephemeral_id

    async def edit_ephemeral(self, origin: Origin, ephemeral_id: int, message: Message) -> None:
        content = {"text": message.text, "reply_markup": _keyboard(message), **_TEXT}
        fields = _naming(origin, ephemeral_id) | {name: value for name, value in content.items() if value}
        try:
            await self._bot.do_api_request("editEphemeralMessageText", fields)
        except BadRequest as error:
            if "not modified" not in error.message.lower():
                raise

    async def delete_ephemeral(self, origin: Origin, ephemeral_id: int) -> None:
        await self._bot.do_api_request("deleteEphemeralMessage", _naming(origin, ephemeral_id))

    async def people_in(self, chat_id: int) -> int:
        return await self._bot.get_chat_member_count(chat_id) - 1

    async def _answer(self, query_id: str, words: str | None, alert: bool, url: str | None) -> None:
        async with self._toast_slots:
            for _ in range(_TRIES_FOR_A_TOAST):
                try:
                    await self._bot.answer_callback_query(query_id, words, alert or None, url)
                    return
                except TelegramError as error:
                    log.debug("A tap took effect but could not be answered: %s", error)
                    if isinstance(error, BadRequest | RetryAfter):
                        return


def _markup(message: Message) -> InlineKeyboardMarkup | ForceReply | None:
    """A selective reply box opens only for those who are mentioned. An anonymous admin can't be, so theirs is not."""
    return ForceReply(selective=text.has_mention(message.text)) if message.opens_reply else _keyboard(message)


def _naming(origin: Origin, ephemeral_id: int) -> dict[str, Any]:
    return {"chat_id": origin.chat_id, "receiver_user_id": origin.member_id, "ephemeral_message_id": ephemeral_id}


def _keyboard(message: Message) -> InlineKeyboardMarkup | None:
    rows = [[InlineKeyboardButton(b.label, url=b.url, callback_data=b.data) for b in row] for row in message.keyboard]
    return InlineKeyboardMarkup(rows) if rows else None


class Cause(Enum):
    UNCHANGED = auto()
    MESSAGE_GONE = auto()
    NO_TOPIC = auto()
    NO_PHOTOS = auto()
    NO_FILES = auto()
    MUTED = auto()
    CHAT_GONE = auto()
    CONTENT = auto()


# The first that matches counts. Names such as TOPIC_CLOSED are passed on from Telegram's core servers.
_PATTERNS = {
    Cause.UNCHANGED: r"not.modified",
    Cause.MESSAGE_GONE: r"message to edit not found|message can't be edited|message_id_invalid|edit_time_expired",
    Cause.NO_TOPIC: r"thread not found|topic_(closed|deleted|id_invalid)",
    Cause.NO_PHOTOS: r"rights to send photos|send_photos_forbidden",
    Cause.NO_FILES: r"rights to send documents|send_(docs|media)_forbidden",
    Cause.MUTED: r"rights to send|administrator rights|no write access|chat_(restricted|(write|send_\w+)_forbidden)",
    Cause.CHAT_GONE: r"chat not found|chat was deactivated|peer_id_invalid|channel_private",
}


def cause_of(error: BadRequest | Forbidden) -> Cause:
    known = (cause for cause, pattern in _PATTERNS.items() if re.search(pattern, error.message, re.IGNORECASE))
    return next(known, Cause.CHAT_GONE if isinstance(error, Forbidden) else Cause.CONTENT)


def simplified(message: Message) -> Message:
    """The message without what Telegram may object to: markup, links and excess length."""
    words = html.unescape(re.sub(r"<[^>]*>", "", message.text))
    limit = _CAPTION_LIMIT if message.map_of or message.file_name else text.MESSAGE_LIMIT
    rows = [[button for button in row if button.data] for row in message.keyboard]
    return replace(message, text=text.escape(text.clip(words, limit)), keyboard=[row for row in rows if row])
