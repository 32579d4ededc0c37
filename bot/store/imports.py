"""Writing venues, imported ratings and cities. Nothing here deletes a venue or a rating."""

import json
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from bot.store.base import Tables, dump, id_list
from bot.store.venues import venue_from_row
from fairpkg.venue import Venue

_LISTING = "listing:"


class Stored(NamedTuple):
    venue: Venue
    source: str
    retired: bool


class CityRow(NamedTuple):
    name: str
    latitude: float
    longitude: float
    venues: int
    imported_venues: int


class Imports(Tables):
    def everything(self) -> dict[str, Stored]:
        return _by_id(self.rows("SELECT * FROM venues"))

    def with_ids(self, venue_ids: Sequence[str]) -> dict[str, Stored]:
        return _by_id(
            self.rows("SELECT * FROM venues WHERE id IN (SELECT value FROM json_each(?))", id_list(venue_ids))
        )

    def positions(self) -> dict[str, tuple[float, float, str]]:
        """(latitude, longitude, source) of each current venue, by id."""
        rows = self.db.execute("SELECT id, latitude, longitude, source FROM venues WHERE NOT retired")
        return {row[0]: row[1:] for row in rows}

    def listings(self) -> dict[str, dict[str, str]]:
        """For each imported list, oldest first: the stored id of each id that its file uses."""
        rows = self.rows("SELECT key, value FROM meta WHERE key GLOB ? ORDER BY rowid", f"{_LISTING}*")
        return {key.removeprefix(_LISTING): json.loads(value) for key, value in rows}

    def save_listing(self, source: str, listing: Mapping[str, str]) -> None:
        sql = "INSERT INTO meta VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value"
        self.change(sql, _LISTING + source, dump(listing))

    def save(self, venues: Iterable[Stored]) -> None:
        sql = """INSERT INTO venues (id, name, latitude, longitude, categories, cuisines, needs, opening_hours,
                                     stars, star_count, address, source, retired)
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)
                 ON CONFLICT DO UPDATE SET name = ?2, latitude = ?3, longitude = ?4, categories = ?5, cuisines = ?6,
                     needs = ?7, opening_hours = ?8, stars = ?9, star_count = ?10, address = ?11, source = ?12,
                     retired = ?13"""
        self.db.conn.executemany(sql, map(_columns, venues))

    def ratings(self, venue_ids: Sequence[str]) -> dict[tuple[str, str], float]:
        """The imported ratings of these venues, by (venue id, rater)."""
        sql = "SELECT venue_id, rater, rating FROM imported_ratings WHERE venue_id IN (SELECT value FROM json_each(?))"
        return {(venue_id, rater): rating for venue_id, rater, rating in self.db.execute(sql, (id_list(venue_ids),))}

    def save_ratings(self, ratings: Iterable[tuple[str, str, float]]) -> None:
        """Takes (venue id, rater, rating)."""
        sql = "INSERT INTO imported_ratings VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET rating = excluded.rating"
        self.db.conn.executemany(sql, ratings)

    def replace_cities(self, cities: Iterable[CityRow]) -> None:
        self.change("DELETE FROM cities")
        self.db.conn.executemany("INSERT INTO cities VALUES (?, ?, ?, ?, ?)", cities)

    def record_area(self, latitude: float, longitude: float, radius: float, now: float) -> None:
        self.change("INSERT OR REPLACE INTO fetched_areas VALUES (?, ?, ?, ?)", latitude, longitude, radius, now)


def _by_id(rows: list[sqlite3.Row]) -> dict[str, Stored]:
    return {row["id"]: Stored(venue_from_row(row), row["source"], bool(row["retired"])) for row in rows}


@lru_cache(maxsize=4096)
def _lists(categories: tuple[str, ...], cuisines: tuple[str, ...], needs: tuple[tuple[str, bool], ...]) -> list[str]:
    """Cached, since many venues share them and this runs under the write lock."""
    return [dump(categories), dump(cuisines), dump(dict(needs))]


def _columns(stored: Stored) -> tuple[object, ...]:
    venue = stored.venue
    return (
        *(
            venue.id,
            venue.name,
            venue.latitude,
            venue.longitude,
            *_lists(venue.categories, venue.cuisines, tuple(venue.needs.items())),
        ),
        *(venue.opening_hours, venue.stars, venue.star_count, venue.address),
        *(stored.source, stored.retired),
    )
