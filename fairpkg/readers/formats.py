"""The records of a file, whichever format it has."""

from collections.abc import Iterator

from fairpkg.errors import InvalidInput
from fairpkg.readers.headers import Headers
from fairpkg.readers.json_records import json_records
from fairpkg.readers.kml import kml_records
from fairpkg.readers.records import Record
from fairpkg.readers.source import Source
from fairpkg.readers.tables import delimited_records, workbook_records


def records(source: Source, headers: Headers) -> Iterator[Record]:
    match source.format:
        case "table":
            return delimited_records(source, headers)
        case "workbook":
            return workbook_records(source, headers)
        case "json":
            return json_records(source)
        case "kml":
            return kml_records(source)
    raise InvalidInput("It is OpenStreetMap data, which has no ratings. Use a table of user, venue and rating.")
