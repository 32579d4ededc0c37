"""An area's places, streets and water from the latest release of Overture Maps.

The catalogue names the releases, and a release's index gives each file's box and its address on two clouds.
"""

import json
import logging
import math
import re
import time
from collections.abc import Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from bot.errors import MapServiceError, TooLarge
from bot.sources import geoparquet
from bot.sources.client import Budget, MapService, Reply
from bot.threads import side_by_side
from fairpkg.readers import overture
from fairpkg.readers.options import Area, Places
from fairpkg.venue import Venue

log = logging.getLogger(__name__)

SERVICE = MapService("Overture", "OUTING_OVERTURE_URL", seconds=60, most_bytes=20_000_000, tries=3, shortest_rest=1)
# Seconds. An index is renewed after the first, and serves until the second while the catalogue is down.
INDEX_LIFETIME, _RELEASE_LIFETIME = 6 * 3600, 60 * 86400
_RELEASE = re.compile(r"\d{4}-\d\d-\d\d[\w.-]*")
# S3 says 403 for a missing file in a bucket that may not be listed.
_GONE = (403, 404, 410)
_FILES_AT_ONCE = 3
_ROWS_AT_ONCE = 300
# The parts of the reader's columns that it uses. A point's `bbox` stands in for its geometry.
_PLACE_COLUMNS = (
    *("id", "names.primary", "names.common", "taxonomy.primary", "taxonomy.hierarchy", "basic_category"),
    *("categories.primary", "confidence", "operating_status", "addresses.freeform", "websites"),
    *("phones", "brand.names.primary", "sources.dataset", "sources.update_time"),
    *("sources.property", "sources.confidence"),
)


class _File(NamedTuple):
    kind: str
    box: dict[str, float]
    urls: list[str]


# By catalogue: when it was read, and its release's files.
_indexes: dict[str, tuple[float, list[_File]]] = {}


def fetch_places(url: str, area: Area, budget: Budget) -> Places:
    if (table := read_area(url, "place", area, _PLACE_COLUMNS, budget)) is None:
        return Places([])
    lists: tuple[list[Venue], ...] = [], [], []
    with geoparquet.CONVERTING, geoparquet.parsing(SERVICE):
        columns = set(table.column_names)
        if not ({"id", "names"} <= columns and columns & {"taxonomy", "basic_category", "categories"}):
            raise LookupError("Without these columns, every area would seem empty.")
        # A few rows at a time, since no other thread runs while they are converted.
        for start in range(0, len(table), _ROWS_AT_ONCE):
            for kept, found in zip(lists, overture.read_places(table.slice(start, _ROWS_AT_ONCE)), strict=True):
                kept.extend(venue for venue in found if area.holds((venue.latitude, venue.longitude)))
    return Places(*lists)


def read_area(url: str, kind: str, area: Area, columns: Sequence[str], budget: Budget) -> pa.Table | None:
    """The rows of a `kind`, such as "place", "segment" or "water", that touch the area; None if there are none."""
    root = url.rstrip("/").removesuffix("/catalog.json")
    was_known = root in _indexes
    try:
        return _read(_index(root, budget), kind, area, columns, budget)
    except MapServiceError as error:
        if error.status not in _GONE or not was_known:
            raise
    # A release is deleted after two months, or withdrawn sooner.
    return _read(_fresh_index(root, budget), kind, area, columns, budget)


def _read(index: list[_File], kind: str, area: Area, columns: Sequence[str], budget: Budget) -> pa.Table | None:
    def read_file(file: _File) -> pa.Table | None:
        for url in file.urls[:-1]:
            try:
                return geoparquet.read_area(SERVICE, url, area, columns, budget)
            except TooLarge:
                raise
            except MapServiceError:
                continue  # The other cloud has the same file.
        return geoparquet.read_area(SERVICE, file.urls[-1], area, columns, budget)

    if not (files := [file for file in index if file.kind == kind]):
        raise MapServiceError(f"Overture's index lists no {kind} files. Check {SERVICE.variable}, or upgrade the bot.")
    near = [file for file in files if geoparquet.touches(area, file.box).any()]
    tables = [table for table in side_by_side(read_file, near, _FILES_AT_ONCE) if table is not None]
    with geoparquet.parsing(SERVICE):
        return pa.concat_tables(tables, promote_options="permissive") if tables else None


def _index(root: str, budget: Budget) -> list[_File]:
    read_at, files = _indexes.get(root, (-math.inf, []))
    age = time.monotonic() - read_at
    try:
        return files if age < INDEX_LIFETIME else _fresh_index(root, budget)
    except MapServiceError as error:
        if age > _RELEASE_LIFETIME:
            raise
        log.warning("Using Overture's last index. %s", error)
        return files


def _fresh_index(root: str, budget: Budget) -> list[_File]:
    with geoparquet.parsing(SERVICE):
        newest, *older = SERVICE.call(f"{root}/catalog.json", _releases, budget=budget)
        try:
            files = _files(root, newest, budget)
        except MapServiceError as error:
            if error.status not in _GONE or not older:
                raise
            files = _files(root, older[0], budget)
    _indexes[root] = time.monotonic(), files
    return files


def _releases(reply: Reply) -> list[str]:
    """The latest first, then the others that the catalogue links to."""
    catalogue = json.loads(reply.body)
    links = " ".join(str(link.get("href")) for link in catalogue.get("links") or () if link.get("rel") == "child")
    latest = str(catalogue.get("latest") or "")
    names = [latest] if re.fullmatch(r"\w[\w.-]*", latest) else []
    return list(dict.fromkeys(names + sorted(_RELEASE.findall(links), reverse=True)))


def _files(root: str, release: str, budget: Budget) -> list[_File]:
    body = SERVICE.call(f"{root}/{release}/collections.parquet", lambda reply: reply.body, budget=budget)
    index = pq.ParquetFile(pa.BufferReader(body), pre_buffer=False)
    # A catalogue that is reached over HTTPS may not lead to less.
    schemes = ("https://", "http://") if root.startswith("http://") else ("https://",)
    files = []
    for row in geoparquet.rows_of(index.read(["collection", "bbox", "assets"], use_threads=False)):
        links = (str((asset or {}).get("href")) for asset in dict(row["assets"] or {}).values())
        if (urls := [link for link in links if link.startswith(schemes)]) and row["bbox"]:
            in_path = re.search(r"/type=(\w+)/", urls[0])
            box = {edge: float(row["bbox"][edge]) for edge in geoparquet.EDGES}
            files.append(_File(in_path[1] if in_path else row.get("collection") or "", box, urls))
    return files
