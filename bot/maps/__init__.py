"""Maps: links that open one, which hold positions only, and the words in a picture. `picture` draws it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple
from urllib.parse import urlencode

from fairpkg.venue import Venue

# Google's documented link takes no more on a phone's browser.
_MOST_WAYPOINTS = 3
_ON_FOOT = "data=!4m2!4m1!3e2"


class Words(NamedTuple):
    """`credit` is for the venues and the streets. A map on tiles has `tile_credit` in its place."""

    distance: Callable[[float], str]
    credit: str
    tile_credit: str


def venue_link(venue: Venue) -> str:
    """OpenStreetMap, with a marker on the venue."""
    latitude, longitude = _degrees(venue)
    return f"https://www.openstreetmap.org/?mlat={latitude}&mlon={longitude}#map=18/{latitude}/{longitude}"


def directions_link(venues: Iterable[Venue]) -> str:
    """Walking directions through the stops in order; to a single stop, from wherever the reader is.

    They are Google's, because OpenStreetMap's own page routes between two points only.
    """
    *earlier, last = (",".join(_degrees(venue)) for venue in venues)
    if len(earlier[1:]) > _MOST_WAYPOINTS:  # This is the form in which Google Maps itself shares a longer route.
        return "/".join(("https://www.google.com/maps/dir", *earlier, last, _ON_FOOT))
    query = {"api": "1", "travelmode": "walking", "destination": last}
    if earlier:
        query["origin"] = earlier[0]
    if earlier[1:]:
        query["waypoints"] = "|".join(earlier[1:])
    return f"https://www.google.com/maps/dir/?{urlencode(query)}"


def _degrees(venue: Venue) -> tuple[str, str]:
    return f"{venue.latitude:.6f}", f"{venue.longitude:.6f}"
