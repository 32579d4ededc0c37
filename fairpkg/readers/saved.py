"""A person's saved places, as a map app exports them. Unlike a venue, one may have only a name or a link."""

import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from os import PathLike
from typing import NamedTuple

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.fields import positions, values
from fairpkg.readers.fields.categories import with_kinds
from fairpkg.readers.fields.headers import VENUE_FIELDS, Headers
from fairpkg.readers.formats.records import records
from fairpkg.readers.formats.source import Record, Source, opened
from fairpkg.readers.options import Options, Position, Report, Skip
from fairpkg.readers.venues import element_scan, load_venues, position_of
from fairpkg.venue import Venue

_FIELDS = {
    **{field: VENUE_FIELDS[field] for field in ("name", "latitude", "longitude", "position", "categories", "address")},
    "website": f"google_maps_url maps_url map_link map {VENUE_FIELDS['website']} enlace lien ссылка адрес_url",
    "note": "note notes notiz notizen nota notas comment comments kommentar заметка примечание комментарий",
}
# A header row is known by two of its names, since a list's own first line may well be "Bar".
_BESIDE_THE_NAME = (("latitude", "longitude"), ("website",), ("address",), ("categories",), ("note",))
_MOST_UNPACKED, _LARGEST_EXTRACT = 50 * limits.MB, limits.MB
_LONGEST_LINK = 2000


class SavedPlace(NamedTuple):
    """Any part may be missing. One with no name, link or position stands for a row that could not be read."""

    name: str = ""
    link: str = ""
    position: Position | None = None
    kind: str | None = None
    address: str = ""


def read_saved(path: str | PathLike[str], most: int) -> list[SavedPlace] | str:
    """Up to `most` places from a file in any format, or the text of one with no columns. Raises `InvalidInput`."""
    report = Report()
    with opened(path, Options(), report) as source:
        if _unpacked_size(source) > _MOST_UNPACKED:
            raise InvalidInput("It is too large for a list.")
        if element_scan(source):
            if source.size > _LARGEST_EXTRACT:
                raise InvalidInput("It is a map, not a list.")
            venues = load_venues(path, Options(), report)[:most]
            return [SavedPlace(v.name, "", (v.latitude, v.longitude), next(iter(v.kinds), None)) for v in venues]
        headers = Headers(_FIELDS, ("name",), None)
        found = _table(source) if source.format in ("table", "workbook") else records(source, headers)
        if found is None:
            return _text(source, headers, most)
        places = [_place(record, headers) for record in islice(found, most)]
    return [*places, *[SavedPlace()] * report.skipped.total()][:most]


def _unpacked_size(source: Source) -> int:
    """Counted only until it is past the limit."""
    if zipfile.is_zipfile(source.path):
        with zipfile.ZipFile(source.path) as archive:
            return sum(member.file_size for member in archive.infolist())
    with source.binary() as stream:
        return sum(len(stream.read(limits.MB)) for _ in range(_MOST_UNPACKED // limits.MB + 1))


def _table(source: Source) -> Iterator[Record] | None:
    """None for a text without a header row. A workbook's one column of names needs only its own."""
    for others in (*_BESIDE_THE_NAME, *([()] if source.format == "workbook" else [])):
        found = records(source, Headers(_FIELDS, ("name", *others), None))
        try:
            return chain(list(islice(found, 1)), found)
        except InvalidInput:
            if not others:
                raise
    return None


def _text(source: Source, headers: Headers, most: int) -> str:
    with source.text() as text:
        first, _, rest = text.read(most * _LONGEST_LINK).replace("\r\n", "\n").replace("\r", "\n").partition("\n")
    return rest if "name" in headers.find([first]) else f"{first}\n{rest}"


def _place(record: Record, headers: Headers) -> SavedPlace:
    cells, position = headers.pick(record.fields), None
    with suppress(Skip):
        position = position_of(record, headers)
    name = values.text(cells.get("name"))
    (venue,) = with_kinds([Venue("", name, 0, 0, values.names(cells.get("categories")))])
    return SavedPlace(
        name,
        values.text(cells.get("website"), _LONGEST_LINK),
        # Google Takeout writes 0, 0 where it has none.
        position if position and any(position) and positions.in_range(position) else None,
        next(iter(venue.kinds), None),
        values.text(cells.get("address")),
    )
