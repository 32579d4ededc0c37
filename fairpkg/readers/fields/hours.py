"""Opening hours in OpenStreetMap's syntax, from the ways that lists write them."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from functools import lru_cache
from itertools import chain
from typing import Any

from fairpkg.hours.syntax import DAY, LONGEST, WEEKDAY, Rule, read_rules, selects
from fairpkg.readers.fields import values

# Stands for hours that a file has and that could not be read, until they are counted.
UNREADABLE = "?"

_DEEPEST = 10
_A_MONDAY = date(2024, 1, 1)
_OSM_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_DAY_HEADER = re.compile(
    r"(?:(?:opening[_ ]|working[_ ])?hours[._ ])?"
    r"((?:mon|tues|wednes|thurs|fri|satur|sun)day)(?:[._ ](open|close|hours))?"
)
_ENDS = (("open", "opens", "start", "from"), ("close", "closes", "end", "to"))


def opening_hours(value: Any, fields: Mapping[str, Any]) -> str | None:
    """From a record's hours, or else from its columns for each weekday. A day that is not given is closed.

    One line of text is kept as it is. A list or a mapping that cannot be read gives `UNREADABLE`.
    """
    given = values.structure(value)
    if isinstance(given, str) and len(lines := given.strip().splitlines()) > 1:
        given = lines
    if not isinstance(given, list | dict):
        columns = ", ".join(_lines(_weekday_columns(fields)))
        by_day, text = _from_lines(columns) if columns else None, values.optional(given, LONGEST)
        return text if text and by_day in (None, UNREADABLE) else by_day
    return _from_lines(joined) if (joined := ", ".join(_lines(given))) else None


def _weekday_columns(fields: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    days: dict[str, dict[str, Any]] = {}
    for header, day, part in _day_headers(tuple(fields)):
        days.setdefault(day, {})[part] = fields[header]
    return days


@lru_cache(maxsize=1024)
def _day_headers(headers: tuple[str, ...]) -> list[tuple[str, str, str]]:
    return [(header, m[1], m[2] or "hours") for header in headers if (m := _DAY_HEADER.fullmatch(header.lower()))]


def _lines(value: Any, depth: int = 0) -> Iterator[str]:
    """A list or a mapping of hours as lines such as "Monday 9:00-17:00"."""
    if depth > _DEEPEST:
        yield UNREADABLE
    elif isinstance(value, list):
        yield from (line for item in value for line in _lines(item, depth + 1))
    elif isinstance(value, tuple):  # an entry of a Parquet map
        yield " ".join(_lines(list(value), depth + 1))
    elif not isinstance(value, dict):
        if line := values.optional(value, LONGEST) or (value.isoformat() if hasattr(value, "isoformat") else None):
            yield line.rstrip(",;")
    else:
        parts = {str(key).lower().replace("_", ""): part for key, part in value.items()}
        day = parts.pop("day", None) or parts.pop("dayofweek", "")
        days = ", ".join(name.rpartition("/")[2] for name in values.names(day))
        start, end = (next(_lines([parts.get(key) for key in keys], depth + 1), None) for keys in _ENDS)
        if worded := parts.get("weekdaytext") or parts.get("weekdaydescriptions") or parts.get("display"):
            yield from _lines(worded, depth + 1)
        elif start and end:
            yield f"{days} {start}-{end}"
        else:
            for key, part in parts.items():
                if key != "opennow" and (inner := ", ".join(_lines(part, depth + 1))):
                    yield f"{days} {inner}" if key in ("hours", "open") else f"{key} {inner}"


@lru_cache(maxsize=4096)
def _from_lines(text: str) -> str:
    """Plain weekly hours come out in OpenStreetMap's syntax. Others stay as written, if they can be read so."""
    text = re.sub(r"(?<=\d:\d\d):00\b", "", text)
    if re.search(r"\d:\d\b", text):  # Yelp's 24-hour clock: "9:0-2:0"
        text = re.sub(r"\b(\d\d?):(\d\d?)\b", lambda time: f"{time[1]:0>2}:{time[2]:0>2}", text)
    if not (rules := read_rules(text)):
        return UNREADABLE
    if not all(map(_is_plain, rules)):
        return text
    week: dict[str, list[str]] = {name: [] for name in _OSM_DAYS}
    for rule in rules:
        spans = [f"{_clock(span.start.minutes % DAY)}-{_clock(span.end.minutes % DAY or DAY)}" for span in rule.spans]
        for number, name in enumerate(_OSM_DAYS):
            if not rule.days or selects(rule.days, _A_MONDAY + timedelta(number), lambda *_: False):
                week[name] = week[name] + spans if spans and rule.joint == "add" else spans
    # After a semicolon, a day's rule would cancel the small hours of the night before.
    return ", ".join(f"{name} {','.join(spans)}" for name, spans in week.items() if spans) or text


def _is_plain(rule: Rule) -> bool:
    """Whether it gives fixed times, or a day off, for the same weekdays of every week."""
    return (
        rule.joint in ("add", "replace")
        and rule.state == ("open" if rule.spans else "closed")
        and not any(span.doubt or not span.is_sure or span.start.event or span.end.event for span in rule.spans)
        and all(
            days.dates is None and all(re.fullmatch(rf"{WEEKDAY}(-{WEEKDAY})*", day) for day in chain(*days.lists))
            for days in rule.days or ()
        )
    )


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
