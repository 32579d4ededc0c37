"""An area's rows from a GeoParquet file on a web server, reading only the row groups and columns that it needs.

The file must have a `bbox` column. Its statistics pick the row groups, and its values the rows.
"""

import math
import re
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from cachetools import LRUCache
from numpy.typing import NDArray

from bot.errors import MapServiceError
from bot.sources.client import Budget, MapService
from bot.sources.remote_file import FileChanged, RemoteFile, Span
from fairpkg import geo
from fairpkg.readers.options import Area

EDGES = ("xmin", "ymin", "xmax", "ymax")
_MAGIC = b"PAR1"
_RESTARTS = 2
_ROWS_AT_ONCE = 200
# The steps that Parquet puts into the path of a list's or a map's leaves.
_WRAPPERS = re.compile(r"\.(list\.(element|item)|bag\.array|key_value)\b")

# By address and version. A footer can be megabytes, and is the same for every area.
_footers: LRUCache[tuple[str, Any], bytes] = LRUCache(4)
_lock = threading.Lock()
# A parsed footer and a whole row group are large, so fetches take turns at them.
_DECODING = threading.Lock()
# For turning rows into venues. More threads would finish no sooner, and hold many areas at once.
CONVERTING = threading.Semaphore(2)

_Masks = dict[int, NDArray[np.bool_]]


def read_area(service: MapService, url: str, area: Area, columns: Sequence[str], budget: Budget) -> pa.Table | None:
    """The rows whose box touches the area's, or None if there are none. Blocks, and raises `MapServiceError`.

    `columns` may name parts, as in "names.primary". Those that the file lacks are left out, and `bbox` is added.
    """
    for _ in range(_RESTARTS):
        with suppress(FileChanged):
            return _read(service, url, area, columns, budget)
    return _read(service, url, area, columns, budget)


def touches(area: Area, boxes: Mapping[str, Any]) -> NDArray[np.bool_]:
    """Which of the boxes, given as an array for each of `EDGES`, overlap the box around the area."""
    west, south, east, north = (np.asarray(boxes[edge], dtype=float) for edge in EDGES)
    tall = math.degrees(area.radius / geo.EARTH_RADIUS)
    wide = tall / max(math.cos(math.radians(min(abs(area.latitude) + tall, 90))), 1e-9)
    # The area is tried a world to either side too, for the 180th meridian.
    centres = area.longitude + np.array([[-360], [0], [360]])
    across = ((west <= centres + wide) & (east >= centres - wide)).any(axis=0)
    return across & (south <= area.latitude + tall) & (north >= area.latitude - tall)


def boxes_of(table: pa.Table) -> dict[str, Any]:
    return {edge: pc.struct_field(table["bbox"], edge).to_numpy() for edge in EDGES}


def rows_of(table: pa.Table) -> Iterator[dict[str, Any]]:
    """A few at a time, since no other thread runs while they are converted."""
    for batch in table.to_batches(_ROWS_AT_ONCE):
        yield from batch.to_pylist()


@contextmanager
def parsing(service: MapService) -> Iterator[None]:
    """Turns the many ways in which a broken or unexpected file fails into one error."""
    try:
        yield
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise MapServiceError(
            f"The {service.name} server's file is broken or has a new layout ({type(error).__name__})."
            f" Check {service.variable}, or upgrade the bot."
        ) from error


class _Parsed:
    """A file with its footer parsed. That takes about 1 kB for each column of each row group, so many megabytes."""

    def __init__(self, file: RemoteFile, footer: bytes, columns: Sequence[str]) -> None:
        self._metadata = metadata = pq.read_metadata(pa.BufferReader(footer))
        self._parquet = pq.ParquetFile(file, metadata=metadata, pre_buffer=False)
        # Not `metadata.schema`, which makes a cycle: the footer would stay until the next full collection.
        schema = pq.ParquetSchema(metadata)
        self._paths = paths = [schema.column(leaf).path for leaf in range(metadata.num_columns)]
        self._box_leaves = [paths.index(f"bbox.{edge}") for edge in EDGES]
        prefixes = tuple(f"{column}." for column in ("bbox", *columns))
        self._leaves = [leaf for leaf, path in enumerate(paths) if f"{_WRAPPERS.sub('', path)}.".startswith(prefixes)]

    def groups(self, area: Area) -> tuple[list[int], list[Span]]:
        """The row groups that overlap the area, and the bytes that `masks` will read."""
        groups = np.flatnonzero(touches(area, _group_boxes(self._metadata, self._box_leaves))).tolist()
        return groups, list(_spans(self._metadata, groups, self._box_leaves))

    def masks(self, area: Area, groups: list[int]) -> tuple[_Masks, list[Span]]:
        """Each group's rows in the area, and the bytes that `rows` will read.

        A row group that leaps between far places overlaps many areas in which it has no row. Its boxes tell.
        """
        found = ((group, touches(area, boxes_of(self._read(group, self._box_leaves)))) for group in groups)
        masks = {group: mask for group, mask in found if mask.any()}
        return masks, list(_spans(self._metadata, masks, self._leaves))

    def rows(self, masks: _Masks) -> pa.Table | None:
        tables = [self._read(group, self._leaves).filter(mask) for group, mask in masks.items()]
        return pa.concat_tables(tables) if tables else None

    def _read(self, group: int, leaves: list[int]) -> pa.Table:
        return self._parquet.read_row_group(group, [self._paths[leaf] for leaf in leaves], use_threads=False)


def _read(service: MapService, url: str, area: Area, columns: Sequence[str], budget: Budget) -> pa.Table | None:
    """The footer is parsed anew for each step, so that fetches which wait for a server hold next to nothing."""
    with parsing(service), RemoteFile(service, url, budget) as file:
        parsed = partial(_Parsed, file, _footer(file, url), columns)
        with _DECODING:
            groups, spans = parsed().groups(area)
        file.load(spans)
        with _DECODING:
            masks, spans = parsed().masks(area, groups)
        file.load(spans)
        with _DECODING:
            return parsed().rows(masks)


def _footer(file: RemoteFile, url: str) -> bytes:
    """The file's metadata, as a Parquet file with no data."""
    with _lock:
        if footer := _footers.get((url, file.version)):
            return footer
    file.seek(max(file.size - 8, 0))
    ending = file.read(8)
    length = int.from_bytes(ending[:4], "little")
    if ending[4:] != _MAGIC or length > file.size - 12:
        raise ValueError("Not a Parquet file.")
    file.seek(file.size - 8 - length)
    footer = _MAGIC + file.read(length) + ending
    if file.version and file.version[1]:  # The size alone does not tell versions apart.
        with _lock:
            _footers[url, file.version] = footer
    return footer


def _group_boxes(metadata: pq.FileMetaData, box_leaves: list[int]) -> dict[str, list[float]]:
    """Without statistics, a row group may lie anywhere."""
    boxes: dict[str, list[float]] = {edge: [] for edge in EDGES}
    for number in range(metadata.num_row_groups):
        group = metadata.row_group(number)
        for edge, leaf in zip(EDGES, box_leaves, strict=True):
            known, is_low = group.column(leaf).statistics, edge.endswith("min")
            low, high = (known.min, known.max) if known and known.has_min_max else (-math.inf, math.inf)
            boxes[edge].append(low if is_low else high)
    return boxes


def _spans(metadata: pq.FileMetaData, groups: Iterable[int], leaves: list[int]) -> Iterator[Span]:
    for group in map(metadata.row_group, groups):
        for chunk in map(group.column, leaves):
            start = min(chunk.dictionary_page_offset or chunk.data_page_offset, chunk.data_page_offset)
            yield start, start + chunk.total_compressed_size
