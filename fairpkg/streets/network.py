"""The streets of an area, as a value that can be stored, clipped, merged and drawn.

As bytes they are a signature, then an xz stream of one line of JSON, the arrays, and the water as WKB.
"""

import json
import lzma
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from fairpkg import geo
from fairpkg.distance import Floats
from fairpkg.errors import InvalidInput
from fairpkg.streets import graph
from fairpkg.streets.edges import BRIDGE, CLASSES, EDGE, MARGIN, POINT, SQUARE, TUNNEL, UNITS, WALKABLE, Circle, spots
from fairpkg.streets.metric import StreetMetric
from fairpkg.streets.water import NO_WATER, box_around, polygons

_SIGNATURE = b"fairpkg streets 1\n"
_MOST_BYTES = 1_000_000_000  # unpacked

Parts = tuple[NDArray[np.void], NDArray[np.void], tuple[str, ...], shapely.MultiPolygon, tuple[Circle, ...]]


class Way(NamedTuple):
    """A line for a map. `kind` is one of `edges.CLASSES`, and `points` has rows of latitude and longitude."""

    kind: str
    name: str
    points: Floats
    walkable: bool
    bridge: bool
    tunnel: bool


@dataclass(frozen=True, eq=False, repr=False)
class Streets:
    """Points, the straight edges between them, and water. Make one with `fairpkg.read_streets`.

    The edges of one way follow each other. `water` has x for longitude and y for latitude.
    `areas` are the circles (latitude, longitude, metres) that the streets were cut to; there are none for a whole file.
    """

    points: NDArray[np.void]
    edges: NDArray[np.void]
    names: tuple[str, ...]
    water: shapely.MultiPolygon = NO_WATER
    areas: tuple[Circle, ...] = ()

    def __repr__(self) -> str:
        return f"<Streets with {self.walkable_metres / 1000:,.1f} km to walk>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Streets) and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name)) for field in fields(self)
        )

    @cached_property
    def positions(self) -> Floats:
        """Each point's latitude and longitude."""
        return np.column_stack((self.points["latitude"], self.points["longitude"])) / UNITS

    @cached_property
    def lengths(self) -> Floats:
        """Each edge's metres."""
        return geo.metres(*self.positions[self.edges["start"]].T, *self.positions[self.edges["end"]].T)

    @property
    def walkable_metres(self) -> float:
        """The length of all ways that are open to walkers."""
        return float(self.lengths[(self.edges["flags"] & WALKABLE != 0) & (self.edges["kind"] != SQUARE)].sum())

    def ways(self) -> Iterator[Way]:
        """The lines that a map shows: every way, also those closed to walkers, and rivers."""
        edges = self.edges[self.edges["kind"] != SQUARE]
        labels = edges[["kind", "name", "flags"]]
        is_first = np.ones(len(edges), dtype=bool)
        is_first[1:] = (edges["start"][1:] != edges["end"][:-1]) | (labels[1:] != labels[:-1])
        firsts = np.flatnonzero(is_first)
        points = self.positions[np.insert(edges["end"], firsts, edges["start"][firsts])]
        bounds = [*(firsts + np.arange(len(firsts))).tolist(), len(points)]
        for (kind, name, flags), start, stop in zip(labels[firsts].tolist(), bounds, bounds[1:], strict=False):
            walkable, bridge, tunnel = flags & WALKABLE > 0, flags & BRIDGE > 0, flags & TUNNEL > 0
            yield Way(CLASSES[kind], self.names[name], points[start:stop], walkable, bridge, tunnel)

    def only(self, edges: NDArray[np.bool_]) -> "Streets":
        """Some of the edges. Unlike `clip`, it leaves the points and the water as they are, and so is quick."""
        return replace(self, edges=self.edges[edges])

    def clip(self, latitude: float, longitude: float, radius: float) -> "Streets":
        """The streets for the venues in a circle. A margin stays, since a walk may leave the circle and come back."""
        area = Circle.checked(latitude, longitude, radius)
        away = geo.metres(latitude, longitude, *self.positions.T)
        nearest = np.minimum(away[self.edges["start"]], away[self.edges["end"]]) - self.lengths / 2
        water = polygons(shapely.intersection(self.water, box_around(latitude, longitude, radius + MARGIN)))
        inner = tuple(own for own in self.areas if area.holds(own))
        areas = inner if inner and inner == self.areas else (area,)
        return replace(self, edges=self.edges[nearest <= radius + MARGIN], water=water, areas=areas).tidied()

    def merge(self, *others: "Streets") -> "Streets":
        """All in one. They join at the points that they share; for an edge that several have, the last one's holds."""
        return self.stacked(*others).tidied()

    def stacked(self, *others: "Streets") -> "Streets":
        """All in one, but not joined until they are `tidied`. That is enough for drawing them."""
        parts = [*reversed(others), self]
        edges, sizes = np.concatenate([part.edges for part in parts]), [len(part.edges) for part in parts]
        for column, counted in (("start", "points"), ("end", "points"), ("name", "names")):
            edges[column] += np.repeat(np.cumsum([0, *(len(getattr(part, counted)) for part in parts[:-1])]), sizes)
        areas = [part.areas for part in (self, *others)]
        return Streets(
            np.concatenate([part.points for part in parts]),
            edges,
            tuple(chain.from_iterable(part.names for part in parts)),
            polygons(shapely.union_all([part.water for part in parts])),
            tuple(dict.fromkeys(chain.from_iterable(areas))) if all(areas) else (),
        )

    def tidied(self) -> "Streets":
        """The same streets with each point, edge and name once, in order of use, and none that is unused."""
        edges = self.edges.copy()
        identities = spots(self.points) << 8 | self.points["level"]
        ends = np.column_stack((edges["start"], edges["end"]))
        low, high = np.sort(np.unique(identities, return_inverse=True)[1][ends], axis=1).T
        kept = np.sort(np.unique(low * len(identities) + high, return_index=True)[1])
        kept = kept[low[kept] != high[kept]]
        edges, ends = edges[kept], ends[kept].ravel()
        firsts, numbers = _in_order_of_use(identities[ends])
        edges["start"], edges["end"] = numbers.reshape(-1, 2).T
        names = np.array(self.names, dtype=object)
        named = edges["name"].copy()
        first_named, edges["name"] = _in_order_of_use(np.unique(names, return_inverse=True)[1][named])
        return replace(self, points=self.points[ends[firsts]], edges=edges, names=tuple(names[named[first_named]]))

    def to_bytes(self) -> bytes:
        """A compact form for a file or a database, which `from_bytes` reads."""
        return pack(self.points, self.edges, self.names, self.water, self.areas)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Streets":
        """Raises `InvalidInput` unless the bytes came from `to_bytes`."""
        return cls(*unpack(data))

    def metric(self, latitudes: Floats, longitudes: Floats, step_free: bool) -> StreetMetric:
        """Distances on foot between some venues; see `Catalog.with_streets`."""
        venues = np.column_stack((latitudes, longitudes))
        network = graph.join(self.positions, self.edges, self.lengths, self.areas, venues, step_free)
        return StreetMetric(latitudes, longitudes, network)


NO_STREETS = Streets(np.empty(0, POINT), np.empty(0, EDGE), ())


def _in_order_of_use(keys: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each distinct key first stands, and each key's number in that order."""
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return np.sort(firsts), np.argsort(np.argsort(firsts))[numbers]


def pack(*parts: Any) -> bytes:
    points, edges, names, water, areas = parts
    head = json.dumps({"points": len(points), "edges": len(edges), "names": names, "areas": areas}).encode()
    columns = [_squeezed(table[name]) for table in (points, edges) for name in table.dtype.names]
    return _SIGNATURE + lzma.compress(b"".join((head, b"\n", *columns, shapely.to_wkb(water))), preset=2)


def unpack(data: bytes) -> Parts:
    try:
        return _unpack(bytes(data))
    except (lzma.LZMAError, ValueError, KeyError, TypeError, shapely.errors.ShapelyError):
        raise InvalidInput("These are not stored streets, or they are damaged. Read the streets again.") from None


def _unpack(data: bytes) -> Parts:
    decompressor = lzma.LZMADecompressor()
    line, _, body = decompressor.decompress(data[len(_SIGNATURE) :], _MOST_BYTES).partition(b"\n")
    head = json.loads(line)
    if not data.startswith(_SIGNATURE) or not decompressor.eof or max(head["points"], head["edges"]) > len(body):
        raise ValueError
    points, edges, offset = np.empty(head["points"], POINT), np.empty(head["edges"], EDGE), 0
    for table in (points, edges):
        for name in table.dtype.names or ():
            table[name] = _restored(np.frombuffer(body, np.uint8, table[name].nbytes, offset), table[name].dtype)
            offset += table[name].nbytes
    sizes = {"start": len(points), "end": len(points), "name": len(head["names"]), "kind": len(CLASSES)}
    if any(((edges[name] < 0) | (edges[name] >= size)).any() for name, size in sizes.items()):
        raise ValueError
    areas = tuple(Circle.checked(*area) for area in head["areas"])
    return points, edges, tuple(head["names"]), shapely.from_wkb(body[offset:]), areas


def _squeezed(column: NDArray[Any]) -> bytes:
    """The steps between neighbours, with all their first bytes, then all second ones, and so on: this packs well."""
    steps = np.diff(column, prepend=column.dtype.type(0)).astype(column.dtype)
    return steps.view(np.uint8).reshape(-1, column.itemsize).T.tobytes()


def _restored(planes: NDArray[np.uint8], dtype: np.dtype[Any]) -> NDArray[Any]:
    return planes.reshape(dtype.itemsize, -1).T.flatten().view(dtype).cumsum(dtype=dtype)
