"""Work to do now or at a due time. A chat's jobs run one by one, in the order in which they fall due."""

import json
from collections.abc import Sequence
from typing import Any

from sqlite_utils import Database

from bot.model import Address, QueuedJob
from bot.store.base import Signals, Tables, dump, id_list

# Due times. A held job is never due, and a released one goes ahead of the chat's newer jobs.
_HELD, _RELEASED = 1e18, -0.5


class Jobs(Tables):
    def __init__(self, db: Database, signals: Signals) -> None:
        super().__init__(db)
        self._signals = signals

    def add(
        self,
        kind: str,
        args: dict[str, Any],
        address: Address,
        plan_id: int | None,
        member_id: int | None,
        due_at: float,
    ) -> None:
        """Queues a job. With a `due_at` of 0 it runs at once after the chat's other jobs, and below 0 before them."""
        self.change(
            """INSERT INTO jobs (kind, chat_id, thread_id, plan_id, member_id, args, due_at)
               VALUES (?, ?, ?, ?, (SELECT id FROM members WHERE id = ?), ?, ?)""",
            *(kind, address.chat_id, address.thread_id, plan_id, member_id, dump(args), due_at),
        )
        self._signals.jobs.add(address.chat_id)
        self._signals.timers |= due_at > 0

    def hold(self, job: QueuedJob) -> None:
        """Puts a finished job back, to run again when its plan's jobs are released."""
        self.add(job.kind, job.args, job.address, job.plan_id, job.member_id, _HELD)

    def has_held(self, plan_id: int) -> bool:
        return bool(self.value("SELECT 1 FROM jobs WHERE plan_id = ? AND due_at = ?", plan_id, _HELD))

    def release(self, plan_id: int) -> None:
        held = "WHERE plan_id = ? AND due_at = ?"
        self._signals.jobs.update(self.column(f"SELECT chat_id FROM jobs {held}", plan_id, _HELD))
        self.change(f"UPDATE jobs SET due_at = ? {held}", _RELEASED, plan_id, _HELD)

    def postpone(self, kind: str, address: Address, due_at: float) -> None:
        sql = "UPDATE jobs SET due_at = ? WHERE chat_id = ? AND thread_id = ? AND kind = ?"
        self.change(sql, due_at, address.chat_id, address.thread_id, kind)

    def has(self, kind: str, plan_id: int) -> bool:
        return bool(self.value("SELECT 1 FROM jobs WHERE plan_id = ? AND kind = ?", plan_id, kind))

    def due_at(self, kind: str, plan_id: int) -> float | None:
        return self.value("SELECT due_at FROM jobs WHERE plan_id = ? AND kind = ?", plan_id, kind)

    def cancel(self, plan_id: int, kind: str) -> None:
        """Removes a plan's jobs of this kind, and voids the result of one that is running now."""
        self.change("DELETE FROM jobs WHERE plan_id = ? AND kind = ?", plan_id, kind)

    def cancel_all(self, plan_id: int, *, but: list[str]) -> None:
        sql = "DELETE FROM jobs WHERE plan_id = ? AND kind NOT IN (SELECT value FROM json_each(?))"
        self.change(sql, plan_id, dump(but))

    def cancel_in(self, chat_id: int, kind: str | None = None) -> None:
        self.change("DELETE FROM jobs WHERE chat_id = ? AND kind = coalesce(?, kind)", chat_id, kind)

    def restart(self, plan_ids: Sequence[int], kinds: Sequence[str]) -> None:
        """Voids what such jobs of these plans are working out now, so that they run again on the data as it is then.

        Their chats' other jobs of these kinds get new ids too, which keeps the order.
        """
        among = "IN (SELECT value FROM json_each(?))"
        where = f"kind {among} AND chat_id IN (SELECT chat_id FROM jobs WHERE plan_id {among})"
        columns = "kind, chat_id, thread_id, plan_id, member_id, args, due_at"
        for job_id in self.column(f"SELECT id FROM jobs WHERE {where} ORDER BY id", id_list(kinds), id_list(plan_ids)):
            self.change(f"INSERT INTO jobs ({columns}) SELECT {columns} FROM jobs WHERE id = ?", job_id)
            self.change("DELETE FROM jobs WHERE id = ?", job_id)

    def next_for(self, chat_id: int, now: float) -> QueuedJob | None:
        row = self.row("SELECT * FROM jobs WHERE chat_id = ? AND due_at <= ? ORDER BY due_at, id LIMIT 1", chat_id, now)
        if row is None:
            return None
        address = Address(row["chat_id"], row["thread_id"])
        return QueuedJob(row["id"], row["kind"], address, row["plan_id"], row["member_id"], json.loads(row["args"]))

    def finish(self, job: QueuedJob) -> bool:
        """False if it was cancelled meanwhile, or its chat has moved and it will run there."""
        return self.change("DELETE FROM jobs WHERE id = ? AND chat_id = ?", job.id, job.address.chat_id) > 0

    def due_chats(self, now: float) -> set[int]:
        return set(self.column("SELECT chat_id FROM jobs WHERE due_at <= ?", now))

    def next_due_time(self, after: float) -> float | None:
        return self.value("SELECT min(due_at) FROM jobs WHERE due_at > ? AND due_at < ?", after, _HELD)
