"""A map background from the tile server that the operator chose."""

import io
import re
import threading
import time
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from email.utils import mktime_tz, parsedate_tz
from functools import cache

import httpx
from PIL import Image

from bot.maps import USER_AGENT
from bot.maps.errors import MapServiceError
from bot.maps.projection import HEIGHT, TILE, WIDTH, View

CREDIT = "© OpenStreetMap contributors, openstreetmap.org/copyright"
SECONDS_FOR_A_PICTURE = 4.0
CACHE_BYTES = 16 * 2**20

_CONNECTIONS = 2
_DEFAULT_LIFETIME = 7 * 24 * 3600
_REST_AFTER_FAILURE = 60.0
_LARGEST_FILE = 2**20
_LARGEST_SIDE = 1024

_lock = threading.Lock()
_cache: OrderedDict[str, tuple[float, bytes]] = OrderedDict()  # URL: (expiry, file), least recently used first
_resting_until: dict[str, float] = {}


def background(tiles_url: str, view: View) -> Image.Image:
    """The tiles under a view. After a failure the server is left alone for a minute, so it slows one picture only."""
    left, top = (int(edge) for edge in view.corner)
    count = 2**view.zoom
    cells = [
        (x, y)
        for x in range(left // TILE, (left + WIDTH - 1) // TILE + 1)
        for y in range(max(top // TILE, 0), min((top + HEIGHT - 1) // TILE + 1, count))
    ]
    deadline = time.monotonic() + SECONDS_FOR_A_PICTURE
    picture = Image.new("RGB", (WIDTH, HEIGHT), "white")
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        tiles = pool.map(lambda cell: _tile(tiles_url, view.zoom, cell[0] % count, cell[1], deadline), cells)
        for (x, y), tile in zip(cells, tiles, strict=True):
            picture.paste(tile, (x * TILE - left, y * TILE - top), tile)
    return picture


def _tile(tiles_url: str, zoom: int, x: int, y: int, deadline: float) -> Image.Image:
    url = _tile_url(tiles_url, zoom, x, y)
    if file := _recall(url):
        return _decode(file)
    if time.monotonic() < _resting_until.get(tiles_url, -float("inf")):
        raise MapServiceError("The tile server failed a moment ago.")
    try:
        file, lifetime = _download(url, deadline)
        tile = _decode(file)
    except Exception as error:  # Broken images fail in many ways. The URL may hold a key, so it is not quoted.
        asked = error.retry_after if isinstance(error, MapServiceError) else None
        _resting_until[tiles_url] = time.monotonic() + max(asked or 0, _REST_AFTER_FAILURE)
        raise MapServiceError(str(error) if isinstance(error, MapServiceError) else type(error).__name__) from None
    if lifetime > 0:
        _remember(url, file, lifetime)
    return tile


def _tile_url(template: str, zoom: int, x: int, y: int) -> str:
    if "{z}" not in template:
        root, mark, query = template.partition("?")
        template = root.rstrip("/") + "/{z}/{x}/{y}.png" + mark + query
    values = {"z": zoom, "x": x, "y": y, "s": "a", "r": ""}
    return re.sub(r"\{([zxysr])\}", lambda found: str(values[found[1]]), template)


@cache
def _client() -> httpx.Client:
    return httpx.Client(headers={"User-Agent": USER_AGENT}, follow_redirects=True, max_redirects=3)


def _download(url: str, deadline: float) -> tuple[bytes, float]:
    """The file, and the seconds for which it may be kept."""
    file = b""
    with _client().stream("GET", url, timeout=max(deadline - time.monotonic(), 0.001)) as response:
        if response.status_code != 200:
            wait = response.headers.get("retry-after", "")
            raise MapServiceError(f"HTTP {response.status_code}", min(int(wait), 3600) if wait.isdecimal() else None)
        for chunk in response.iter_bytes():
            file += chunk
            if len(file) > _LARGEST_FILE or time.monotonic() > deadline:
                raise MapServiceError("A tile is too large or too slow.")
    return file, _lifetime(response.headers)


def _lifetime(headers: httpx.Headers) -> float:
    control = headers.get("cache-control", "").lower()
    if "no-store" in control or "no-cache" in control:
        return 0
    if age := re.search(r"\bmax-age=(\d{1,10})", control):
        return int(age[1])
    if "expires" in headers:
        expiry = parsedate_tz(headers["expires"])
        return mktime_tz(expiry) - time.time() if expiry else 0
    return _DEFAULT_LIFETIME


def _decode(file: bytes) -> Image.Image:
    tile = Image.open(io.BytesIO(file), formats=("PNG", "JPEG", "WEBP"))
    if max(tile.size) > _LARGEST_SIDE:
        raise MapServiceError("A tile is too large.")
    return tile.convert("RGBA").resize((TILE, TILE))


def _recall(url: str) -> bytes | None:
    with _lock:
        if url not in _cache or _cache[url][0] <= time.time():
            return None
        _cache.move_to_end(url)
        return _cache[url][1]


def _remember(url: str, file: bytes, lifetime: float) -> None:
    with _lock:
        _cache[url] = time.time() + lifetime, file
        _cache.move_to_end(url)
        # Even a blank tile counts for a kilobyte, which bounds the number of entries too.
        size = sum(max(len(kept), 1024) for _, kept in _cache.values())
        while size > CACHE_BYTES:
            size -= max(len(_cache.popitem(last=False)[1][1]), 1024)
