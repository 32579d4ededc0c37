"""What every part of the store shares."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from sqlite_utils import Database

from bot.model import Delivery


@dataclass
class Signals:
    """What a transaction queued, so that the runtime wakes the right workers after the commit."""

    outbox: set[int] = field(default_factory=set)
    # By member.
    ephemerals: set[int] = field(default_factory=set)
    jobs: set[int] = field(default_factory=set)
    timers: bool = False
    menus: bool = False
    erased_menus: set[int] = field(default_factory=set)
    # The redraws that somebody is looking for.
    watched: set[Delivery] = field(default_factory=set)

    def clear(self) -> None:
        self.outbox.clear()
        self.ephemerals.clear()
        self.jobs.clear()
        self.erased_menus.clear()
        self.watched.clear()
        self.timers = self.menus = False


class Tables:
    """The queries on one group of tables."""

    def __init__(self, db: Database) -> None:
        self.db = db

    def rows(self, sql: str, *values: Any) -> list[sqlite3.Row]:
        cursor = self.db.execute(sql, values)
        cursor.row_factory = sqlite3.Row
        return cursor.fetchall()

    def row(self, sql: str, *values: Any) -> sqlite3.Row | None:
        return next(iter(self.rows(sql, *values)), None)

    def column(self, sql: str, *values: Any) -> list[Any]:
        return [row[0] for row in self.db.execute(sql, values)]

    def value(self, sql: str, *values: Any) -> Any:
        return next(iter(self.column(sql, *values)), None)

    def change(self, sql: str, *values: Any) -> int:
        """Run a write, and count the rows that it changed."""
        return self.db.execute(sql, values).rowcount

    def insert(self, table: str, row: dict[str, Any]) -> int:
        """Add a row, and return its id."""
        return self.db.table(table).insert(row).last_rowid or 0

    def update(self, table: str, row_id: int, changes: dict[str, Any]) -> None:
        self.db.table(table).update(row_id, changes)


def dump(value: Any) -> str:
    """JSON, with dataclasses as objects."""
    return json.dumps(value, default=asdict, separators=(",", ":"))


def id_list(ids: Sequence[int] | Sequence[str]) -> str:
    """One parameter for `IN (SELECT value FROM json_each(?))`, whatever the number of ids."""
    return json.dumps(list(ids))
