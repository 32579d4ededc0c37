"""Records from JSON of any size: lines, an array, or a wrapper such as a FeatureCollection.

The standard decoder does the parsing, since unlike streaming ones it takes the NaN that pandas users write.
"""

import json
import re
from collections.abc import Iterator
from typing import IO, Any

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.fields import positions, values
from fairpkg.readers.formats.source import Record, Source, flattened

_CHUNK = 1_000_000
_DECODER = json.JSONDecoder(strict=False)
# With comment lines, and the fence of JSON that was copied from a chat or a README.
_GAP = re.compile(r"(?:[\s,\x1e\x1a\ufeff]+|//[^\n]*\n|```\w*)*+")
_COLLECTIONS = ("features", "elements")
_RECORD_KEYS = frozenset({"name", "id", "geometry", "business_id", "user_id", "lat", "latitude"})


def json_objects(source: Source) -> Iterator[dict[str, Any]]:
    with source.text() as text:
        yield from objects(text)


def json_records(source: Source) -> Iterator[Record]:
    for number, item in enumerate(json_objects(source), 1):
        if values.keyword(item.get("type")) != "feature":
            yield Record(f"record {number}", flattened(item))
            continue
        properties = item.get("properties")
        fields = dict(properties) if isinstance(properties, dict) else {}
        if isinstance(tags := fields.get("tags"), dict):
            fields = {key: value for key, value in fields.items() if key != "tags"} | tags
        if item.get("id") is not None and fields.get("id") is None:
            fields["id"] = item["id"]
        yield Record(f"feature {number}", flattened(fields), positions.in_one_value(item.get("geometry")))


def objects(text: IO[str]) -> Iterator[dict[str, Any]]:
    stream = _Stream(text)
    while start := stream.peek():
        if start == "[":
            yield from (item for item in stream.items() if isinstance(item, dict))
        elif start != "{":
            raise stream.damaged()
        elif (whole := stream.value_if_small()) is not None:
            yield from _unwrap(whole)
        else:
            yield from stream.wrapped_items()


def check_remark(remark: Any) -> None:
    """Overpass reports a failure as a remark beside whatever it had found so far."""
    if remark:
        raise InvalidInput(f"The Overpass answer is incomplete: “{values.text(remark, 200)}”. Try a smaller area.")


def _unwrap(whole: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if not (_RECORD_KEYS.isdisjoint(whole) or _is_collection(whole)):
        yield whole
        return
    arrays = {key: member for key, member in whole.items() if isinstance(member, list)}
    lists = [arrays[key] for key in _COLLECTIONS if key in arrays]
    if lists := lists or [items for items in arrays.values() if items and isinstance(items[0], dict)]:
        check_remark(whole.get("remark"))
        yield from (item for items in lists for item in items if isinstance(item, dict))
    else:
        yield whole


def _is_collection(whole: dict[str, Any]) -> bool:
    """A collection may have a name of its own, and a venue a list of features such as "terrace"."""
    members = (whole.get(key) for key in _COLLECTIONS)
    has_objects = any(isinstance(items, list) and items and isinstance(items[0], dict) for items in members)
    return has_objects or whole.get("type") == "FeatureCollection"


class _Stream:
    def __init__(self, text: IO[str]) -> None:
        self._text, self._buffer = text, ""
        self._at = self._lines_before = self._characters_before = 0

    @property
    def _offset(self) -> int:
        return self._characters_before + self._at

    def peek(self) -> str:
        """The next character after any spaces and commas; empty at the end."""
        while True:
            gap = _GAP.match(self._buffer, self._at)
            self._at = gap.end() if gap else self._at
            if len(self._buffer) - self._at >= _CHUNK // 2 or not self._read(_CHUNK):
                return self._buffer[self._at : self._at + 1]

    def value_if_small(self) -> Any:
        start = self._at
        try:
            value = self._decode()
        except json.JSONDecodeError:
            return None
        if self._at - start <= limits.RECORD_CHARACTERS:
            return value
        self._at = start
        return None

    def items(self) -> Iterator[Any]:
        self._at += 1
        while self.peek() != "]":
            yield self._value()
        self._at += 1

    def wrapped_items(self) -> Iterator[dict[str, Any]]:
        """The items of a large object's arrays, or the object itself if those hold no objects."""
        self._at += 1
        rest: dict[str, Any] = {}
        is_wrapper, start = False, self._offset
        while self.peek() != "}":
            key = self._value()
            if not isinstance(key, str) or self.peek() != ":":
                raise self.damaged()
            self._at += 1
            if self.peek() == "[":
                rest[key] = []
                for item in self.items():
                    if isinstance(item, dict):
                        is_wrapper = True
                        yield item
                    elif len(rest[key]) < limits.LIST_ITEMS:
                        rest[key].append(item)
                    if not is_wrapper:
                        _check_length(self._offset - start)
            else:
                rest[key] = self._value()
            if not is_wrapper:
                _check_length(self._offset - start)
        self._at += 1
        check_remark(rest.get("remark"))
        if not is_wrapper:
            yield from _unwrap(rest)

    def damaged(self, at: int | None = None) -> InvalidInput:
        line = self._lines_before + self._buffer.count("\n", 0, self._at if at is None else at) + 1
        return InvalidInput(f"Its JSON is broken or cut short at line {line}. Mend it there, or export it again.")

    def _value(self) -> Any:
        start = self._offset
        while True:
            try:
                value = self._decode()
                _check_length(self._offset - start)
                return value
            except json.JSONDecodeError as error:
                pending = len(self._buffer) - self._at
                ran_out = error.msg.startswith("Unterminated") or error.pos > len(self._buffer) - 20
                if ran_out:
                    _check_length(pending)
                if not (ran_out and self._read(max(pending, _CHUNK))):
                    raise self.damaged(error.pos) from None

    def _decode(self) -> Any:
        too_deep = f"Its JSON is nested deeper than the limit of {limits.NESTING} levels."
        try:
            value, end = _DECODER.raw_decode(self._buffer, self._at)
        except RecursionError:
            raise InvalidInput(too_deep) from None
        except json.JSONDecodeError:
            raise
        except ValueError:  # a number with thousands of digits
            raise self.damaged() from None
        brackets = self._buffer.count("[", self._at, end) + self._buffer.count("{", self._at, end)
        if brackets > limits.NESTING and _depth(value) > limits.NESTING:
            raise InvalidInput(too_deep)
        self._at = end
        return value

    def _read(self, size: int) -> bool:
        if more := self._text.read(size):
            self._lines_before += self._buffer.count("\n", 0, self._at)
            self._characters_before += self._at
            self._buffer, self._at = self._buffer[self._at :] + more, 0
        return bool(more)


def _check_length(characters: int) -> None:
    if characters > limits.RECORD_CHARACTERS:
        raise InvalidInput(f"A record is over the limit of {limits.RECORD_CHARACTERS:,} characters.")


def _depth(value: Any) -> int:
    depth, level = 0, [value]
    while level := [part for part in level if isinstance(part, list | dict)]:
        depth += 1
        level = [child for part in level for child in (part.values() if isinstance(part, dict) else part)]
    return depth
