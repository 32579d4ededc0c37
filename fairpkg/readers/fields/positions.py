"""Positions from numbers, texts and shapes, and the check that they are the right way round."""

import math
import re
import struct
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

import numpy as np

from fairpkg import geo
from fairpkg.bundled import nearest_town
from fairpkg.readers.fields import links, values
from fairpkg.readers.options import Position

_SHAPE = re.compile(r"\s*(SRID=\d+;)?(MULTI)?(POINT|POLYGON|LINESTRING)", re.IGNORECASE)
_IN_TOWN, _FAR_FROM_TOWN = 15_000, 40_000
_SAME_REGION, _FAR_AWAY = 100_000, 300_000
_BOX_SHARE = 0.5  # An assumption: how much of the box around it a park fills.


def degrees(value: Any) -> float | None:
    """An angle such as 60.17, "60,17", "24.9° W" or "60°10'12"N"."""
    if (plain := values.number(value)) is not None:
        return plain
    try:
        angle = geo.read_angle(values.text(value))
    except ValueError:
        return None
    return angle[0] if angle else None


def pair(latitude: Any, longitude: Any) -> Position | None:
    north, east = degrees(latitude), degrees(longitude)
    return None if north is None or east is None else (north, east)


def in_one_value(value: Any, longitude_first: bool = False) -> Position | None:
    """The position in "60.17, 24.94", in a map link, in well-known text or binary, or in a GeoJSON geometry."""
    if value is None:
        return None
    if isinstance(value, bytes):
        return _in_binary(value)
    if isinstance(value, str) and links.LINK.match(value):
        return links.link_position(value[:2000].strip())
    if isinstance(value, str) and _SHAPE.match(value):
        corners = (corner.split() for corner in re.split(r"[(),]", value))
        return centre([point for corner in corners if len(corner) > 1 and (point := pair(corner[1], corner[0]))])
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = values.structure(value)
    if isinstance(value, dict):
        return centre(list(_corners(value)))
    parts = value if isinstance(value, list) else _halves(values.text(value).strip("()[] "))
    if len(parts) != 2:
        return None
    return pair(parts[1], parts[0]) if longitude_first else pair(parts[0], parts[1])


def centre(points: Sequence[Position]) -> Position | None:
    """The middle of the box around the points, which is also where Overpass puts an area."""
    if len(points) < 2:
        return points[0] if points else None
    latitudes, longitudes = zip(*points, strict=True)
    west, east = min(longitudes), max(longitudes)
    if east - west > 180 and max(-west, east) <= 180:
        turned = [longitude % 360 for longitude in longitudes]
        middle = ((min(turned) + max(turned)) / 2 + 180) % 360 - 180
    else:
        middle = (west + east) / 2
    return round((min(latitudes) + max(latitudes)) / 2, 7), round(middle, 7)


def square_metres(outline: Sequence[Position]) -> int | None:
    """Roughly the area within some points in any order: that of their convex hull, or of the box between two."""
    from scipy.spatial import ConvexHull, QhullError

    if len(outline) < 2 or not all(map(in_range, outline)):
        return None
    north, east = np.radians(np.subtract(outline, outline[0])).T
    east = ((east + np.pi) % (2 * np.pi) - np.pi) * np.cos(np.radians(outline[0][0]))
    try:
        area = abs(north[1] * east[1]) * _BOX_SHARE if len(outline) == 2 else ConvexHull(np.c_[north, east]).volume
    except QhullError:  # The points lie on one line.
        return None
    return round(area * geo.EARTH_RADIUS**2) or None


def in_range(position: Position) -> bool:
    return abs(position[0]) <= 90 and abs(position[1]) <= 180


def sign_of_swap(positions: Sequence[Position]) -> str | None:
    """Why latitude and longitude seem to have changed places, if they do."""
    sample = positions[:: len(positions) // 15 + 1]
    swapped = [(longitude, latitude) for latitude, longitude in sample]
    if not sample or sum(map(in_range, swapped)) <= len(sample) / 2:
        return None
    if len(beyond := [position for position in sample if not in_range(position)]) > len(sample) / 2:
        return f"a latitude of {beyond[0][0]:g} is impossible"
    if _to_town(sample) > _FAR_FROM_TOWN and _to_town(swapped) < _IN_TOWN:
        return f"{sample[0][0]:g}, {sample[0][1]:g} is far from any town, and the other way round it is in one"
    return None


def with_lost_coordinate(positions: Sequence[Position]) -> list[int]:
    """The places in the list of those with a 0 that stands for a missing number, unlike one in Greenwich or Quito."""
    zeros = [place for place, position in enumerate(positions) if 0 in position]
    if len(zeros) == len(positions):
        return zeros if zeros and _to_town(positions[:15]) > _FAR_FROM_TOWN else []
    others = np.array([position for position in positions if 0 not in position])
    # Only those near the equator or the prime meridian can vouch for a 0.
    others = others[np.abs(others).min(axis=1) < 0.5][:5000]
    return [place for place in zeros if not (geo.metres(*positions[place], *others.T) < _IN_TOWN).any()]


def far_from_the_rest(positions: Sequence[Position]) -> list[int]:
    """The places in the list of the few that lie far off and in no town, if all the others are in one region."""
    if len(positions) < 3:
        return []
    points = np.array(positions)
    distances = geo.metres(*np.median(points, axis=0), *points.T)
    is_one_region = (distances > _SAME_REGION).sum() <= max(1, len(points) // 10)
    far = np.flatnonzero(distances > _FAR_AWAY)[:1000].tolist() if is_one_region else []
    return [place for place in far if nearest_town(positions[place])[0] > _IN_TOWN]


def _in_binary(shape: bytes) -> Position | None:
    """The centre of a shape in well-known binary, in either byte order, with or without heights."""
    points: list[Position] = []
    at = 0
    try:
        # A collection is only a header before its members, so the parts can be read one after another.
        while at < len(shape):
            order = "<" if shape[at] else ">"
            (code,) = struct.unpack_from(order + "I", shape, at + 1)
            at += 9 if code & 0x20000000 else 5  # PostGIS adds the id of the reference system
            extra, kind = divmod(code & 0xFFFF, 1000)
            width = 8 * (2 + (extra + 1) // 2 + (code >> 30).bit_count())
            if not 1 <= kind <= 7:
                return None
            lines = 1
            if kind > 2:
                lines, at = struct.unpack_from(order + "I", shape, at)[0] if kind == 3 else 0, at + 4
            for _ in range(lines):
                count, at = (1, at) if kind == 1 else (struct.unpack_from(order + "I", shape, at)[0], at + 4)
                points += (struct.unpack_from(order + "dd", shape, at + width * n)[::-1] for n in range(count))
                at += width * count
    except struct.error:
        return None
    return centre([point for point in points if math.isfinite(sum(point))])


def _to_town(positions: Sequence[Position]) -> float:
    return median(nearest_town(position)[0] for position in positions if in_range(position))


def _halves(line: str) -> list[str]:
    for separator in (";", ", ", ",", r"(?<=[NS]) ", " "):
        if len(parts := re.split(separator, line)) == 2:
            return parts
    return []


def _corners(shape: Any) -> Iterator[Position]:
    pending = [shape]
    while pending:
        part = pending.pop()
        if isinstance(part, dict):
            pending.append(part.get("coordinates") or part.get("geometries"))
        elif isinstance(part, list) and part and isinstance(part[0], list | dict):
            pending.extend(part)
        elif isinstance(part, list) and len(part) > 1 and (point := pair(part[1], part[0])):
            yield point
