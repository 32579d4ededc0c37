"""Plans and who is in them."""

import json
import secrets
import sqlite3
from dataclasses import asdict, fields
from typing import Any

from bot.model import Address, Area, Member, NearbySummary, Plan
from bot.store.base import Tables, dump

# A plan's other fields are kept together, as JSON in the column `setup`.
_COLUMNS = (
    "author_id",
    "changed_by",
    "booker_id",
    "token",
    "status",
    "starts_at",
    "deadline",
    "package_id",
    "followed_up_at",
)
IS_FIXED = "json_extract(setup, '$.fixed_at') IS NOT NULL"
# A plan that came to something, as far as the group's habits go.
_WAS_USED = f"chat_id = ? AND thread_id = ? AND (status = 'finished' OR status = 'open' AND {IS_FIXED})"
_STORED_AS = {"area": "place", "nearby": "survey"}


class Plans(Tables):
    def create(self, address: Address, author_id: int | None, area: Area, now: float) -> Plan:
        plan = Plan(0, address, author_id, secrets.token_urlsafe(12), area)
        plan.id = self.insert("plans", {**_row(plan), "created_at": now, "touched_at": now})
        return plan

    def save(self, plan: Plan, now: float) -> None:
        self.update("plans", plan.id, {**_row(plan), "touched_at": now})

    def touch(self, plan_id: int, now: float) -> None:
        """Keeps the plan from going stale."""
        self.change("UPDATE plans SET touched_at = ? WHERE id = ?", now, plan_id)

    def get(self, plan_id: int | None) -> Plan | None:
        return self._first("id = ?", plan_id)

    def by_token(self, token: str) -> Plan | None:
        return self._first("token = ?", token)

    def open_at(self, address: Address) -> Plan | None:
        """The plan that a command means: the one last worked on, and one that is on only if there is no other."""
        return min(self.all_open_at(address), key=lambda plan: plan.fixed_at is not None, default=None)

    def all_open_at(self, address: Address) -> list[Plan]:
        """The one last worked on comes first."""
        where = "status = 'open' AND chat_id = ? AND thread_id = ? ORDER BY touched_at DESC, id DESC"
        return self._where(where, address.chat_id, address.thread_id)

    def last_used_at(self, address: Address) -> Plan | None:
        """The newest plan that is on or finished."""
        return self._first(f"{_WAS_USED} ORDER BY id DESC LIMIT 1", address.chat_id, address.thread_id)

    def followed_up_at(self, address: Address, count: int) -> list[Plan]:
        """The plans that were last asked about after their outing, newest first."""
        where = """chat_id = ? AND thread_id = ? AND followed_up_at >= coalesce(starts_at, 0)
                   ORDER BY followed_up_at DESC LIMIT ?"""
        return self._where(where, address.chat_id, address.thread_id, count)

    def with_job(self, kind: str, address: Address) -> list[Plan]:
        """The plans that have such a job queued, the one that is due first at the head."""
        sql = "SELECT plan_id FROM jobs WHERE chat_id = ? AND thread_id = ? AND kind = ? ORDER BY due_at"
        ids = self.column(sql, address.chat_id, address.thread_id, kind)
        return [plan for plan_id in ids if (plan := self.get(plan_id))]

    def is_latest(self, plan: Plan) -> bool:
        """Whether no plan was started after it in its chat and topic."""
        sql = "SELECT 1 FROM plans WHERE chat_id = ? AND thread_id = ? AND id > ?"
        return not self.value(sql, plan.address.chat_id, plan.address.thread_id, plan.id)

    def open_in(self, chat_id: int) -> list[Plan]:
        return self._where("status = 'open' AND chat_id = ?", chat_id)

    def open_with(self, member_id: int) -> list[Plan]:
        """The open plans that a member is in, newest first."""
        where = "id IN (SELECT plan_id FROM plan_members WHERE member_id = ?) AND +status = 'open' ORDER BY id DESC"
        return self._where(where, member_id)

    def latest_with(self, member_id: int) -> Plan | None:
        """Of a member's plans, the open one that was last active, or else the last one."""
        mine = "id IN (SELECT plan_id FROM plan_members WHERE member_id = ?)"
        return self._first(f"{mine} ORDER BY status = 'open' DESC, touched_at DESC LIMIT 1", member_id)

    def overdue(self, now: float, idle_since: float) -> list[Plan]:
        """Open plans that were on and are over, and those whose last change, time and deadline are all long past."""
        is_idle = "max(touched_at, coalesce(starts_at, 0), coalesce(deadline, 0)) < ?"
        begun = self._where(f"status = 'open' AND starts_at < ? AND {IS_FIXED} AND NOT {is_idle}", now, idle_since)
        over = [plan for plan in begun if plan.state(now) == "finished"]
        return over + self._where(f"status = 'open' AND {is_idle}", idle_since)

    def invite_regulars(self, plan: Plan) -> None:
        """Those who were in most of the last three outings there, and are still in the chat."""
        sql = f"""WITH last AS (SELECT id FROM plans WHERE {_WAS_USED} ORDER BY id DESC LIMIT 3)
                  INSERT INTO invitations SELECT ?, member_id FROM last CROSS JOIN plan_members ON plan_id = id
                  WHERE NOT has_left_chat GROUP BY member_id HAVING 2 * count(*) > (SELECT count(*) FROM last)
                  ORDER BY min(plan_members.rowid)"""
        self.change(sql, plan.address.chat_id, plan.address.thread_id, plan.id)

    def invited(self, plan_id: int) -> list[Member]:
        """The regulars who have not answered yet."""
        return self._members("invitations", plan_id)

    def note_left_chat(self, chat_id: int, member_id: int) -> None:
        sql = """UPDATE plan_members SET has_left_chat = 1
                 WHERE member_id = ? AND plan_id IN (SELECT id FROM plans WHERE chat_id = ?)"""
        self.change(sql, member_id, chat_id)

    def join(self, plan_id: int, member_id: int) -> bool:
        """False if they were in already."""
        if not self.change("INSERT OR IGNORE INTO plan_members (plan_id, member_id) VALUES (?, ?)", plan_id, member_id):
            return False
        self.change("DELETE FROM invitations WHERE plan_id = ? AND member_id = ?", plan_id, member_id)
        return True

    def leave(self, plan_id: int, member_id: int) -> bool:
        """False if they were neither in nor invited."""
        where = "WHERE plan_id = ? AND member_id = ?"
        tables = ("plan_members", "invitations")
        return sum(self.change(f"DELETE FROM {table} {where}", plan_id, member_id) for table in tables) > 0

    def guests(self, plan_id: int) -> dict[int, int]:
        return dict(
            self.db.execute("SELECT member_id, guests FROM plan_members WHERE plan_id = ? AND guests", [plan_id])
        )

    def set_guests(self, plan_id: int, member_id: int, count: int) -> None:
        self.change("UPDATE plan_members SET guests = ? WHERE plan_id = ? AND member_id = ?", count, plan_id, member_id)

    def has_member(self, plan_id: int, member_id: int) -> bool:
        return bool(self.value("SELECT 1 FROM plan_members WHERE plan_id = ? AND member_id = ?", plan_id, member_id))

    def size(self, plan_id: int) -> int:
        return self.value("SELECT count(*) FROM plan_members WHERE plan_id = ?", plan_id)

    def members(self, plan_id: int) -> list[Member]:
        """In the order in which they joined."""
        return self._members("plan_members", plan_id)

    def moods(self, plan_id: int) -> dict[int, list[str]]:
        rows = self.rows("SELECT member_id, moods FROM plan_members WHERE plan_id = ?", plan_id)
        return {member_id: json.loads(moods) for member_id, moods in rows}

    def set_moods(self, plan_id: int, member_id: int, moods: list[str]) -> None:
        sql = "UPDATE plan_members SET moods = ? WHERE plan_id = ? AND member_id = ?"
        self.change(sql, dump(moods), plan_id, member_id)

    def votes(self, plan_id: int) -> dict[int, list[str]]:
        """The times that suit each member who has voted."""
        sql = "SELECT member_id, times FROM plan_members WHERE plan_id = ? AND times IS NOT NULL ORDER BY rowid"
        return {member_id: json.loads(times) for member_id, times in self.rows(sql, plan_id)}

    def set_vote(self, plan_id: int, member_id: int, times: list[str] | None) -> None:
        sql = "UPDATE plan_members SET times = ? WHERE plan_id = ? AND member_id = ?"
        self.change(sql, None if times is None else dump(times), plan_id, member_id)

    def clear_votes(self, plan_id: int) -> None:
        self.change("UPDATE plan_members SET times = NULL WHERE plan_id = ?", plan_id)

    def starting_points(self, plan_id: int) -> dict[int, tuple[float, float]]:
        sql = """SELECT member_id, start_latitude, start_longitude FROM plan_members
                 WHERE plan_id = ? AND start_latitude IS NOT NULL"""
        return {member_id: (latitude, longitude) for member_id, latitude, longitude in self.rows(sql, plan_id)}

    def set_starting_point(self, plan_id: int, member_id: int, position: tuple[float, float] | None) -> None:
        sql = "UPDATE plan_members SET start_latitude = ?, start_longitude = ? WHERE plan_id = ? AND member_id = ?"
        self.change(sql, *(position or (None, None)), plan_id, member_id)

    def _members(self, table: str, plan_id: int) -> list[Member]:
        sql = f"""SELECT id, first_name, last_name, username FROM {table} JOIN members ON id = member_id
                  WHERE plan_id = ? ORDER BY {table}.rowid"""
        return [Member(*row) for row in self.rows(sql, plan_id)]

    def _where(self, where: str, *values: Any) -> list[Plan]:
        return [_plan(row) for row in self.rows(f"SELECT * FROM plans WHERE {where}", *values)]

    def _first(self, where: str, *values: Any) -> Plan | None:
        return next(iter(self._where(where, *values)), None)


def _row(plan: Plan) -> dict[str, Any]:
    names = (field.name for field in fields(Plan) if field.name not in ("id", "address", *_COLUMNS))
    setup = {_STORED_AS.get(name, name): getattr(plan, name) for name in names}
    return {**asdict(plan.address), **{name: getattr(plan, name) for name in _COLUMNS}, "setup": dump(setup)}


def _plan(row: sqlite3.Row) -> Plan:
    setup = json.loads(row["setup"])
    area, nearby = Area(**setup.pop("place")), setup.pop("survey")
    nearby.pop("fetch_failed", None)  # Format version 1 had no states.
    nearby.update(categories=tuple(nearby["categories"]), cities=tuple(Area(**city) for city in nearby["cities"]))
    nearby["sights"] = tuple(nearby.get("sights", ()))
    setup.setdefault("deadline_chosen", row["deadline"] is not None)  # Format version 2 had no other kind.
    columns = {name: row[name] for name in ("id", *_COLUMNS)}
    address = Address(row["chat_id"], row["thread_id"])
    return Plan(address=address, area=area, nearby=NearbySummary(**nearby), **columns, **setup)
