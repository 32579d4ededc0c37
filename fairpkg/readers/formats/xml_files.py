"""Records from KML and GPX, and chosen elements of any XML file, with no entity ever expanded."""

import html
import re
from collections.abc import Collection, Iterator
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from fairpkg.errors import InvalidInput
from fairpkg.kinds import kind_of
from fairpkg.readers import limits
from fairpkg.readers.fields import positions, values
from fairpkg.readers.formats.source import Record, Source
from fairpkg.readers.options import Position

# The element, the names of those around it from the root down, and its line.
Found = tuple[Element, tuple[str, ...], int]

_CHUNK = 262_144


def kml_records(source: Source) -> Iterator[Record]:
    layers: dict[tuple[str, ...], str] = {}
    has_places = has_link = False
    with source.text() as text:
        for element, path, line in elements(text, ("Placemark", "name", "NetworkLink")):
            if element.tag == "name":
                layers[path] = values.text(element.text)
            elif element.tag == "NetworkLink":
                has_link = True
            elif _is_route(element):
                source.report.skip("marking a route, not a place", f"line {line}")
            else:
                has_places = True
                yield Record(f"line {line}", _placemark_fields(element, layers.get(path, "")), _position(element))
    if has_link and not has_places:
        raise InvalidInput("It only links to a map online. Export it again without the network link option.")


def _is_route(placemark: Element) -> bool:
    corners = (placemark.findtext("LineString/coordinates") or "").split()
    return bool(corners) and corners[0] != corners[-1]


def _placemark_fields(placemark: Element, layer: str) -> dict[str, str | None]:
    fields = {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    fields |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    if not fields:
        lines = re.split(r"<br ?/?>|\n", (placemark.findtext("description") or "")[:20_000])
        fields = {key: html.unescape(value) for key, colon, value in (line.partition(": ") for line in lines) if colon}
    # Organic Maps and MAPS.ME keep a bookmark's kind and names in elements of their own.
    if types := [value.text or "" for value in placemark.findall(".//featureTypes/value")]:
        fields.setdefault("categories", ";".join(types))
    fields |= {f"name:{name.get('code')}": name.text for name in placemark.findall("ExtendedData/name/lang")}
    own = {tag: text for tag in ("name", "address", "phoneNumber") if values.text(text := placemark.findtext(tag))}
    # People sort a map into layers such as "Bars". Any real category field outranks "tags".
    guessed = {"tags": layer} if kind_of(layer) else {}
    return own | {key: value for key, value in (guessed | fields).items() if key not in own}


def _position(placemark: Element) -> Position | None:
    shapes = placemark.findall(".//Point/coordinates") or placemark.iter("coordinates")
    corners = (
        corner.split(",")
        for shape in shapes
        for corner in " ".join((shape.text or "").split()).replace(", ", ",").replace(" ,", ",").split()
    )
    return positions.centre([point for c in corners if len(c) > 1 and (point := positions.pair(c[1], c[0]))])


def gpx_records(source: Source) -> Iterator[Record]:
    has_places = False
    with source.text() as text:
        for waypoint, _, line in elements(text, ("wpt",)):
            has_places = True
            yield Record(f"line {line}", _waypoint_fields(waypoint))
    if not has_places:
        raise InvalidInput("It is GPX without waypoints. Tracks and routes are no places: export your saved places.")


def _waypoint_fields(waypoint: Element) -> dict[str, str | None]:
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


def elements(text: IO[str], wanted: Collection[str]) -> Iterator[Found]:
    """Each outermost element with a wanted name. Namespace prefixes are dropped, since many go undeclared."""
    collector = _Collector(wanted)
    chunk = text.read(_CHUNK).lstrip("\ufeff \t\r\n")
    try:
        while chunk:
            collector.feed(chunk)
            yield from collector.found
            collector.found.clear()
            chunk = text.read(_CHUNK)
        collector.parser.Parse("", True)
        yield from collector.found
    except expat.ExpatError as error:
        raise InvalidInput(f"Its XML is broken or cut short ({error}). Mend it there, or export it again.") from None


class _Collector:
    def __init__(self, wanted: Collection[str]) -> None:
        self.found: list[Found] = []
        self._wanted = wanted
        self._path: list[str] = []
        self._builder: TreeBuilder | None = None
        self._depth = self._line = self._pending = 0
        # Without namespace processing, which ElementTree's parser cannot turn off.
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._data
        self.parser.EntityDeclHandler = self._refuse_entity

    def feed(self, chunk: str) -> None:
        self._pending += len(chunk)
        if self._pending > limits.RECORD_CHARACTERS:
            raise InvalidInput(f"An element is over the limit of {limits.RECORD_CHARACTERS:,} characters.")
        self.parser.Parse(chunk, False)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if self._builder is None and name in self._wanted:
            self._builder, self._depth, self._line = TreeBuilder(), len(self._path), self.parser.CurrentLineNumber
        self._path.append(name)
        if len(self._path) > limits.NESTING:
            raise InvalidInput(f"Its XML is nested deeper than the limit of {limits.NESTING} levels.")
        if self._builder is not None:
            self._builder.start(name, attributes)

    def _end(self, _: str) -> None:
        name = self._path.pop()
        if self._builder is not None:
            element = self._builder.end(name)
            if len(self._path) > self._depth:
                return
            self.found.append((element, tuple(self._path), self._line))
        self._builder, self._pending = None, 0

    def _data(self, data: str) -> None:
        if self._builder is not None:
            self._builder.data(data)

    def _refuse_entity(self, *_: object) -> None:
        raise InvalidInput("It declares XML entities, which are never expanded. Export it without a DOCTYPE.")
