"""Writing venues with their sources' records, imported ratings, cities and fetched areas."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from bot.store.base import Tables, dump, id_list
from bot.store.venues import (
    AMONG,
    CELL_DIGITS,
    FIELDS,
    IN_BOX,
    FetchedArea,
    area_from_row,
    box,
    row_from_venue,
    venue_from_row,
)
from fairpkg.venue import Venue

_FACTS = tuple(name for name in FIELDS if name != "id")
_OPEN_PLAN = "status = 'open'"
# What a row takes beyond its texts: its numbers, its two index entries and the slack in their pages.
_ROW_OVERHEAD = 170  # bytes


class Record(NamedTuple):
    """What one source says about a venue, under that source's own id.

    A record is `gone` once its source no longer has it, and `closed` if its source says so.
    An `unconfirmed` one lends its facts to another source's record, but is no venue by itself.
    """

    source: str
    venue: Venue
    state: Literal["open", "gone", "closed", "unconfirmed"] = "open"
    by_operator: bool = False
    credit: str | None = None


class Stored(NamedTuple):
    """A venue as the bot sees it, and the records that it was combined from. `source` is the leading one's."""

    venue: Venue
    source: str
    retired: bool
    origin: Literal["operator", "embedded", "fetched"] = "operator"
    records: tuple[Record, ...] = ()


class CityRow(NamedTuple):
    name: str
    latitude: float
    longitude: float
    venues: int
    imported_venues: int


class Imports(Tables):
    """None of these queries sees a chat's own venues."""

    def everything(self) -> dict[str, Stored]:
        return self._where("1")

    def with_ids(self, venue_ids: Sequence[str]) -> dict[str, Stored]:
        return self._where(f"id {AMONG}", id_list(venue_ids))

    def around(self, latitude: float, longitude: float, radius: float) -> dict[str, Stored]:
        """Retired venues too."""
        return self._where(IN_BOX, *box(latitude, longitude, radius))

    def _where(self, where: str, *values: Any) -> dict[str, Stored]:
        rows = self.rows(f"SELECT * FROM venues WHERE +chat_id IS NULL AND {where}", *values)
        return {row["id"]: _stored(row) for row in rows}

    def city_positions(self) -> dict[str, tuple[float, float, bool]]:
        """(latitude, longitude, whether the operator imported it) of each venue that counts towards a city."""
        sql = """SELECT id, latitude, longitude, origin = 'operator' FROM venues
                 WHERE NOT retired AND origin IN ('operator', 'embedded')"""
        return {row[0]: row[1:] for row in self.db.execute(sql)}

    def save(self, rows: Sequence[dict[str, Any]]) -> None:
        """Takes the results of `row_from_stored`, which is too slow to run under the write lock."""
        if rows:
            columns = list(rows[0])
            sql = f"""INSERT INTO venues ({", ".join(columns)}) VALUES ({", ".join("?" * len(columns))})
                      ON CONFLICT (id) DO UPDATE SET {", ".join(f"{c} = excluded.{c}" for c in columns if c != "id")}"""
            self.db.conn.executemany(sql, (tuple(row.values()) for row in rows))

    def merge(self, old_id: str, new_id: str) -> None:
        """Hands all that was said about one venue to another. The old row stays, for old messages."""
        # Of a member's two ratings, stars beat a skip, and then the later one stands. A veto beats any verdict.
        self.change(
            """DELETE FROM ratings WHERE venue_id IN (?1, ?2) AND EXISTS (
                   SELECT 1 FROM ratings AS other WHERE member_id = ratings.member_id AND venue_id IN (?1, ?2)
                   AND (stars IS NOT NULL, revision) > (ratings.stars IS NOT NULL, ratings.revision))""",
            *(old_id, new_id),
        )
        self.change(
            "UPDATE OR REPLACE verdicts SET venue_id = ? WHERE venue_id = ? AND verdict = 'vetoed'", new_id, old_id
        )
        for table, column in self._references():
            self.change(f"UPDATE OR IGNORE {table} SET {column} = ? WHERE {column} = ?", new_id, old_id)
        self.db.table("venues").update(old_id, {"merged_into": new_id, "retired": True, "records": "[]"})

    def bump_version(self, positions: Iterable[tuple[float, float]]) -> None:
        """Tells every connection that venues or ratings changed at these positions."""
        self.change("INSERT INTO meta VALUES ('catalog_version', 1) ON CONFLICT (key) DO UPDATE SET value = value + 1")
        cells = {(round(latitude, CELL_DIGITS), round(longitude, CELL_DIGITS)) for latitude, longitude in positions}
        sql = "INSERT OR REPLACE INTO cell_versions SELECT ?, ?, value FROM meta WHERE key = 'catalog_version'"
        self.db.conn.executemany(sql, cells)

    def ratings(self, venue_ids: Sequence[str]) -> dict[tuple[str, str], float]:
        """The imported ratings of these venues, by (venue id, rater)."""
        sql = f"SELECT venue_id, rater, rating FROM imported_ratings WHERE venue_id {AMONG}"
        return {(venue_id, rater): rating for venue_id, rater, rating in self.db.execute(sql, (id_list(venue_ids),))}

    def save_ratings(self, ratings: Iterable[tuple[str, str, float]]) -> None:
        """Takes (venue id, rater, rating)."""
        self.db.conn.executemany("INSERT OR REPLACE INTO imported_ratings VALUES (?, ?, ?)", ratings)

    def replace_cities(self, cities: Iterable[CityRow]) -> None:
        self.db.table("cities").delete_where()
        self.db.table("cities").insert_all(city._asdict() for city in cities)

    def save_districts(self, rows: Iterable[tuple[str, str, str, float, float]]) -> None:
        self.db.conn.executemany("INSERT OR REPLACE INTO districts VALUES (?, ?, ?, ?, ?)", rows)

    def embedded_digest(self) -> str | None:
        """Identifies the version of the embedded city that this database has seen."""
        return self.value("SELECT value FROM meta WHERE key = 'embedded_digest'")

    def set_embedded_digest(self, digest: str) -> None:
        self.db.table("meta").insert({"key": "embedded_digest", "value": digest}, replace=True)

    # Areas and their eviction

    def areas_by_use(self) -> list[FetchedArea]:
        """The least recently used first, after any whose eviction was interrupted."""
        rows = self.rows("SELECT * FROM fetched_areas ORDER BY sources != '{}', used_at")
        return [area_from_row(row) for row in rows]

    def save_area(self, area: FetchedArea) -> None:
        self.db.table("fetched_areas").insert(area._asdict(), replace=True)

    def delete_area(self, area: FetchedArea) -> None:
        self.db.table("fetched_areas").delete(area[:3])

    def fetched_around(self, latitude: float, longitude: float, radius: float) -> list[tuple[str, float, float, int]]:
        """(id, latitude, longitude, estimated bytes) of the venues that are there only because a chat fetched them."""
        texts = "id || id || name || categories || cuisines || needs || names || records"
        rest = " + ".join(f"ifnull(length({column}), 0)" for column in ("opening_hours", "address", "website", "phone"))
        sql = f"""SELECT id, latitude, longitude, length(CAST({texts} AS BLOB)) + {rest} + {_ROW_OVERHEAD}
                  FROM venues WHERE origin = 'fetched' AND {IN_BOX}"""
        return self.db.execute(sql, box(latitude, longitude, radius)).fetchall()

    def open_plan_circles(self) -> list[tuple[float, float, float]]:
        """(latitude, longitude, radius) of each open plan that has a place."""
        columns = ", ".join(f"json_extract(setup, '$.place.{name}')" for name in ("latitude", "longitude", "radius"))
        rows = self.db.execute(f"SELECT {columns} FROM plans WHERE {_OPEN_PLAN}")
        return [row for row in rows if None not in row]

    def named_in_plans(self, *, only_open: bool) -> set[str]:
        """The ids in plans' pins, polls and packages, which no foreign key guards, among other texts."""
        plans = f"SELECT id FROM plans WHERE {_OPEN_PLAN if only_open else 1}"
        sql = f"""SELECT atom FROM plans, json_tree(setup) AS node WHERE plans.id IN ({plans}) AND node.type = 'text'
                  UNION SELECT value FROM rounds, json_each(venue_ids) WHERE plan_id IN ({plans})
                  UNION SELECT json_extract(value, '$.venue.id') FROM packages, json_each(visits)
                        WHERE plan_id IN ({plans})"""
        return set(self.column(sql))

    def delete_unused(self, venue_ids: Sequence[str]) -> None:
        """Deletes those of these fetched venues that no rating, veto or other row refers to."""
        unused = " AND ".join(
            f"NOT EXISTS (SELECT 1 FROM {table} AS other WHERE other.{column} = venues.id)"
            for table, column in self._references()
        )
        self.change(f"DELETE FROM venues WHERE id {AMONG} AND origin = 'fetched' AND {unused}", id_list(venue_ids))

    def _references(self) -> list[tuple[str, str]]:
        """(table, column) of each foreign key to a venue."""
        sql = """SELECT name, "from" FROM sqlite_master, pragma_foreign_key_list(name)
                 WHERE type = 'table' AND "table" = 'venues'"""
        return self.db.execute(sql).fetchall()


def row_from_stored(stored: Stored) -> dict[str, Any]:
    row = row_from_venue(stored.venue)
    records = dump([_pack(record, stored.venue) for record in stored.records])
    row.update(source=stored.source, retired=stored.retired, origin=stored.origin, records=records)
    return row


def _pack(record: Record, combined: Venue) -> dict[str, Any]:
    """A record is stored as its difference from the combined venue, which is mostly nothing."""
    packed: dict[str, Any] = {"source": record.source, "id": record.venue.id}
    packed |= {
        name: value for name, default in Record._field_defaults.items() if (value := getattr(record, name)) != default
    }
    if facts := {name: value for name in _FACTS if (value := getattr(record.venue, name)) != getattr(combined, name)}:
        packed["facts"] = facts
    return packed


def _unpack(packed: dict[str, Any], combined: Venue) -> Record:
    key, facts = packed.pop("id"), packed.pop("facts", {})
    facts = {name: tuple(value) if isinstance(value, list) else value for name, value in facts.items()}
    return Record(venue=replace(combined, id=key, **facts) if facts or key != combined.id else combined, **packed)


def _stored(row: sqlite3.Row) -> Stored:
    venue = venue_from_row(row)
    records = tuple(_unpack(packed, venue) for packed in json.loads(row["records"]))
    return Stored(venue, row["source"], bool(row["retired"]), row["origin"], records)
