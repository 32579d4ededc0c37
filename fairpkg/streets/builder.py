"""Gathers the ways, squares and water that a reader finds, and makes `Streets` of them."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from fairpkg.distance import Floats
from fairpkg.errors import InvalidInput
from fairpkg.streets import water
from fairpkg.streets.edges import EDGE, MARGIN, POINT, SQUARE, UNITS, WALKABLE, Circle, spots
from fairpkg.streets.network import Streets

_MOST_ENTRANCES = 24  # of one square, as each is joined to each
_ON_THE_OUTLINE = 3e-7  # degrees: about 3 cm
_CORNER = 3e-5  # degrees: the outline must bend by about 3 m

MOST_POINTS = 10_000_000  # within the area: a city of several million people
ANY_NODE = 0  # in place of a node's id: the way joins whatever else passes through that position

Position = tuple[float, float]


class Square(NamedTuple):
    """`shape` has x for longitude. Its outline is among the edges already."""

    shape: shapely.MultiPolygon
    flags: int


def crossings(squares: Sequence[Square], positions: Floats, edges: NDArray[np.void]) -> NDArray[np.void]:
    """Edges between the entrances and corners of each square that are in sight of each other."""
    found = [np.empty(0, EDGE)]
    if not squares:
        return found[0]
    walkable = edges[edges["flags"] & WALKABLE != 0]
    degrees = np.bincount(np.concatenate((walkable["start"], walkable["end"])), minlength=len(positions))
    xy = positions[:, ::-1]
    tree = KDTree(xy, balanced_tree=False)
    for shape, flags in squares:
        outline, corners = (
            np.unique(nearest[away < _ON_THE_OUTLINE])
            for away, nearest in (tree.query(shapely.get_coordinates(one)) for one in (shape, shape.simplify(_CORNER)))
        )
        points = np.union1d(_spread(outline[degrees[outline] > 2]), _spread(corners, _MOST_ENTRANCES // 3))
        pairs = points[np.column_stack(np.triu_indices(len(points), 1))]
        ground = shape.buffer(_ON_THE_OUTLINE, join_style="mitre")
        shapely.prepare(ground)
        pairs = pairs[shapely.covers(ground, shapely.linestrings(xy[pairs]))]
        lines = np.zeros(len(pairs), EDGE)
        lines["start"], lines["end"], lines["kind"], lines["flags"] = pairs[:, 0], pairs[:, 1], SQUARE, flags
        found.append(lines)
    return np.concatenate(found)


def _spread(points: NDArray[np.intp], most: int = _MOST_ENTRANCES) -> NDArray[np.intp]:
    return points if len(points) <= most else points[np.arange(most) * len(points) // most]


class NoStreets(InvalidInput):
    """The data could be read, but has no way to walk on."""


class Builder:
    def __init__(self, area: Sequence[float] | None) -> None:
        self.area = None if area is None else Circle.checked(*area)
        self.waters: list[shapely.Geometry] = []
        self.coastlines: list[shapely.LineString] = []
        self.squares: list[Square] = []
        self._nodes, self._latitudes, self._longitudes = array("q"), array("d"), array("d")
        self._starts, self._named, self._kinds, self._flags = array("i"), array("i"), array("B"), array("B")
        self._names: dict[str, int] = {}

    def is_near(self, positions: Sequence[Position], margin: float = MARGIN) -> bool:
        """Whether the box around some positions comes within a margin of the area's."""
        if self.area is None:
            return True
        north, east = self.area.degrees(margin)
        ys = [latitude - self.area.latitude for latitude, _ in positions]
        xs = [(longitude - self.area.longitude + 180) % 360 - 180 for _, longitude in positions]
        return min(ys) <= north and max(ys) >= -north and min(xs) <= east and max(xs) >= -east

    def add_way(
        self, nodes: Sequence[int], positions: Sequence[Position], kind: int, name: str, flags: int | Sequence[int]
    ) -> None:
        """Ways meet where they have a node's id in common. `flags` are the same for all edges, or one for each."""
        count, first = len(nodes) - 1, len(self._nodes)
        if count < 1 or not self.is_near(positions):
            return
        check_size(first + count)
        latitudes, longitudes = zip(*positions, strict=True)
        self._nodes.extend(nodes)
        self._latitudes.extend(latitudes)
        self._longitudes.extend(longitudes)
        self._starts.extend(range(first, first + count))
        self._named.extend(repeat(self._names.setdefault(name, len(self._names)), count))
        self._kinds.extend(repeat(kind, count))
        self._flags.extend(repeat(flags, count) if isinstance(flags, int) else flags)

    def finish(self) -> Streets:
        """Raises `NoStreets` if there is nothing to walk on."""
        edges = np.empty(len(self._starts), EDGE)
        edges["start"], edges["name"], edges["kind"] = self._starts, self._named, self._kinds
        edges["end"], edges["flags"] = edges["start"] + 1, self._flags
        # Of two edges between the same points the first stays, so those that allow the most come first.
        edges = edges[np.argsort(~edges["flags"] & 3, kind="stable")]
        streets = Streets(self._points(), edges, tuple(self._names)).tidied()
        if len(streets.edges):
            edges = np.concatenate((streets.edges, crossings(self.squares, streets.positions, streets.edges)))
            streets = replace(streets, edges=edges, water=self._water(streets)).tidied()
            streets = streets.clip(*self.area) if self.area else streets
        if not (streets.edges["flags"] & WALKABLE).any():
            where = "in that area. Check the area, or use" if self.area else "in it. Use"
            raise NoStreets(
                f"There are no streets to walk on {where} an OpenStreetMap extract with its ways and their nodes, "
                "or Overture's segments."
            )
        return streets

    def _points(self) -> NDArray[np.void]:
        points = np.zeros(len(self._nodes), POINT)
        points["latitude"] = np.rint(np.multiply(self._latitudes, UNITS))
        points["longitude"] = np.rint(np.multiply(self._longitudes, UNITS))
        # The nodes on one spot get levels in the order of their ids, so that two extracts agree on them.
        known = np.flatnonzero(np.not_equal(self._nodes, ANY_NODE))
        nodes, places = np.asarray(self._nodes)[known], spots(points)[known]
        order = np.lexsort((nodes, places))
        nodes, places = nodes[order], places[order]
        is_new_spot = np.diff(places, prepend=-1) != 0
        count = np.cumsum(is_new_spot | (nodes != np.roll(nodes, 1)))
        points["level"][known[order]] = np.minimum(count - np.maximum.accumulate(count * is_new_spot), 255)
        return points

    def _water(self, streets: Streets) -> shapely.MultiPolygon:
        if self.area:
            box = water.box_around(self.area.latitude, self.area.longitude, self.area.radius + MARGIN)
        else:
            (south, west), (north, east) = streets.positions.min(axis=0), streets.positions.max(axis=0)
            box = shapely.box(west - 0.005, south - 0.003, east + 0.005, north + 0.003)
        return water.joined([*self.waters, *(water.sea(self.coastlines, box) if self.coastlines else ())], box)


def check_size(points: int) -> None:
    if points > MOST_POINTS:
        raise InvalidInput(f"It has over the limit of {MOST_POINTS:,} points. Give an area, or use a smaller extract.")
