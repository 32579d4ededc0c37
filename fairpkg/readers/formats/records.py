"""The records of a file, whichever format it has, and a quick forecast of whether they are too many."""

import csv
import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import IO, Any

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.fields.headers import Headers
from fairpkg.readers.formats import json_files
from fairpkg.readers.formats.json_files import json_records
from fairpkg.readers.formats.parquet import parquet_records
from fairpkg.readers.formats.source import Record, Source
from fairpkg.readers.formats.tables import DELIMITERS, delimited_records, workbook_records
from fairpkg.readers.formats.xml_files import gpx_records, kml_records

# One of these stands in each record that could be kept.
_MARKS = {"kml": (b"</Placemark>", b"</kml:Placemark>"), "gpx": (b"</wpt>",), "osm": (b'k="name"', b"k='name'")}
_FILLED_ROW_ENDS = (b"</v></c></row>", b"</is></c></row>")
_LEAST_SHARE_KEPT = 0.5


def records(source: Source, headers: Headers) -> Iterator[Record]:
    match source.format:
        case "table":
            return delimited_records(source, headers)
        case "workbook":
            return workbook_records(source, headers)
        case "json":
            return json_records(source)
        case "parquet":
            return parquet_records(source)
        case "gpx":
            return gpx_records(source)
        case "kml":
            return kml_records(source)
    raise InvalidInput("It is OpenStreetMap data, which has no ratings. Use a table of user, venue and rating.")


def will_pass(limit: int, kept: int, left_out: int, source: Source) -> bool:
    """Whether the whole file would pass the limit, at the rate of its first records.

    The more of them were left out, the less they say of the rest, so the further past the limit the file must be.
    """
    share = kept / (kept + left_out)
    return share >= _LEAST_SHARE_KEPT and _has_more_than(int(limit / share * (1 + (1 - share) / 2)), source)


def _has_more_than(most: int, source: Source) -> bool:
    if source.format == "parquet":
        from pyarrow.parquet import read_metadata

        with source.path.open("rb") as file:
            return bool(read_metadata(file).num_rows > most)
    if source.format == "workbook":
        with zipfile.ZipFile(source.path) as book:
            sheets = (name for name in book.namelist() if name.startswith("xl/worksheets/"))
            sizes = [max(_count(book.open(name), _FILLED_ROW_ENDS) - 1, 0) for name in sheets]
        return not source.options.sheet and sum(sizes) > most
    if source.format == "pbf":
        import osmium

        named = osmium.FileProcessor(osmium.io.File(str(source.path.absolute()), "pbf"))
        for keys in (["name"], ["amenity", "tourism", "leisure", "shop"]):
            named = named.with_filter(osmium.filter.KeyFilter(*keys))
        return _is_longer(named, most)
    with source.binary() as stream:
        if source.format in _MARKS:
            return _count(stream, _MARKS[source.format]) > most
        if _count(stream, (b"{",) if source.format == "json" else (b"\n", b"\r")) <= most:
            return False
    with source.text(show_progress=False) as text:
        if source.format == "json":
            # Overpass lists the corners of outlines too, as elements without tags.
            records = (item for item in json_files.objects(text) if item.get("type") != "node" or "tags" in item)
            return _is_longer(records, most)
        lines = iter(partial(text.readline, limits.RECORD_CHARACTERS), "")
        header = next(lines, "")
        rows = csv.reader(lines, delimiter=max(DELIMITERS, key=header.count), skipinitialspace=True)
        try:
            return _is_longer(filter(any, rows), most)
        except csv.Error:
            return False


def _count(stream: IO[bytes], marks: Iterable[bytes]) -> int:
    total, tail = 0, b""
    while chunk := stream.read(limits.MB):
        total += sum((tail + chunk).count(mark) - tail.count(mark) for mark in marks)
        tail = chunk[-32:]
    return total


def _is_longer(items: Iterable[Any], most: int) -> bool:
    return any(True for _ in islice(items, most, most + 1))
