"""Streets from a file, which is recognised by its content."""

from collections.abc import Iterator
from itertools import takewhile
from os import PathLike
from typing import Any

from fairpkg.readers.formats.json_files import json_objects
from fairpkg.readers.formats.parquet import parquet_records
from fairpkg.readers.formats.source import Source, opened
from fairpkg.readers.options import Area, Options, Report
from fairpkg.streets import osm, overture
from fairpkg.streets.builder import Builder, NoStreets
from fairpkg.streets.edges import MARGIN
from fairpkg.streets.network import Streets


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
                osm.read_pbf(source, builder)
            case "osm":
                osm.read_elements(osm.xml_elements(source), builder)
            case "json":
                osm.read_elements(_json_elements(source, overture.SegmentReader(builder)), builder)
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
