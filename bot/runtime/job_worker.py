"""Runs each chat's jobs in order, and wakes up when a timed one falls due."""

import asyncio
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from bot.errors import Refusal
from bot.model import QueuedJob
from bot.render.language import Text
from bot.render.replies.common import something_broke
from bot.runtime.workers import ChatWorkers, ThreadPool, in_chats_language
from bot.service.jobs import Commit, JobContext
from bot.service.planner_cache import PlannerCache
from bot.service.routes import JOBS
from bot.service.transactions import Transactions
from bot.store import Store, is_storage_fault
from bot.telegram.client import TelegramClient

log = logging.getLogger(__name__)

_THREADS = {"planning": 4, "pages": 2, "addresses": 4, "areas": 12, "streets": 2, "lists": 2}
_REST_AFTER_STORAGE_FAULT = 2.0
# Keeps rounding from ringing the alarm a moment too early.
_PAST_DUE = 0.01
# From this backlog on, a job waits too, for so many seconds at most.
_BURST, _LONGEST_YIELD = 8, 10.0


class JobWorker:
    """`backlog` counts the chats whose updates wait to be handled."""

    def __init__(
        self,
        transactions: Transactions,
        planners: PlannerCache,
        scheduler: AsyncIOScheduler,
        backlog: Callable[[], int],
        client: TelegramClient,
    ) -> None:
        self._backlog, self._client, self._alarm_at = backlog, client, 0.0
        self._transactions, self._planners, self._scheduler = transactions, planners, scheduler
        self.pools = {name: ThreadPool(size, transactions.store.path) for name, size in _THREADS.items()}
        self.workers = ChatWorkers(in_chats_language(transactions.store, self._step))

    def wake_due(self) -> None:
        """Starts the jobs that are due. Due times live in the database; the scheduler holds only the next one."""
        jobs, now = self._transactions.store.jobs, time.time()
        self.workers.wake(jobs.due_chats(now))
        # Most taps postpone a job. An alarm that rings too early is left, since it only sets the next one.
        if (due := jobs.next_due_time(now)) and not now < self._alarm_at <= due:
            self._alarm_at = due
            moment = datetime.fromtimestamp(due + _PAST_DUE, UTC)
            self._scheduler.add_job(self._ring, "date", run_date=moment, id="due", replace_existing=True)

    async def _ring(self) -> None:
        """A coroutine, so that the scheduler runs it on the event loop."""
        self.wake_due()

    async def _step(self, chat_id: int) -> float | None:
        job = self._transactions.store.jobs.next_for(chat_id, time.time())
        if job is None:
            return None
        try:
            await self._finish(job, await self._work(job))
        except Refusal as refusal:
            await self._finish(job, _saying(refusal.text))
        except Exception as error:
            if is_storage_fault(error):
                return _REST_AFTER_STORAGE_FAULT
            log.exception("A %s job failed.", job.kind)
            await self._finish(job, _saying(something_broke()))
        return 0

    async def _work(self, job: QueuedJob) -> Commit:
        settings, declared = self._transactions.settings, JOBS[job.kind]
        loop = asyncio.get_running_loop()

        def download(file_id: str) -> bytes | None:
            return asyncio.run_coroutine_threadsafe(self._client.download(file_id), loop).result()

        def run(store: Store) -> Commit:
            self._let_taps_pass()
            return declared.run(JobContext(store, settings, self._planners, job, time.time(), download))

        return await self.pools[declared.pool].run(run)

    def _let_taps_pass(self) -> None:
        """A busy thread slows each of the event loop's queries, and a tap must be answered within 15 s."""
        until = time.monotonic() + _LONGEST_YIELD
        while self._backlog() >= _BURST and time.monotonic() < until:
            time.sleep(0.05)

    async def _finish(self, job: QueuedJob, commit: Commit) -> None:
        def transaction() -> None:
            if self._transactions.store.jobs.finish(job):
                commit(self._transactions.context(job.address, asker_id=job.member_id))

        await self._transactions.write(transaction)


def _saying(words: Text) -> Commit:
    return lambda context: context.say(words) if context.address.chat_id else None
