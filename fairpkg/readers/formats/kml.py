"""Records from the placemarks of a KML document."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from fairpkg.errors import InvalidInput
from fairpkg.kinds import kind_of
from fairpkg.readers.fields import positions, values
from fairpkg.readers.formats import xml_stream
from fairpkg.readers.formats.records import Record
from fairpkg.readers.formats.source import Source
from fairpkg.readers.options import Position


def kml_records(source: Source) -> Iterator[Record]:
    layers: dict[tuple[str, ...], str] = {}
    has_places = has_link = False
    with source.text() as text:
        for element, path, line in xml_stream.elements(text, ("Placemark", "name", "NetworkLink")):
            if element.tag == "name":
                layers[path] = values.text(element.text)
            elif element.tag == "NetworkLink":
                has_link = True
            elif _is_route(element):
                source.report.skip("marking a route, not a place", f"line {line}")
            else:
                has_places = True
                yield Record(f"line {line}", _fields(element, layers.get(path, "")), _position(element))
    if has_link and not has_places:
        raise InvalidInput("It only links to a map online. Export it again without the network link option.")


def _is_route(placemark: Element) -> bool:
    corners = (placemark.findtext("LineString/coordinates") or "").split()
    return bool(corners) and corners[0] != corners[-1]


def _fields(placemark: Element, layer: str) -> dict[str, str | None]:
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
