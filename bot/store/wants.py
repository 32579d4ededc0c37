"""A group's list of places to try, and the names in a member's list that are still unclear."""

import json
from collections.abc import Sequence

from bot.model import Leftover, Leftovers, Want
from bot.store.base import Tables, dump, id_list


class Wants(Tables):
    def add(self, chat_id: int, member_id: int, venue_ids: Sequence[str], now: float) -> None:
        """The first of them will be listed first."""
        sql = "INSERT OR REPLACE INTO wants (chat_id, member_id, venue_id, at) VALUES (?, ?, ?, ?)"
        self.db.conn.executemany(sql, [(chat_id, member_id, venue_id, now) for venue_id in reversed(venue_ids)])

    def of(self, chat_id: int) -> list[Want]:
        """Newest first, with those that an outing has met since."""
        sql = """SELECT wants.id, member_id, venue_id, at, retired FROM wants JOIN venues ON venues.id = venue_id
                 WHERE wants.chat_id = ? AND merged_into IS NULL ORDER BY wants.id DESC"""
        return [Want(*row) for row in self.rows(sql, chat_id)]

    def remove(self, wants: Sequence[Want]) -> None:
        ids = id_list([want.id for want in wants])
        self.change("DELETE FROM wants WHERE id IN (SELECT value FROM json_each(?))", ids)

    def add_leftovers(self, leftovers: Leftovers, now: float) -> int:
        row = {name: getattr(leftovers, name) for name in ("chat_id", "member_id", "verb", "is_open")}
        return self.insert("unclear_names", {**row, "names": dump(leftovers.names), "at": now})

    def leftovers(self, leftovers_id: int) -> Leftovers | None:
        row = self.row("SELECT chat_id, member_id, verb, is_open, names FROM unclear_names WHERE id = ?", leftovers_id)
        if row is None:
            return None
        names = [Leftover(**name) for name in json.loads(row["names"])]
        return Leftovers(row["chat_id"], row["member_id"], row["verb"], row["is_open"], names, leftovers_id)
