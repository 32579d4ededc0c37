"""Delivers the outbox. A letter leaves it only once Telegram has taken it, or never will."""

import hashlib
import logging
import time
from dataclasses import replace
from itertools import takewhile

from telegram.error import BadRequest, ChatMigrated, Forbidden, RetryAfter, TelegramError

from bot.message import Message
from bot.render import text
from bot.runtime.desk import Desk
from bot.runtime.lanes import Lanes
from bot.runtime.pace import Pace
from bot.runtime.wire import Wire, seconds_asked
from bot.service import chats, views
from bot.store import is_storage_fault
from bot.store.outbox import Letter

log = logging.getLogger(__name__)

_GIVE_UP_AFTER = 3 * 86400
# A picture that will not upload must not hold back what follows it.
_TRIES_FOR_A_MAP = 4


class Courier:
    def __init__(self, desk: Desk, wire: Wire, pace: Pace) -> None:
        self._desk, self._wire, self._pace = desk, wire, pace
        self._outbox = desk.store.outbox
        self.lanes = Lanes(self._step)

    async def _step(self, chat_id: int) -> float | None:
        letters = self._outbox.waiting(chat_id)
        if not letters:
            return None
        letter = min(letters, key=self._redraw_wait) if letters[0].redraw else letters[0]
        if wait := max(self._pace.wait(chat_id, redraw=letter.redraw), self._redraw_wait(letter)):
            return wait
        batch = self._batch(letters) if letter.message else [letter]
        try:
            await self._deliver(batch)
        except TelegramError as error:
            await self._handle(error, batch)
        except Exception as error:
            if is_storage_fault(error):
                raise
            log.exception("A message could not be made, and is dropped.")
            await self._remove(batch)
        return 0

    def _redraw_wait(self, letter: Letter) -> float:
        if not letter.redraw or letter.address.private or not (post := self._outbox.last_post(letter.view or "")):
            return 0.0
        gap = self._pace.limits.seconds_between_redraws
        return min(gap, max(0.0, post.redrawn_at + gap - time.time()))

    def _batch(self, letters: list[Letter]) -> list[Letter]:
        """In a chat that has spent half its budget, plain replies that wait together go as one."""
        first, room = letters[0], text.MESSAGE_LIMIT
        if 2 * self._pace.spent(first.address.chat_id) < self._pace.limits.group_messages:
            return [first]

        def fits(letter: Letter) -> bool:
            nonlocal room
            if not (letter.message and letter.message.is_plain and letter.address == first.address):
                return False
            room -= text.visible_length(letter.message.text) + 2
            return room >= 0

        return list(takewhile(fits, letters)) or [first]

    async def _deliver(self, batch: list[Letter]) -> None:
        letter, chat_id = batch[0], batch[0].address.chat_id
        message = self._content(batch)
        post = self._outbox.last_post(letter.view or "") if letter.redraw else None
        if message is None or (letter.redraw and (post is None or post.digest == _digest(message))):
            await self._remove(batch)
            return
        picture = await self._wire.picture(message)
        async with self._pace.sending(chat_id):
            message_id = await self._wire.transmit(letter.address, message, picture, post.message_id if post else None)
        self._pace.succeeded(chat_id)

        def record() -> None:
            # A new message whose letter is gone was withdrawn on its way, with its chat or its reader's data.
            wanted = sum(map(self._outbox.remove, batch))
            if letter.view and letter.redraw:
                self._outbox.record_redraw(letter.view, _digest(message), time.time())
            elif letter.view and wanted:
                views.posted(self._desk.turn(letter.address), letter.view, message_id, _digest(message))

        await self._desk.write(record)

    def _content(self, batch: list[Letter]) -> Message | None:
        letter = batch[0]
        if letter.message is None:
            return views.draw(self._desk.turn(letter.address), letter.view or "")
        return replace(letter.message, text="\n\n".join(part.message.text for part in batch if part.message))

    async def _handle(self, error: TelegramError, batch: list[Letter]) -> None:
        letter, chat_id, said = batch[0], batch[0].address.chat_id, error.message.lower()
        if isinstance(error, RetryAfter):
            self._pace.hold(chat_id, seconds_asked(error))
        elif isinstance(error, ChatMigrated):
            await self._desk.write(lambda: chats.upgraded(self._desk.turn(letter.address), chat_id, error.new_chat_id))
        elif not isinstance(error, BadRequest | Forbidden):
            failures = self._pace.back_off(chat_id)
            log.warning("Sending failed (%s). It will be tried again.", error)
            is_map = (letter.view or "").startswith("map:")
            if time.time() - letter.queued_at > _GIVE_UP_AFTER or (is_map and failures >= _TRIES_FOR_A_MAP):
                await self._remove(batch)
        elif "thread not found" in said and letter.address.thread_id:
            await self._desk.write(lambda: self._outbox.move_out_of_topic(letter))
        elif "message to edit not found" in said or "message can't be edited" in said:
            await self._desk.write(lambda: self._replace_deleted(letter))
        else:
            if "not modified" not in said:
                log.warning("Telegram refused a message (%s), so it is dropped.", error)
            await self._remove(batch)

    def _replace_deleted(self, letter: Letter) -> None:
        self._outbox.remove(letter)
        views.deleted(self._desk.turn(letter.address), letter.view or "")

    async def _remove(self, batch: list[Letter]) -> None:
        await self._desk.write(lambda: [self._outbox.remove(letter) for letter in batch])


def _digest(message: Message) -> str:
    return hashlib.blake2b(repr(message).encode(errors="replace"), digest_size=8).hexdigest()
