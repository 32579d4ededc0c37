"""An area's rows from a GeoParquet file on a web server, reading by HTTP ranges only what it needs.

The file must have a `bbox` column. Its statistics pick the row groups, and its values the rows.
"""

import io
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

from bot.errors import MapServiceError, PassingError, TooLarge
from bot.sources.client import Budget, MapService, Reply
from bot.threads import side_by_side
from fairpkg import geo
from fairpkg.readers.options import Area

# From its first byte to the one after its last.
Span = tuple[int, int]

# A file this small is taken whole from a server that ignores ranges.
SMALL_FILE = 4_000_000
_CONNECTIONS = 8
# Spans this close are asked for together, since a request costs more than these bytes.
_SMALL_GAP = 8192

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


class FileChanged(MapServiceError):
    """The file was replaced between two ranges, so what has been read of it is void."""


class RemoteFile(io.RawIOBase):
    """`load` downloads spans side by side, and `read` serves from them. Every byte is of one `version` of the file."""

    def __init__(self, service: MapService, url: str, budget: Budget) -> None:
        self._service, self._url, self._budget = service, url, budget
        self._position = 0
        self._parts: list[tuple[int, bytes]] = []
        self.version: tuple[int, str] | None = None
        self.size = 0
        # Azure takes no range that counts from the end, so the size must be learnt first.
        self.load([(0, 4)])

    def load(self, spans: Iterable[Span]) -> None:
        missing = _joined(span for span in spans if self._loaded(*span) is None)
        self._budget.expect(sum(end - start for start, end in missing))
        self._parts += side_by_side(self._download, missing, _CONNECTIONS)

    def read(self, size: int = -1) -> bytes:
        start = self._position
        self._position = end = self.size if size < 0 else min(start + size, self.size)
        if end <= start:
            return b""
        if (found := self._loaded(start, end)) is None:
            self.load([(start, end)])
            found = self._loaded(start, end)
        return bytes(found or b"")

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self.size}[whence]
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        self._parts = []
        super().close()

    def _loaded(self, start: int, end: int) -> memoryview | None:
        for offset, part in self._parts:
            if offset <= start and end <= offset + len(part):
                return memoryview(part)[start - offset : end - offset]
        return None

    def _download(self, span: Span) -> tuple[int, bytes]:
        headers = {"Range": f"bytes={span[0]}-{span[1] - 1}", "Accept-Encoding": "identity"}
        most_bytes = max(span[1] - span[0], SMALL_FILE)
        try:
            return self._service.call(
                self._url, partial(self._checked, span), headers=headers, most_bytes=most_bytes, budget=self._budget
            )
        except TooLarge:
            if self._budget.spent > self._budget.most_bytes:
                raise
            raise MapServiceError(
                f"The {self._service.name} server ignores ranges, and its file is too large to take whole."
            ) from None
        except MapServiceError as error:
            if error.status == 416 and self.version:  # The file has shrunk.
                raise self._changed() from None
            raise

    def _checked(self, span: Span, reply: Reply) -> tuple[int, bytes]:
        """Where the reply's bytes start in the file, and the bytes."""
        start, size = 0, len(reply.body)
        if reply.status == 206:
            if not (said := re.fullmatch(r"bytes (\d{1,18})-\d+/(\d{1,18})", reply.headers.get("content-range", ""))):
                raise MapServiceError(f"The {self._service.name} server sent a range without saying which.")
            start, size = int(said[1]), int(said[2])
        # Compared here and not by If-Match, which servers answer in different ways for weak or unquoted tags.
        version = size, (reply.headers.get("etag") or reply.headers.get("last-modified", "")).removeprefix("W/")
        if self.version not in (None, version):
            raise self._changed()
        if not (start <= span[0] and min(span[1], size) <= start + len(reply.body)):
            raise PassingError(f"The {self._service.name} server sent other bytes than were asked for.")
        self.version, self.size = version, size
        return start, reply.body

    def _changed(self) -> FileChanged:
        return FileChanged(f"The {self._service.name} file changed while it was read. Try again later.")


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + _SMALL_GAP:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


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
