"""Records from the waypoints of a GPX file."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from fairpkg.errors import InvalidInput
from fairpkg.kinds import kind_of
from fairpkg.readers.formats import xml_stream
from fairpkg.readers.formats.records import Record
from fairpkg.readers.formats.source import Source


def gpx_records(source: Source) -> Iterator[Record]:
    has_places = False
    with source.text() as text:
        for waypoint, _, line in xml_stream.elements(text, ("wpt",)):
            has_places = True
            yield Record(f"line {line}", _fields(waypoint))
    if not has_places:
        raise InvalidInput("It is GPX without waypoints. Tracks and routes are no places: export your saved places.")


def _fields(waypoint: Element) -> dict[str, str | None]:
    """GPX's own fields, and the extensions of OsmAnd and Garmin."""

    def first(*tags: str) -> str | None:
        return next(filter(None, (waypoint.findtext(f".//{tag}", "").strip() for tag in tags)), None)

    link, symbol = waypoint.find("link"), first("sym") or ""
    return {
        "name": waypoint.findtext("name"),
        "latitude": waypoint.get("lat"),
        "longitude": waypoint.get("lon"),
        # A symbol is often a mere "Flag, Blue".
        "categories": first("amenity_subtype", "type", "Category") or (symbol if kind_of(symbol) else None),
        "address": first("address", "StreetAddress"),
        "opening_hours": first("amenity_opening_hours", "osm_tag_opening_hours"),
        "phone": first("PhoneNumber", "osm_tag_phone", "phone"),
        "website": first("url", "osm_tag_website") if link is None else link.get("href"),
    }
