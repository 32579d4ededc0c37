"""A simulated clock for the bot and the local server. It stands while they work, and jumps over their waits."""

import asyncio
import time
from datetime import datetime

from apscheduler.schedulers import base as scheduler

from bot.runtime.workers import ThreadPool


def simulate_time(monkeypatch):
    """Call it in the running loop, before the server starts."""
    selector, run = asyncio.get_running_loop()._selector, ThreadPool.run
    select, now, epoch, working = selector.select, time.monotonic(), time.time() - time.monotonic(), 0

    async def counted(pool, task):
        nonlocal working
        working += 1
        try:
            return await run(pool, task)
        finally:
            working -= 1

    def select_or_jump(timeout):
        nonlocal now
        if working or timeout is None:
            return select(timeout)
        events = select(min(timeout, 0.001))
        now += 0 if events else timeout
        return events

    class SimulatedDatetime(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.fromtimestamp(time.time(), tz)

    monkeypatch.setattr(time, "monotonic", lambda: now)
    monkeypatch.setattr(time, "time", lambda: epoch + now)
    monkeypatch.setattr(scheduler, "datetime", SimulatedDatetime)
    monkeypatch.setattr(ThreadPool, "run", counted)
    monkeypatch.setattr(selector, "select", select_or_jump)
