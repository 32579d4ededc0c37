"""What Photon and Nominatim share: the form of a match, and geopy's way to our client."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple
from urllib.parse import urlsplit

from bot.errors import MapServiceError
from bot.sources.client import USER_AGENT, MapService

_LONGEST_QUERY = 200


class Match(NamedTuple):
    """A place that a geocoder found. `town` is the one that it lies in, and `country` an ISO code; either may be "".

    A "spot" is an address, a street or a venue. A "region" is larger than a town, so no place to meet.
    """

    name: str
    latitude: float
    longitude: float
    kind: Literal["spot", "district", "town", "region"] = "spot"
    town: str = ""
    country: str = ""
    has_local_name: bool = False  # The server has no names in the language that was asked for.


def query_of(text: str) -> str:
    return " ".join(text.split())[:_LONGEST_QUERY]


def blurred(position: tuple[float, float]) -> tuple[float, float]:
    """Rounded to about 10 km, so that the server does not learn where the group is."""
    return round(position[0], 1), round(position[1], 1)


def on_earth(latitude: Any, longitude: Any) -> tuple[float, float]:
    """For a reply's own numbers, because geopy turns a missing one into 0 and wraps a wrong one round."""
    if not (abs(float(latitude)) <= 90 and abs(float(longitude)) <= 180):
        raise ValueError("The position is not on Earth.")
    return float(latitude), float(longitude)


@contextmanager
def geocoder(
    service: MapService, url: str, endpoint: str, answer_type: type, language: str, suffix: str = ""
) -> Iterator[Any]:
    """geopy's geocoder of the service's name. Whatever goes wrong while it is used raises `MapServiceError`.

    `suffix` adds to the query what geopy has no argument for. Names come in the `language`, where they have one.
    """
    from geopy import adapters, exc, geocoders

    class Adapter(adapters.BaseSyncAdapter):
        def get_text(self, url: str, **_: Any) -> str:
            return service.call(url + suffix, lambda reply: reply.body.decode(), headers={"Accept-Language": language})

        def get_json(self, url: str, **_: Any) -> Any:
            answer = json.loads(self.get_text(url))
            if not isinstance(answer, answer_type):  # geopy would take `null` for "no such place".
                raise ValueError("The answer has the wrong shape.")
            return answer

    parts = urlsplit(url)
    root = parts.netloc + parts.path.rstrip("/").removesuffix(endpoint)
    geocoder_class = geocoders.get_geocoder_for_service(service.name)
    try:
        yield geocoder_class(domain=root, scheme=parts.scheme, user_agent=USER_AGENT, adapter_factory=Adapter)
    # geopy lets JSON of the wrong shape fail wherever it happens to.
    except (exc.GeopyError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise MapServiceError(f"The {service.name} server gave no usable answer. Check {service.variable}.") from error
