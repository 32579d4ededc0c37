"""The updates that wait for the bot, and their delivery by polling or by webhook."""

import asyncio
from collections import OrderedDict, deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import aiohttp

from bot.localapi.protocol import ApiError, Json
from bot.localapi.timing import Changes, Clock

KEPT_SECONDS = 24 * 3600
TAPS_KEPT_SECONDS = 150
REPEATABLE = 1000  # how many of the latest updates `repeat` can reach
SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token"
LONGEST_PAUSE = 60.0


@dataclass(eq=False)
class Update:
    id: int
    body: Json
    chat_id: int
    expires: float
    owed: bool = False  # out of turn, so no offset may skip it before it has been fetched


class Updates:
    def __init__(self, first_id: int, clock: Clock, changes: Changes) -> None:
        self.next_id = first_id  # set it to imitate the restart that follows an idle week
        self.allowed: list[str] = []
        self.queue: OrderedDict[Update, None] = OrderedDict()
        self.changes = changes
        self._clock = clock
        self._recent: deque[Update] = deque(maxlen=REPEATABLE)
        self._held: list[Update] | None = None
        self._poll_number = 0
        self._interrupted_by = ""

    @property
    def pending(self) -> int:
        """How many updates the bot has not confirmed, without the held ones."""
        return len(self.queue)

    def emit(self, kind: str, content: Json, chat_id: int) -> int | None:
        wanted = kind in self.allowed if self.allowed else kind != "chat_member"
        return self.inject({kind: content}, chat_id) if wanted else None

    def inject(self, body: Json, chat_id: int = 0) -> int:
        """Queues any JSON object, however malformed, under the next update id."""
        kept = TAPS_KEPT_SECONDS if "callback_query" in body else KEPT_SECONDS
        update = Update(self.next_id, {"update_id": self.next_id, **body}, chat_id, self._clock.now() + kept)
        self.next_id += 1
        self._recent.append(update)
        self._enqueue(update)
        return update.id

    def repeat(self, update_id: int | None = None) -> None:
        """Delivers an update once more, by default the latest, even if it was confirmed."""
        for update in reversed(self._recent):
            if update_id in (None, update.id):
                self._enqueue(replace(update, owed=True))
                return
        raise LookupError(f"Update {update_id} is not among the last {REPEATABLE}")

    def hold(self) -> None:
        """Keeps new updates back until `release`."""
        self._held = self._held or []

    def release(self, order: Sequence[int] | None = None, *, reverse: bool = False) -> None:
        """Delivers the held updates with their own ids. `order` lists their positions, from 0."""
        held = self._held or []
        chosen = held if order is None else [held[position] for position in order]
        self._held = None
        for update in reversed(chosen) if reverse else chosen:
            self._enqueue(replace(update, owed=True))

    def discard(self, update: Update) -> None:
        self.queue.pop(update, None)
        self.changes.notify()

    def clear(self) -> None:
        self.queue.clear()
        self.changes.notify()

    def expired(self, update: Update) -> bool:
        return self._clock.now() > update.expires

    def interrupt_poll(self, reason: str) -> None:
        self._poll_number += 1
        self._interrupted_by = reason
        self.changes.notify()

    async def poll(self, offset: int, limit: int, timeout: float) -> list[Json]:
        self.interrupt_poll("other getUpdates request; make sure that only one bot instance is running")
        number = self._poll_number
        self._confirm(offset)
        with suppress(TimeoutError):
            await self.changes.until(lambda: self._poll_number != number or self._batch(1), timeout)
        if self._poll_number != number:
            raise ApiError(409, f"Conflict: terminated by {self._interrupted_by}")
        batch = self._batch(limit)
        for update in batch:
            update.owed = False
        return [update.body for update in batch]

    def _enqueue(self, update: Update) -> None:
        if self._held is None:
            self.queue[update] = None
            self.changes.notify()
        else:
            self._held.append(update)

    def _confirm(self, offset: int) -> None:
        if offset > self.next_id + 10:  # from before a restart of the ids: Telegram ignores it
            return
        while self.queue:
            first = next(iter(self.queue))
            if not (len(self.queue) > -offset if offset < 0 else first.id < offset and not first.owed):
                break
            self.discard(first)

    def _batch(self, limit: int) -> list[Update]:
        """Ids rise within a batch, since clients take their next offset from its last update."""
        batch: list[Update] = []
        expired = []
        for update in self.queue:
            if self.expired(update):
                expired.append(update)
            elif len(batch) == limit or (batch and update.id <= batch[-1].id):
                break
            else:
                batch.append(update)
        for update in expired:
            self.discard(update)
        return batch


class Webhook:
    def __init__(
        self, updates: Updates, clock: Clock, url: str, secret: str, *, connections: int, first_pause: float
    ) -> None:
        self.url = url
        self._updates = updates
        self._clock = clock
        self._headers = {SECRET_HEADER: secret} if secret else {}
        self._connections = connections
        self._first_pause = first_pause
        self._last_error: Json = {}
        self._taken: set[Update] = set()
        self._by_chat: dict[int, deque[Update]] = {}
        self._task = asyncio.create_task(self._run())

    def info(self) -> Json:
        return {"url": self.url, "max_connections": self._connections, **self._last_error}

    async def stop(self) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])

    async def _run(self) -> None:
        connector = aiohttp.TCPConnector(limit=self._connections)
        timeout = aiohttp.ClientTimeout(sock_read=60)
        async with aiohttp.ClientSession(connector=connector, timeout=timeout) as client, asyncio.TaskGroup() as tasks:
            while True:
                for update in await self._updates.changes.until(self._arrivals, None):
                    self._taken.add(update)
                    if update.chat_id not in self._by_chat:
                        self._by_chat[update.chat_id] = deque()
                        tasks.create_task(self._drain(client, update.chat_id))
                    self._by_chat[update.chat_id].append(update)

    def _arrivals(self) -> list[Update]:
        newest_first = []
        for update in reversed(self._updates.queue):
            if update in self._taken:
                break
            newest_first.append(update)
        return newest_first[::-1]

    async def _drain(self, client: aiohttp.ClientSession, chat_id: int) -> None:
        waiting = self._by_chat[chat_id]
        while waiting:
            update = waiting.popleft()
            pause = self._first_pause
            while not self._updates.expired(update) and (problem := await self._post(client, update)):
                self._last_error = {"last_error_date": int(self._clock.now()), "last_error_message": problem}
                await asyncio.sleep(pause)
                pause = min(pause * 2, LONGEST_PAUSE)
            self._updates.discard(update)
            self._taken.discard(update)
        del self._by_chat[chat_id]

    async def _post(self, client: aiohttp.ClientSession, update: Update) -> str | None:
        """What went wrong, if anything. A redirect is a failure: it could lead off this machine."""
        try:
            async with client.post(self.url, json=update.body, headers=self._headers, allow_redirects=False) as reply:
                await reply.read()
        except (aiohttp.ClientError, TimeoutError):
            return "Connection failed"
        return None if 200 <= reply.status < 300 else f"Wrong response from the webhook: {reply.status} {reply.reason}"
