"""A picture of the numbered stops."""

import io
import logging
import math
from collections.abc import Sequence
from functools import lru_cache

from PIL import Image, ImageDraw

from bot.maps import tiles
from bot.maps.errors import MapServiceError
from bot.maps.layout import MARKER_RADIUS, Box, Point, marker_box, place_label, spread
from bot.maps.lettering import fit, fonts
from bot.maps.projection import HEIGHT, WIDTH, View, plain_view, tile_view
from fairpkg.venue import Venue

log = logging.getLogger(__name__)

PAPER, INK, ACCENT = "#f6f4ee", "#24292f", "#c8371f"
_GRID, _DOT, _ROUTE, _FAINT_INK = "#e9e6dc", "#cfcabb", "#2f6fb5", "#5c636b"
_LABEL_SIZE, _SMALL_SIZE, _CREDIT_SIZE = 22, 17, 14
_LABEL_WIDTHS = (300, 190, 110)
_LONGEST_BAR = 200


def draw_map(
    venues_in_order: Sequence[Venue],
    tiles_url: str | None = None,
    *,
    context: Sequence[Venue] = (),
    credit: str | None = None,
) -> bytes:
    """A PNG of one or more stops, north up. Without tiles, or if they fail, `context` venues show as faint dots.

    `credit` names the source of the venues; tiles bring their own.
    """
    if not venues_in_order:
        raise ValueError("A map needs at least one stop.")
    if tiled := _tiled(venues_in_order, tiles_url):
        picture, view = tiled
        credit = f"{credit} · {tiles.CREDIT}" if credit and "OpenStreetMap" not in credit else tiles.CREDIT
    else:
        view = plain_view(venues_in_order)
        picture = _plain(view, context)

    markers = spread([(x, y) for x, y in view.pixels(venues_in_order).tolist()])
    _draw_route(picture, markers)
    draw = ImageDraw.Draw(picture)
    taken = [_draw_scale(draw, view), _draw_north(draw), _draw_credit(draw, credit), *map(marker_box, markers)]
    for number, (venue, marker) in enumerate(zip(venues_in_order, markers, strict=True), 1):
        disc = _marker(number)
        picture.paste(disc, (round(marker[0]) - MARKER_RADIUS, round(marker[1]) - MARKER_RADIUS), disc)
        if box := _draw_label(draw, venue.name, marker, taken, markers):
            taken.append(box)

    file = io.BytesIO()
    picture.save(file, "PNG", compress_level=1)
    return file.getvalue()


def _tiled(venues: Sequence[Venue], tiles_url: str | None) -> tuple[Image.Image, View] | None:
    if not tiles_url or not (view := tile_view(venues)):
        return None
    try:
        return tiles.background(tiles_url, view), view
    except MapServiceError as error:
        log.warning("Drawing a plain map, as the tiles failed: %s", error)
        return None


def _plain(view: View, context: Sequence[Venue]) -> Image.Image:
    picture = Image.new("RGB", (WIDTH, HEIGHT), PAPER)
    draw = ImageDraw.Draw(picture)
    square = _bar_metres(view) / view.metres_per_pixel
    for step in range(math.ceil(WIDTH / square)):
        offset = 24 + step * square  # In step with the scale bar.
        draw.line([(offset, 0), (offset, HEIGHT)], _GRID)
        draw.line([(0, HEIGHT - offset), (WIDTH, HEIGHT - offset)], _GRID)
    if context:
        dots = view.pixels(context)
        for x, y in dots[((dots >= 0) & (dots < (WIDTH, HEIGHT))).all(axis=1)].round().tolist():
            draw.ellipse((x - 3, y - 3, x + 3, y + 3), _DOT)
    return picture


def _draw_route(picture: Image.Image, markers: list[Point]) -> None:
    """Pillow's lines have jagged edges, so this one is drawn at twice the size and shrunk."""
    mask = Image.new("L", (2 * WIDTH, 2 * HEIGHT))
    ImageDraw.Draw(mask).line([(2 * x, 2 * y) for x, y in markers], 255, width=10)
    picture.paste(_ROUTE, mask=mask.reduce(2))


@lru_cache(maxsize=32)
def _marker(number: int) -> Image.Image:
    zoom = 4
    side = 2 * MARKER_RADIUS * zoom
    disc = Image.new("RGBA", (side, side), "#ffffff00")
    draw = ImageDraw.Draw(disc)
    draw.ellipse((0, 0, side - 1, side - 1), ACCENT, "white", 3 * zoom)
    font = fonts(_LABEL_SIZE)[0].font_variant(size=_LABEL_SIZE * zoom)
    draw.text((side / 2, side / 2), str(number), "white", font, anchor="mm", stroke_width=2)
    return disc.reduce(zoom)


def _draw_label(
    draw: ImageDraw.ImageDraw, name: str, marker: Point, taken: list[Box], route: list[Point]
) -> Box | None:
    for width in _LABEL_WIDTHS:
        if not (fitted := fit(name, _LABEL_SIZE, width)):
            return None
        text, font = fitted
        if box := place_label(marker, (font.getlength(text) + 18, _LABEL_SIZE + 12), taken, route):
            draw.rounded_rectangle([round(edge) for edge in box], 7, "white", _DOT)
            draw.text((round(box[0]) + 9, round((box[1] + box[3]) / 2)), text, INK, font, anchor="lm")
            return box
    return None


def _bar_metres(view: View) -> int:
    """The longest round distance that fits the scale bar."""
    most = _LONGEST_BAR * view.metres_per_pixel
    power = 10 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step * power <= most)


def _draw_scale(draw: ImageDraw.ImageDraw, view: View) -> Box:
    metres = _bar_metres(view)
    left, right, level = 24, 24 + round(metres / view.metres_per_pixel), HEIGHT - 30
    box = (left - 10, level - 28, right + 10, level + 8)
    draw.rounded_rectangle(box, 7, "white")
    draw.line([(left, level - 7), (left, level), (right, level), (right, level - 7)], INK, 2)
    text = f"{metres} m" if metres < 1000 else f"{metres // 1000} km"
    draw.text(((left + right) / 2, level - 7), text, INK, fonts(_SMALL_SIZE)[0], anchor="ms")
    return box


def _draw_north(draw: ImageDraw.ImageDraw) -> Box:
    x = WIDTH - 32
    box = (x - 17, 14, x + 17, 68)
    draw.rounded_rectangle(box, 7, "white")
    draw.polygon([(x, 20), (x + 8, 42), (x, 37), (x - 8, 42)], INK)
    draw.text((x, 61), "N", INK, fonts(_SMALL_SIZE)[0], anchor="ms")
    return box


def _draw_credit(draw: ImageDraw.ImageDraw, credit: str | None) -> Box:
    if not credit or not (fitted := fit(credit, _CREDIT_SIZE, WIDTH - 16)):
        return WIDTH, HEIGHT, WIDTH, HEIGHT
    text, font = fitted
    box = (WIDTH - font.getlength(text) - 12, HEIGHT - 20, WIDTH, HEIGHT)
    draw.rectangle(box, "white")
    draw.text((WIDTH - 6, HEIGHT - 5), text, _FAINT_INK, font, anchor="rs")
    return box
