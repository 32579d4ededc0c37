"""Updates from Telegram: kept whole until handled, then only as a fingerprint that spots repeats."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.store.base import Tables


@dataclass(frozen=True)
class Arrival:
    update_id: int
    fingerprint: str
    chat_id: int
    sender_id: int | None
    payload: str


class Inbox(Tables):
    def add(self, arrivals: Iterable[Arrival], now: float) -> None:
        """Repeats are left out."""
        for arrival in arrivals:
            self._add(arrival, now)

    def _add(self, arrival: Arrival, now: float) -> None:
        seen = self.column("SELECT fingerprint FROM inbox WHERE update_id = ?", arrival.update_id)
        if arrival.fingerprint in seen:
            return
        if seen:
            # Another update had this id, so the numbering has restarted and older ids say nothing about order.
            self.change("DELETE FROM latest_updates")
        self.change(
            """INSERT INTO inbox (update_id, fingerprint, chat_id, sender_id, payload, received_at)
               VALUES (?, ?, ?, ?, ?, ?)""",
            *(arrival.update_id, arrival.fingerprint, arrival.chat_id, arrival.sender_id, arrival.payload, now),
        )

    def waiting_chats(self) -> list[int]:
        return self.column("SELECT DISTINCT chat_id FROM inbox WHERE payload IS NOT NULL")

    def next_for(self, chat_id: int) -> tuple[int, str] | None:
        """The row id and payload of a chat's oldest unhandled update."""
        sql = "SELECT id, payload FROM inbox WHERE chat_id = ? AND payload IS NOT NULL ORDER BY id LIMIT 1"
        row = self.row(sql, chat_id)
        return (row["id"], row["payload"]) if row else None

    def finish(self, row_id: int) -> bool:
        """False if it was finished already."""
        sql = "UPDATE inbox SET payload = NULL, chat_id = NULL, sender_id = NULL WHERE id = ? AND payload IS NOT NULL"
        return self.change(sql, row_id) > 0

    def drop_from(self, sender_id: int) -> None:
        for row_id in self.column("SELECT id FROM inbox WHERE payload IS NOT NULL AND sender_id = ?", sender_id):
            self.finish(row_id)

    def claimed_at(self, member_id: int, topic: str) -> float:
        return self.value("SELECT at FROM latest_updates WHERE member_id = ? AND topic = ?", member_id, topic) or 0.0

    def claim_latest(self, member_id: int, topic: str, update_id: int, now: float) -> bool:
        """False if a later update about the same thing has already taken effect."""
        sql = """INSERT INTO latest_updates VALUES (?, ?, ?, ?) ON CONFLICT (member_id, topic) DO UPDATE
                 SET update_id = excluded.update_id, at = excluded.at
                 WHERE excluded.update_id >= update_id OR excluded.at - at > 86400"""
        return self.change(sql, member_id, topic, update_id, now) > 0
