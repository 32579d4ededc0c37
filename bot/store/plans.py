"""Plans and who is in them."""

import json
import secrets
import sqlite3
from typing import Any

from bot.model import Address, Member, Place, Plan, Survey
from bot.store.base import Tables, dump

_SETUP = ("place", "survey", "categories", "categories_chosen", "walk", "pins", "passed", "proposed_place")


class Plans(Tables):
    def create(self, address: Address, author_id: int | None, place: Place, now: float) -> Plan:
        plan = Plan(0, address, author_id, secrets.token_urlsafe(12), place)
        plan.id = self.insert(
            """INSERT INTO plans (chat_id, thread_id, author_id, token, status, setup, created_at, touched_at)
               VALUES (?, ?, ?, ?, 'open', ?, ?, ?)""",
            *(address.chat_id, address.thread_id, author_id, plan.token, _setup(plan), now, now),
        )
        return plan

    def save(self, plan: Plan, now: float) -> None:
        self.change(
            """UPDATE plans SET author_id = ?, status = ?, setup = ?, starts_at = ?, deadline = ?, package_id = ?,
                                followed_up_at = ?, touched_at = ? WHERE id = ?""",
            *(plan.author_id, plan.status, _setup(plan), plan.starts_at, plan.deadline, plan.package_id),
            *(plan.followed_up_at, now, plan.id),
        )

    def get(self, plan_id: int | None) -> Plan | None:
        return self._first("id = ?", plan_id)

    def by_token(self, token: str) -> Plan | None:
        return self._first("token = ?", token)

    def open_at(self, address: Address) -> Plan | None:
        return self._first("status = 'open' AND chat_id = ? AND thread_id = ?", address.chat_id, address.thread_id)

    def last_finished_at(self, address: Address) -> Plan | None:
        where = "status = 'finished' AND chat_id = ? AND thread_id = ? ORDER BY id DESC LIMIT 1"
        return self._first(where, address.chat_id, address.thread_id)

    def open_in(self, chat_id: int) -> list[Plan]:
        return self._where("status = 'open' AND chat_id = ?", chat_id)

    def open_with(self, member_id: int) -> list[Plan]:
        """The open plans that a member is in, newest first."""
        where = "id IN (SELECT plan_id FROM plan_members WHERE member_id = ?) AND +status = 'open' ORDER BY id DESC"
        return self._where(where, member_id)

    def idle_since(self, moment: float) -> list[Plan]:
        """Open plans last changed before this moment, whose time and deadline are before it too."""
        latest = "max(touched_at, coalesce(starts_at, 0), coalesce(deadline, 0))"
        return self._where(f"status = 'open' AND {latest} < ?", moment)

    def join(self, plan_id: int, member_id: int) -> bool:
        """False if they were in already."""
        sql = "INSERT OR IGNORE INTO plan_members (plan_id, member_id) VALUES (?, ?)"
        return self.change(sql, plan_id, member_id) > 0

    def leave(self, plan_id: int, member_id: int) -> bool:
        """False if they were not in."""
        return self.change("DELETE FROM plan_members WHERE plan_id = ? AND member_id = ?", plan_id, member_id) > 0

    def has_member(self, plan_id: int, member_id: int) -> bool:
        return bool(self.value("SELECT 1 FROM plan_members WHERE plan_id = ? AND member_id = ?", plan_id, member_id))

    def size(self, plan_id: int) -> int:
        return self.value("SELECT count(*) FROM plan_members WHERE plan_id = ?", plan_id)

    def members(self, plan_id: int) -> list[Member]:
        """In the order in which they joined."""
        sql = """SELECT id, first_name, last_name, username FROM plan_members JOIN members ON id = member_id
                 WHERE plan_id = ? ORDER BY plan_members.rowid"""
        return [Member(*row) for row in self.rows(sql, plan_id)]

    def moods(self, plan_id: int) -> dict[int, list[str]]:
        rows = self.rows("SELECT member_id, moods FROM plan_members WHERE plan_id = ?", plan_id)
        return {member_id: json.loads(moods) for member_id, moods in rows}

    def set_moods(self, plan_id: int, member_id: int, moods: list[str]) -> None:
        sql = "UPDATE plan_members SET moods = ? WHERE plan_id = ? AND member_id = ?"
        self.change(sql, dump(moods), plan_id, member_id)

    def _where(self, where: str, *values: Any) -> list[Plan]:
        return [_plan(row) for row in self.rows(f"SELECT * FROM plans WHERE {where}", *values)]

    def _first(self, where: str, *values: Any) -> Plan | None:
        return next(iter(self._where(where, *values)), None)


def _setup(plan: Plan) -> str:
    return dump({name: getattr(plan, name) for name in _SETUP})


def _plan(row: sqlite3.Row) -> Plan:
    setup = json.loads(row["setup"])
    survey = setup["survey"]
    survey.update(categories=tuple(survey["categories"]), cities=tuple(Place(**city) for city in survey["cities"]))
    setup.update(place=Place(**setup["place"]), survey=Survey(**survey))
    columns = ("id", "author_id", "token", "status", "starts_at", "deadline", "package_id", "followed_up_at")
    return Plan(address=Address(row["chat_id"], row["thread_id"]), **{name: row[name] for name in columns}, **setup)
