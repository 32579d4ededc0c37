"""An area's venues from an Overpass server."""

import json
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from bot.errors import PassingError, TooLarge
from bot.sources.client import Budget, MapService, Reply
from fairpkg.readers.fields import values
from fairpkg.readers.options import Area, Places
from fairpkg.readers.osm_tags import OUTINGS
from fairpkg.readers.venues import overpass_venues

WIDEST_RADIUS = 25_000
QUERY_SECONDS = 90
SERVICE = MapService("Overpass", "OUTING_OVERPASS_URL", seconds=120, most_bytes=50_000_000, tries=3, connections=4)
# The public server's rules forbid queries side by side.
_PUBLIC_DOMAIN = "overpass-api.de"


def fetch_places(url: str, area: Area, budget: Budget | None = None) -> Places:
    """Whatever is not a complete answer raises `MapServiceError`."""
    if not 0 < area.radius <= WIDEST_RADIUS:
        raise TooLarge(f"Overpass is asked for a radius of at most {WIDEST_RADIUS // 1000} km. Use a smaller one.")
    service = replace(SERVICE, connections=1) if (urlsplit(url).hostname or "").endswith(_PUBLIC_DOMAIN) else SERVICE
    return Places(overpass_venues(service.call(url, _elements, form={"data": _query(*area)}, budget=budget)))


def _query(latitude: float, longitude: float, radius: float) -> str:
    around = f"(around:{radius:.0f},{latitude:.6f},{longitude:.6f})"
    kinds = "".join(f'nwr["{key}"~"(^|;)({"|".join(names)})(;|$)"]["name"]{around};' for key, names in OUTINGS.items())
    return f"[out:json][timeout:{QUERY_SECONDS}];({kinds});out center;"


def _elements(reply: Reply) -> list[dict[str, Any]]:
    """Overpass reports a timeout or a lack of memory in a 200, perhaps after some of the elements."""
    if not reply.body.strip():
        raise PassingError("The Overpass server sent an empty reply. Try again later.")
    try:
        answer = json.loads(reply.body)
    except (ValueError, RecursionError):
        answer = None
    if isinstance(answer, dict) and answer.get("remark"):
        raise PassingError(f"The Overpass server gave up: “{values.text(answer['remark'], 120)}”. Try again later.")
    if not (isinstance(answer, dict) and isinstance(answer.get("elements"), list)):
        raise PassingError("The Overpass server sent an error page or a broken answer. Try again later.")
    return [element for element in answer["elements"] if isinstance(element, dict)]
