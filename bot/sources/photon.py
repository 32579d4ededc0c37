"""Districts and addresses from a Photon server."""

from typing import Any

from bot.sources.client import MapService
from bot.sources.geocoding import Match, blurred, geocoder, on_earth, query_of
from fairpkg.readers.fields import values

# The public server asks for a reasonable volume, and names no figure.
SERVICE = MapService(
    "Photon", "OUTING_PHOTON_URL", seconds=8, most_bytes=2**20, tries=2, seconds_between=0.5, connections=2
)
_MOST_MATCHES = 8
_LANGUAGES = ("de", "en", "fr")  # those of the public server
# By default the bias is for a few streets, which is less than the position is blurred by.
_WHOLE_CITY = "&zoom=12"
# By `type`, which is Photon's layer, or else by `osm_value`.
_KINDS: dict[str, Any] = {
    **dict.fromkeys(("district", "locality", "borough", "suburb", "quarter", "neighbourhood"), "district"),
    **dict.fromkeys(("city", "town", "village", "hamlet"), "town"),
    **dict.fromkeys(("county", "state", "country", "continent"), "region"),
}


def search(url: str, text: str, near: tuple[float, float] | None = None, language: str = "en") -> list[Match]:
    """The best matches first, preferring those around `near`. Blocks, and raises `MapServiceError`.

    Photon forgives so much that a match may have little to do with the text.
    """
    if not (query := query_of(text)):
        return []
    with geocoder(SERVICE, url, "/api", dict, language, _WHOLE_CITY if near else "") as photon:
        found = photon.geocode(query, exactly_one=False, limit=_MOST_MATCHES, location_bias=near and blurred(near))
        matches = (_match(place.raw)._replace(has_local_name=language not in _LANGUAGES) for place in found or ())
        return [match for match in matches if match.name]


def _match(feature: dict[str, Any]) -> Match:
    facts = {key: values.text(value) for key, value in feature["properties"].items() if isinstance(value, str)}
    longitude, latitude = feature["geometry"]["coordinates"][:2]
    # A city that is also a state, as Berlin is, has the layer of a state.
    is_town = facts.get("osm_key") == "place" and _KINDS.get(facts.get("osm_value", "")) == "town"
    return Match(
        facts.get("name") or f"{facts.get('street', '')} {facts.get('housenumber', '')}".strip(),
        *on_earth(latitude, longitude),
        "town" if is_town else _KINDS.get(facts.get("type") or facts.get("osm_value", ""), "spot"),
        facts.get("city", ""),
        facts.get("countrycode", "").upper(),
    )
