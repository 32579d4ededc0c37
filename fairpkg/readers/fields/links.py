"""The position and the name in a map link or a plus code. A link is never fetched."""

import re
import string
from urllib.parse import unquote, unquote_plus

from fairpkg.geo import Position

_PLUS_DIGITS = "23456789CFGHJMPQRVWX"
PLUS_CODE = re.compile(rf"(?<![\w+])((?:[{_PLUS_DIGITS}]{{2}}){{2,4}})\+([{_PLUS_DIGITS}]{{2,5}})(?![\w+])", re.I)
_FULL_PREFIX = 8
_BASE_62 = string.ascii_uppercase + string.ascii_lowercase + string.digits

_HOSTS = "www|maps?|goo|google|openstreetmap|osm|bing|yandex|omaps|comaps|osmand|waze|2gis|mapy|plus"
LINK = re.compile(rf"(?:\b(?:https?|om|ge0)://|\bgeo:|(?<![\w.-])(?:{_HOSTS})\.[a-z.]+/)\S+", re.IGNORECASE)

_DECIMAL = r"[-+]?\d{1,9}(?:\.\d+)?"
_LAT, _LON = rf"(?P<lat>{_DECIMAL})", rf"(?P<lon>{_DECIMAL})"
_PAIR = rf"{_LAT},[ +]*{_LON}(?![\w.]| \w)"
_PIN_KEYS = ("coordinate", "destination", "daddr", "q", "query", "where1", "marker", "pin", "end", "finish")
# A link can hold a pin, a route and the middle of the view. Of a route, the end counts.
_PINS = (
    rf"/dir/(?:[^/@]*/)*{_PAIR}/*(?:$|@|data=|\?)",
    rf"/dir/.*!1d{_LON}!2d{_LAT}(?!.*!1m0)",
    rf"^.*!3d{_LAT}!4d{_LON}",
    rf"^(?=.*[?&]mlat={_LAT}).*[?&]mlon={_LON}",
    rf"[?&]sp=point\.{_LAT}_{_LON}",
    rf"[?&]rtp=[^&]*~pos\.{_LAT}_{_LON}[^~&]*(?:&|$)",
    rf"[?&](?:rtext|route)=[^&]*[~;]{_PAIR}(?![~;])",
    rf"[?&]to=(?:ll\.)?{_PAIR}",
    *(rf"[?&]{key}=(?:loc:|[^&@]*@)?{_PAIR}" for key in _PIN_KEYS),
    rf"(?:/place|/search|omaps\.app|here\.com/l)/{_PAIR}",
    rf"^geo:(?!0(?:\.0+)?,0(?:\.0+)?(?![\d.])){_PAIR}",
)
_VIEWS = (
    rf"[?&]ll={_PAIR}",
    rf"/@{_LAT},{_LON}",
    rf"#(?:map=)?[\d.]+/{_LAT}/{_LON}",
    rf"&map=[\d.]+/{_LAT}/{_LON}",
    rf"[?&]cp={_LAT}~{_LON}",
    rf"^(?=.*[?&]lat={_LAT}).*[?&](?:lon|lng)={_LON}",
    rf"mapy\.(?=.*[?&]y={_LAT}).*[?&]x={_LON}",
    rf"[?&](?:center|sll|map)={_PAIR}",
)
_LONGITUDE_FIRST = re.compile(r"(?:https?://)?(?:[\w-]+\.)*(?:yandex|ya|2gis)\.")
_LONGITUDE_FIRST_PINS = (
    rf"[?&]rtext=[^&]*~{_PAIR}(?!~)",  # A route alone has the latitude first there.
    rf"[?&](?:\w+\[point\]|pt)={_LON},{_LAT}",
    rf"/(?:geo|firm)/(?:\d+/)?{_LON},{_LAT}",
)
_LONGITUDE_FIRST_VIEWS = tuple(rf"[?&]{key}={_LON},{_LAT}" for key in ("ll", "sll", "m"))
_DESTINATIONS = (r"/dir/(?:[^/@?]*/)+(?!data=)([^/@?]+)/*(?:$|@|data=|\?)", r"[?&](?:destination|daddr)=([^&]+)")
_NAMES = (
    *_DESTINATIONS,
    r"/maps/(?:place|search)/(?!data=)([^/@?]+)",
    r"(?:omaps\.app|comaps\.at)/[^/]+/([^/?]+)",
    r"[?&]q=[^&(]*\((.+?)(?:\)|%29)(?:&|$)",
    *(rf"[?&]{key}=([^&#]+)" for key in ("name", "n", "q", "query", "where1", "text", "address")),
)
_MAP_SITE = re.compile(r"^geo:|map|google\.|yandex\.|waze\.|2gis\.|osm", re.IGNORECASE)


def link_position(link: str) -> Position | None:
    """The link's pin or destination, or else the middle of its view."""
    if short := re.search(r"(?:osm|openstreetmap)\.org/go/([\w~@]{4,12})", link, re.ASCII):
        return _osm_short_position(short[1])
    if short := re.search(r"(?:omaps\.app/|comaps\.at/|ge0\.me/|^om://|^ge0://)([\w-]{10})(?:/|$)", link, re.ASCII):
        return _organic_maps_position(short[1])
    decoded = _decoded(link).lower()
    swapped = _LONGITUDE_FIRST.match(decoded)
    pins, views = (_LONGITUDE_FIRST_PINS, _LONGITUDE_FIRST_VIEWS) if swapped else (_PINS, _VIEWS)
    # The view of a route is somewhere along the way.
    is_route = any(re.search(form, decoded) for form in _DESTINATIONS)
    for form in pins if is_route else pins + views:
        if found := re.search(form, decoded):
            return float(found["lat"]), float(found["lon"])
    code = PLUS_CODE.search(unquote(link))
    return plus_code_position(code[1], code[2], None) if code else None


def link_name(link: str) -> str:
    """The name or address that the link holds, or ""."""
    # A sign that would end the name stays encoded until the name has been cut out.
    decoded = " ".join(unquote_plus(re.sub(r"%(2[3569bf]|3f|40)", r"%25\1", _unwrapped(link), flags=re.I)).split())
    for form in _NAMES if _MAP_SITE.search(link) else ():
        found = re.search(form, decoded)
        name = re.sub(r"@[-\d. ]+,.*", "", unquote(found[1])) if found else ""
        if re.search(r"[^\W\d]{2}", name) and not re.match(r"(?:loc|place_id):", name):
            return name.replace("_", " ").strip()
    return ""


def _unwrapped(link: str) -> str:
    """A consent or redirect page holds the real link, encoded once more."""
    inner = re.search(r"[?&]\w+=(https?(?::|%3A)(?://|%2F%2F)[^&]+)", link, re.I)
    return unquote(inner[1]) if inner and re.search("%(3D|2F)", inner[1], re.I) else link


def _decoded(link: str) -> str:
    return " ".join(unquote(unquote_plus(link)).split())


def plus_code_position(before: str, after: str, near: Position | None) -> Position | None:
    """The middle of a code's cell, from its digits around the "+". A short code means the cell nearest to `near`."""
    missing = (_FULL_PREFIX - len(before)) // 2
    digits = [_PLUS_DIGITS.index(sign) for sign in (before + after[:2]).upper()]
    period = size = 400 / 20**missing
    latitude, longitude = -90.0, -180.0
    for north, east in zip(digits[::2], digits[1::2], strict=True):
        size /= 20
        latitude, longitude = latitude + north * size, longitude + east * size
    latitude, longitude = latitude + size / 2, longitude + size / 2
    if not missing:
        return latitude, longitude
    if near is None:
        return None
    latitude += round((near[0] - latitude) / period) * period
    longitude += round((near[1] - longitude) / period) * period
    return latitude, (longitude + 180) % 360 - 180


def _osm_short_position(code: str) -> Position:
    """From what follows "osm.org/go/"."""
    east, north = _unweave(code.replace("@", "~"), _BASE_62 + "_~")
    return north * 180 - 90, east * 360 - 180


def _organic_maps_position(code: str) -> Position:
    """From the ten signs that follow "omaps.app/", of which the first is the zoom."""
    north, east = _unweave(code[1:], _BASE_62 + "-_")
    return north * 180 - 90, east * 360 - 180


def _unweave(code: str, alphabet: str) -> tuple[float, float]:
    """The two fractions whose bits alternate in the code."""
    bits = "".join(f"{alphabet.index(sign):06b}" for sign in code)
    scale = 2 ** (len(bits) // 2)
    return (int(bits[::2], 2) + 0.5) / scale, (int(bits[1::2], 2) + 0.5) / scale
