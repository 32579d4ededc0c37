"""What a job is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from bot.model import Job, Plan
from bot.service.atlas import Atlas
from bot.service.turn import Turn, existing
from bot.settings import Settings
from bot.store import Store

# Applied only if the job is still wanted. It may run again if the disk is busy, so it reads the plan afresh.
Commit = Callable[[Turn], None]


@dataclass
class Work:
    """`store` is the worker thread's own connection."""

    store: Store
    settings: Settings
    atlas: Atlas
    job: Job
    now: float

    @cached_property
    def plan(self) -> Plan:
        return existing(self.store.plans.get(self.job.plan_id))

    def next_step(self, kind: str, **args: object) -> Commit:
        """Hands the job's arguments on to another, ahead of all that the chat has queued since."""
        job, merged = self.job, {**self.job.args, **args}
        return lambda turn: turn.store.jobs.add(kind, job.address, job.plan_id, job.member_id, first=True, **merged)

    def run_again(self, turn: Turn) -> None:
        self.next_step(self.job.kind)(turn)


def nothing(turn: Turn) -> None:
    """The commit of a job that has nothing to say."""
