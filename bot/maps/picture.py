"""A picture of the numbered stops and the walk between them. A phone shows it at a third of its size."""

import io
import logging
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from bot.errors import MapServiceError
from bot.maps import Words, tiles
from bot.maps.basemap import GROUND, draw_ground, draw_street_names, lines_in, stroke
from bot.maps.layout import (
    HEIGHT,
    MARKER_RADIUS,
    WIDTH,
    Box,
    Point,
    Points,
    View,
    fit,
    fonts,
    marker_box,
    place_label,
    plain_view,
    spread,
    tile_view,
)
from fairpkg.streets import Streets
from fairpkg.venue import Venue

log = logging.getLogger(__name__)

INK, ACCENT, ROUTE = "#24292f", "#c8371f", "#1f66c1"
_MARKERS = {"A": ACCENT, "B": "#1a7f4b", "C": "#7a3fb3"}
_DOT, _FAINT_INK = "#c4beae", "#4d545c"
_LABEL_SIZE, _SMALL_SIZE, _CREDIT_SIZE = 34, 26, 22
_LABEL_WIDTHS = (420, 290, 170)
_LONGEST_BAR = 200
_ROUTE_WIDTH, _DOTS_APART = 11, 22


def draw_map(
    venues_in_order: Sequence[Venue],
    words: Words,
    tiles_url: str | None = None,
    *,
    streets: Streets | None = None,
    walks: Sequence[Points | None] = (),
    context: Sequence[Venue] = (),
    labels: Sequence[str] = (),
) -> bytes:
    """A PNG of one or more stops, north up: on tiles, or else on `streets`, or else among the dots of `context`.

    `walks` has each leg's latitudes and longitudes. A leg that is not known is a dotted straight line.
    `labels`, such as "B2", stand in for the numbers. Each letter is then a walk of its own, in its own colour.
    """
    if not venues_in_order:
        raise ValueError("A map needs at least one stop.")
    stops = np.array([(venue.latitude, venue.longitude) for venue in venues_in_order])
    shown, lines = np.concatenate([stops, *(walk for walk in walks if walk is not None)]), []
    if tiled := _tiled(shown, tiles_url):
        picture, view = tiled
    else:
        view = plain_view(shown)
        lines = lines_in(view, streets) if streets else []
        picture = draw_ground(view, lines, streets.water) if streets and lines else _dots(view, context)

    markers = spread([(x, y) for x, y in view.at(stops).tolist()])
    known = [*walks, *[None] * (len(stops) - 1 - len(walks))]
    letters = [label[0] for label in labels] or ["A"] * len(stops)
    legs = [(markers[n : n + 2], walk) for n, walk in enumerate(known) if letters[n] == letters[n + 1]]
    route = [np.array(ends) if walk is None else np.vstack((ends[0], view.at(walk), ends[1])) for ends, walk in legs]
    _draw_route(picture, route, [walk is not None for _, walk in legs])
    draw = ImageDraw.Draw(picture)
    credit = _draw_credit(draw, words.tile_credit if tiled else words.credit)
    taken = [credit, _draw_scale(draw, view, words), *map(marker_box, markers)]
    trail = np.concatenate([np.empty((0, 2)), *(_dots_along(leg, 8) for leg in route)])
    for n, (venue, marker) in enumerate(zip(venues_in_order, markers, strict=True)):
        disc = _marker(labels[n] if labels else str(n + 1), _MARKERS[letters[n]])
        picture.paste(disc, (round(marker[0]) - MARKER_RADIUS, round(marker[1]) - MARKER_RADIUS), disc)
        if venue not in venues_in_order[:n] and (box := _draw_label(draw, venue.name, marker, taken, trail)):
            taken.append(box)
    draw_street_names(picture, lines, route, taken)

    file = io.BytesIO()
    picture.save(file, "PNG", compress_level=1)
    return file.getvalue()


def _tiled(shown: Points, tiles_url: str | None) -> tuple[Image.Image, View] | None:
    if not tiles_url or not (view := tile_view(shown)):
        return None
    try:
        return tiles.background(tiles_url, view), view
    except MapServiceError as error:
        log.warning("Drawing our own map, as the tiles failed: %s", error)
        return None


def _dots(view: View, context: Sequence[Venue]) -> Image.Image:
    picture = Image.new("RGB", (WIDTH, HEIGHT), GROUND)
    draw = ImageDraw.Draw(picture)
    if context:
        dots = view.at(np.array([(venue.latitude, venue.longitude) for venue in context]))
        for x, y in dots[((dots >= 0) & (dots < (WIDTH, HEIGHT))).all(axis=1)].round().tolist():
            draw.ellipse((x - 5, y - 5, x + 5, y + 5), _DOT)
    return picture


def _draw_route(picture: Image.Image, route: list[Points], is_known: list[bool]) -> None:
    """Pillow's lines have jagged edges, so this one is drawn at twice the size and shrunk."""
    for colour, width in (("white", _ROUTE_WIDTH + 6), (ROUTE, _ROUTE_WIDTH)):
        mask = Image.new("L", (2 * WIDTH, 2 * HEIGHT))
        draw = ImageDraw.Draw(mask)
        for leg, is_solid in zip(route, is_known, strict=True):
            for path in [leg] if is_solid else _dots_along(leg, _DOTS_APART)[:, None].repeat(2, axis=1):
                stroke(draw, (2 * path).ravel().tolist(), 255, 2 * width)
        picture.paste(colour, mask=mask.reduce(2))


def _dots_along(leg: Points, apart: float) -> Points:
    along = np.r_[0, np.hypot(*np.diff(leg, axis=0).T).cumsum()]
    steps = np.arange(0, along[-1], apart)
    return np.column_stack([np.interp(steps, along, axis) for axis in leg.T])


@lru_cache(maxsize=32)
def _marker(label: str, colour: str) -> Image.Image:
    zoom = 4
    side = 2 * MARKER_RADIUS * zoom
    disc = Image.new("RGBA", (side, side), "#ffffff00")
    draw = ImageDraw.Draw(disc)
    draw.ellipse((0, 0, side - 1, side - 1), colour, "white", 4 * zoom)
    font = fonts(_LABEL_SIZE)[0].font_variant(size=(_LABEL_SIZE if len(label) == 1 else _SMALL_SIZE) * zoom)
    draw.text((side / 2, side / 2), label, "white", font, anchor="mm", stroke_width=3)
    return disc.reduce(zoom)


def _draw_label(draw: ImageDraw.ImageDraw, name: str, marker: Point, taken: list[Box], trail: Points) -> Box | None:
    for width in _LABEL_WIDTHS:
        if not (fitted := fit(name, _LABEL_SIZE, width)):
            return None
        text, font = fitted
        if box := place_label(marker, (font.getlength(text) + 24, _LABEL_SIZE + 16), taken, trail):
            draw.rounded_rectangle([round(edge) for edge in box], 10, "white", _DOT, 2)
            draw.text((round(box[0]) + 12, round((box[1] + box[3]) / 2)), text, INK, font, anchor="lm")
            return box
    return None


def _draw_scale(draw: ImageDraw.ImageDraw, view: View, words: Words) -> Box:
    """A bar of the longest round distance that fits."""
    most = _LONGEST_BAR * view.metres_per_pixel
    power = 10 ** math.floor(math.log10(most))
    metres = max(step * power for step in (1, 2, 5) if step * power <= most)
    length, level = round(metres / view.metres_per_pixel), HEIGHT - 50
    text, font = fit(words.distance(metres), _SMALL_SIZE, _LONGEST_BAR) or ("", fonts(_SMALL_SIZE)[0])
    box = (12, level - 38, 32 + max(length, font.getlength(text)), level + 10)
    middle = (box[0] + box[2]) / 2
    left, right = middle - length / 2, middle + length / 2
    draw.rounded_rectangle(box, 10, "white")
    draw.line([(left, level - 7), (left, level), (right, level), (right, level - 7)], INK, 3)
    draw.text((middle, level - 11), text, INK, font, anchor="ms")
    return box


def _draw_credit(draw: ImageDraw.ImageDraw, credit: str) -> Box:
    """A long one is set smaller, since it may not be cut."""
    if not (fitted := fit(credit, _CREDIT_SIZE, math.inf)):
        return WIDTH, HEIGHT, WIDTH, HEIGHT
    text, font = fitted
    if (length := font.getlength(text)) > WIDTH - 20:
        font = font.font_variant(size=int(_CREDIT_SIZE * (WIDTH - 20) / length))
    box = (WIDTH - font.getlength(text) - 20, HEIGHT - 32, WIDTH, HEIGHT)
    draw.rectangle(box, "white")
    draw.text((WIDTH - 10, HEIGHT - 9), text, _FAINT_INK, font, anchor="rs")
    return box
