"""Delivers the outbox. An item leaves it only once Telegram has taken it, or never will."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from telegram.error import BadRequest, ChatMigrated, Forbidden, RetryAfter, TelegramError

from bot.model import Address, Message, Urgency
from bot.render import text
from bot.runtime.workers import UNTIL_WOKEN, ChatWorkers, ThreadPool, in_chats_language
from bot.service import views
from bot.service.account import chats, undelivered
from bot.service.context import Context
from bot.service.package.map import map_picture
from bot.service.transactions import Transactions
from bot.store import is_storage_fault
from bot.store.outbox import OutboxItem
from bot.telegram.client import Cause, TelegramClient, cause_of, simplified
from bot.telegram.flood_limit import FloodLimiter
from bot.telegram.http import seconds_asked

log = logging.getLogger(__name__)

_GIVE_UP_AFTER = 3 * 86400
# A picture that will not upload must not hold back what follows it.
_TRIES_FOR_A_MAP = 4
# Seconds before a view that had not changed is drawn again, so that a burst of taps does not draw it for each.
_BETWEEN_CHECKS = 0.5
_PIN = "pin:"  # starts the digest of a message that is one


class OutboxWorker:
    def __init__(self, transactions: Transactions, client: TelegramClient, flood: FloodLimiter) -> None:
        self.pictures = ThreadPool(2, transactions.store.path)
        self._transactions, self._client, self._flood = transactions, client, flood
        self._outbox = transactions.store.outbox
        self._unchanged_at: dict[str | None, float] = {}
        self.workers = ChatWorkers(in_chats_language(transactions.store, self._step))

    def drop_stale(self, now: float) -> None:
        self._unchanged_at.clear()
        if dropped := self._outbox.drop_held(now - _GIVE_UP_AFTER):
            log.warning("The bot was not allowed to post for three days. Messages dropped: %d.", dropped)

    async def _step(self, chat_id: int) -> float | None:
        items = self._outbox.waiting(chat_id)
        if not items:
            return None
        item = min(items, key=self._wait) if items[0].redraw else items[0]
        if wait := self._wait(item):
            return wait
        if not self._flood.is_turn((self.workers.wake, chat_id), item.delivery):
            return UNTIL_WOKEN
        batch = self._batch(item, items)
        self._outbox.on_their_way.add(item.view)
        try:
            await self._deliver_somehow(batch)
        except TelegramError as error:
            await self._handle(error, batch)
        except Exception as error:
            if is_storage_fault(error):
                raise
            log.exception("A message could not be made, and is dropped.")
            await self._give_up(batch)
        finally:
            self._outbox.on_their_way.discard(item.view)
        return 0

    def _wait(self, item: OutboxItem) -> float:
        """What is not awaited also keeps a pause, in which further changes merge with it."""
        wait, limits = self._flood.wait(item.delivery), self._flood.limits
        if item.urgency is Urgency.AWAITED or not (post := self._outbox.last_post(item.view or "")):
            return wait
        if item.urgency is Urgency.MARK:
            pause = limits.seconds_before_mark if item.address.private else limits.seconds_between_marks
            due = max(post.redrawn_at + pause, item.queued_at + limits.seconds_before_mark)
        else:
            pause = 0.0 if item.address.private else limits.seconds_between_redraws
            due = max(post.redrawn_at + pause, self._unchanged_at.get(item.view, 0) + _BETWEEN_CHECKS)
        return max(wait, min(pause, due - time.time()))

    def _batch(self, first: OutboxItem, items: list[OutboxItem]) -> list[OutboxItem]:
        """The items that one call delivers: all redraws of a view, or in a busy chat all plain replies in a row."""
        room = text.MESSAGE_LIMIT
        if first.redraw:
            return [item for item in items if item.redraw and item.view == first.view]
        if not self._flood.is_busy(first.address.chat_id):
            return [first]

        def fits(item: OutboxItem) -> bool:
            nonlocal room
            if not (item.message and item.message.is_plain and item.address == first.address):
                return False
            room -= text.visible_length(item.message.text) + 2
            return room >= 0

        return list(takewhile(fits, items)) or [first]

    async def _deliver_somehow(self, batch: list[OutboxItem]) -> None:
        """Delivers the batch as it is, or else in General or in a simpler form, where that may help."""
        try:
            await self._deliver(batch)
        except BadRequest as error:
            cause, item = cause_of(error), batch[0]
            if cause is Cause.NO_TOPIC and item.address.thread_id and not item.redraw:
                log.info("A topic refused a message (%s), so it goes to General.", error)
                await self._deliver(batch, in_general=True)
            elif cause is Cause.CONTENT:
                log.warning("Telegram refused a message (%s). It is tried without markup and links.", error)
                await self._deliver(batch, simply=True)
            else:
                raise

    async def _deliver(self, batch: list[OutboxItem], *, in_general: bool = False, simply: bool = False) -> None:
        item, chat_id = batch[0], batch[0].address.chat_id
        message = self._content(batch)
        post = self._outbox.last_post(item.view or "") if item.redraw else None
        if message is None or (item.redraw and (post is None or post.digest == _digest(message))):
            self._unchanged_at[item.view] = time.time()
            await self._remove(batch)
            return
        if post and (message.pin or post.digest.startswith(_PIN)):
            await self._post_anew(item, post.message_id)
            return
        settings = self._transactions.settings
        picture = (
            await self.pictures.run(lambda store: map_picture(store, settings, message)) if message.map_of else None
        )
        async with self._flood.sending(item.delivery):
            address, sent = Address(chat_id) if in_general else item.address, simplified(message) if simply else message
            message_id = await self._client.transmit(address, sent, picture, post.message_id if post else None)
        self._flood.succeeded(chat_id)

        def record() -> None:
            # A new message whose item is gone was withdrawn on its way, with its chat or its reader's data.
            wanted = sum(map(self._outbox.remove, batch))
            if item.view and item.redraw:
                views.redrawn(self._transactions.context(item.address), item.view, _digest(message), item.urgency)
            elif item.view and wanted:
                views.posted(self._transactions.context(item.address), item.view, message_id, _digest(message))
            elif message.asks_for and wanted:
                views.asked(self._transactions.context(item.address), message.asks_for, message_id)
            if in_general and wanted:
                undelivered.leave_topic(self._transactions.context(item.address), item.view)

        await self._transactions.write(record)

    async def _post_anew(self, item: OutboxItem, message_id: int) -> None:
        """Telegram edits no pin, and turns no other message into one."""
        await self._client.delete(item.address, message_id)

        def post() -> None:
            self._outbox.remove(item)
            if self._outbox.last_post(item.view or ""):
                self._outbox.forget_post(item.view or "")
                self._outbox.post(item.address, item.view or "")

        await self._transactions.write(post)

    def _content(self, batch: list[OutboxItem]) -> Message | None:
        item = batch[0]
        if item.message is None:
            return views.draw(self._transactions.context(item.address), item.view or "")
        return replace(item.message, text="\n\n".join(part.message.text for part in batch if part.message))

    async def _handle(self, error: TelegramError, batch: list[OutboxItem]) -> None:
        item, chat_id = batch[0], batch[0].address.chat_id
        if isinstance(error, RetryAfter):
            await self._flood.refused(item.delivery, seconds_asked(error))
        elif isinstance(error, ChatMigrated):
            await self._transactions.write(
                lambda: chats.upgraded(self._transactions.context(item.address), chat_id, error.new_chat_id)
            )
        elif isinstance(error, BadRequest | Forbidden):
            await self._refused(error, batch)
        else:
            failures, is_map = self._flood.back_off(chat_id), (item.view or "").startswith("map:")
            if time.time() - item.queued_at > _GIVE_UP_AFTER or (is_map and failures >= _TRIES_FOR_A_MAP):
                log.warning("Sending keeps failing (%s), so a message is dropped.", error)
                await self._remove(batch)
            else:
                log.warning("Sending failed (%s). It will be tried again.", error)

    async def _refused(self, error: BadRequest | Forbidden, batch: list[OutboxItem]) -> None:
        item, cause = batch[0], cause_of(error)
        if cause is Cause.UNCHANGED:
            await self._remove(batch)
        elif item.redraw and cause in (Cause.MESSAGE_GONE, Cause.NO_TOPIC, Cause.CONTENT):
            log.info("A message can't be edited (%s). It is posted again if its plan needs it.", error)
            await self._drop(batch, lambda context: views.deleted(context, item.view or ""))
        elif cause in (Cause.MUTED, Cause.NO_TOPIC):
            log.warning("The bot may not post in a chat (%s). Its messages wait.", error)
            await self._transactions.write(lambda: undelivered.hold(self._transactions.context(item.address), item))
        else:
            log.warning("Telegram refused a message (%s), so it is dropped.", error)
            if cause is Cause.CHAT_GONE:
                await self._remove(batch)
            elif cause is Cause.NO_PHOTOS or (cause is Cause.NO_FILES and (item.view or "").startswith("map:")):
                await self._drop(batch, undelivered.photo_refused)
            elif cause is Cause.NO_FILES:
                await self._drop(batch, undelivered.file_refused)
            else:
                await self._give_up(batch)

    async def _give_up(self, batch: list[OutboxItem]) -> None:
        """Drops the batch and says so, unless it is itself a plain reply: then the apology would fare no better."""
        item = batch[0]
        is_reply = item.message is not None and item.message.is_plain
        await (self._remove(batch) if is_reply or item.redraw else self._drop(batch, undelivered.message_lost))

    async def _drop(self, batch: list[OutboxItem], instead: Callable[[Context], None]) -> None:
        def transaction() -> None:
            if sum(map(self._outbox.remove, batch)):
                instead(self._transactions.context(batch[0].address))

        await self._transactions.write(transaction)

    async def _remove(self, batch: list[OutboxItem]) -> None:
        await self._transactions.write(lambda: [self._outbox.remove(item) for item in batch])


def _digest(message: Message) -> str:
    return _PIN + message.digest if message.pin else message.digest
