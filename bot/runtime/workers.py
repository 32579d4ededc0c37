"""One task for each chat that has something to do, so that no chat waits for another, and threads for slow work."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterable
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from bot.render.language import speaking
from bot.service import languages
from bot.store import Store
from bot.threads import in_thread

log = logging.getLogger(__name__)
T = TypeVar("T")

# Does one piece of a chat's work. Returns the seconds until the next, or None if there is none.
Step = Callable[[int], Awaitable[float | None]]

# For a step that will be woken when it can go on.
UNTIL_WOKEN = 60.0
_REST_AFTER_ERROR = 5.0


def in_chats_language(store: Store, step: Step) -> Step:
    async def spoken(chat_id: int) -> float | None:
        with speaking(languages.of_chat(store, chat_id)):
            return await step(chat_id)

    return spoken


class ChatWorkers:
    """Runs `step` over and over for each chat that was woken, until the chat has nothing left to do."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._workers: dict[int, tuple[asyncio.Task[None], asyncio.Event]] = {}
        self._closed = False

    @property
    def busy(self) -> bool:
        return bool(self._workers)

    def count(self) -> int:
        return len(self._workers)

    def wake(self, chat_ids: Iterable[int]) -> None:
        for chat_id in chat_ids:
            if chat_id in self._workers:
                self._workers[chat_id][1].set()
            elif not self._closed:
                woken = asyncio.Event()
                self._workers[chat_id] = asyncio.create_task(self._run(chat_id, woken)), woken

    async def close(self) -> None:
        self._closed = True
        tasks = [task for task, _ in self._workers.values()]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _run(self, chat_id: int, woken: asyncio.Event) -> None:
        try:
            while True:
                woken.clear()
                try:
                    rest = await self._step(chat_id)
                except Exception:
                    log.exception("A chat's queue failed, and will be tried again.")
                    rest = _REST_AFTER_ERROR
                if rest is None and not woken.is_set():
                    return
                if not rest:
                    await asyncio.sleep(0)  # Lets the other chats have their turn.
                    continue
                with suppress(TimeoutError):
                    async with asyncio.timeout(rest):
                        await woken.wait()
        finally:
            del self._workers[chat_id]


class ThreadPool:
    """Runs so many tasks at a time, each with a database connection to itself."""

    def __init__(self, size: int, database: Path) -> None:
        self._database, self._room = database, asyncio.Semaphore(size)
        self._idle: list[Store] = []
        self._running: set[Future[Any]] = set()
        self._is_closed = False

    async def run(self, task: Callable[[Store], T]) -> T:
        async with self._room:
            running = in_thread(self._work, task, self._idle.pop() if self._idle else None)
            self._running.add(running)
            running.add_done_callback(self._running.discard)
            return await asyncio.wrap_future(running)

    def close(self, patience: float) -> None:
        """A task that takes more than `patience` seconds is left to end by itself."""
        self._is_closed = True
        wait(self._running.copy(), patience)
        while self._idle:
            self._idle.pop().close()

    def _work(self, task: Callable[[Store], T], store: Store | None) -> T:
        store = store or Store(self._database)
        try:
            return task(store)
        finally:
            if self._is_closed:
                store.close()
            else:
                store.release_memory()  # The next write would make its pages stale.
                self._idle.append(store)
