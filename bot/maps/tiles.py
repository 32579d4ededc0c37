"""A map background from the tile server that the operator chose."""

import io
import re
import threading
import time
from collections.abc import Mapping
from email.utils import mktime_tz, parsedate_tz

from cachetools import TLRUCache
from PIL import Image

from bot.errors import MapServiceError
from bot.maps.layout import HEIGHT, TILE, WIDTH, View
from bot.sources.client import Budget, MapService, Reply
from bot.threads import side_by_side

SECONDS_FOR_A_PICTURE = 4.0
SERVICE = MapService(
    "tile", "OUTING_TILES_URL", seconds=SECONDS_FOR_A_PICTURE, most_bytes=2**20, connections=2, shortest_rest=60
)

_DEFAULT_LIFETIME = 7 * 24 * 3600
_LARGEST_SIDE = 1024

_lock = threading.Lock()
# By address: the seconds to keep a tile, and its file. A blank one counts for a kilobyte, to bound their number.
_cache: TLRUCache[str, tuple[float, bytes]] = TLRUCache(
    16 * 2**20, lambda _, kept, now: now + kept[0], getsizeof=lambda kept: max(len(kept[1]), 1024)
)


def background(tiles_url: str, view: View) -> Image.Image:
    """The tiles under a view. After a failure the server is left alone for a minute, so it slows one picture only."""
    left, top = (int(edge) for edge in view.corner)
    count = 2**view.zoom
    cells = [
        (x, y)
        for x in range(left // TILE, (left + WIDTH - 1) // TILE + 1)
        for y in range(max(top // TILE, 0), min((top + HEIGHT - 1) // TILE + 1, count))
    ]
    budget = Budget(len(cells) * SERVICE.most_bytes, SECONDS_FOR_A_PICTURE)
    picture = Image.new("RGB", (WIDTH, HEIGHT), "white")
    tiles = side_by_side(
        lambda xy: tile(tiles_url, view.zoom, xy[0] % count, xy[1], budget), cells, SERVICE.connections
    )
    for (x, y), part in zip(cells, tiles, strict=True):
        picture.paste(part, (x * TILE - left, y * TILE - top), part)
    return picture


def tile(tiles_url: str, zoom: int, x: int, y: int, budget: Budget | None = None) -> Image.Image:
    """Raises `MapServiceError`."""
    url = _tile_url(tiles_url, zoom, x, y)
    with _lock:
        kept = _cache.get(url)
    if kept:
        return _decode(kept[1])

    def read(reply: Reply) -> Image.Image:
        # OpenStreetMap's server sends its "blocked" notice as an ordinary picture.
        if "x-blocked" in reply.headers:
            raise MapServiceError("The tile server has blocked this bot. Read its usage policy, or use another.")
        picture = _decode(reply.body)
        with _lock:
            _cache[url] = _lifetime(reply.headers), reply.body
        return picture

    try:
        return SERVICE.call(url, read, budget=budget)
    except MapServiceError as error:
        if not error.retry_after:
            SERVICE.rest(url, SERVICE.shortest_rest)
        raise


def _tile_url(template: str, zoom: int, x: int, y: int) -> str:
    if "{z}" not in template:
        root, mark, query = template.partition("?")
        template = root.rstrip("/") + "/{z}/{x}/{y}.png" + mark + query
    values = {"z": zoom, "x": x, "y": y, "s": "a", "r": ""}
    return re.sub(r"\{([zxysr])\}", lambda found: str(values[found[1]]), template)


def _lifetime(headers: Mapping[str, str]) -> float:
    control = headers.get("cache-control", "").lower()
    if "no-store" in control or "no-cache" in control:
        return 0
    if age := re.search(r"\bmax-age=(\d{1,10})", control):
        return int(age[1])
    if "expires" in headers:
        expiry = parsedate_tz(headers["expires"])
        try:
            return mktime_tz(expiry) - time.time() if expiry else 0
        except (ValueError, OverflowError):
            return 0
    return _DEFAULT_LIFETIME


def _decode(file: bytes) -> Image.Image:
    try:
        picture = Image.open(io.BytesIO(file), formats=("PNG", "JPEG", "WEBP"))
        if max(picture.size) <= _LARGEST_SIDE:
            return picture.convert("RGBA").resize((TILE, TILE))
    except Exception as error:  # Broken images fail in many ways.
        raise MapServiceError(f"The tile server sent no usable picture ({type(error).__name__}).") from None
    raise MapServiceError("The tile server's pictures are too large.")
