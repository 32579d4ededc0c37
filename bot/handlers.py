"""From python-telegram-bot's updates to the service's turns."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import telegram
from telegram import ChatMember, MessageEntity, Update
from telegram.error import TelegramError
from telegram.ext import Application, CallbackQueryHandler, ChatMemberHandler, ContextTypes, MessageHandler, filters

from bot import taps
from bot.errors import Refusal
from bot.model import Address, Member
from bot.render import card, pages
from bot.runtime.desk import Desk
from bot.runtime.intake import RECEIPT
from bot.runtime.throttle import SLOW_DOWN, Throttle
from bot.runtime.wire import Wire
from bot.service import chats, routes, setup
from bot.service.turn import RankUnknown, Turn, existing

log = logging.getLogger(__name__)

Action = Callable[[Turn], str | None]
Context = ContextTypes.DEFAULT_TYPE


class Handlers:
    def __init__(self, desk: Desk, wire: Wire, throttle: Throttle) -> None:
        self._desk, self._wire, self._throttle = desk, wire, throttle

    def register(self, application: Application) -> None:
        new = filters.UpdateType.MESSAGE
        application.add_handlers(
            [
                CallbackQueryHandler(self.tap),
                ChatMemberHandler(self.bot_status),
                MessageHandler(new & filters.COMMAND, self.command),
                MessageHandler(new & filters.StatusUpdate.ALL, self.event),
                MessageHandler(new & filters.ChatType.PRIVATE, self.private_talk),
                MessageHandler(new & filters.REPLY & (filters.LOCATION | filters.TEXT), self.reply),
            ]
        )
        application.add_error_handler(self.error)

    async def tap(self, update: Update, _: Context) -> None:
        data = existing(update.callback_query).data or ""
        costly = data.partition(":")[0] in routes.COSTLY_TAPS
        await self._play(update, lambda turn: routes.tap(turn, taps.decode(data)), costly=costly)

    async def command(self, update: Update, context: Context) -> None:
        message = existing(update.message)
        text, length = message.text or "", message.entities[0].length
        name, _, addressee = text[1:length].lower().partition("@")
        # In a group, a bare command that is not ours is some other bot's.
        if addressee == context.bot.username.lower() or (
            not addressee and (name in routes.COMMANDS or message.chat_id > 0)
        ):
            typed = text[length:].strip()
            if name in ("near", "plan") and not typed and message.reply_to_message:
                typed = _position(message.reply_to_message)
            await self._play(update, lambda turn: routes.command(turn, name, typed), costly=True)

    async def reply(self, update: Update, context: Context) -> None:
        message = existing(update.message)
        asked = existing(message.reply_to_message)
        if asked.from_user and asked.from_user.id == context.bot.id:
            typed, asked_text = _position(message) or message.text or "", asked.text or ""
            is_place = message.location or message.parse_entities([MessageEntity.URL])
            if asked_text.startswith(card.PLACE_QUESTION) or (is_place and asked_text.startswith(card.TITLE)):
                await self._play(update, lambda turn: routes.command(turn, "near", typed), costly=True)
            elif message.location:
                await self._play(update, lambda turn: setup.shared_location(turn, typed), costly=True)

    async def private_talk(self, update: Update, _: Context) -> None:
        await self._play(update, lambda turn: turn.say(pages.welcome(turn.bot_name)), costly=True)

    async def event(self, update: Update, context: Context) -> None:
        message = existing(update.message)
        chat_id, gone = message.chat_id, message.left_chat_member
        if new_id := message.migrate_to_chat_id:
            await self._play(update, lambda turn: chats.upgraded(turn, chat_id, new_id))
        elif old_id := message.migrate_from_chat_id:
            await self._play(update, lambda turn: chats.upgraded(turn, old_id, chat_id))
        elif gone:
            leaves: Action = chats.bot_removed if gone.id == context.bot.id else lambda t: chats.member_left(t, gone.id)
            await self._play(update, leaves)
        elif message.group_chat_created or any(user.id == context.bot.id for user in message.new_chat_members):
            await self._play(update, chats.bot_added)

    async def bot_status(self, update: Update, _: Context) -> None:
        change = existing(update.my_chat_member)
        was_in, is_in = _is_present(change.old_chat_member), _is_present(change.new_chat_member)
        if was_in != is_in and change.chat.type != change.chat.CHANNEL:
            await self._play(update, chats.bot_added if is_in else chats.bot_removed)

    async def error(self, update: object, context: Context) -> None:
        log.error("An update could not be handled.", exc_info=context.error)
        if isinstance(update, Update) and not RECEIPT.get().finished and not update.my_chat_member:
            await self._commit(update, lambda turn: pages.SOMETHING_BROKE, {}, alert=True)

    async def _play(self, update: Update, action: Action, *, costly: bool = False) -> None:
        sender = _sender(update)
        if costly and not self._throttle.allows(sender_id := existing(update.effective_sender).id):
            if update.callback_query or self._throttle.should_tell(sender_id):
                await self._commit(update, lambda turn: SLOW_DOWN, {}, alert=True)
            return
        try:
            try:
                await self._commit(update, action, sender)
            except RankUnknown:
                await self._commit(update, action, {**sender, "is_admin": await _is_admin(update)})
        except Refusal as refusal:
            words = str(refusal)
            await self._commit(update, lambda turn: words, {}, alert=True)

    async def _commit(self, update: Update, action: Action, sender: dict[str, Any], *, alert: bool = False) -> None:
        """The update leaves the inbox in the transaction that holds its effect. Only then is a tap confirmed."""
        receipt, store, address = RECEIPT.get(), self._desk.store, _address(update)

        def transaction() -> str | None:
            if not store.inbox.finish(receipt.row_id):
                return None
            turn = self._desk.turn(replace(address, chat_id=store.chats.current_id(address.chat_id)), **sender)
            said = action(turn)
            if said and not update.callback_query:
                turn.say(said)
            return said

        said = await self._desk.write(transaction)
        receipt.finished = True
        if update.callback_query:
            self._wire.toast(update.callback_query.id, said, alert=alert)


def _address(update: Update) -> Address:
    message = update.message or (update.callback_query and update.callback_query.message)
    in_topic = isinstance(message, telegram.Message) and message.is_topic_message
    chat = existing(update.effective_chat)
    return Address(chat.id, (getattr(message, "message_thread_id", 0) or 0) if in_topic and chat.id < 0 else 0)


def _sender(update: Update) -> dict[str, Any]:
    """Anonymous admins and channels all write under the same few user ids, so they are nobody in particular."""
    user, message = update.effective_user, update.message
    if user is None or (message and message.sender_chat):
        is_admin = bool(message and message.sender_chat and message.sender_chat.id == message.chat_id)
        return {"update_id": update.update_id, "is_admin": is_admin}
    return {"update_id": update.update_id, "member": Member(user.id, user.first_name, user.last_name, user.username)}


def _position(message: telegram.Message) -> str:
    location = message.location
    return f"{location.latitude:.6f}, {location.longitude:.6f}" if location else ""


def _is_present(member: ChatMember) -> bool:
    return member.status not in (ChatMember.LEFT, ChatMember.BANNED) and getattr(member, "is_member", True)


async def _is_admin(update: Update) -> bool:
    try:
        member = await existing(update.effective_chat).get_member(existing(update.effective_user).id)
    except TelegramError:
        raise Refusal("I couldn't check whether you're an admin. Try again, or ask the plan's author.") from None
    return member.status in (ChatMember.OWNER, ChatMember.ADMINISTRATOR)
