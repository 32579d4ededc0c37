"""What is one member's alone: the messages that only they see, their page of picks, and a half-added place."""

import json
import time
from dataclasses import asdict, dataclass
from typing import Any

from sqlite_utils import Database

from bot.model import Delivery, Message, Origin, Picks, PlaceDraft, Urgency
from bot.store.base import Signals, Tables, dump
from bot.store.outbox import read_message


@dataclass(frozen=True)
class Ephemeral:
    """A finished `message`, or else a `view` to draw. `ephemeral_id` is None until it is sent.

    A `harmless` one may be seen by all. `link` opens the same thing in the private chat.
    """

    id: int
    origin: Origin
    view: str | None
    message: Message | None
    harmless: bool
    link: str | None
    ephemeral_id: int | None
    replaced_id: int | None
    digest: str
    delivery: Delivery
    revision: int
    changed_at: float


class Ephemerals(Tables):
    """A row is queued, and once sent is kept for edits. `pending` is the urgency of what it has yet to show, or 0."""

    def __init__(self, db: Database, signals: Signals) -> None:
        super().__init__(db)
        self._signals = signals

    def send(self, origin: Origin, message: Message, *, harmless: bool = False) -> None:
        view = f"ask:{message.asks_for}" if message.asks_for else None
        self._put(origin, view, {"message": dump(message), "harmless": harmless, "pending": Urgency.AWAITED})

    def post(self, origin: Origin, view: str, link: str) -> None:
        """Sends a view in place of its last message, unless it is on its way already."""
        last = self.row("SELECT ephemeral_id FROM ephemerals WHERE member_id = ? AND view = ?", origin.member_id, view)
        if last is None or last["ephemeral_id"]:
            replaced_id = last and last["ephemeral_id"]
            self._put(origin, view, {"link": link, "pending": Urgency.AWAITED, "replaced_id": replaced_id})

    def note_tap(self, origin: Origin, view: str, link: str) -> None:
        """The member has tapped this message of the view, so they see it, and it is the one to edit."""
        sql = "UPDATE ephemerals SET seen = 1 WHERE member_id = ? AND view = ? AND ? IN (ephemeral_id, 0)"
        if not self.change(sql, origin.member_id, view, origin.ephemeral_id) and origin.ephemeral_id:
            self._put(origin, view, {"link": link, "ephemeral_id": origin.ephemeral_id, "seen": True})

    def redraw(self, member_id: int, view: str, urgency: Urgency) -> None:
        sql = "UPDATE ephemerals SET pending = max(pending, ?), revision = revision + 1, changed_at = ? WHERE id = ?"
        where = "WHERE member_id = ? AND view = ?"
        if row := self.row(f"SELECT id, chat_id, pending FROM ephemerals {where}", member_id, view):
            self.change(sql, urgency, time.time(), row["id"])
            if urgency > Urgency.LATER or not row["pending"]:
                self._signals.ephemerals.add(member_id)
            if urgency is Urgency.AWAITED:  # The member has gone on from their questions to this page.
                self.change("UPDATE ephemerals SET seen = 1 WHERE member_id = ? AND view GLOB 'ask:*'", member_id)
            if urgency > Urgency.LATER:
                self._signals.watched.add(Delivery(row["chat_id"], urgency, member_id))

    def is_untouched(self, member_id: int, view: str, since: float) -> bool:
        """Whether the view was sent since that moment, and has had no tap."""
        sql = """SELECT 1 FROM ephemerals WHERE member_id = ? AND view = ? AND ephemeral_id AND NOT seen
                 AND json_extract(origin, '$.at') > ?"""
        return bool(self.value(sql, member_id, view, since))

    def view_replied_to(self, member_id: int, chat_id: int, ephemeral_id: int) -> str | None:
        """The page or question with this id. Telegram may not say which is meant, and then it is the latest."""
        sql = """SELECT view FROM ephemerals WHERE member_id = ? AND chat_id = ? AND view IS NOT NULL AND ephemeral_id
                 ORDER BY ephemeral_id = ? DESC, seen AND view GLOB 'ask:*', id DESC"""
        return self.value(sql, member_id, chat_id, ephemeral_id)

    def is_unsent(self, member_id: int, tap_id: str) -> bool:
        """Whether this tap has asked for a message that is still to go out."""
        sql = """SELECT 1 FROM ephemerals WHERE member_id = ? AND ephemeral_id IS NULL
                 AND json_extract(origin, '$.tap_id') = ?"""
        return bool(self.value(sql, member_id, tap_id))

    def waiting_members(self) -> list[int]:
        return self.column("SELECT DISTINCT member_id FROM ephemerals WHERE pending")

    def waiting(self, member_id: int) -> list[Ephemeral]:
        """Unsent ones first."""
        sql = "SELECT * FROM ephemerals WHERE member_id = ? AND pending ORDER BY ephemeral_id IS NOT NULL, id"
        return [
            Ephemeral(
                origin=Origin(**json.loads(row["origin"])),
                message=read_message(row["message"]) if row["message"] else None,
                delivery=Delivery(row["chat_id"], Urgency(row["pending"]), member_id),
                **{name: row[name] for name in ("id", "view", "harmless", "link", "ephemeral_id", "replaced_id")},
                **{name: row[name] for name in ("digest", "revision", "changed_at")},
            )
            for row in self.rows(sql, member_id)
        ]

    def record_sent(self, item: Ephemeral, ephemeral_id: int, digest: str) -> None:
        """Telegram uses ids again, so an older row with this one names a message that is gone."""
        sql = "DELETE FROM ephemerals WHERE member_id = ? AND chat_id = ? AND ephemeral_id = ?"
        self.change(sql, item.origin.member_id, item.origin.chat_id, ephemeral_id)
        self.change("UPDATE ephemerals SET ephemeral_id = ?, digest = ? WHERE id = ?", ephemeral_id, digest, item.id)

    def record_shown(self, item: Ephemeral, digest: str) -> None:
        """It stays pending if it changed on its way. A message's words are not kept."""
        sql = """UPDATE ephemerals SET digest = ?, message = NULL,
                 pending = CASE revision WHEN ? THEN 0 ELSE pending END WHERE id = ?"""
        self.change(sql, digest, item.revision, item.id)

    def remove(self, item: Ephemeral) -> bool:
        """False if it was replaced or erased meanwhile."""
        return self.change("DELETE FROM ephemerals WHERE id = ?", item.id) > 0

    def _put(self, origin: Origin, view: str | None, columns: dict[str, Any]) -> None:
        self.change("DELETE FROM ephemerals WHERE member_id = ? AND view = ?", origin.member_id, view)
        where = {"member_id": origin.member_id, "chat_id": origin.chat_id, "origin": dump(origin), "view": view}
        self.insert("ephemerals", {**where, **columns, "changed_at": time.time()})
        self._signals.ephemerals.add(origin.member_id)


class PicksPages(Tables):
    def get(self, plan_id: int, member_id: int) -> Picks | None:
        row = self.row("SELECT * FROM picks WHERE plan_id = ? AND member_id = ?", plan_id, member_id)
        return Picks(**dict(row)) if row else None

    def save(self, picks: Picks) -> None:
        sql = """INSERT OR REPLACE INTO picks
                 VALUES (:plan_id, :member_id, :round_id, :screen, :supply, :was_asked_fancy, :is_done)"""
        self.db.execute(sql, asdict(picks))

    def who_is_done(self, plan_id: int) -> set[int]:
        """The members who have finished their page, or said what they fancy."""
        sql = """SELECT member_id FROM plan_members LEFT JOIN picks USING (plan_id, member_id)
                 WHERE plan_id = ? AND (is_done OR moods != '[]')"""
        return set(self.column(sql, plan_id))


class PlaceDrafts(Tables):
    def get(self, member_id: int, chat_id: int) -> PlaceDraft | None:
        stored = self.value("SELECT place FROM place_drafts WHERE member_id = ? AND chat_id = ?", member_id, chat_id)
        return PlaceDraft(**json.loads(stored)) if stored else None

    def save(self, member_id: int, chat_id: int, draft: PlaceDraft, now: float) -> None:
        self.change("INSERT OR REPLACE INTO place_drafts VALUES (?, ?, ?, ?)", member_id, chat_id, dump(draft), now)

    def drop(self, member_id: int, chat_id: int) -> None:
        self.change("DELETE FROM place_drafts WHERE member_id = ? AND chat_id = ?", member_id, chat_id)
