"""Messages waiting to go out, and where each view was last posted.

A *view*, such as "card:12", is drawn from the database at the moment it is sent, so queued redraws merge.
"""

import json
import time
from dataclasses import dataclass

from sqlite_utils import Database

from bot.model import Address, Button, Delivery, Message, Urgency
from bot.store.base import Signals, Tables, dump


@dataclass(frozen=True)
class Post:
    message_id: int
    digest: str
    posted_at: float
    redrawn_at: float


@dataclass(frozen=True)
class OutboxItem:
    """A row of the outbox: either a finished message or the name of a view."""

    id: int
    address: Address
    message: Message | None
    view: str | None
    redraw: bool
    urgency: Urgency
    queued_at: float

    @property
    def delivery(self) -> Delivery:
        return Delivery(self.address.chat_id, self.urgency)


class Outbox(Tables):
    def __init__(self, db: Database, signals: Signals) -> None:
        super().__init__(db)
        self._signals = signals
        # The views that have been drawn, and are not yet recorded as sent.
        self.on_their_way: set[str | None] = set()

    def send(self, address: Address, message: Message) -> None:
        self._queue(address, dump(message), None)

    def post(self, address: Address, view: str) -> None:
        """Send a view as a new message, which later redraws will edit."""
        if not self.is_queued(address, view):
            self._queue(address, None, view)

    def redraw(self, address: Address, view: str, urgency: Urgency = Urgency.LATER) -> None:
        """Takes the place of a queued redraw under a new id, so one that is on its way cannot swallow it.

        A view that is not posted yet needs none, since it is drawn as it goes out.
        """
        sql = """SELECT EXISTS (SELECT 1 FROM outbox WHERE view = ?1 AND urgency = ?2 AND redraw AND NOT held)
                 FROM posts WHERE view = ?1"""
        is_queued = self.value(sql, view, urgency)
        if is_queued is None or (is_queued and urgency is Urgency.LATER and view not in self.on_their_way):
            return
        self._queue(address, None, view, urgency, redraw=True)
        if urgency > Urgency.LATER and not address.private:
            self._signals.watched.add(Delivery(address.chat_id, urgency))

    def lags_since(self, chat_id: int, moment: float) -> bool:
        """Whether a message of the chat has a tap to show, and has stood unchanged since that moment."""
        sql = """SELECT 1 FROM outbox JOIN posts USING (view)
                 WHERE outbox.chat_id = ? AND redraw AND urgency > ? AND max(posted_at, redrawn_at) <= ?"""
        return bool(self.value(sql, chat_id, Urgency.LATER, moment))

    def is_awaited(self, view: str) -> bool:
        return bool(self.value("SELECT 1 FROM outbox WHERE view = ? AND urgency = ? AND redraw", view, Urgency.AWAITED))

    def is_queued(self, address: Address, view: str) -> bool:
        sql = "SELECT 1 FROM outbox WHERE chat_id = ? AND view = ? AND NOT redraw"
        return bool(self.value(sql, address.chat_id, view))

    def waiting_chats(self) -> list[int]:
        return self.column("SELECT DISTINCT chat_id FROM outbox")

    def waiting(self, chat_id: int) -> list[OutboxItem]:
        """New messages in order, then redraws, the most urgent first."""
        sql = "SELECT * FROM outbox WHERE chat_id = ? AND NOT held ORDER BY redraw, urgency DESC, id LIMIT 100"
        return [
            OutboxItem(
                id=row["id"],
                address=Address(row["chat_id"], row["thread_id"]),
                message=read_message(row["message"]) if row["message"] else None,
                view=row["view"],
                redraw=bool(row["redraw"]),
                urgency=Urgency(row["urgency"]),
                queued_at=row["queued_at"],
            )
            for row in self.rows(sql, chat_id)
        ]

    def remove(self, item: OutboxItem) -> bool:
        """False if it was replaced or withdrawn meanwhile."""
        return self.change("DELETE FROM outbox WHERE id = ?", item.id) > 0

    def clear(self, chat_id: int) -> None:
        self.change("DELETE FROM outbox WHERE chat_id = ?", chat_id)

    def hold(self, item: OutboxItem) -> None:
        """Sets aside this item and the others like it, which would be refused too."""
        sql = "UPDATE outbox SET refused = 1, held = 1 WHERE chat_id = ? AND thread_id = ? AND redraw = ?"
        self.change(sql, item.address.chat_id, item.address.thread_id, item.redraw)

    def was_refused(self, address: Address) -> bool:
        sql = "SELECT 1 FROM outbox WHERE chat_id = ? AND thread_id = ? AND refused"
        return bool(self.value(sql, address.chat_id, address.thread_id))

    def release(self, chat_id: int) -> None:
        """Lets what was held be tried again."""
        if self.change("UPDATE outbox SET held = 0 WHERE chat_id = ? AND held", chat_id):
            self._signals.outbox.add(chat_id)

    def drop_held(self, queued_before: float) -> int:
        return self.change("DELETE FROM outbox WHERE held AND queued_at < ?", queued_before)

    def last_post(self, view: str) -> Post | None:
        row = self.row("SELECT message_id, digest, posted_at, redrawn_at FROM posts WHERE view = ?", view)
        return Post(*row) if row else None

    def view_of(self, chat_id: int, message_id: int) -> str | None:
        """The view that a posted message shows."""
        return self.value("SELECT view FROM posts WHERE chat_id = ? AND message_id = ?", chat_id, message_id)

    def views_of_open_plans(self, chat_id: int) -> list[str]:
        """The views posted in a chat since its oldest open plan began."""
        sql = """SELECT view FROM posts WHERE chat_id = ? AND view NOT GLOB 'ask:*' AND posted_at >= (
                     SELECT min(created_at) FROM plans WHERE chat_id = ? AND status = 'open') ORDER BY posted_at"""
        return self.column(sql, chat_id, chat_id)

    def record_post(self, view: str, chat_id: int, message_id: int, digest: str, now: float) -> None:
        self.change("INSERT OR REPLACE INTO posts VALUES (?, ?, ?, ?, ?, 0)", view, chat_id, message_id, digest, now)

    def record_redraw(self, view: str, digest: str, now: float) -> None:
        self.change("UPDATE posts SET digest = ?, redrawn_at = ? WHERE view = ?", digest, now, view)

    def forget_post(self, view: str) -> None:
        self.change("DELETE FROM posts WHERE view = ?", view)

    def _queue(
        self,
        address: Address,
        message: str | None,
        view: str | None,
        urgency: Urgency = Urgency.AWAITED,
        *,
        redraw: bool = False,
    ) -> None:
        self.change(
            """INSERT OR REPLACE INTO outbox (chat_id, thread_id, message, view, redraw, urgency, queued_at)
               VALUES (?, ?, ?, ?, ?, ?, ?)""",
            *(address.chat_id, address.thread_id, message, view, redraw, urgency, time.time()),
        )
        self._signals.outbox.add(address.chat_id)


def read_message(stored: str) -> Message:
    fields = json.loads(stored)
    if fields.pop("asks_for_reply", False):  # Format version 1 had this one question.
        fields["asks_for"] = "near"
    return Message(**{**fields, "keyboard": [[Button(**button) for button in row] for row in fields["keyboard"]]})
