"""A package's map: its message, and the words in its picture."""

from collections.abc import Sequence
from dataclasses import replace

from bot.maps import Words
from bot.model import Message, Package
from bot.model.message import Pin, Route
from bot.render import text
from bot.render.package.shortlist import LETTERS

_TILE_LICENCE = "openstreetmap.org/copyright"


def map_message(package: Package) -> Message:
    """One stop gets Telegram's own pin, which opens the reader's map app."""
    venues = [replace(stop.venue, name=text.venue_name(stop.venue)) for stop in package.stops]
    if len(venues) == 1:
        venue, name = venues[0], text.tidy(venues[0].name, 64) or "📍"
        address = text.tidy(venue.address or "", 96) or text.what_it_is(venue, package.stops[0].role) or name
        return Message(f"📍 {text.safe(venue.name)}", pin=Pin(venue.latitude, venue.longitude, name, address))
    numbered = " · ".join(f"{n} {text.safe(venue.name, 32)}" for n, venue in enumerate(venues, 1))
    step_free = any("wheelchair" in stop.needs for stop in package.stops)
    route = Route(max(stop.metres for stop in package.stops), step_free)
    return Message(f"🗺 {numbered}", map_of=venues, route=route)


def shortlist_map(packages: Sequence[Package]) -> Message:
    stops = [
        (letter, n, stop) for letter, p in zip(LETTERS, packages, strict=False) for n, stop in enumerate(p.stops, 1)
    ]
    venues = [replace(stop.venue, name=text.venue_name(stop.venue)) for *_, stop in stops]
    labels = tuple(f"{letter}{n}" if len(stops) > len(packages) else letter for letter, n, _ in stops)
    step_free = any("wheelchair" in stop.needs for *_, stop in stops)
    route = Route(max(stop.metres for *_, stop in stops), step_free, labels)
    return Message(f"🗺 {' · '.join(LETTERS[: len(packages)])}", map_of=venues, route=route)


def map_words(sources: Sequence[str]) -> Words:
    """`sources` are those of the venues and the streets. Tiles are taken to be OpenStreetMap's."""
    with_tiles = text.credit_notice(list(dict.fromkeys(["OpenStreetMap", *sources])))
    return Words(text.distance, text.credit_notice(sources), f"{with_tiles} · {_TILE_LICENCE}")
