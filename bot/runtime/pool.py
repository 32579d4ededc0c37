"""Slow tasks, so many at a time, each in a thread and with a database connection to itself."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar

from bot.store import Store
from bot.threads import in_thread

T = TypeVar("T")


class ThreadPool:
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
