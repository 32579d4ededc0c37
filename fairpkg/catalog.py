"""Venues, indexed once by id, position and category."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import fields
from difflib import get_close_matches
from functools import cached_property
from numbers import Real
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fairpkg import geo
from fairpkg.distance import DETOUR, Floats, Metric
from fairpkg.errors import InvalidInput
from fairpkg.kinds import EVERYDAY_KINDS, kind_of
from fairpkg.text import fold, stem
from fairpkg.venue import Venue


@runtime_checkable
class StreetsLike(Protocol):
    """What a catalog needs of `fairpkg.Streets`."""

    def metric(self, latitudes: Floats, longitudes: Floats, step_free: bool) -> Metric: ...

    def ways(self) -> Iterator[object]: ...


class Catalog:
    """An immutable list of venues. A venue's place in it is its *row* in every array."""

    def __init__(self, venues: Iterable[Venue]) -> None:
        self.venues = tuple(venues)
        self._id_list = [venue.id for venue in self.venues]
        self.ids = pd.Index(self._id_list, dtype=object, name="id")
        if not self.ids.is_unique:
            raise InvalidInput(f"Venue id {self.ids[self.ids.duplicated()][0]!r} is used twice.")
        self.latitudes = np.array([venue.latitude for venue in self.venues], dtype=float)
        self.longitudes = np.array([venue.longitude for venue in self.venues], dtype=float)
        misplaced = ~((np.abs(self.latitudes) <= 90) & (np.abs(self.longitudes) <= 180))
        if misplaced.any():
            raise InvalidInput(f"Venue {self.ids[misplaced][0]!r} has no valid latitude and longitude.")
        self.metric = Metric(self.latitudes, self.longitudes)
        self._row_by_id = {venue.id: row for row, venue in enumerate(self.venues)}
        self._rows_by_category = _rows_by_name(venue.categories for venue in self.venues)
        self._rows_by_cuisine = _rows_by_name(venue.cuisines for venue in self.venues)
        self._rows_by_asked_name: dict[str, NDArray[np.intp]] = {}
        self._last_columns = self.ids, np.arange(len(self.ids))

    def __len__(self) -> int:
        return len(self.venues)

    def __iter__(self) -> Iterator[Venue]:
        return iter(self.venues)

    def __contains__(self, venue_id: object) -> bool:
        return venue_id in self._row_by_id

    def __getitem__(self, venue_id: str) -> Venue:
        return self.venues[self.rows([venue_id])[0]]

    def __repr__(self) -> str:
        return f"<Catalog of {len(self)} venues>"

    @property
    def points(self) -> NDArray[np.float64]:
        """Each row's position on the unit sphere."""
        return self.metric.points

    @cached_property
    def id_ranks(self) -> NDArray[np.intp]:
        """Each row's place when the ids are sorted as text."""
        return np.argsort(self.ids.argsort())

    def rows(self, venue_ids: Iterable[object]) -> NDArray[np.intp]:
        """The row of each id."""
        try:
            return np.fromiter(map(self._row_by_id.__getitem__, map(str, venue_ids)), dtype=np.intp)
        except KeyError as error:
            raise InvalidInput(f"Unknown venue id {error.args[0]!r}: it is not in the catalog.") from None

    def column_rows(self, columns: pd.Index) -> NDArray[np.intp]:
        """The row of each column of a score table."""
        # Tables tend to share one immutable index, often the whole catalog in order. Both spare a look-up per id.
        last_columns, rows = self._last_columns
        if not columns.is_(last_columns):
            labels = np.asarray(columns).tolist()
            rows = np.arange(len(self)) if labels == self._id_list else self.rows(labels)
            self._last_columns = columns, rows
        return rows.copy()

    def category_counts(self) -> dict[str, int]:
        """How many venues carry each of the file's own category names, commonest first."""
        sizes = {name: len(rows) for name, rows in self._rows_by_category.items()}
        return dict(sorted(sizes.items(), key=lambda item: (-item[1], item[0])))

    def in_category(self, name: str) -> NDArray[np.bool_]:
        """Which rows belong to a category.

        A file's own name wins, in any letter case. Next come an everyday kind ("cafe" finds "Coffee & Tea"),
        a singular or plural, and a cuisine.
        """
        asked = name.strip().casefold()
        if asked not in self._rows_by_asked_name:
            self._rows_by_asked_name[asked] = self._find_category(name)
        mask = np.zeros(len(self), dtype=bool)
        mask[self._rows_by_asked_name[asked]] = True
        return mask

    def without(self, category: str, venue_ids: Iterable[object]) -> "Catalog":
        """The same venues, where some may not fill a category. They may still fill their others."""
        mask = self.in_category(category)
        mask[self._listed_rows(venue_ids)] = False
        variant = copy(self)
        variant._rows_by_asked_name = {**self._rows_by_asked_name, category.strip().casefold(): np.flatnonzero(mask)}
        return variant

    def within(self, latitude: float, longitude: float, radius: float) -> NDArray[np.bool_]:
        """Which rows lie at most `radius` metres from a point."""
        return geo.metres(latitude, longitude, self.latitudes, self.longitudes) <= radius

    def distances(self, venue_ids: Iterable[object]) -> NDArray[np.float64]:
        """The metres between each two of some venues, as a square array. It is infinite where no street joins two."""
        return self.metric.metres(self._listed_rows(venue_ids))

    def near(self, these: NDArray[np.intp], those: NDArray[np.intp], max_distance: float | None) -> NDArray[np.bool_]:
        """Which of these rows may share a package with which of those."""
        return self.metric.reach(max_distance).allows(these, those)

    def on_streets(self, venue_ids: Iterable[object]) -> bool:
        """Whether all of some venues are measured along streets, and none by an estimate."""
        return bool(self.metric.on_streets(self._listed_rows(venue_ids)).all())

    def route(self, start_id: str, end_id: str) -> NDArray[np.float64]:
        """The walk between two venues, as rows of latitude and longitude. Without streets it is the straight line."""
        return self.metric.route(*self.rows([start_id, end_id]))

    def with_streets(self, streets: StreetsLike, *, step_free: bool = False) -> "Catalog":
        """The same venues, measured on foot. `step_free` keeps off steps and ways closed to wheelchairs.

        A venue that the streets do not cover is measured as by `with_detours`.
        """
        if not isinstance(streets, StreetsLike):
            raise InvalidInput(f"streets must be Streets, not {type(streets).__name__}: see read_streets.")
        return self.measured_by(streets.metric(self.latitudes, self.longitudes, step_free))

    def with_detours(self, factor: float = DETOUR) -> "Catalog":
        """The same venues, where a walk is taken to be `factor` times the straight line."""
        if not (isinstance(factor, Real) and 1 <= factor < np.inf):
            raise InvalidInput(f"factor must be a number of 1 or more, not {factor!r}.")
        return self.measured_by(Metric(self.latitudes, self.longitudes, factor))

    def measured_by(self, metric: Metric) -> "Catalog":
        """The same venues, with the `metric` of a catalog that has the same positions in the same rows."""
        variant = copy(self)  # shares the venues and their indexes
        variant.metric, variant.id_ranks = metric, self.id_ranks
        return variant

    def to_frame(self) -> pd.DataFrame:
        """One row a venue, indexed by id, with a column for each field of `Venue`."""
        names = [column.name for column in fields(Venue) if column.name != "id"]
        return pd.DataFrame({name: [getattr(v, name) for v in self.venues] for name in names}, index=self.ids)

    def _listed_rows(self, venue_ids: Iterable[object]) -> NDArray[np.intp]:
        if isinstance(venue_ids, str) or not isinstance(venue_ids, Iterable):
            raise InvalidInput(f"Give a list of venue ids, not {venue_ids!r}.")
        return self.rows(venue_ids)

    def _find_category(self, name: str) -> NDArray[np.intp]:
        own, kind = self._rows_by_category, kind_of(name)
        lowered, stemmed = name.strip().casefold(), stem(name)
        if kind == lowered and kind not in EVERYDAY_KINDS:  # A café whose cuisine is ice cream is such a stop too.
            tagged = *own.items(), *self._rows_by_cuisine.items()
            if offering := [rows for other, rows in tagged if kind_of(other) == kind]:
                return np.unique(np.concatenate(offering))
        found = (
            [rows for other, rows in own.items() if other.casefold() == lowered]
            or [rows for other, rows in own.items() if kind == stemmed and kind_of(other) == kind]
            or [rows for other, rows in own.items() if stem(other) == stemmed]
            or [rows for other, rows in own.items() if kind and kind_of(other) == kind]
            or [rows for other, rows in self._rows_by_cuisine.items() if stem(other) == stemmed]
        )
        if not found:
            raise InvalidInput(f"Unknown category {name!r}. {self._category_hint(name)}")
        return np.concatenate(found)

    def _category_hint(self, name: str) -> str:
        names = {fold(own): own for own in self.category_counts()}
        if close := get_close_matches(fold(name), names, n=1):
            return f"Did you mean {names[close[0]]!r}?"
        if names:
            return f"The commonest are: {', '.join(list(names.values())[:5])}."
        return "These venues have no categories; ask for a size instead."


def _rows_by_name(names_of_rows: Iterable[tuple[str, ...]]) -> dict[str, NDArray[np.intp]]:
    rows = defaultdict(list)
    for row, names in enumerate(names_of_rows):
        for name in set(names):
            rows[name].append(row)
    return {name: np.array(rows[name], dtype=np.intp) for name in sorted(rows)}
