"""Records from a Parquet or GeoParquet table."""

from collections.abc import Iterator
from typing import Any

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.fields import positions, values
from fairpkg.readers.formats.source import Record, Source, check_unpacked, flattened
from fairpkg.readers.options import OUTSIDE, Area

_BATCH_BYTES = 256 * limits.MB


def parquet_records(source: Source) -> Iterator[Record]:
    import pyarrow

    try:
        for number, row in _rows(source):
            yield Record(f"row {number}", flattened(row), positions.in_one_value(row.get("geometry")))
    except InvalidInput:
        raise
    except (pyarrow.ArrowException, ValueError, OverflowError) as error:
        cause = values.text(str(error), 80)
        raise InvalidInput(f"It is a damaged or cut-off Parquet file ({cause}). Download it again.") from None


def _rows(source: Source) -> Iterator[tuple[int, dict[str, Any]]]:
    from pyarrow.parquet import ParquetFile

    with source.path.open("rb") as stream:
        file = ParquetFile(stream)
        if len(file.schema) > limits.COLUMNS:
            raise InvalidInput(f"It has over the limit of {limits.COLUMNS:,} columns.")
        groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
        check_unpacked(sum(group.total_byte_size for group in groups), source.size, limits.FILE_BYTES)
        done = unpacked = 0
        for index, group in enumerate(groups):
            columns = [group.column(place) for place in range(group.num_columns)]
            if source.options.area and _lies_outside(columns, source.options.area):
                source.report.skip(OUTSIDE, f"row {done + 1}", group.num_rows)
                done += group.num_rows
                continue
            # A value is stored once however many rows repeat it, so each row may be as large as its whole group.
            size = min(max(_BATCH_BYTES // max(group.total_byte_size, 1), 16), 2048)
            for batch in map(_spelt_out, file.iter_batches(size, [index], use_threads=False)):
                unpacked += batch.nbytes
                _check_sizes(batch, unpacked, source)
                yield from enumerate(batch.to_pylist(), done + 1)
                done += len(batch)
                if source.options.progress:
                    source.options.progress(source.size * done // max(file.metadata.num_rows, done, 1), source.size)


def _spelt_out(batch: Any) -> Any:
    """The batch with its categorical columns as plain ones, so that its size is that of its rows."""
    columns = [column.dictionary_decode() if hasattr(column, "dictionary") else column for column in batch.columns]
    return batch.from_arrays(columns, names=batch.schema.names)


def _check_sizes(batch: Any, unpacked: int, source: Source) -> None:
    check_unpacked(unpacked, source.size, limits.FILE_BYTES)
    most = limits.RECORD_CHARACTERS
    if batch.nbytes > most and any(batch.slice(row, 1).nbytes > most for row in range(len(batch))):
        raise InvalidInput(f"A record is over the limit of {most:,} characters.")


def _lies_outside(columns: list[Any], area: Area) -> bool:
    """Whether the statistics of a row group's bbox column put all of it outside the area."""
    known = {c.path_in_schema: c.statistics for c in columns if c.statistics and c.statistics.has_min_max}
    try:
        south, north = float(known["bbox.ymin"].min), float(known["bbox.ymax"].max)
        west, east = float(known["bbox.xmin"].min), float(known["bbox.xmax"].max)
    except (KeyError, TypeError, ValueError):
        return False
    return not area.may_touch(south, west, north, east)
