"""Where a position falls in the picture, text that the fonts can really draw, and places that keep labels apart."""

import math
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from PIL import ImageFont

from fairpkg import geo

WIDTH, HEIGHT = 900, 750
TILE = 256

Points = NDArray[np.float64]

_ROOM = np.array([WIDTH - 260, HEIGHT - 230])  # The rest is for labels, the scale bar and the credit.
_CLOSEST_METRES_PER_PIXEL = 0.45
_CLOSEST_ZOOM = 17
_MERCATOR_LIMIT = 85.0

Point = tuple[float, float]
Box = tuple[float, float, float, float]

MARKER_RADIUS = 30

_GAP = 4
_EDGE = 6

Font = ImageFont.FreeTypeFont

# Pillow looks for these in the system's font folders. Its own font, the last resort, has little beyond ASCII.
FONT_FILES = (
    "DejaVuSans.ttf",
    "NotoSans-Regular.ttf",
    "LiberationSans-Regular.ttf",
    "Arial Unicode.ttf",
    "arial.ttf",
    "NotoSansCJK-Regular.ttc",
    "wqy-microhei.ttc",
    "msyh.ttc",
    "NotoSansArabic-Regular.ttf",
    "NotoSansDevanagari-Regular.ttf",
    "NotoSansThai-Regular.ttf",
)
_NO_SUCH_CHARACTER = "\U0010ffff"
_LONGEST = 120
_SPELT_OUT = str.maketrans({"ø": "o", "Ø": "O", "æ": "ae", "Æ": "Ae", "ß": "ss", "ł": "l", "Ł": "L", "’": "'"})


@dataclass(frozen=True)
class View:
    """`project` maps latitudes and longitudes to a plane of pixels, in which the picture starts at `corner`."""

    project: Callable[[Points, Points], Points]
    corner: Points
    metres_per_pixel: float
    zoom: int = 0

    def at(self, positions: Points) -> Points:
        """The pixel of each row of latitude and longitude."""
        return self.project(*positions.T) - self.corner


def plain_view(shown: Points) -> View:
    """True distances and bearings from the middle, so neither a pole nor the 180th meridian is special."""
    latitude, longitude = geo.centre(*shown.T)

    def in_metres(latitudes: Points, longitudes: Points) -> Points:
        phi, own_phi, turn = np.radians(latitudes), math.radians(latitude), np.radians(longitudes - longitude)
        northward = math.cos(own_phi) * np.sin(phi) - math.sin(own_phi) * np.cos(phi) * np.cos(turn)
        bearing = np.arctan2(np.sin(turn) * np.cos(phi), northward)
        distance = geo.metres(latitude, longitude, latitudes, longitudes)
        return np.stack([distance * np.sin(bearing), -distance * np.cos(bearing)], axis=-1)

    stops = in_metres(*shown.T)
    scale = max(float((np.ptp(stops, axis=0) / _ROOM).max()), _CLOSEST_METRES_PER_PIXEL)
    return View(lambda latitudes, longitudes: in_metres(latitudes, longitudes) / scale, _corner(stops / scale), scale)


def tile_view(shown: Points) -> View | None:
    """Web Mercator at the closest zoom that shows these positions. None near the poles, where there are no tiles."""
    if np.abs(shown[:, 0]).max() > _MERCATOR_LIMIT:
        return None
    latitude, longitude = geo.centre(*shown.T)

    def in_worlds(latitudes: Points, longitudes: Points) -> Points:
        unwrapped = longitude + (longitudes - longitude + 180) % 360 - 180
        return np.stack([unwrapped / 360, -np.arcsinh(np.tan(np.radians(latitudes))) / math.tau], axis=-1) + 0.5

    stops = in_worlds(*shown.T)
    fitting = (zoom for zoom in range(_CLOSEST_ZOOM, 0, -1) if (np.ptp(stops, axis=0) * TILE * 2**zoom <= _ROOM).all())
    zoom = next(fitting, 0)
    world = TILE * 2**zoom
    scale = math.tau * geo.EARTH_RADIUS * math.cos(math.radians(latitude)) / world
    return View(
        lambda latitudes, longitudes: in_worlds(latitudes, longitudes) * world, _corner(stops * world), scale, zoom
    )


def framed_circle(shown: Points) -> tuple[float, float, float]:
    """The latitude, longitude and metres of a circle that holds the whole `plain_view`."""
    view = plain_view(shown)
    furthest = np.abs([view.corner, np.add(view.corner, (WIDTH, HEIGHT))]).max(axis=0)
    return *geo.centre(*shown.T), float(np.hypot(*furthest)) * view.metres_per_pixel


def _corner(stops: Points) -> Points:
    return np.round((stops.min(axis=0) + stops.max(axis=0) - (WIDTH, HEIGHT)) / 2)


def spread(points: Sequence[Point]) -> list[Point]:
    """Each marker's centre: on its stop, unless an earlier marker would cover it."""
    placed: list[Point] = []
    for point in points:
        clear = (spot for spot in _spiral(point) if all(math.dist(spot, p) >= 2 * MARKER_RADIUS for p in placed))
        placed.append(next(clear, point))
    return placed


def marker_box(centre: Point) -> Box:
    x, y = centre
    return x - MARKER_RADIUS, y - MARKER_RADIUS, x + MARKER_RADIUS, y + MARKER_RADIUS


def place_label(marker: Point, size: Point, taken: Sequence[Box], trail: Points) -> Box | None:
    """A box beside the marker that covers nothing in `taken` and the least of the `trail`. None if there is no room."""
    (x, y), (width, height) = marker, size
    reach = MARKER_RADIUS + _GAP
    right, left, above, below = x + reach, x - reach - width, y - reach - height, y + reach
    centred = min(max(x - width / 2, _EDGE), WIDTH - _EDGE - width)
    starts = (centred, x - reach / 2, x + reach / 2 - width, max(left, _EDGE), min(right, WIDTH - _EDGE - width))
    corners = [(side, y - height / 2) for side in (right, left)]
    corners += [(side, level) for side in starts for level in (above, below)]
    boxes = [(a, b, a + width, b + height) for a, b in corners]
    free = [box for box in boxes if _in_picture(box) and not any(_overlap(box, other) for other in taken)]
    return min(free, key=lambda box: ((trail > box[:2]) & (trail < box[2:])).all(axis=1).sum(), default=None)


def _spiral(centre: Point) -> Iterator[Point]:
    for radius in range(0, 8 * MARKER_RADIUS, 7):
        for step in range(12):
            angle = math.tau * (step + 3) / 12  # Downwards first, which leaves both sides free for labels.
            yield centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)


def _in_picture(box: Box) -> bool:
    return box[0] >= _EDGE and box[1] >= _EDGE and box[2] <= WIDTH - _EDGE and box[3] <= HEIGHT - _EDGE


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


@cache
def fonts(size: int) -> tuple[Font, ...]:
    """The fonts that are installed, best first."""
    found = []
    for name in FONT_FILES:
        try:
            found.append(ImageFont.truetype(name, size))
        except OSError:
            continue
    builtin = ImageFont.load_default(size)
    assert isinstance(builtin, Font)
    return (*found, builtin)


def fit(text: str, size: int, width: float) -> tuple[str, Font] | None:
    """The text, cut to `width` pixels, and a font for it. None if no font has all its letters.

    Emoji and other signs that the font lacks are dropped, and so are accents as a last resort.
    """
    text = unicodedata.normalize("NFC", " ".join(text.split())[:_LONGEST])
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", text.translate(_SPELT_OUT)) if not "\u0300" <= c <= "\u036f"
    )
    for spelling in (text, bare):
        for font in fonts(size):
            if all(_can_draw(font, sign) for sign in spelling if sign.isalnum()):
                drawable = " ".join("".join(sign for sign in spelling if sign == " " or _can_draw(font, sign)).split())
                return (_shorten(drawable, font, width), font) if drawable else None
    return None


def _shorten(text: str, font: Font, width: float) -> str:
    if (length := font.getlength(text)) <= width:
        return text
    ellipsis = "…" if _can_draw(font, "…") else "..."
    text = text[: int(len(text) * width / length)]
    while text and font.getlength(text + ellipsis) > width:
        text = text[:-1]
    return text.rstrip() + ellipsis


@lru_cache(maxsize=4096)
def _can_draw(font: Font, sign: str) -> bool:
    if unicodedata.category(sign).startswith("C") or "\ufe00" <= sign <= "\ufe0f":
        return False
    # Without Raqm, right-to-left and South Asian scripts come out in the wrong order.
    needs_shaping = unicodedata.bidirectional(sign) in ("R", "AL") or "\u0900" <= sign <= "\u0dff"
    if needs_shaping and font.layout_engine != ImageFont.Layout.RAQM:
        return False
    return bytes(font.getmask(sign)) != bytes(font.getmask(_NO_SUCH_CHARACTER))
