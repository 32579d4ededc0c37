"""OpenStreetMap's nodes, ways and relations from Overpass JSON, XML and PBF, and the venues among them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple
from xml.etree import ElementTree

from fairpkg.errors import InvalidInput
from fairpkg.readers.collector import Collector
from fairpkg.readers.fields import positions, values
from fairpkg.readers.formats import xml_files
from fairpkg.readers.formats.json_files import check_remark
from fairpkg.readers.formats.source import Source
from fairpkg.readers.options import Position, Skip
from fairpkg.readers.osm_tags import venue_from_tags, with_size
from fairpkg.venue import Venue

TYPES = ("node", "way", "relation")

# osmium's id filter takes a bit for every possible id: over 1.5 GB for one town's nodes, unless they come in bands.
_IDS_A_PASS, _MOST_PASSES = 2**31, 64

_NOWHERE = (0, 0)
_LEVELS = 3  # a relation of relations of ways of nodes


class Element(NamedTuple):
    """`parts` are the ids of a way's nodes or a relation's members, such as "node/1".

    `outline` has its corners, or those of the box around it, where the element itself gives them.
    """

    id: str
    tags: Mapping[str, Any]
    position: Position | None
    parts: tuple[str, ...]
    outline: Sequence[Position] = ()


# One pass over a file. Given ids it yields those elements; given None, at least all that may be venues.
Scan = Callable[[Collection[str] | None], Iterable[Element]]


def is_overpass(item: Mapping[str, Any]) -> bool:
    has_content = any(key in item for key in ("tags", "nodes", "members", "center")) or "name" not in item
    return _type(item) in (*TYPES, "area", "count") and "id" in item and has_content


def from_overpass(items: Iterable[Mapping[str, Any]], ids: Collection[str] | None) -> Iterator[Element]:
    for item in items:
        element_id = f"{_type(item)}/{values.identifier(item.get('id'))}"
        if _type(item) not in TYPES or (ids is not None and element_id not in ids):
            continue
        members = _mappings(item.get("members"))
        parts = [f"{_type(member)}/{values.text(member.get('ref'))}" for member in members]
        if isinstance(nodes := item.get("nodes"), list):
            parts += [f"node/{values.text(node)}" for node in nodes]
        outline = [*members, *(corner for part in (item, *members) for corner in _mappings(part.get("geometry")))]
        position, corners = _shape(item, item.get("center"), item.get("bounds"), outline)
        tags = item["tags"] if isinstance(item.get("tags"), dict) else {}
        yield Element(element_id, tags, position, tuple(parts), corners)


def from_xml(source: Source, ids: Collection[str] | None) -> Iterator[Element]:
    with source.text() as text:
        for element, _, _ in xml_files.elements(text, (*TYPES, "remark")):
            if element.tag == "remark":
                check_remark(element.text)
            element_id = f"{element.tag}/{values.text(element.get('id'))}"
            is_wanted = len(element) > 0 if ids is None else element_id in ids
            if is_wanted and element.get("action") != "delete" and element.get("visible") != "false":
                yield _xml_element(element_id, element)


def from_pbf(source: Source, sought: Collection[tuple[str, str]], ids: Collection[str] | None) -> Iterator[Element]:
    """The filters run in osmium's C++, so that Python sees a tiny share of a country."""
    import osmium

    file = osmium.io.File(str(source.path.absolute()), "pbf")
    try:
        if ids is None:
            yield from map(_pbf_element, osmium.FileProcessor(file).with_filter(osmium.filter.TagFilter(*sought)))
            return
        for name in TYPES:
            numbers = sorted(int(one.partition("/")[2]) for one in ids if one.startswith(name))
            for band, some in groupby(numbers, lambda number: number // _IDS_A_PASS):
                if 0 <= band < _MOST_PASSES:
                    only_type = osmium.FileProcessor(file, getattr(osmium.osm, name.upper()))
                    yield from map(_pbf_element, only_type.with_filter(osmium.filter.IdFilter(list(some))))
    except (RuntimeError, ValueError, IndexError, MemoryError) as error:
        raise InvalidInput(f"It is a damaged PBF file ({values.text(str(error), 80)}). Download it again.") from None


def _type(item: Mapping[str, Any]) -> str:
    return values.keyword(item.get("type"))


def _xml_element(element_id: str, element: ElementTree.Element) -> Element:
    parts = [f"node/{node.get('ref')}" for node in element.findall("nd")]
    parts += [f"{member.get('type')}/{member.get('ref')}" for member in element.findall("member")]
    centre, bounds = (getattr(element.find(tag), "attrib", None) for tag in ("center", "bounds"))
    outline = [part.attrib for part in element.iter() if "lat" in part.attrib]
    tags = {tag.get("k", ""): tag.get("v") for tag in element.findall("tag")}
    position, corners = _shape(element.attrib, centre, bounds, outline)
    return Element(element_id, tags, position, tuple(parts), corners)


def _pbf_element(item: Any) -> Element:
    if item.is_node():
        position = (item.lat, item.lon) if item.location.valid() else None
        return Element(f"node/{item.id}", dict(item.tags), position, ())
    if item.is_way():
        outline = [(node.lat, node.lon) for node in item.nodes if node.location.valid()]
        nodes = tuple(f"node/{node.ref}" for node in item.nodes)
        return Element(f"way/{item.id}", dict(item.tags), positions.centre(outline), nodes, outline)
    names = {name[0]: name for name in TYPES}
    members = tuple(f"{names.get(member.type)}/{member.ref}" for member in item.members)
    return Element(f"relation/{item.id}", dict(item.tags), None, members)


def _shape(
    own: Mapping[str, Any], centre: Any, bounds: Any, outline: list[Any]
) -> tuple[Position | None, list[Position]]:
    """An element's position and its outline."""
    box = [
        {"lat": b.get(f"{end}lat"), "lon": b.get(f"{end}lon")} for b in _mappings([bounds]) for end in ("min", "max")
    ]
    found = [
        [point for corner in corners if (point := positions.pair(corner.get("lat"), corner.get("lon")))]
        for corners in ([own], _mappings([centre]), box, outline)
    ]
    return positions.centre(next(filter(None, found), [])), found[3] or found[2]


def _mappings(items: Any) -> list[Any]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def collect_elements(scan: Scan, collector: Collector, convert: Callable[..., Venue] = venue_from_tags) -> None:
    """Further passes fetch only the outlines of venues, so memory does not grow with the rest of the map."""
    unplaced: list[tuple[Venue, tuple[str, ...]]] = []
    for element in scan(None):
        if not element.tags:
            continue
        try:
            venue = convert(element.id, element.tags, _NOWHERE)
        except Skip as skip:
            collector.report.skip(skip.reason, element.id)
            continue
        if element.position:
            _add(with_size(venue, element.outline), element.position, collector)
        else:
            unplaced.append((venue, element.parts))

    known: dict[str, Element] = {}
    wanted = {part for _, parts in unplaced for part in parts}
    for _ in range(_LEVELS):
        found = {element.id: element._replace(tags={}) for element in scan(wanted)} if wanted else {}
        known |= found
        wanted = {part for element in found.values() if not element.position for part in element.parts} - known.keys()

    for venue, parts in unplaced:
        outline = list(_corners(parts, known))
        _add(with_size(venue, outline), positions.centre(outline) or _NOWHERE, collector)


def _add(venue: Venue, position: Position, collector: Collector) -> None:
    try:
        latitude, longitude = collector.placed(position)
    except Skip as skip:
        collector.report.skip(skip.reason, venue.id)
    else:
        collector.add(replace(venue, latitude=latitude, longitude=longitude), venue.id)


def _corners(parts: tuple[str, ...], known: dict[str, Element]) -> Iterator[Position]:
    seen, pending = set(), list(parts)
    while pending:
        if (part := pending.pop()) in known and part not in seen:
            seen.add(part)
            if position := known[part].position:
                yield position
            else:
                pending.extend(known[part].parts)
