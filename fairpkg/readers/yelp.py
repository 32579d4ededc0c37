"""Yelp's records and attributes, as each release and its CSV conversions write them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from fairpkg.readers.fields import values
from fairpkg.readers.formats.source import Record

_KIND_BY_IDS = {(True, False): "business", (False, True): "user", (True, True): "review"}
_NESTING_HEADERS = ("attributes", "needs", "dietaryrestrictions", "dietary restrictions")


def only(kind: str, records: Iterator[Record]) -> Iterator[Record]:
    """Tidies Yelp's records, and keeps one kind, since its first release mixes them all. Other records pass."""
    for record in records:
        fields = dict(record.fields)
        own_kind = _KIND_BY_IDS.get(("business_id" in fields, "user_id" in fields))
        if own_kind is None:
            yield record
            continue
        if fields.get("type") == own_kind:
            if own_kind != kind:
                continue
            del fields["type"]
        yield record._replace(fields={header: _unquoted(value) for header, value in fields.items()})


def unpacked(fields: Mapping[str, Any], depth: int = 0) -> dict[str, Any]:
    """The fields, and what the attributes hold, under names such as "attributes.DietaryRestrictions.vegan"."""
    flat = dict(fields)
    for header, value in fields.items():
        if depth < 3 and (depth or header.lower().rpartition(".")[2] in _NESTING_HEADERS):
            inner = unpacked(_as_mapping(values.structure(value)), depth + 1)
            flat |= {f"{header}.{key}": part for key, part in inner.items()}
    return flat


def _unquoted(value: Any) -> Any:
    """Common conversions to CSV leave each text in a second pair of quotes, or as Python's b'...'."""
    if not (isinstance(value, str) and value.endswith(("'", '"'))):
        return value
    if value.startswith(("b'", 'b"')):
        literal = values.structure(f"({value})")
        return literal.decode(errors="replace") if isinstance(literal, bytes) else value
    return value[1:-1] if value[0] == value[-1] == '"' and value.count('"') == 2 else value


def _as_mapping(value: Any) -> dict[str, Any]:
    """One release has lists of "WheelchairAccessible: True"."""
    if isinstance(value, list):
        pairs = (re.split(":? ", item, maxsplit=1) for item in value if isinstance(item, str))
        return {pair[0]: pair[1] for pair in pairs if len(pair) == 2}
    return {key: part for key, part in value.items() if isinstance(key, str)} if isinstance(value, dict) else {}
