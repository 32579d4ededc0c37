"""Records from delimited text and from Excel workbooks."""

import csv
import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO, Any

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.fields import values
from fairpkg.readers.fields.headers import Headers
from fairpkg.readers.formats.source import Record, Source
from fairpkg.readers.options import TOO_MANY_CELLS

Row = tuple[str, Sequence[Any]]

DELIMITERS = ",;\t|"
_LAST_EXCEL_ROW = 1_048_576


def delimited_records(source: Source, headers: Headers) -> Iterator[Record]:
    # An outline in one cell passes the csv module's own limit.
    csv.field_size_limit(max(csv.field_size_limit(), limits.RECORD_CHARACTERS))
    with source.text() as text:
        lines = _lines(text)
        head = list(islice(lines, limits.HEADER_ROWS))
        delimiter = max(DELIMITERS, key=lambda candidate: _best_match(head, candidate, headers))
        yield from _records(_rows(chain(head, lines), delimiter), headers, source)


def workbook_records(source: Source, headers: Headers) -> Iterator[Record]:
    """From the chosen sheet, or else from every visible one that has the same fields as the best."""
    import openpyxl

    # Given a path, openpyxl would go by its ending.
    with source.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
        except Exception as error:
            raise _damaged_workbook(error) from None
        wanted = source.options.sheet
        chosen = [
            s for s in sheets if (s.title.casefold() == wanted.casefold() if wanted else s.sheet_state == "visible")
        ]
        if not chosen:
            raise InvalidInput(f"Choose a sheet with --sheet: it has {', '.join(repr(s.title) for s in sheets)}.")
        found = [headers.find(_header(list(islice(_sheet_rows(s), limits.HEADER_ROWS)), headers)[1]) for s in chosen]
        usable = [sheet for sheet, fields in zip(chosen, found, strict=True) if not headers.lacking(fields)]
        if len(usable) > 1:
            source.report.note(
                f"Read the sheets {', '.join(repr(s.title) for s in usable)}. Pass --sheet for just one."
            )
        for sheet in usable or [chosen[found.index(max(found, key=len))]]:
            yield from _records(_sheet_rows(sheet), headers, source)


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(limits.RECORD_CHARACTERS + 1):
        if len(line) > limits.RECORD_CHARACTERS:
            raise InvalidInput(f"A line is over the limit of {limits.RECORD_CHARACTERS:,} characters.")
        yield line


def _best_match(lines: list[str], delimiter: str, headers: Headers) -> tuple[int, int]:
    rows = [_unfolded(_cells(line[:20_000], delimiter), delimiter) for line in lines]
    return max(((len(headers.find(map(values.text, row))), len(row)) for row in rows), default=(0, 0))


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader(io.StringIO(line, newline=""), delimiter=delimiter, skipinitialspace=True), [])


def _unfolded(row: list[str], delimiter: str) -> list[str]:
    """A spreadsheet that expected another separator saves each row as one quoted cell."""
    return _cells(row[0], delimiter) if len(row) == 1 and delimiter in row[0] else row


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    taken: list[str] = []

    def remembered() -> Iterator[str]:
        length = 0
        for line in lines:
            length = len(line) + (length if taken else 0)
            if length > limits.RECORD_CHARACTERS:
                raise InvalidInput(
                    f"The row on line {number} is over the limit of {limits.RECORD_CHARACTERS:,} characters."
                    ' Look for a quote (") that is never closed.'
                )
            taken.append(line)
            yield line

    number = 1
    try:
        for row in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:
                # A stray quote within a line is harmless, but one left open would swallow the rows after it.
                list(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
            if len(row := _unfolded(row, delimiter)) > limits.COLUMNS:
                raise InvalidInput(f"Line {number} has over the limit of {limits.COLUMNS:,} columns.")
            yield f"line {number}", row
            number += len(taken)
            taken.clear()
    except csv.Error:
        raise InvalidInput(f'A quote (") on line {number} is never closed. Close or remove it.') from None


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    from openpyxl.utils.escape import unescape

    try:
        sheet.reset_dimensions()  # Some programs write a wrong size.
        for number, row in enumerate(islice(sheet.iter_rows(values_only=True), _LAST_EXCEL_ROW), 1):
            if row:
                # Excel writes a line break in a cell as _x000D_.
                cells = tuple(unescape(cell) if isinstance(cell, str) else cell for cell in row)
                if sum(len(cell) for cell in cells if isinstance(cell, str)) > limits.RECORD_CHARACTERS:
                    raise InvalidInput(f"Row {number} is over the limit of {limits.RECORD_CHARACTERS:,} characters.")
                yield f"row {number} of {sheet.title!r}", cells
    except InvalidInput:
        raise
    except Exception as error:
        raise _damaged_workbook(error) from None


def _damaged_workbook(error: Exception) -> InvalidInput:
    """openpyxl has no error type of its own: damage surfaces as whatever its parsing trips over."""
    return InvalidInput(f"It is not a readable Excel workbook ({values.text(str(error), 80)}). Save it again as .xlsx.")


def _header(rows: list[Row], headers: Headers) -> tuple[int, list[str]]:
    """The first row with all that is required, so that titles above it do no harm; failing that, the nearest miss."""
    candidates = [[values.text(cell) for cell in cells] for _, cells in rows]
    for place, names in enumerate(candidates):
        if not headers.lacking(headers.find(names)):
            return place, names
    return max(enumerate(candidates), key=lambda item: (len(headers.find(item[1])), any(item[1])), default=(0, []))


def _records(rows: Iterator[Row], headers: Headers, source: Source) -> Iterator[Record]:
    head = list(islice(rows, limits.HEADER_ROWS))
    place, names = _header(head, headers)
    headers.require(names, trust_links=True)
    columns: dict[str, int] = {}
    for column, name in enumerate(names):
        if name:
            columns.setdefault(name, column)
    for where, cells in chain(head[place + 1 :], rows):
        if not any(map(_is_filled, cells)) or (values.text(cells[0]) == names[0] and list(cells) == names):
            continue
        if isinstance(cells, list) and any(map(_is_filled, cells[len(names) :])):
            source.report.skip(TOO_MANY_CELLS, where)
            continue
        yield Record(where, {name: cells[column] if column < len(cells) else None for name, column in columns.items()})


def _is_filled(cell: Any) -> bool:
    return cell is not None and (not isinstance(cell, str) or bool(cell.strip(" \t\r\n\xa0\x1a\x00")))
