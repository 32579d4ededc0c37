"""Streets from a file, which is recognised by its content, and what OpenStreetMap's tags say of a way."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, takewhile
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import shapely

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.fields import values
from fairpkg.readers.formats import xml_files
from fairpkg.readers.formats.json_files import check_remark, json_objects
from fairpkg.readers.formats.parquet import parquet_records
from fairpkg.readers.formats.source import Source, opened
from fairpkg.readers.options import Area, Options, Report
from fairpkg.streets import overture, water
from fairpkg.streets.builder import ANY_NODE, Builder, NoStreets, Position, Square, check_size
from fairpkg.streets.edges import BRIDGE, MARGIN, STEP_FREE, TUNNEL, WALKABLE, class_of
from fairpkg.streets.network import Streets

_FAR = 30_000  # metres beyond the area: no way that starts further out is taken to reach it
_INDEX_ON_DISK_FROM = 100 * limits.MB  # of PBF, whose nodes would then take about 200 MB of memory

KEYS = ("highway", "natural", "waterway", "landuse")  # a way with none of these matters only as part of a relation

_NO_WAY = {"abandoned", "construction", "disused", "no", "planned", "proposed", "razed", "rest_area", "services"}
_FOR_VEHICLES = {"bus_guideway", "busway", "motorway", "motorway_link", "raceway"}
_ALLOWED = {"yes", "designated", "permissive", "destination", "customers"}
_BARRED = {"no", "private", "use_sidepath"}

Tags = Mapping[str, str]


def read_streets(path: str | PathLike[str], *, area: tuple[float, float, float] | None = None) -> Streets:
    """The streets in OpenStreetMap data (PBF, XML or Overpass JSON) or in Overture's segments (Parquet or GeoJSON).

    `area` keeps those for (latitude, longitude, metres). Raises `InvalidInput`; for a file that can be read but has
    no streets, its subclass `NoStreets`.
    """
    builder = Builder(area)
    wider = builder.area and Area(*builder.area[:2], builder.area.radius + MARGIN)
    with opened(path, Options(wider), Report()) as source:
        match source.format:
            case "pbf":
                read_pbf(source, builder)
            case "osm":
                read_elements(xml_elements(source), builder)
            case "json":
                read_elements(_json_elements(source, overture.SegmentReader(builder)), builder)
            case "parquet":
                segments = overture.SegmentReader(builder)
                for record in takewhile(lambda record: "subtype" in record.fields, parquet_records(source)):
                    segments.add(record.fields)
    try:
        return builder.finish()
    except NoStreets as error:
        raise NoStreets(f"{path}: {error}") from None


def _json_elements(source: Source, segments: overture.SegmentReader) -> Iterator[dict[str, Any]]:
    """Overpass's elements. Any GeoJSON features go to `segments` on the way."""
    for item in json_objects(source):
        if isinstance(properties := item.get("properties"), dict):
            segments.add(properties | {"geometry": item.get("geometry")})
        else:
            yield item


class Line(NamedTuple):
    """A way's nodes. A position is None where the extract lacks that node."""

    nodes: Sequence[int]
    positions: Sequence[Position | None]

    def pieces(self) -> list[tuple[Sequence[int], Sequence[Position]]]:
        """The stretches whose nodes are all there. A gap is never bridged by a straight line."""
        runs = groupby(zip(self.nodes, self.positions, strict=True), lambda node: node[1] is not None)
        stretches = [list(run) for is_known, run in runs if is_known]
        return [([node for node, _ in run], [at for _, at in run if at]) for run in stretches if len(run) > 1]


def read_pbf(source: Source, builder: Builder) -> None:
    import osmium

    file = osmium.io.File(str(source.path.absolute()), "pbf")
    try:
        outlines = [
            (dict(relation.tags), [member.ref for member in relation.members if member.type == "w"])
            for relation in _tagged_relations(file)
            if is_outline(relation.tags)
        ]
        members: dict[int, Line | None] = {way: None for _, ways in outlines for way in ways}
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            index = f"sparse_file_array,{Path(folder, 'nodes')}" if source.size > _INDEX_ON_DISK_FROM else "flex_mem"
            processor = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations(index)
            way: Any
            for way in processor.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)):
                is_wanted = any(key in way.tags for key in KEYS) and matters(way.tags)
                if (is_wanted or way.id in members) and (line := _pbf_line(way.nodes, builder)):
                    if way.id in members:
                        members[way.id] = line
                    if is_wanted:
                        add(builder, dict(way.tags), [line])
    except InvalidInput:
        raise
    except (RuntimeError, ValueError, IndexError, MemoryError) as error:
        raise InvalidInput(f"It is a damaged PBF file ({values.text(str(error), 80)}). Download it again.") from None
    for tags, ways in outlines:
        add(builder, tags, [line for way in ways if (line := members[way])])


def xml_elements(source: Source) -> Iterator[dict[str, Any]]:
    """The elements of an XML file, in the form that Overpass gives them in JSON."""
    with source.text() as text:
        for element, _, _ in xml_files.elements(text, ("node", "way", "relation", "remark")):
            if element.tag == "remark":
                check_remark(element.text)
            if element.get("action") == "delete" or element.get("visible") == "false":
                continue
            item: dict[str, Any] = element.attrib | {"type": element.tag}
            if element.tag != "node":
                item["tags"] = {tag.get("k"): tag.get("v") for tag in element.findall("tag")}
                item["nodes"] = [node.get("ref") for node in element.findall("nd")]
                item["geometry"] = [node.attrib for node in element.findall("nd")]
                item["members"] = [
                    member.attrib | {"geometry": [node.attrib for node in member]}
                    for member in element.findall("member")
                ]
            yield item


def read_elements(elements: Iterable[Mapping[str, Any]], builder: Builder) -> None:
    """Overpass's elements, in any order. Ways may carry their own geometry, as after `out geom`."""
    nodes, latitudes, longitudes = array("q"), array("d"), array("d")
    ways: dict[int, tuple[Tags, Line]] = {}
    outlines: list[tuple[Tags, list[Mapping[str, Any]]]] = []
    way_points = 0
    for item in elements:
        if item.get("type") == "node":
            if (position := _position(item)) and builder.is_near([position], _FAR):
                nodes.append(_number(item.get("id")))
                latitudes.append(position[0])
                longitudes.append(position[1])
        elif item.get("type") == "way":
            tags, line, number = _tags(item), _line(item), _number(item.get("id")) or -(2**62) - len(ways)
            # Overpass repeats a way without its tags when a relation has it as a member.
            if line.nodes and (tags or number not in ways):
                ways[number] = tags if matters(tags) else {}, line
                way_points += len(line.nodes)
        elif item.get("type") == "relation" and is_outline(tags := _tags(item)):
            members = [member for member in _listed(item.get("members")) if isinstance(member, dict)]
            outlines.append((tags, [member for member in members if member.get("type") == "way"]))
        check_size(max(len(nodes), way_points))

    order = np.argsort(nodes)
    known = np.asarray(nodes)[order]

    def placed(line: Line) -> Line:
        if not len(known) or any(line.positions):
            return line
        indexes = order[np.minimum(known.searchsorted(line.nodes), len(known) - 1)].tolist()
        found = zip(line.nodes, indexes, strict=True)
        return Line(line.nodes, [(latitudes[i], longitudes[i]) if n and nodes[i] == n else None for n, i in found])

    for way_tags, line in ways.values():
        if way_tags:
            add(builder, way_tags, [placed(line)])
    for outline_tags, parts in outlines:
        lines = [ways[ref][1] if (ref := _number(part.get("ref"))) in ways else _line(part) for part in parts]
        add(builder, outline_tags, [placed(line) for line in lines])


def _tagged_relations(file: Any) -> Iterable[Any]:
    import osmium

    return osmium.FileProcessor(file, osmium.osm.RELATION).with_filter(osmium.filter.KeyFilter(*KEYS))


def _pbf_line(nodes: Any, builder: Builder) -> Line | None:
    if not len(nodes) or ((first := nodes[0].location).valid() and not builder.is_near([(first.lat, first.lon)], _FAR)):
        return None
    located = [(node.ref, node.location) for node in nodes]
    return Line([ref for ref, _ in located], [(at.lat, at.lon) if at.valid() else None for _, at in located])


def _line(item: Mapping[str, Any]) -> Line:
    nodes = array("q", map(_number, _listed(item.get("nodes"))))
    positions = [_position(corner) for corner in _listed(item.get("geometry"))]
    if not any(positions):
        return Line(nodes, [None] * len(nodes))
    return Line(nodes if len(nodes) == len(positions) else [ANY_NODE] * len(positions), positions)


def _tags(item: Mapping[str, Any]) -> dict[str, str]:
    tags = item.get("tags")
    return {key: value for key, value in tags.items() if isinstance(value, str)} if isinstance(tags, dict) else {}


def _position(item: Any) -> Position | None:
    try:
        latitude, longitude = float(item["lat"]), float(item["lon"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None


def _number(value: Any) -> int:
    try:
        return number if abs(number := int(value)) < 2**62 else ANY_NODE
    except (TypeError, ValueError, OverflowError):
        return ANY_NODE


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def matters(tags: Tags) -> bool:
    """Whether a way is a street or water."""
    is_line = tags.get("natural") == "coastline" or tags.get("waterway") in ("river", "canal", "stream")
    return tags.get("highway", "no") not in _NO_WAY or is_line or _is_water(tags)


def is_outline(tags: Tags) -> bool:
    """Whether a relation is a square or water."""
    return tags.get("type") == "multipolygon" and (tags.get("highway") in ("pedestrian", "footway") or _is_water(tags))


def add(builder: Builder, tags: Tags, lines: Sequence[Line]) -> None:
    """Add a way that `matters`, or the members of a relation that `is_outline`."""
    pieces = [piece for line in lines for piece in line.pieces()]
    highway, flags = tags.get("highway", "no"), _level(tags)
    if highway not in _NO_WAY:
        flags |= _access(tags)
        kind = "sidewalk" if tags.get("footway") in ("sidewalk", "crossing") else highway
        is_area = tags.get("area") == "yes" or is_outline(tags)
        if is_area and highway in ("pedestrian", "footway") and flags & WALKABLE:
            kind = "path"  # A map that drew the outline as a street would show a tangle.
            shape = water.enclosed(_shapes(pieces))
            if not shape.is_empty and any(builder.is_near(positions) for _, positions in pieces):
                builder.squares.append(Square(shape, flags))
    elif _is_water(tags):
        if pieces and builder.is_near([position for _, positions in pieces for position in positions]):
            builder.waters += [] if flags & TUNNEL else [water.enclosed(_shapes(pieces))]
        return
    elif tags.get("natural") == "coastline":
        builder.coastlines += _shapes(pieces)
        return
    else:
        kind = tags["waterway"]
    for nodes, positions in pieces:
        builder.add_way(nodes, positions, class_of(kind), values.text(tags.get("name")), flags)


def _access(tags: Tags) -> int:
    """As in OSRM's foot profile, `foot` outranks `access`."""
    foot = tags.get("foot")
    is_barred = foot in _BARRED or (foot not in _ALLOWED and tags.get("access") in _BARRED)
    if is_barred or tags["highway"] in _FOR_VEHICLES:
        return 0
    has_ramp = "yes" in (tags.get("ramp:wheelchair"), tags.get("wheelchair"))
    has_steps = tags.get("wheelchair") == "no" or (tags["highway"] == "steps" and not has_ramp)
    return WALKABLE if has_steps else WALKABLE | STEP_FREE


def _level(tags: Tags) -> int:
    if tags.get("tunnel", "no") not in ("no", "building_passage") or tags.get("location") == "underground":
        return TUNNEL
    return BRIDGE if tags.get("bridge", "no") != "no" else 0


def _is_water(tags: Tags) -> bool:
    is_basin = tags.get("waterway") in ("riverbank", "dock") or tags.get("landuse") == "reservoir"
    return is_basin or tags.get("natural") == "water"


def _shapes(pieces: Sequence[tuple[Sequence[int], Sequence[Position]]]) -> list[shapely.LineString]:
    return [shapely.LineString([position[::-1] for position in positions]) for _, positions in pieces]
