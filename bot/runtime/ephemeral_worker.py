"""Delivers ephemeral messages, which one member of a group sees. Each member has a queue, since a tap opens only 15 s.

A server before Bot API 10.3 posts them to everyone. So until a server is trusted it is sent harmless words, and the
real ones are edited in. Whatever fails goes to the private chat.
"""

import asyncio
import logging
import time
from contextlib import AbstractContextManager, suppress

from telegram.error import BadRequest, NetworkError, RetryAfter, TelegramError

from bot.model import Address, Message, Urgency
from bot.render.rating import picks as render
from bot.runtime.workers import UNTIL_WOKEN, ChatWorkers
from bot.service import languages, views
from bot.service.transactions import Transactions
from bot.store import is_storage_fault
from bot.store.personal import Ephemeral
from bot.telegram.client import TelegramClient
from bot.telegram.flood_limit import FloodLimiter
from bot.telegram.http import seconds_asked
from bot.telegram.server import LACKS_EPHEMERALS, Server

log = logging.getLogger(__name__)

# All in seconds. The window is 15, and the tap must still be answered after the last try.
_LAST_TRY, _SECONDS_TO_SEND = 11.0, 3.0
# A page whose places take longer is sent without them.
_WAIT_FOR_PLACES = 7.0
_REST_AFTER_FAILURE = 1.0
_GIVE_UP_EDITING = 120.0


class EphemeralWorker:
    def __init__(self, transactions: Transactions, client: TelegramClient, flood: FloodLimiter, server: Server) -> None:
        self._transactions, self._client, self._flood, self._server = transactions, client, flood, server
        self._queue = transactions.store.ephemerals
        # By member: the tap whose answer waits, with its toast, and when to try again.
        self._held_taps: dict[int, tuple[str, str | None]] = {}
        self._retry_at: dict[int, float] = {}
        self.workers = ChatWorkers(self._step)

    def holds(self, member_id: int, tap_id: str, toast: str | None) -> bool:
        """Takes over answering a tap that asked for a message: if that fails, the answer opens the private chat."""
        if not self._queue.is_unsent(member_id, tap_id):
            return False
        self._answer(member_id)
        self._held_taps[member_id] = tap_id, toast
        return True

    async def _step(self, member_id: int) -> float | None:
        items = self._queue.waiting(member_id)
        if all(item.ephemeral_id for item in items):
            self._answer(member_id)
        if not items:
            self._retry_at.pop(member_id, None)
            return None
        item = min(items, key=self._wait) if items[0].ephemeral_id else items[0]
        try:
            return await (self._edit(item) if item.ephemeral_id else self._send(item))
        except (TelegramError, TimeoutError) as error:
            await self._handle(error, item)
        except Exception as error:
            if is_storage_fault(error):
                raise
            log.exception("An ephemeral message could not be made, and is dropped.")
            await self._transactions.write(lambda: self._queue.remove(item))
        return 0

    def _wait(self, item: Ephemeral) -> float:
        limits = self._flood.limits
        pauses = {Urgency.MARK: limits.seconds_before_mark, Urgency.LATER: limits.seconds_between_redraws}
        pause, retry_at = pauses.get(item.delivery.urgency, 0.0), self._retry_at.get(item.origin.member_id, 0)
        settled = min(pause, item.changed_at + pause - time.time())
        return max(self._flood.wait(item.delivery), settled, retry_at - time.time())

    async def _send(self, item: Ephemeral) -> float:
        """Returns the seconds until the next try."""
        origin, server, wait = item.origin, self._server, self._wait(item)
        age = time.time() - origin.at
        if age + wait >= _LAST_TRY or server.is_known(LACKS_EPHEMERALS):
            await self._go_private(item)
            return 0
        if wait:
            return wait
        with self._speaking(item):
            content, placeholder = self._content(item), render.one_moment(item.link)
            is_ready = content != render.one_moment(None)
        if content is None:
            await self._transactions.write(lambda: self._queue.remove(item))
            return 0
        if not is_ready and age < _WAIT_FOR_PLACES:
            return _WAIT_FOR_PLACES - age
        if not self._flood.is_turn((self.workers.wake, origin.member_id), item.delivery):
            return _LAST_TRY - age
        async with asyncio.timeout(_SECONDS_TO_SEND), self._flood.sending(item.delivery):
            ephemeral_id = None
            if await server.has_ephemeral_methods():
                message = content if is_ready and (item.harmless or server.is_trusted) else placeholder
                ephemeral_id = await self._client.send_ephemeral(origin, message)
        await server.note_sent(was_hidden=bool(ephemeral_id))
        if not ephemeral_id:
            await self._go_private(item)
            return 0

        def record() -> None:
            self._queue.record_sent(item, ephemeral_id, message.digest)
            if message is content or not is_ready:
                self._queue.record_shown(item, message.digest)

        await self._transactions.write(record)
        self._answer(origin.member_id)
        await self._after_sending(item, ephemeral_id)
        return 0

    async def _after_sending(self, item: Ephemeral, ephemeral_id: int) -> None:
        """Neither call counts towards a flood limit, and nothing is lost if they fail."""
        chat_id = item.origin.chat_id
        with suppress(TelegramError, TimeoutError):
            async with asyncio.timeout(_SECONDS_TO_SEND):
                if self._flood.lacks_size(chat_id):
                    self._flood.set_size(chat_id, await self._client.people_in(chat_id))
        with suppress(TelegramError, TimeoutError):
            async with asyncio.timeout(_SECONDS_TO_SEND):
                if item.replaced_id and item.replaced_id != ephemeral_id:
                    await self._client.delete_ephemeral(item.origin, item.replaced_id)

    async def _edit(self, item: Ephemeral) -> float:
        if wait := self._wait(item):
            return wait
        if not self._flood.is_turn((self.workers.wake, item.origin.member_id), item.delivery):
            return UNTIL_WOKEN
        with self._speaking(item):
            message = self._content(item)
        if message and message.digest != item.digest:
            async with self._flood.sending(item.delivery):
                await self._client.edit_ephemeral(item.origin, item.ephemeral_id or 0, message)
        await self._transactions.write(lambda: self._queue.record_shown(item, (message or item).digest))
        return 0

    def _content(self, item: Ephemeral) -> Message | None:
        return item.message or views.draw(self._transactions.context(Address(item.origin.member_id)), item.view or "")

    def _speaking(self, item: Ephemeral) -> AbstractContextManager[None]:
        return languages.speaking_to(self._transactions.context(Address(item.origin.chat_id)), item.origin.member_id)

    async def _handle(self, error: Exception, item: Ephemeral) -> None:
        now, pause = time.time(), _REST_AFTER_FAILURE
        may_pass = isinstance(error, NetworkError | TimeoutError) and not isinstance(error, BadRequest)
        if isinstance(error, RetryAfter):
            pause = seconds_asked(error)
            await self._flood.refused(item.delivery, pause)
        if isinstance(error, RetryAfter) or (may_pass and now < item.changed_at + _GIVE_UP_EDITING):
            self._retry_at[item.origin.member_id] = now + pause
            return
        log.info("An ephemeral message failed (%s).", error)
        await self._go_private(item, tap_expired="too old" in str(error).lower())

    async def _go_private(self, item: Ephemeral, *, tap_expired: bool = False) -> None:
        """A tap's answer opens the private chat. Without one, we can write there only if the member once did."""
        member_id, outbox = item.origin.member_id, self._transactions.store.outbox
        by_link = bool(item.link and not item.ephemeral_id and member_id in self._held_taps and not tap_expired)

        def transaction() -> None:
            if self._queue.remove(item) and item.delivery.urgency is Urgency.AWAITED and not by_link:
                if item.message:
                    outbox.send(Address(member_id), item.message)
                elif item.view:
                    outbox.post(Address(member_id), item.view)

        await self._transactions.write(transaction)
        if not item.ephemeral_id and (held := self._held_taps.pop(member_id, None)):
            with self._speaking(item):
                self._client.toast(held[0], render.continues_in_private(), url=item.link)

    def _answer(self, member_id: int) -> None:
        if held := self._held_taps.pop(member_id, None):
            self._client.toast(*held)
