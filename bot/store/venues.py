"""Reading venues, cities and what the map services have told us."""

import json
import math
import sqlite3
from collections.abc import Iterator, Sequence
from typing import Any

from bot.store.base import Tables, dump, id_list
from fairpkg.venue import Venue

EMBEDDED_SOURCE = "embedded"
_METRES_PER_DEGREE = 111_000
_IN_BOX = "latitude BETWEEN ? AND ? AND min(abs(longitude - ?), 360 - abs(longitude - ?)) <= ?"


class Venues(Tables):
    def version(self) -> int:
        """Rises whenever venues or imported ratings change."""
        return self.value("SELECT value FROM meta WHERE key = 'catalog_version'") or 0

    def bump_version(self) -> None:
        self.change("INSERT INTO meta VALUES ('catalog_version', 1) ON CONFLICT DO UPDATE SET value = value + 1")

    def get(self, venue_ids: Sequence[str]) -> list[Venue]:
        """The venues in the order asked for, retired ones too."""
        rows = self.rows("SELECT * FROM venues WHERE id IN (SELECT value FROM json_each(?))", id_list(venue_ids))
        by_id = {row["id"]: venue_from_row(row) for row in rows}
        return [by_id[venue_id] for venue_id in venue_ids]

    def name(self, venue_id: str) -> str:
        return self.value("SELECT name FROM venues WHERE id = ?", venue_id)

    def around(self, latitude: float, longitude: float, radius: float) -> list[Venue]:
        """The current venues in a box that holds this circle."""
        sql = f"SELECT * FROM venues WHERE NOT retired AND {_IN_BOX} ORDER BY id"
        return [venue_from_row(row) for row in self.rows(sql, *_box(latitude, longitude, radius))]

    def count_around(self, latitude: float, longitude: float, radius: float) -> int:
        sql = f"SELECT count(*) FROM venues WHERE NOT retired AND {_IN_BOX}"
        return self.value(sql, *_box(latitude, longitude, radius))

    def ratings_around(self, latitude: float, longitude: float, radius: float) -> Iterator[tuple[str, str, float]]:
        """(rater, venue id, rating) for each imported rating of the venues that `around` returns."""
        sql = f"""SELECT rater, id, rating FROM venues CROSS JOIN imported_ratings ON venue_id = id
                  WHERE NOT retired AND {_IN_BOX}"""
        return self.db.execute(sql, _box(latitude, longitude, radius))

    def named(self, name: str) -> list[Venue]:
        """Current venues anywhere with exactly this name."""
        rows = self.rows("SELECT * FROM venues WHERE NOT retired AND name = ? COLLATE NOCASE LIMIT 50", name)
        return [venue_from_row(row) for row in rows]

    def cities(self) -> list[tuple[str, float, float]]:
        """(name, latitude, longitude), the default first: the one with most venues from the operator's imports."""
        sql = "SELECT name, latitude, longitude FROM cities ORDER BY imported_venues DESC, venues DESC, name"
        return self.db.execute(sql).fetchall()

    def city_sizes(self) -> dict[tuple[float, float], int]:
        """The number of venues, by the city's position."""
        return {(row[0], row[1]): row[2] for row in self.rows("SELECT latitude, longitude, venues FROM cities")}

    def fetched_areas(self) -> list[tuple[float, float, float, float]]:
        """(latitude, longitude, radius, fetched at) of each area from Overpass, newest first."""
        sql = "SELECT latitude, longitude, radius, fetched_at FROM fetched_areas ORDER BY fetched_at DESC"
        return self.db.execute(sql).fetchall()

    def geocode(self, query: str) -> list[Any] | None:
        """A remembered answer: [label, latitude, longitude], or [] if nothing matched."""
        found = self.value("SELECT found FROM geocodes WHERE query = ?", query)
        return None if found is None else json.loads(found)

    def remember_geocode(self, query: str, found: Sequence[Any], now: float) -> None:
        self.change("INSERT OR REPLACE INTO geocodes VALUES (?, ?, ?)", query, dump(found), now)


def venue_from_row(row: sqlite3.Row) -> Venue:
    return Venue(
        id=row["id"],
        name=row["name"],
        latitude=row["latitude"],
        longitude=row["longitude"],
        categories=tuple(json.loads(row["categories"])),
        cuisines=tuple(json.loads(row["cuisines"])),
        opening_hours=row["opening_hours"],
        needs=json.loads(row["needs"]),
        stars=row["stars"],
        star_count=row["star_count"],
        address=row["address"],
    )


def _box(latitude: float, longitude: float, radius: float) -> tuple[float, ...]:
    height = radius / _METRES_PER_DEGREE
    narrowest = math.cos(math.radians(min(abs(latitude) + height, 90)))
    return latitude - height, latitude + height, longitude, longitude, height / max(narrowest, 1e-9)
