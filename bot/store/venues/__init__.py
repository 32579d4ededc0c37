"""Reading venues, cities and fetched areas, and keeping the places that a chat added for itself."""

import json
import math
import secrets
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from bot.sources import DATA, OPENSTREETMAP
from bot.store.base import Tables, dump, id_list
from fairpkg import geo
from fairpkg.text import web_link
from fairpkg.venue import Venue

EMBEDDED_SOURCE = "embedded"
EMBEDDED_DATE = date(2019, 4, 21)
# Versions are kept for cells of a tenth of a degree. No point is farther than this from its cell's centre.
CELL_DIGITS, _CELL_REACH = 1, 8000  # metres

FIELDS = tuple(field.name for field in fields(Venue))
IN_BOX = "latitude BETWEEN ? AND ? AND min(abs(longitude - ?), 360 - abs(longitude - ?)) <= ?"
AMONG = "IN (SELECT value FROM json_each(?))"
_SELECT = f"SELECT {', '.join(FIELDS)} FROM venues"
_PUBLIC = "NOT retired AND +chat_id IS NULL"
_VISIBLE = "NOT retired AND (+chat_id IS NULL OR +chat_id = ?)"
_METRES_PER_DEGREE = 111_000
_ERASED_NAME = "—"
_OWN_PREFIX = "own-"


class FetchedArea(NamedTuple):
    """`sources` tells when each source last answered, and `size` estimates the bytes that eviction could free."""

    latitude: float
    longitude: float
    radius: float
    fetched_at: float
    sources: dict[str, float]
    venues: int
    size: int
    used_at: float
    by_operator: bool

    def metres_to(self, latitude: float, longitude: float) -> float:
        return float(geo.metres(self.latitude, self.longitude, latitude, longitude))


class Venues(Tables):
    def version(self) -> int:
        """Rises whenever venues or imported ratings change anywhere. A chat's own venues don't count."""
        return self.value("SELECT value FROM meta WHERE key = 'catalog_version'") or 0

    def version_around(self, latitude: float, longitude: float, radius: float) -> int:
        """Like `version`, but only changes in or just beside this circle raise it."""
        sql = f"SELECT max(version) FROM cell_versions WHERE {IN_BOX}"
        return self.value(sql, *box(latitude, longitude, radius + _CELL_REACH)) or 0

    def get(self, venue_ids: Sequence[str]) -> list[Venue]:
        """The venues in the order asked for, retired ones too."""
        by_id = {venue.id: venue for venue in self._where(f"id {AMONG}", id_list(venue_ids))}
        return [by_id[venue_id] for venue_id in venue_ids]

    def current(self, venue_ids: Sequence[str]) -> list[Venue]:
        """Those of these venues that are still there, in no order."""
        return self._where(f"id {AMONG} AND NOT retired", id_list(venue_ids))

    def name(self, venue_id: str) -> str:
        return self.value("SELECT name FROM venues WHERE id = ?", venue_id)

    def around(self, latitude: float, longitude: float, radius: float, *, chat_id: int | None = None) -> list[Venue]:
        """The current venues in a box that holds this circle. With `chat_id`, that chat's own too."""
        return self._where(f"{_VISIBLE} AND {IN_BOX} ORDER BY +id", chat_id, *box(latitude, longitude, radius))

    def count_around(self, latitude: float, longitude: float, radius: float) -> int:
        sql = f"SELECT count(*) FROM venues WHERE {_PUBLIC} AND {IN_BOX}"
        return self.value(sql, *box(latitude, longitude, radius))

    def ratings_around(self, latitude: float, longitude: float, radius: float) -> Iterator[tuple[str, str, float]]:
        """(rater, venue id, rating) for each imported rating of the venues that `around` returns."""
        sql = f"""SELECT rater, id, rating FROM venues CROSS JOIN imported_ratings ON venue_id = id
                  WHERE NOT retired AND {IN_BOX}"""
        return self.db.execute(sql, box(latitude, longitude, radius))

    def named(self, name: str, *, chat_id: int | None = None) -> list[Venue]:
        """Current venues with exactly this name, wherever they are, except in areas that only a chat fetched."""
        where = f"{_VISIBLE} AND origin != 'fetched' AND name = ? COLLATE NOCASE LIMIT 50"
        return self._where(where, chat_id, name)

    def credits(self, venue_ids: Sequence[str]) -> list[str]:
        """Whose `DATA` must be named where these venues are shown."""
        sql = f"""SELECT json_extract(value, '$.source'), json_extract(value, '$.id'), json_extract(value, '$.credit')
                  FROM venues, json_each(records) WHERE venues.id {AMONG}"""
        needed = set()
        for source, key, credit in self.rows(sql, id_list(venue_ids)):
            needed |= {OPENSTREETMAP if is_osm_id(key) else source, credit}
        return [name for name in DATA if name in needed]

    def data_date(self, latitude: float, longitude: float, radius: float) -> date | None:
        """When most of the venues around here were read from their source. Unknown for the operator's files."""
        sql = f"SELECT source, count(*) FROM venues WHERE {_PUBLIC} AND {IN_BOX} GROUP BY source"
        counts = dict(self.db.execute(sql, box(latitude, longitude, radius)))
        embedded, fetched = counts.pop(EMBEDDED_SOURCE, 0), sum(counts.pop(name, 0) for name in DATA)
        if sum(counts.values()) >= max(embedded, fetched):
            return None
        if embedded >= fetched:
            return EMBEDDED_DATE
        touching = (area for area in self.areas() if area.metres_to(latitude, longitude) <= area.radius + radius)
        area = self.area_covering(latitude, longitude, radius) or next(touching, None)
        return datetime.fromtimestamp(area.fetched_at, UTC).date() if area else None

    def _where(self, where: str, *values: Any) -> list[Venue]:
        return [venue_from_row(row) for row in self.rows(f"{_SELECT} WHERE {where}", *values)]

    # Cities: the embedded one and the operator's, never what a chat fetched.

    def cities(self) -> list[tuple[str, float, float]]:
        """(name, latitude, longitude), the default first: the one with most venues from the operator's imports."""
        sql = "SELECT name, latitude, longitude FROM cities ORDER BY imported_venues DESC, venues DESC, name"
        return self.db.execute(sql).fetchall()

    def city_sizes(self) -> dict[tuple[float, float], int]:
        """The number of venues, by the city's position."""
        return {(row[0], row[1]): row[2] for row in self.rows("SELECT latitude, longitude, venues FROM cities")}

    def has_imported_city(self) -> bool:
        """Whether the operator imported a file or an area. If not, only the embedded city is there."""
        return bool(self.value("SELECT 1 FROM cities WHERE imported_venues > 0"))

    # Fetched areas

    def areas(self) -> list[FetchedArea]:
        """Newest first, with those that were empty. An area without sources is being evicted."""
        rows = self.rows("SELECT * FROM fetched_areas WHERE sources != '{}' ORDER BY fetched_at DESC")
        return [area_from_row(row) for row in rows]

    def area_covering(self, latitude: float, longitude: float, radius: float) -> FetchedArea | None:
        """The newest area that holds the inner half of this circle."""
        return next((a for a in self.areas() if a.metres_to(latitude, longitude) + radius / 2 <= a.radius), None)

    def mark_used(self, latitude: float, longitude: float, now: float) -> None:
        """Puts the areas that hold this point last in line for eviction."""
        for area in self.areas():
            if area.metres_to(latitude, longitude) <= area.radius:
                self.db.table("fetched_areas").update(area[:3], {"used_at": now})

    def note_area_asked_for(self, chat_id: int, area_key: int, now: float) -> None:
        self.change("INSERT OR REPLACE INTO areas_asked_for VALUES (?, ?, ?)", chat_id, area_key, now)

    def areas_asked_for(self, chat_id: int, since: float) -> dict[int, float]:
        """When the chat last asked for each new area, by the area's key."""
        sql = "SELECT area, at FROM areas_asked_for WHERE chat_id = ? AND at > ?"
        return dict(self.db.execute(sql, (chat_id, since)))

    # A chat's own venues

    def add_own(self, chat_id: int, member_id: int, venue: Venue) -> Venue:
        """Stores a place for this chat alone, and returns it with the id that it was given."""
        venue = replace(venue, id=f"{_OWN_PREFIX}{secrets.token_hex(6)}", website=web_link(venue.website or ""))
        owner = {"source": "chat", "origin": "chat", "chat_id": chat_id, "added_by": member_id}
        self.db.table("venues").insert(row_from_venue(venue) | owner)
        return venue

    def own(self, chat_id: int) -> list[Venue]:
        """Oldest first."""
        return self._where("chat_id = ? AND NOT retired ORDER BY rowid", chat_id)

    def owners(self, venue_id: str) -> tuple[int, int | None] | None:
        """The chat of a current own venue, and the member who added it."""
        row = self.row("SELECT chat_id, added_by FROM venues WHERE id = ? AND chat_id AND NOT retired", venue_id)
        return (row["chat_id"], row["added_by"]) if row else None

    def change_own(self, venue: Venue) -> None:
        self.db.table("venues").update(venue.id, row_from_venue(venue))

    def remove_own(self, venue_id: str) -> None:
        """Its row stays, for past outings and old messages."""
        self.change("UPDATE venues SET retired = 1 WHERE id = ?", venue_id)
        self.change("DELETE FROM wants WHERE venue_id = ?", venue_id)

    def erase_added_by(self, member_id: int) -> set[str]:
        """Blanks a member's places, but for those that their group has taken up. Returns their ids, which stay."""
        alone = """added_by = ?1
            AND NOT EXISTS (SELECT 1 FROM ratings WHERE venue_id = venues.id AND member_id != ?1 AND ratings.stars)
            AND NOT EXISTS (SELECT 1 FROM wants WHERE venue_id = venues.id AND member_id != ?1)
            AND NOT EXISTS (SELECT 1 FROM need_questions WHERE venue_id = venues.id AND member_id != ?1
                            AND answer IS NOT NULL)
            AND NOT EXISTS (SELECT 1 FROM plans LEFT JOIN packages ON plan_id = plans.id
                            WHERE plans.chat_id = venues.chat_id AND (instr(setup, venues.id)
                            OR instr(visits, venues.id) OR instr(settings, venues.id)))"""
        venue_ids = set(self.column(f"SELECT id FROM venues WHERE {alone}", member_id))
        for venue_id in venue_ids:
            self.change_own(Venue(venue_id, _ERASED_NAME, 0, 0))
            self.remove_own(venue_id)
        return venue_ids

    # Districts, and addresses that were looked up

    def districts(self, key: str) -> list[tuple[str, float, float]]:
        """(name, latitude, longitude) of each that goes by a `name_key`. Points come before outlines."""
        sql = "SELECT name, latitude, longitude FROM districts WHERE key = ? ORDER BY element"
        return self.db.execute(sql, [key]).fetchall()

    def geocode(self, query: str) -> list[Any] | None:
        """The matches that were found before, or None if it was not looked up lately."""
        found = self.value("SELECT found FROM geocodes WHERE query = ?", query)
        return None if found is None else json.loads(found)

    def remember_geocode(self, query: str, found: Sequence[Any], now: float) -> None:
        self.db.table("geocodes").insert({"query": query, "found": dump(found), "at": now}, replace=True)


def is_own_id(venue_id: str) -> bool:
    return venue_id.startswith(_OWN_PREFIX)


def is_osm_id(venue_id: str) -> bool:
    kind, _, number = venue_id.partition("/")
    return kind in ("node", "way", "relation") and number.isdigit()


def venue_from_row(row: sqlite3.Row) -> Venue:
    values = {name: row[name] for name in FIELDS}
    values.update(
        categories=_texts(values["categories"]),
        cuisines=_texts(values["cuisines"]),
        needs=_mapping(values["needs"]),
        names=_mapping(values["names"]),
    )
    return Venue(**values)


def row_from_venue(venue: Venue) -> dict[str, Any]:
    row = {name: getattr(venue, name) for name in FIELDS}
    row.update(
        categories=_dump_texts(venue.categories),
        cuisines=_dump_texts(venue.cuisines),
        needs=dump(dict(venue.needs)) if venue.needs else "{}",
        names=dump(dict(venue.names)) if venue.names else "{}",
    )
    return row


def area_from_row(row: sqlite3.Row) -> FetchedArea:
    return FetchedArea(**dict(row))._replace(sources=json.loads(row["sources"]), by_operator=bool(row["by_operator"]))


def box(latitude: float, longitude: float, radius: float) -> tuple[float, ...]:
    """The values for `IN_BOX` that hold this circle."""
    height = radius / _METRES_PER_DEGREE
    narrowest = math.cos(math.radians(min(abs(latitude) + height, 90)))
    return latitude - height, latitude + height, longitude, longitude, height / max(narrowest, 1e-9)


# Cached, since most venues share their categories and cuisines with many others.
_dump_texts = lru_cache(maxsize=4096)(dump)


@lru_cache(maxsize=4096)
def _texts(stored: str) -> tuple[str, ...]:
    return tuple(json.loads(stored))


def _mapping(stored: str) -> dict[str, Any]:
    return {} if stored == "{}" else json.loads(stored)
