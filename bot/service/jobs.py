"""Declaring a job: work that is too slow for a transaction, or is due later."""

from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import cached_property
from inspect import Signature, signature
from typing import Concatenate, Generic, Literal, ParamSpec

from bot.model import Plan, QueuedJob
from bot.service.context import Context, JobCall, existing
from bot.service.planner_cache import PlannerCache
from bot.settings import Settings
from bot.store import Store

P = ParamSpec("P")

# Applied only if the job is still wanted. It may run again if the disk is busy, so it reads the plan afresh.
Commit = Callable[[Context], None]
# Jobs that wait on a map server have threads of their own, so that they hold up no planning.
# So have those for a member's own page, which must not wait for planning, and those that read a long list.
Pool = Literal["planning", "pages", "addresses", "areas", "streets", "lists"]

_AHEAD_OF_ALL = -1.0


@dataclass
class JobContext:
    """What a running job is given. `store` is the worker thread's own connection.

    `download` gives the content of a file that someone sent, or None if Telegram does not hand it over.
    """

    store: Store
    settings: Settings
    planners: PlannerCache
    queued: QueuedJob
    now: float
    download: Callable[[str], bytes | None] = lambda file_id: None

    @cached_property
    def plan(self) -> Plan:
        return existing(self.store.plans.get(self.queued.plan_id))

    def next_step(self, call: JobCall) -> Commit:
        """Hands over to another job, ahead of all that the chat has queued since."""
        job = self.queued
        return lambda context: context.store.jobs.add(
            call.kind, call.args, job.address, job.plan_id, job.member_id, _AHEAD_OF_ALL
        )

    def run_again(self, context: Context) -> None:
        self.next_step(JobCall(self.queued.kind, self.queued.args))(context)


@dataclass(frozen=True)
class Job(Generic[P]):
    """A declared job. Calling it with its arguments gives what `Context.queue` takes."""

    kind: str
    pool: Pool
    work: Callable[Concatenate[JobContext, P], Commit]

    @cached_property
    def _signature(self) -> Signature:
        return signature(self.work)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> JobCall:
        _, *named = self._signature.bind(None, *args, **kwargs).arguments.items()
        return JobCall(self.kind, dict(named))

    def run(self, job: JobContext) -> Commit:
        parameters, args = self._signature.parameters, dict(job.queued.args)
        for name, value in args.items():
            if isinstance(record := parameters[name].annotation, type) and is_dataclass(record):
                args[name] = record(**value)
        return self.work(job, **args)  # type: ignore[call-arg]

    def is_queued(self, context: Context, plan: Plan) -> bool:
        return context.store.jobs.has(self.kind, plan.id)

    def cancel(self, context: Context, plan: Plan) -> None:
        context.store.jobs.cancel(plan.id, self.kind)


JOBS: dict[str, Job] = {}


def job(kind: str, pool: Pool = "planning") -> Callable[[Callable[Concatenate[JobContext, P], Commit]], Job[P]]:
    """Declares a job. Its kind and arguments are stored as JSON, so a released kind or argument name stays."""

    def declare(work: Callable[Concatenate[JobContext, P], Commit]) -> Job[P]:
        if kind in JOBS:
            raise ValueError(f"The job {kind!r} is declared twice.")
        declared = JOBS[kind] = Job(kind, pool, work)
        return declared

    return declare


def nothing(context: Context) -> None:
    """The commit of a job that has nothing to say."""
