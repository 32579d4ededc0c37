"""Districts and addresses from the Nominatim server that the operator chose."""

from typing import Any

from bot.sources.client import MapService
from bot.sources.geocoding import Match, blurred, geocoder, on_earth, query_of
from fairpkg.readers.fields import values

# Its usage policy allows one request a second for a whole application.
SERVICE = MapService("Nominatim", "OUTING_NOMINATIM_URL", seconds=8, most_bytes=2**20, seconds_between=1, connections=1)
_VIEW_DEGREES = 0.25
_MOST_MATCHES = 5
# By `addresstype`.
_KINDS: dict[str, Any] = {
    **dict.fromkeys(("borough", "city_district", "suburb", "quarter", "neighbourhood"), "district"),
    **dict.fromkeys(("city", "town", "village", "hamlet", "municipality"), "town"),
    **dict.fromkeys(("county", "province", "state", "region", "country", "continent"), "region"),
}


def search(url: str, text: str, near: tuple[float, float] | None = None, language: str = "en") -> list[Match]:
    """The best matches first, preferring those around `near`. Blocks, and raises `MapServiceError`."""
    if not (query := query_of(text)):
        return []
    with geocoder(SERVICE, url, "/search", list, language) as nominatim:
        view = _view(*blurred(near)) if near else None
        found = nominatim.geocode(query, exactly_one=False, limit=_MOST_MATCHES, addressdetails=True, viewbox=view)
        return [_match(place.raw, query) for place in found or ()]


def _match(place: dict[str, Any], query: str) -> Match:
    address, kind = place.get("address") or {}, _KINDS.get(place.get("addresstype", ""), "spot")
    # A house's label starts with its number alone.
    parts = values.text(place.get("display_name") or query).split(", ")
    return Match(
        ", ".join(parts[: 2 if kind == "spot" else 1]),
        *on_earth(place["lat"], place["lon"]),
        kind,
        values.text(address.get("city") or address.get("town") or address.get("village")),
        values.text(address.get("country_code")).upper(),
    )


def _view(latitude: float, longitude: float) -> list[tuple[float, float]]:
    return [
        (max(-90, min(90, latitude + step)), max(-180, min(180, longitude + step)))
        for step in (-_VIEW_DEGREES, _VIEW_DEGREES)
    ]
