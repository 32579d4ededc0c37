"""Venues from a file in any format, or from an Overpass answer."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from os import PathLike
from typing import Any

from fairpkg.readers import osm, osm_tags, overture, yelp
from fairpkg.readers.collector import Collector
from fairpkg.readers.fields import hours, positions, values
from fairpkg.readers.fields.categories import with_kinds
from fairpkg.readers.fields.headers import VENUE_FIELDS, Headers, key
from fairpkg.readers.formats.json_files import json_objects
from fairpkg.readers.formats.records import records
from fairpkg.readers.formats.source import Record, Source, opened
from fairpkg.readers.options import (
    CLOSED,
    NO_NAME,
    NO_POSITION,
    OUT_OF_RANGE,
    OUTSIDE,
    TOO_MANY_CELLS,
    UNREADABLE_POSITION,
    Area,
    NoVenues,
    Options,
    Position,
    Report,
    Skip,
)
from fairpkg.readers.osm import collect_elements
from fairpkg.venue import NEEDS, Venue

_FIRST_RECORDS = 500
_CLOSED_STATUS = re.compile(
    "(permanently|temporarily|dauerhaft|definitivement)?(closed|geschlossen|fermee?|cerrad[oa]|chius[oa]|закрыто?)"
    "(permanently|temporarily|down|definitivement|permanentemente|definitivamente)?|disused|outofbusiness|inactive"
)
_ADVICE = {
    OUT_OF_RANGE: " Positions must be in degrees (WGS 84, EPSG:4326), so export it in those.",
    OUTSIDE: " Check --area and --radius.",
    NO_POSITION: " Each venue needs a latitude and a longitude.",
    UNREADABLE_POSITION: " Write degrees such as 60.1699 or -58.38, with no thousands separator.",
    TOO_MANY_CELLS: " Put quotes around each text or decimal comma that looks like a separator.",
}


def load_venues(path: str | PathLike[str], options: Options, report: Report) -> list[Venue]:
    headers = Headers(VENUE_FIELDS, ("name", "latitude", "longitude"), options.columns)
    with opened(path, options, report) as source:
        collector = Collector(options, report, source)
        is_list = False
        if scan := element_scan(source):
            collect_elements(scan, collector)
        else:
            is_list = _collect_records(yelp.only("business", records(source, headers)), headers, collector)
            collector.check_order()
            collector.check_strays()
        if venues := collector.venues():
            venues = with_kinds(venues) if is_list else venues
            if options.category and not any(venue.kinds for venue in venues):
                given = values.names(options.category)
                venues = [replace(v, categories=tuple(dict.fromkeys(v.categories + given))) for v in venues]
            return venues
        if not report.skipped:
            raise NoVenues("It has no venues.")
        advice = _ADVICE.get(report.skipped.most_common(1)[0][0], "")
        raise NoVenues(f"It has no usable venues: {'; '.join(report.reasons())}.{advice}")


def overpass_venues(elements: Sequence[Mapping[str, Any]]) -> list[Venue]:
    """The venues among the elements of an Overpass answer, which may be none."""
    collector = Collector(Options(), Report())
    collect_elements(partial(osm.from_overpass, elements), collector)
    return collector.venues()


def load_districts(path: str | PathLike[str], area: Area | None = None) -> list[Venue]:
    """The named parts of towns in an OpenStreetMap file, as venues without a category. Other files have none."""
    with opened(path, Options(area), Report()) as source:
        collector = Collector(source.options, source.report)
        if scan := element_scan(source, osm_tags.DISTRICTS):
            collect_elements(scan, collector, osm_tags.district_from_tags)
        return collector.venues()


def element_scan(source: Source, sought: Sequence[tuple[str, str]] = osm_tags.VENUE_TAGS) -> osm.Scan | None:
    """How to pass over the file, if it holds OpenStreetMap's own elements. It yields all with a `sought` tag."""
    if source.format == "pbf":
        return partial(osm.from_pbf, source, sought)
    if source.format == "osm":
        return partial(osm.from_xml, source)
    if source.format == "json" and osm.is_overpass(next(json_objects(source), {})):
        return lambda ids: osm.from_overpass(json_objects(source), ids)
    return None


def _collect_records(found: Iterator[Record], headers: Headers, collector: Collector) -> bool:
    """Says whether they are a list with category names of its own."""
    first = list(islice(found, _FIRST_RECORDS))
    convert = _listed_venue if collector.options.columns else _converter(first, headers)
    if first and convert is _listed_venue:
        links = (positions.in_one_value(headers.pick(record.fields).get("website")) for record in first)
        placed = ["position"] if any(record.position for record in first) or any(links) else []
        headers.require([*dict.fromkeys(header for record in first for header in record.fields), *placed])
    for record in chain(first, found):
        try:
            # The position comes first, which makes it cheap to cut a large file to an area.
            position = collector.placed(position_of(record, headers))
            collector.add(convert(record, headers, position), record.where)
        except Skip as skip:
            collector.report.skip(skip.reason, f"{skip.value!r}, {record.where}" if skip.value else record.where)
    return convert is _listed_venue


def _converter(first: list[Record], headers: Headers) -> Callable[[Record, Headers, Position], Venue]:
    """How to read the records, by whose schema the first of them have."""
    if any(_is_exported(record, headers) for record in first):
        return _exported_venue
    if any(overture.is_place(_in_lower_case(record)) for record in first):
        return lambda record, _, position: overture.open_venue(_in_lower_case(record), position)
    return _listed_venue


def _in_lower_case(record: Record) -> dict[str, Any]:
    """Some databases export their column names in capitals."""
    return {header.lower(): value for header, value in record.fields.items()}


def _is_exported(record: Record, headers: Headers) -> bool:
    """Whether a tool made it from OpenStreetMap. A person's own list may well have an "amenity" column."""
    found, tags = headers.find(record.fields), osm_tags.tags_of_export(record.fields)
    if key(found.get("name", "name")) != "name" or "categor" in key(found.get("categories", "")):
        return False
    is_feature = record.position is not None
    return osm_tags.is_tagged(tags) and bool(
        is_feature or osm_tags.exported_id(tags) or osm_tags.has_export_headers(record.fields)
    )


def _exported_venue(record: Record, headers: Headers, position: Position) -> Venue:
    """A row or feature that carries OpenStreetMap's tags."""
    tags, cells = osm_tags.tags_of_export(record.fields), headers.pick(record.fields)
    venue_id = osm_tags.exported_id(tags) or _id(cells)
    venue = osm_tags.venue_from_tags(venue_id, tags, position)
    address, price = venue.address or _address(cells.get("address")), values.price(cells.get("price"))
    return replace(venue, address=address, price=price, **_stars(cells))


def _listed_venue(record: Record, headers: Headers, position: Position) -> Venue:
    fields = yelp.unpacked(record.fields)
    cells = headers.pick(fields)
    if not (name := values.text(cells.get("name"))) or name in ("?", "-", "#N/A", "NULL"):
        raise Skip(NO_NAME)
    if _is_closed(cells) or values.says_closed(name):
        raise Skip(CLOSED)
    categories, cuisines = values.names(cells.get("categories")), values.cuisines(cells.get("cuisines"))
    return Venue(
        _id(cells),
        name,
        position[0],
        position[1],
        categories=categories,
        cuisines=cuisines,
        opening_hours=hours.opening_hours(cells.get("opening_hours"), fields),
        needs=values.needs(
            {need: values.answer(cells[need]) for need in NEEDS if need in cells}, categories + cuisines
        ),
        address=_address(cells.get("address")),
        brand=values.optional(cells.get("brand")) if values.answer(cells.get("brand")) is None else None,
        names=_names(fields, name),
        price=values.price(cells.get("price")),
        wiki=values.wiki(cells.get("wiki")),
        square_metres=values.count(cells.get("square_metres")) or None,
        **_stars(cells),
        **values.contacts(cells.get("website"), cells.get("phone"), cells.get("booking_link")),
    )


def position_of(record: Record, headers: Headers) -> Position:
    cells = headers.pick(record.fields)
    position = record.position or positions.pair(cells.get("latitude"), cells.get("longitude"))
    if not position and "position" in cells:
        # An array in JSON follows GeoJSON's order, unless its name says otherwise.
        header = key(headers.find(record.fields)["position"])
        is_array = isinstance(cells["position"], list) and not header.startswith("lat")
        position = positions.in_one_value(cells["position"], is_array or header.startswith(("lon", "lng")))
    if not position and not values.optional(cells.get("longitude")):
        # Both numbers were pasted into one cell, or the link is a map's.
        position = positions.in_one_value(cells.get("latitude")) or positions.in_one_value(cells.get("website"))
    if not (position := position or overture.position(_in_lower_case(record))):
        written = [values.optional(cells.get(field), 30) or "" for field in ("latitude", "longitude")]
        raise Skip(UNREADABLE_POSITION, " ".join(written)) if all(written) else Skip(NO_POSITION)
    return position


def _names(fields: Mapping[str, Any], name: str) -> dict[str, str]:
    """From columns such as "name:de" and "name_de", or from a mapping in "names"."""
    columns = {
        h[5:]: fields[h] for h in fields if h[:5].lower() == "name:" or (len(h) == 7 and h[:5].lower() == "name_")
    }
    return values.other_names(values.mapping(fields.get("names")) | columns, name)


def _id(cells: dict[str, Any]) -> str:
    return values.identifier(values.optional(cells.get("id")))


def _is_closed(cells: dict[str, Any]) -> bool:
    return (
        values.answer(cells.get("open")) is False
        or values.answer(cells.get("closed")) is True
        or _CLOSED_STATUS.fullmatch(key(values.text(cells.get("status")))) is not None
        or any(values.has_passed(cells[field]) for field in ("closed", "closed_on") if cells.get(field))
    )


def _stars(cells: dict[str, Any]) -> dict[str, Any]:
    stars, count = values.rating(cells.get("stars")), values.count(cells.get("star_count"))
    return {"stars": stars, "star_count": count} if stars is not None and count != 0 else {}


def _address(value: Any) -> str | None:
    lines = value if isinstance(value, list) else value.splitlines() if isinstance(value, str) else [value]
    return values.optional(", ".join(filter(None, map(values.optional, lines[:10]))))
