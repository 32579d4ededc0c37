"""Runs each chat's jobs in order, and wakes up when a timed one falls due."""

import logging
import time
from datetime import UTC, datetime

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from bot.errors import Refusal
from bot.model import Job
from bot.render.pages import SOMETHING_BROKE
from bot.runtime.desk import Desk
from bot.runtime.lanes import Lanes
from bot.runtime.pool import ThreadPool
from bot.service.atlas import Atlas
from bot.service.routes import JOBS, POOLS
from bot.service.work import Commit, Work
from bot.store import is_storage_fault

log = logging.getLogger(__name__)

_THREADS = {"planning": 4, "addresses": 1, "areas": 1}
_REST_AFTER_STORAGE_FAULT = 2.0
# Keeps rounding from ringing the alarm a moment too early.
_PAST_DUE = 0.01


class JobRunner:
    def __init__(self, desk: Desk, atlas: Atlas, scheduler: AsyncIOScheduler) -> None:
        self._desk, self._atlas, self._scheduler = desk, atlas, scheduler
        self.pools = {name: ThreadPool(name, size, desk.store.path) for name, size in _THREADS.items()}
        self.lanes = Lanes(self._step)

    def wake_due(self) -> None:
        """Due times live in the database. The scheduler holds only the next one."""
        jobs, now = self._desk.store.jobs, time.time()
        self.lanes.wake(jobs.due_chats(now))
        if due := jobs.next_due_time(now):
            moment = datetime.fromtimestamp(due + _PAST_DUE, UTC)
            self._scheduler.add_job(self._ring, "date", run_date=moment, id="due", replace_existing=True)

    async def _ring(self) -> None:
        """A coroutine, so that the scheduler runs it on the event loop."""
        self.wake_due()

    async def _step(self, chat_id: int) -> float | None:
        job = self._desk.store.jobs.next_for(chat_id, time.time())
        if job is None:
            return None
        try:
            await self._finish(job, await self._work(job))
        except Refusal as refusal:
            await self._finish(job, _saying(str(refusal)))
        except Exception as error:
            if is_storage_fault(error):
                return _REST_AFTER_STORAGE_FAULT
            log.exception("A %s job failed.", job.kind)
            await self._finish(job, _saying(SOMETHING_BROKE))
        return 0

    async def _work(self, job: Job) -> Commit:
        settings, pool = self._desk.settings, self.pools[POOLS.get(job.kind, "planning")]
        return await pool.run(lambda store: JOBS[job.kind](Work(store, settings, self._atlas, job, time.time())))

    async def _finish(self, job: Job, commit: Commit) -> None:
        def transaction() -> None:
            if self._desk.store.jobs.finish(job):
                commit(self._desk.turn(job.address))

        await self._desk.write(transaction)


def _saying(words: str) -> Commit:
    return lambda turn: turn.say(words) if turn.address.chat_id else None
