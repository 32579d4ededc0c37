"""From python-telegram-bot's updates to the service's actions."""

import json
import logging
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import telegram
from telegram import ChatMember, MaybeInaccessibleMessage, MessageEntity, Update
from telegram.error import TelegramError
from telegram.ext import Application, CallbackQueryHandler, ChatMemberHandler, ContextTypes, MessageHandler, filters

from bot.errors import Refusal, UnknownButton
from bot.model import Address, Member, Origin, callback_data
from bot.render.language import Text
from bot.render.replies import common
from bot.render.text import sentences
from bot.service import languages, routes
from bot.service.account import chats
from bot.service.context import Context, RankUnknown, existing
from bot.service.transactions import Transactions
from bot.telegram import user_limit
from bot.telegram.client import TelegramClient
from bot.telegram.flood_limit import FloodLimiter

log = logging.getLogger(__name__)

Action = Callable[[Context], Text | None]
Callback = ContextTypes.DEFAULT_TYPE

# A toast says so if its tap will take more seconds than this to show.
_NOTICED = 2.0

_FILE = filters.Document.ALL
_FILE_WITH_COMMAND = _FILE & filters.CaptionRegex(r"^/\w") & filters.CaptionEntity(MessageEntity.BOT_COMMAND)


@dataclass
class _InboxRow:
    """The row of the update in hand. A handler finishes it in the transaction that holds its effect."""

    id: int
    finished: bool = False


_ROW: ContextVar[_InboxRow] = ContextVar("inbox row")


class Handlers:
    def __init__(
        self,
        application: Application,
        transactions: Transactions,
        client: TelegramClient,
        limit: user_limit.UserLimiter,
        flood: FloodLimiter,
        holds_answer: Callable[[int, str, str | None], bool],
    ) -> None:
        self._flood, self._holds_answer = flood, holds_answer
        self._application, self._transactions, self._client, self._user_limit = application, transactions, client, limit
        new = filters.UpdateType.MESSAGE
        application.add_handlers(
            [
                CallbackQueryHandler(self.tap),
                ChatMemberHandler(self.bot_status),
                MessageHandler(new & (filters.COMMAND | _FILE_WITH_COMMAND), self.command),
                MessageHandler(new & filters.StatusUpdate.ALL, self.event),
                MessageHandler(new & filters.ChatType.PRIVATE, self.private_talk),
                MessageHandler(new & (filters.LOCATION | filters.TEXT | _FILE), self.reply),
            ]
        )
        application.add_error_handler(self.error)

    async def handle(self, row_id: int, payload: str) -> None:
        """Handles a stored update, which leaves the inbox whatever becomes of it."""
        row = _InboxRow(row_id)
        _ROW.set(row)
        try:
            await self._application.process_update(Update.de_json(json.loads(payload), self._application.bot))
        except Exception as error:
            log.warning("An update could not be read (%s), and is skipped.", type(error).__name__)
        if not row.finished:
            await self._transactions.write(lambda: self._transactions.store.inbox.finish(row_id))

    async def tap(self, update: Update, _: Callback) -> None:
        data = existing(update.callback_query).data or ""
        declared = routes.BUTTONS.get(data.partition(":")[0])
        costly, alert = (declared.costly, declared.alerts) if declared else (False, False)
        await self._act(
            update, lambda context: routes.tap(context, callback_data.decode(data)), costly=costly, alert=alert
        )

    async def command(self, update: Update, callback: Callback) -> None:
        message = existing(update.message)
        text, length = message.text or message.caption or "", (message.entities or message.caption_entities)[0].length
        name, _, addressee = text[1:length].lower().partition("@")
        # In a group, a bare command that is not ours is some other bot's.
        if addressee == callback.bot.username.lower() or (
            not addressee and (name in routes.COMMANDS or message.chat_id > 0)
        ):
            typed = text[length:].strip()
            if name in ("near", "plan") and not typed and message.reply_to_message:
                typed = _position(message.reply_to_message)
            await self._act(update, lambda context: routes.command(context, name, typed), costly=True)

    async def reply(self, update: Update, callback: Callback) -> None:
        message = existing(update.message)
        asked = message.reply_to_message
        if not (_ephemeral_id(message) or (asked and asked.from_user and asked.from_user.id == callback.bot.id)):
            return
        to_view = self._view_replied_to(message) or ""
        typed, has_link = _position(message) or message.text or "", bool(message.parse_entities([MessageEntity.URL]))
        if action := routes.reply(to_view, typed, is_location=bool(message.location), has_link=has_link):
            await self._act(update, action, costly=True)

    async def private_talk(self, update: Update, callback: Callback) -> None:
        message = existing(update.message)
        if (self._view_replied_to(message) or "").startswith(("ask:", "picks:")):
            await self.reply(update, callback)
        else:
            typed = _position(message) or message.text or ""
            await self._act(update, lambda context: routes.private_talk(context, typed), costly=True)

    def _view_replied_to(self, message: telegram.Message) -> str | None:
        store, asked = self._transactions.store, message.reply_to_message
        asked_id = _ephemeral_id(asked) if asked else 0
        if message.from_user and (asked_id or _ephemeral_id(message)):
            return store.ephemerals.view_replied_to(message.from_user.id, message.chat_id, asked_id)
        return store.outbox.view_of(message.chat_id, asked.message_id) if asked else None

    async def event(self, update: Update, callback: Callback) -> None:
        message = existing(update.message)
        chat_id, gone = message.chat_id, message.left_chat_member
        if new_id := message.migrate_to_chat_id:
            await self._act(update, lambda context: chats.upgraded(context, chat_id, new_id))
        elif old_id := message.migrate_from_chat_id:
            await self._act(update, lambda context: chats.upgraded(context, old_id, chat_id))
        elif gone:
            leaves: Action = (
                chats.bot_removed if gone.id == callback.bot.id else lambda t: chats.member_left(t, gone.id)
            )
            await self._act(update, leaves)
        elif message.group_chat_created or any(user.id == callback.bot.id for user in message.new_chat_members):
            await self._act(update, chats.bot_added)
        elif message.forum_topic_reopened or message.general_forum_topic_unhidden:
            await self._act(update, _try_held_messages)

    async def bot_status(self, update: Update, _: Callback) -> None:
        change = existing(update.my_chat_member)
        was_in, is_in = _is_present(change.old_chat_member), _is_present(change.new_chat_member)
        if change.chat.type == change.chat.CHANNEL:
            return
        if is_in:
            added = partial(chats.bot_added, may_be_upgrade=change.chat.type == change.chat.SUPERGROUP)
            await self._act(update, _try_held_messages if was_in else added)
        elif was_in:
            await self._act(update, chats.bot_removed)

    async def error(self, update: object, callback: Callback) -> None:
        log.error("An update could not be handled.", exc_info=callback.error)
        if isinstance(update, Update) and not _ROW.get().finished and not update.my_chat_member:
            await self._commit(update, lambda context: common.something_broke(), {}, alert=True)

    async def _act(self, update: Update, action: Action, *, costly: bool = False, alert: bool = False) -> None:
        sender = _sender(update)
        if costly and not self._user_limit.allows(sender_id := existing(update.effective_sender).id):
            if update.callback_query or self._user_limit.should_tell(sender_id):
                await self._commit(
                    update, lambda context: common.slow_down(user_limit.COMMANDS_A_MINUTE), {}, alert=True
                )
            return
        try:
            try:
                await self._commit(update, action, sender, alert=alert)
            except RankUnknown:
                await self._commit(update, action, {**sender, "is_admin": await _is_admin(update)})
        except (Refusal, UnknownButton) as error:
            words = error.text if isinstance(error, Refusal) else common.unknown_button()
            await self._commit(update, lambda context: words, {}, alert=True)

    async def _commit(self, update: Update, action: Action, sender: dict[str, Any], *, alert: bool = False) -> None:
        """Runs the action in the transaction that takes the update out of the inbox. Only then is a tap answered."""
        row, store, address = _ROW.get(), self._transactions.store, _address(update)
        is_muted, link = store.outbox.was_refused(address), None

        def transaction() -> str | None:
            nonlocal link
            if not store.inbox.finish(row.id):
                return None
            if is_muted:
                store.outbox.release(address.chat_id)
            context = self._transactions.context(
                replace(address, chat_id=store.chats.current_id(address.chat_id)), **(sender or _sender(update))
            )
            context.origin = _origin(update, context)
            languages.note_sender(context)
            with languages.speaking_here(context):
                said, link = action(context), context.opens
                if said and not update.callback_query:
                    context.say(said)
            delay = max(map(self._flood.wait, store.signals.watched), default=0.0)
            if (said or is_muted or delay > _NOTICED) and update.callback_query:
                with languages.speaking_to(context, update.callback_query.from_user.id):
                    # A toast is the one thing that a bot which may not post can still show.
                    muted = common.messages_waiting() if is_muted else ""
                    return sentences(muted, said or "", common.shows_in(delay) if delay > _NOTICED else "")
            return None

        toast = await self._transactions.write(transaction)
        row.finished = True
        if (tap := update.callback_query) and not self._holds_answer(tap.from_user.id, tap.id, toast):
            self._client.toast(tap.id, toast, alert=alert or is_muted, url=link)


def _try_held_messages(context: Context) -> None:
    context.store.outbox.release(context.address.chat_id)


def _address(update: Update) -> Address:
    chat = existing(update.effective_chat)
    message = update.message or (update.callback_query and update.callback_query.message)

    def field(name: str) -> Any:
        return message and getattr(message, name, message.api_kwargs.get(name))

    return Address(chat.id, (field("message_thread_id") or 0) if field("is_topic_message") and chat.id < 0 else 0)


def _sender(update: Update) -> dict[str, Any]:
    """Who sent it, for a `Context`. Anonymous admins and channels share a few user ids, so they are nobody."""
    user, message = update.effective_user, update.message
    if user is None or (message and message.sender_chat):
        is_admin = bool(message and message.sender_chat and message.sender_chat.id == message.chat_id)
        return {"update_id": update.update_id, "is_admin": is_admin}
    member = Member(user.id, user.first_name, user.last_name, user.username, user.language_code)
    return {"update_id": update.update_id, "member": member}


def _position(message: telegram.Message) -> str:
    location = message.location
    return f"{location.latitude:.6f}, {location.longitude:.6f}" if location else ""


def _is_present(member: ChatMember) -> bool:
    return member.status not in (ChatMember.LEFT, ChatMember.BANNED) and getattr(member, "is_member", True)


async def _is_admin(update: Update) -> bool:
    """Asks for the list of admins, since `getChatMember` is sure to work only for a bot that is one itself."""
    try:
        admins = await existing(update.effective_chat).get_administrators()
    except TelegramError:
        raise Refusal(common.rank_unknown()) from None
    return any(admin.user.id == existing(update.effective_user).id for admin in admins)


def _origin(update: Update, context: Context) -> Origin | None:
    """What of an update is needed to answer its sender alone."""
    tap, sent = update.callback_query, update.message
    message = tap.message if tap else sent
    if context.member is None or message is None:
        return None
    is_command = bool(sent and (sent.text or sent.caption or "").startswith("/"))
    shared = sent.reply_to_message if sent and is_command and not sent.document else sent
    # Words after a command say what it is about, whatever file it replies to. A GIF comes as a file too.
    has_words = bool(sent and shared is not sent and len((sent.text or "").split()) > 1)
    file = shared.document if shared and not (has_words or shared.animation) else None
    return Origin(
        context.member.id,
        context.address.chat_id,
        context.address.thread_id,
        at=context.now,
        tap_id=tap.id if tap else "",
        is_ephemeral=message.message_id == 0,
        ephemeral_id=_ephemeral_id(message),
        is_reply=bool(sent and (sent.reply_to_message or _ephemeral_id(sent)) and not is_command),
        shared_place=_place(shared),
        file_id=file.file_id if file else "",
        file_size=(file.file_size or 0) if file else 0,
    )


def _ephemeral_id(message: MaybeInaccessibleMessage) -> int:
    """0 for a message that everyone sees."""
    found = message.api_kwargs.get("ephemeral_message_id")
    return found if isinstance(found, int) else 0


def _place(message: telegram.Message | None) -> str:
    if message is None or message.location is None:
        return ""
    return f"{message.venue.title}, {_position(message)}" if message.venue else _position(message)
