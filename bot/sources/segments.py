"""Streets and water from Overture, for whole tiles."""

import logging
import threading
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from bot.errors import MapServiceError
from bot.sources import geoparquet, overture
from bot.sources.client import Budget
from fairpkg import geo
from fairpkg.readers.options import Area
from fairpkg.streets import NoStreets, Streets
from fairpkg.streets.network import NO_STREETS
from fairpkg.streets.overture import SEGMENT_COLUMNS, WATER_COLUMNS, from_overture
from fairpkg.streets.tiles import Tile

log = logging.getLogger(__name__)

# For the segments, and again for the water.
MOST_BYTES, MOST_SECONDS = 150_000_000, 300.0
_BLOCK = 6  # tiles to a side
# Building streets takes the processor and much memory, so areas take turns.
_BUILDING = threading.Lock()


def fetch_streets(url: str, tiles: Sequence[Tile]) -> Streets:
    """All that touches some neighbouring tiles, which may be nothing. Blocks, and raises `MapServiceError`."""
    boxes = np.array([tile.box.bounds for tile in tiles])
    latitudes, longitudes = boxes[:, [1, 1, 3, 3]].ravel(), boxes[:, [0, 2, 0, 2]].ravel()
    centre = geo.centre(latitudes, longitudes)
    circle = Area(*centre, float(geo.metres(*centre, latitudes, longitudes).max()))

    def read(kind: str, columns: Sequence[str]) -> pa.Table | None:
        return overture.read_area(url, kind, _square_around(circle, boxes), columns, Budget(MOST_BYTES, MOST_SECONDS))

    if (segments := read("segment", SEGMENT_COLUMNS)) is None:
        return NO_STREETS
    try:
        water = read("water", WATER_COLUMNS)
    except MapServiceError as error:
        log.warning("The map will show no water here: %s", error)
        water = None
    with _BUILDING, geoparquet.parsing(overture.SERVICE):
        if not {"geometry", "subtype", "connectors"} <= set(segments.column_names):
            raise LookupError("Without these columns, every area would seem to have no streets.")
        try:
            return from_overture(_touching(segments, boxes), water, circle)
        except NoStreets:
            return NO_STREETS


def in_blocks(tiles: Sequence[Tile]) -> list[list[Tile]]:
    """Squares of tiles, each small enough for one fetch."""
    blocks, first = defaultdict(list), tiles[0] if tiles else Tile(0, 0)
    for tile in tiles:
        blocks[(tile.row - first.row) // _BLOCK, (tile.column - first.column) // _BLOCK].append(tile)
    return list(blocks.values())


def _square_around(circle: Area, boxes: np.ndarray) -> Area:
    """Rows are picked by the square around a circle, so a circle that only reaches the tiles' sides is enough."""
    north = np.abs(boxes[:, [1, 3]] - circle.latitude).max()
    east = np.abs((boxes[:, [0, 2]] - circle.longitude + 180) % 360 - 180).max() * np.cos(np.radians(circle.latitude))
    return circle._replace(radius=float(np.radians(max(north, east)) * geo.EARTH_RADIUS) + 1)


def _touching(table: pa.Table, boxes: np.ndarray) -> pa.Table:
    own, wanted = geoparquet.boxes_of(table), np.zeros(len(table), dtype=bool)
    for west, south, east, north in boxes:
        wanted |= (own["xmin"] <= east) & (own["xmax"] >= west) & (own["ymin"] <= north) & (own["ymax"] >= south)
    return table.filter(wanted)
