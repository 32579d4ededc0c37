"""Writing an import, and the cities that it forms, in short transactions: a running bot waits for the same lock."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from bot.store import Store
from bot.store.venues.imports import CityRow, Stored, row_from_stored
from bot.venues import City, nearest_city
from bot.venues.importing.changes import Changes, Summary
from fairpkg import geo

BATCH = 500  # venues
_TRIES_WITHOUT_LOCK = 3
# SQLite has no queue for its lock: a waiting writer tries again after 1, 3, 8, 18, 33 ms and so on.
_PAUSE = 0.016

MOST_CITIES = 100
_CELL, _STROLL, _CITY, _OUTSKIRTS, _HINTERLAND = 400, 1000, 25_000, 60_000, 120_000  # metres
_OUTSKIRTS_SHARE, _HINTERLAND_SHARE = 0.1, 0.005
_NAMING_SAMPLE = 40


def let_others_write() -> None:
    time.sleep(_PAUSE)


def commit(
    store: Store, work_out: Callable[[], Changes], version: Callable[[], int], *, whole: bool, new_cities: bool
) -> Summary:
    """Works the changes out before taking the write lock, and again if `version` shows that another import got in.

    Unless it must be written `whole`, an import goes in batches. Each leaves its venues complete, so a fetch that is
    interrupted only needs repeating.
    """
    for _ in range(_TRIES_WITHOUT_LOCK):
        if summary := _try(store, work_out, version, whole, new_cities):
            return summary
    with store.atomic():
        summary = _try(store, work_out, version, True, new_cities)
    assert summary, "Nothing can get in under the lock."
    return summary


def _try(
    store: Store, work_out: Callable[[], Changes], version: Callable[[], int], whole: bool, new_cities: bool
) -> Summary | None:
    expected = version()
    changes = work_out()
    cities = _cities(store, changes) if new_cities and changes.venues else None
    # The venues that take over a duplicate go last, in one transaction with the handing over.
    heirs = set(changes.merged.values())
    venues = sorted(changes.venues, key=lambda new: new.venue.id in heirs)
    starts = [0] if whole else range(0, max(len(venues) - len(heirs), 1), BATCH)
    for start in starts:
        is_last = start == starts[-1]
        batch = venues[start : None if is_last else start + BATCH]
        rows, positions = [row_from_stored(new) for new in batch], _positions(changes, batch, is_last)
        with store.atomic():
            if version() != expected or (is_last and _duplicate_came_into_use(store, changes)):
                return None
            _write(store, rows, changes if is_last else None, cities)
            if positions:
                store.imports.bump_version(positions)
            expected = version()
        if not is_last:
            let_others_write()
    return changes.summary


def _write(store: Store, rows: list[dict[str, Any]], rest: Changes | None, cities: list[CityRow] | None) -> None:
    store.imports.save(rows)
    if rest:
        for old_id, new_id in rest.merged.items():
            store.imports.merge(old_id, new_id)
        store.imports.save_ratings(rest.ratings)
        if cities is not None:
            store.imports.replace_cities(cities)


def _duplicate_came_into_use(store: Store, changes: Changes) -> bool:
    return bool(changes.merged) and not store.imports.named_in_plans(only_open=True).isdisjoint(changes.merged)


def _positions(changes: Changes, batch: Sequence[Stored], is_last: bool) -> set[tuple[float, float]]:
    """Where the changed and the newly rated venues are, and where they were."""
    ids = {new.venue.id for new in batch} | ({rating[0] for rating in changes.ratings} if is_last else set())
    before = [changes.stored[venue_id] for venue_id in ids if venue_id in changes.stored]
    return {(stored.venue.latitude, stored.venue.longitude) for stored in (*batch, *before)}


def _cities(store: Store, changes: Changes) -> list[CityRow]:
    positions = store.imports.city_positions()
    for venue_id in changes.merged:
        positions.pop(venue_id, None)
    for new in changes.venues:
        positions.pop(new.venue.id, None)
        if not new.retired and new.origin != "fetched":
            positions[new.venue.id] = new.venue.latitude, new.venue.longitude, new.origin == "operator"
    return find_cities([positions[venue_id] for venue_id in sorted(positions)])


class _Cells:
    """Venues pooled into small cells, so that a whole country costs little."""

    def __init__(self, positions: Sequence[tuple[float, float, bool]]) -> None:
        latitudes, longitudes, imported = zip(*positions, strict=True)
        points = geo.unit_vectors(latitudes, longitudes) * geo.EARTH_RADIUS
        _, first, cell = np.unique(points // _CELL, axis=0, return_index=True, return_inverse=True)
        self.positions = np.column_stack([latitudes, longitudes])[first]
        self.tree = KDTree(points[first])
        self.venues = np.bincount(cell)
        self.imported = np.bincount(cell, imported)
        # Wherever the operator has imported venues, those decide the centre and the name.
        self.weights = self.imported + self.venues / (len(positions) + 1)
        a, b = self.tree.query_pairs(_STROLL, output_type="ndarray").T
        around = np.bincount(a, self.weights[b], len(first)) + np.bincount(b, self.weights[a], len(first))
        self.density = 1.5 * self.weights + around

    def near(self, cell: int) -> NDArray[np.intp]:
        return np.array(self.tree.query_ball_point(self.tree.data[cell], _CITY, return_sorted=True))


def find_cities(positions: Sequence[tuple[float, float, bool]]) -> list[CityRow]:
    """From the (latitude, longitude, is imported) of each venue. The densest spot left founds the next city."""
    if not positions:
        return []
    cells = _Cells(positions)
    free = np.ones(len(cells.venues), dtype=bool)
    cities: list[CityRow] = []
    for seed in np.argsort(-cells.density, kind="stable"):
        if not free[seed]:
            continue
        members = cells.near(seed)
        name, centre = _name_and_centre(cells, members[free[members]])
        members = np.union1d(members, cells.near(centre))
        members = members[free[members]]
        free[members] = False
        latitude, longitude = cells.positions[centre].tolist()
        _add(
            cities,
            CityRow(name, latitude, longitude, int(cells.venues[members].sum()), int(cells.imported[members].sum())),
        )
        if len(cities) == MOST_CITIES:
            break
    return cities


def _name_and_centre(cells: _Cells, members: NDArray[np.intp]) -> tuple[str, int]:
    """The city that most of the venues are in, which a lively suburb's need not be, and its densest cell."""
    members = members[np.argsort(-cells.density[members], kind="stable")]
    cumulative = np.cumsum(cells.weights[members])
    sample = members[np.searchsorted(cumulative, np.linspace(0, cumulative[-1], _NAMING_SAMPLE, endpoint=False))]
    city_at: dict[int, City | None] = {cell: nearest_city(*cells.positions[cell]) for cell in dict.fromkeys(sample)}
    city = Counter(city_at[cell] for cell in sample).most_common(1)[0][0]
    centre = next(cell for cell in sample if city_at[cell] == city)
    return (city.name if city else "{:.2f}, {:.2f}".format(*cells.positions[centre])), centre


def _add(cities: list[CityRow], new: CityRow) -> None:
    """Thin outskirts count towards the city beside them."""
    for place, city in enumerate(cities):
        is_part = new.name == city.name or new.venues < _OUTSKIRTS_SHARE * city.venues
        reach = _HINTERLAND if new.venues < _HINTERLAND_SHARE * city.venues else _OUTSKIRTS
        if is_part and geo.metres(new.latitude, new.longitude, city.latitude, city.longitude) <= reach:
            imported = city.imported_venues + new.imported_venues
            cities[place] = city._replace(venues=city.venues + new.venues, imported_venues=imported)
            return
    cities.append(new)
