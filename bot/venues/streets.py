"""The stored streets: saving them, choosing the ones for an area, and dropping them with it."""

import logging
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from bot.sources import OVERTURE
from bot.store import Store
from bot.store.venues import EMBEDDED_SOURCE, FetchedArea
from bot.store.venues.streets import StreetTile
from fairpkg.errors import InvalidInput
from fairpkg.streets import Streets, tiles
from fairpkg.streets.edges import MARGIN, Circle
from fairpkg.streets.tiles import Tile

log = logging.getLogger(__name__)

# A circle is made smaller until its streets have no more edges than this. A dense city has 6,000 to the square km.
MOST_EDGES = 400_000
# Metres across a tile, at most. Streets that reach this far beyond a circle fill all its tiles.
TILE_REACH = 1600
_TILES_AT_ONCE = 50


class Coverage(NamedTuple):
    """One source's tiles for a circle, which may be smaller than was asked for. It changes whenever they do."""

    source: str
    circle: Circle
    tiles: tuple[StreetTile, ...]


def coverage(store: Store, circle: Circle) -> Coverage | None:
    """The source that has streets in most of the circle. Of equals, the operator's newest file comes first."""
    layers = defaultdict(list)
    for tile in store.streets.at(tiles_for(circle)):
        layers[tile.source].append(tile)

    def rank(source: str) -> tuple[int, bool, bool, float]:
        own = layers[source]
        return sum(t.edges > 0 for t in own), source != EMBEDDED_SOURCE, source != OVERTURE, own[0].saved_at

    source = max(layers, key=rank, default=None)
    if source is None or not rank(source)[0]:
        return None
    away = {tile: Tile(tile.row, tile.column).metres_to(*circle[:2]) for tile in layers[source]}
    chosen, edges = [], 0
    for tile in sorted(away, key=away.__getitem__):
        edges += tile.edges
        if edges > MOST_EDGES and away[tile] > 2 * MARGIN:
            circle = circle._replace(radius=away[tile] - MARGIN)
            break
        chosen.append(tile)
    return Coverage(source, circle, tuple(chosen))


def load_streets(store: Store, covered: Coverage) -> Streets | None:
    """The tiles, which must be `tidied` before anyone walks from one to the next. None if they were evicted."""
    try:
        parts = list(map(Streets.from_bytes, store.streets.data(covered.source, [t[:2] for t in covered.tiles])))
    except InvalidInput:
        log.warning("Some stored streets are damaged, so walks there are estimated. Import them again.")
        return None
    return replace(parts[0].stacked(*parts[1:]), areas=(covered.circle,)) if parts else None


def save_streets(store: Store, streets: Streets, source: str, wanted: list[Tile] | None = None) -> float:
    """Saves a file's streets for good, in place of those that it had in the same tiles. Gives their metres."""
    packed, metres = _packed(streets, source, wanted)
    for start in range(0, len(packed), _TILES_AT_ONCE):
        with store.atomic():
            store.streets.save(packed[start : start + _TILES_AT_ONCE])
    return metres


def save_fetched_streets(store: Store, streets: Streets, wanted: list[Tile]) -> float:
    """Saves the tiles that still lie in a fetched area; for good, if that is the operator's. Gives their metres."""
    packed, metres = _packed(streets, OVERTURE, wanted)
    with store.atomic():
        areas = store.venues.areas()
        owned, kept = in_areas(wanted, areas), in_areas(wanted, [area for area in areas if area.by_operator])
        store.streets.save((tile._replace(kept=tile[:2] in kept), data) for tile, data in packed if tile[:2] in owned)
    return metres


def evict_streets(store: Store, area: FetchedArea) -> None:
    """Drops an evicted area's tiles, unless another area has them too."""
    own = tiles_for(area[:3])
    shared = in_areas(own, store.venues.areas())
    store.streets.evict([tile for tile in own if tile not in shared])


def tiles_for(circle: tuple[float, float, float]) -> list[Tile]:
    """With a margin, since a walk may leave the circle and come back."""
    return tiles.touching(*circle[:2], circle[2] + MARGIN)


def in_areas(some: Sequence[Tile], areas: Iterable[FetchedArea]) -> set[Tile]:
    """Those of some tiles that any of the areas needs."""
    south, north = min(some, default=Tile(0, 0)).row, max(some, default=Tile(0, 0)).row + 1
    found: set[Tile] = set()
    for area in areas:
        tall = Circle(*area[:3]).degrees(MARGIN)[0]
        if south / tiles.PER_DEGREE - tall <= area.latitude <= north / tiles.PER_DEGREE + tall:
            found.update(tile for tile in some if tile.metres_to(*area[:2]) <= area.radius + MARGIN)
    return found


def _packed(streets: Streets, source: str, wanted: list[Tile] | None) -> tuple[list[tuple[StreetTile, bytes]], float]:
    """The tiles, and how many metres there are to walk in them."""
    now, packed, metres = time.time(), [], 0.0
    for tile, part in tiles.split(streets, wanted):
        packed.append((StreetTile(*tile, source, now, len(part.edges), kept=True), part.to_bytes()))
        metres += part.only(tile.holds(part.points[part.edges["start"]])).walkable_metres
    return packed, metres
