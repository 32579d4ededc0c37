"""The ground of a map, from stored streets: water, ways from the least to the greatest, and a few of their names."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from PIL import Image, ImageDraw

from bot.maps.layout import HEIGHT, WIDTH, Box, Font, Points, View, fit
from fairpkg.streets import Streets
from fairpkg.streets.edges import CLASSES, TUNNEL

GROUND, WATER = "#e9e6df", "#a9d3ee"
_EDGE, _MAIN_ROAD, _STREET, _FOOTWAY = "#cdc8bd", "#fdeeb9", "#ffffff", "#f8f7f3"
# Pillow's lines have jagged edges, so they are drawn larger and shrunk.
_ZOOM = 2
_THINNEST_WITH_EDGE = 6  # pixels

COLOUR = "#565c66"
_SIZE, _WIDEST = 27, 420
_MOST_NAMES, _MOST_TRIED = 7, 30
# How much a pixel of each class counts when names are chosen. A pixel of the route counts more than any.
_WEIGHTS = {"primary": 3, "secondary": 3, "tertiary": 2, "pedestrian": 1, "residential": 1, "river": 2, "trunk": 1}
_ON_ROUTE = 12
# Pixels: how far a street may bend under its name, the room around a name, and how far it moves beside the route.
_BEND, _ROOM, _BESIDE = 9, 12, 30
_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1))
_INSIDE = shapely.box(8, 8, WIDTH - 8, HEIGHT - 8)


class _Pen(NamedTuple):
    """The width is in metres, but within these pixels. It is not used past `furthest` metres to the pixel."""

    colour: str
    metres: float
    thinnest: float
    thickest: float
    furthest: float = np.inf


# In the order of drawing. Sidewalks are left out, since they would draw each street three times.
_PENS = {
    "stream": _Pen(WATER, 3, 2, 5),
    "river": _Pen(WATER, 10, 5, 16),
    "path": _Pen(_FOOTWAY, 2.5, 2, 4, furthest=3.5),
    "steps": _Pen(_FOOTWAY, 2.5, 2, 4, furthest=3.5),
    "service": _Pen(_FOOTWAY, 4, 2.5, 6, furthest=2.5),
    "pedestrian": _Pen(_STREET, 8, 3, 14, furthest=5),
    "residential": _Pen(_STREET, 12, 3, 22),
    "tertiary": _Pen(_STREET, 14, 5, 26),
    "secondary": _Pen(_MAIN_ROAD, 14, 6, 26),
    "primary": _Pen(_MAIN_ROAD, 15, 7, 28),
    "trunk": _Pen(_MAIN_ROAD, 16, 7, 28),
    "motorway": _Pen(_MAIN_ROAD, 16, 7, 28),
}


class Line(NamedTuple):
    """A way in the picture's pixels."""

    kind: str
    name: str
    pixels: Points


def lines_in(view: View, streets: Streets) -> list[Line]:
    """The ways above ground that the picture shows."""
    kinds = [CLASSES.index(kind) for kind, pen in _PENS.items() if view.metres_per_pixel <= pen.furthest]
    edges = streets.edges
    shown = np.isin(edges["kind"], kinds) & (edges["flags"] & TUNNEL == 0)
    ends = np.stack([view.at(streets.positions[edges[end][shown]]) for end in ("start", "end")])
    shown[shown] = ((ends.max(axis=0) > -20) & (ends.min(axis=0) < (WIDTH + 20, HEIGHT + 20))).all(axis=1)
    if not (ways := list(streets.only(shown).ways())):
        return []
    pixels, ends_at = view.at(np.concatenate([way.points for way in ways])), accumulate(len(w.points) for w in ways)
    return [Line(w.kind, w.name, pixels[end - len(w.points) : end]) for w, end in zip(ways, ends_at, strict=True)]


def draw_ground(view: View, lines: list[Line], water: shapely.MultiPolygon) -> Image.Image:
    picture = Image.new("RGB", (_ZOOM * WIDTH, _ZOOM * HEIGHT), GROUND)
    draw = ImageDraw.Draw(picture)
    for is_water, ring in _shores(view, water):
        draw.polygon((_ZOOM * ring).ravel().tolist(), WATER if is_water else GROUND)
    paths: dict[str, list[list[float]]] = {kind: [] for kind in _PENS}
    for line in lines:
        paths[line.kind].append((_ZOOM * line.pixels).ravel().tolist())
    widths = {k: min(max(pen.metres / view.metres_per_pixel, pen.thinnest), pen.thickest) for k, pen in _PENS.items()}
    streets = [kind for kind, pen in _PENS.items() if pen.colour in (_STREET, _MAIN_ROAD)]
    strokes = [(kind, pen.colour, widths[kind]) for kind, pen in _PENS.items() if kind not in streets]
    strokes += [(kind, _EDGE, widths[kind] + 3) for kind in streets if widths[kind] >= _THINNEST_WITH_EDGE]
    strokes += [(kind, _PENS[kind].colour, widths[kind]) for kind in streets]
    for kind, colour, width in strokes:
        for path in paths[kind]:
            stroke(draw, path, colour, _ZOOM * width)
    return picture.reduce(_ZOOM)


def stroke(draw: ImageDraw.ImageDraw, path: list[float], colour: str | int, width: float) -> None:
    """A line through x, y, x, y…, with round corners and ends if it is wide enough for them to show."""
    draw.line(path, colour, round(width))
    if (radius := round(width) / 2 - 0.5) > 10:
        for x, y in zip(path[::2], path[1::2], strict=True):
            draw.ellipse((x - radius, y - radius, x + radius, y + radius), colour)


def _shores(view: View, water: shapely.MultiPolygon) -> Iterator[tuple[bool, Points]]:
    """Each ring, and whether water is inside it. Larger ones come first, since an island may have a pond."""
    parts = sorted(water.geoms, key=lambda part: -shapely.Polygon(part.exterior).area)
    for part in parts:
        for number, ring in enumerate((part.exterior, *part.interiors)):
            yield number == 0, view.at(shapely.get_coordinates(ring)[:, ::-1])


def draw_street_names(picture: Image.Image, lines: Sequence[Line], route: Sequence[Points], taken: list[Box]) -> None:
    """The streets that the route follows come first. No name covers the route, a box in `taken` or another name."""
    walked = shapely.MultiLineString([leg.tolist() for leg in route]).simplify(2)
    blocked = shapely.union_all([walked.buffer(9, quad_segs=2), *(shapely.box(*box) for box in taken)])
    written = 0
    for name, street in _ranked(lines, walked.buffer(_BESIDE, quad_segs=2)):
        if written == _MOST_NAMES:
            break
        # A name that is cut short would name another street.
        if not (fitted := fit(name, _SIZE, math.inf)) or (width := fitted[1].getlength(fitted[0])) > _WIDEST:
            continue
        shapely.prepare(blocked)
        for centre, along in _spots(street, width):
            across = np.array([-along[1], along[0]])
            corners = [centre + along * x * width / 2 + across * y * _SIZE / 2 for x, y in _CORNERS]
            if _INSIDE.contains(outline := shapely.Polygon(corners)) and not blocked.intersects(outline):
                _write(picture, *fitted, centre, along)
                blocked, written = blocked.union(outline.buffer(_ROOM, quad_segs=1)), written + 1
                break


def _ranked(lines: Sequence[Line], near_route: shapely.Geometry) -> Iterator[tuple[str, shapely.Geometry]]:
    """The names that are worth trying, each with its street as far as the picture shows it."""
    if not (named := [line for line in lines if line.name and line.kind in _WEIGHTS]):
        return
    owners = np.repeat(np.arange(len(named)), [len(line.pixels) for line in named])
    shapes = shapely.linestrings(np.concatenate([line.pixels for line in named]), indices=owners)
    names, numbers = np.unique([line.name for line in named], return_inverse=True)
    shapely.prepare(near_route)
    near = shapely.intersects(near_route, shapes)
    walked = np.bincount(numbers[near], shapely.length(shapely.intersection(shapes[near], near_route)), len(names))
    lengths = np.bincount(numbers, shapely.length(shapes))
    weights = np.bincount(numbers, shapely.length(shapes) * [_WEIGHTS[line.kind] for line in named]) / (lengths + 1e-9)
    # A street that is only crossed lies near the route too, but not for long.
    worth = weights * np.minimum(lengths, WIDTH) + _ON_ROUTE * np.maximum(walked - 2.5 * _BESIDE, 0)
    for number in np.argsort(-worth, kind="stable")[:_MOST_TRIED]:
        street = shapely.line_merge(shapely.multilinestrings(shapes[numbers == number]))
        yield str(names[number]), shapely.clip_by_rect(street, *_INSIDE.bounds)


def _spots(street: shapely.Geometry, width: float) -> Iterator[tuple[Points, Points]]:
    """A name's possible centres and directions: on the street's longest straight stretches, or else beside them."""
    stretches = []
    for part in shapely.get_parts(street.simplify(_BEND)):
        corners = shapely.get_coordinates(part)
        stretches += [(math.dist(a, b), a, b) for a, b in pairwise(corners)]
    stretches = sorted((one for one in stretches if one[0] >= 0.75 * width), key=lambda one: -one[0])[:4]
    for aside in (0, -_BESIDE, _BESIDE):
        for length, start, end in stretches:
            along = (end - start) / length * (1 if end[0] > start[0] else -1)
            for shift in (0, 0.25, -0.25, 0.5, -0.5):
                slide = along * shift * max(length - width, 0.2 * width)
                yield (start + end) / 2 + slide + aside * np.array([-along[1], along[0]]), along


def _write(picture: Image.Image, text: str, font: Font, centre: Points, along: Points) -> None:
    label = Image.new("RGBA", (round(font.getlength(text)) + 16, 2 * _SIZE), "#ffffff00")
    middle = label.width / 2, label.height / 2
    ImageDraw.Draw(label).text(middle, text, COLOUR, font, anchor="mm", stroke_width=3, stroke_fill="white")
    label = label.rotate(-math.degrees(math.atan2(along[1], along[0])), Image.Resampling.BICUBIC, expand=True)
    picture.paste(label, (round(centre[0] - label.width / 2), round(centre[1] - label.height / 2)), label)
