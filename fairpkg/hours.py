"""Whether a venue is open, by its hours in OpenStreetMap's syntax.

Hours are wall-clock times, so every moment given here must be in the venue's own time zone.
"""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any
from zoneinfo import ZoneInfo

from opening_hours import OpeningHours, State, UnknownCountryError  # type: ignore[attr-defined]

from fairpkg.venue import Venue

OPEN, CLOSED, UNKNOWN = b"o", b"c", b"?"

_MINUTE = timedelta(minutes=1)
_DAY_MINUTES = 24 * 60
_LONGEST_EXPRESSION = 1000
_OPEN_END_HOURS = 4

_SUN = re.compile("sunrise|sunset|dawn|dusk", re.IGNORECASE)
_OPEN_END = re.compile(r"(-\s*)?(\d\d?):(\d\d)\s*\+")
_DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()  # noqa: SIM905
_DAY = "(?:Mo|Tu|We|Th|Fr|Sa|Su|PH)"
# Slips of the pen that have one reading.
_MENDS = (
    ("[–—]", "-"),
    *((rf"(?i)\b(?:{name}|{name[:3]})\b", name[:2]) for name in _DAY_NAMES),
    (r"\s*-\s*", "-"),
    (rf"(?<=[\d+]),(?={_DAY})", ", "),
    (rf"\b({_DAY})(?=\d)", r"\1 "),
)

Runs = tuple[tuple[bytes, int], ...]


def is_open(venue: Venue, moment: datetime) -> bool | None:
    """None if the hours are missing, unreadable, or leave that moment in doubt."""
    return {OPEN: True, CLOSED: False}.get(timeline(venue, moment, 1))


def timeline(venue: Venue, start: datetime, minutes: int) -> bytes:
    """One of `OPEN`, `CLOSED` and `UNKNOWN` for each minute that elapses from `start`."""
    hours = venue.opening_hours
    if not hours or len(hours) > _LONGEST_EXPRESSION:
        return UNKNOWN * minutes
    # Only the sun needs a position; without one, venues with the same hours share a cache entry.
    position = (round(venue.latitude, 1), round(venue.longitude, 1)) if _SUN.search(hours) else None
    return b"".join(
        b"".join(state * length for state, length in _day(hours, day, start.tzinfo, position))[first:last]
        for day, first, last in _clock_spans(start.replace(second=0, microsecond=0), start.fold, start.tzinfo, minutes)
    )


def after(start: datetime, minutes: float) -> datetime:
    """The moment that many minutes later. Plain addition would be off by an hour across a clock change."""
    if start.tzinfo is None:
        return start + minutes * _MINUTE
    return (start.astimezone(UTC) + minutes * _MINUTE).astimezone(start.tzinfo)


@lru_cache(maxsize=256)
def _clock_spans(start: datetime, _fold: int, _zone: tzinfo | None, minutes: int) -> list[tuple[date, int, int]]:
    """The stretches of the wall clock that those minutes cover, as (day, first minute, end minute).

    Datetimes that differ in fold or zone can compare equal, so both are part of the cache's key.
    """
    spans: list[tuple[date, int, int]] = []
    for elapsed in range(minutes):
        moment = after(start, elapsed)
        day, minute = moment.date(), moment.hour * 60 + moment.minute
        follows_on = spans and spans[-1][0] == day and spans[-1][2] == minute
        spans.append((day, spans.pop()[1] if follows_on else minute, minute + 1))
    return spans


@lru_cache(maxsize=16384)
def _day(hours: str, day: date, zone: tzinfo | None, position: tuple[float, float] | None) -> Runs:
    """A day's states on the wall clock, as (state, minutes) runs."""
    states = _evaluate(hours, day, zone, position)
    if _OPEN_END.search(hours):
        # The library closes an open end ("18:00+") at once, or at midnight. The truth is that nobody knows.
        longer = _evaluate(_OPEN_END.sub(_lengthen, hours), day, zone, position)
        states = bytes(a if a == b or a != CLOSED[0] else UNKNOWN[0] for a, b in zip(states, longer, strict=True))
    return tuple((run[:1], len(run)) for run in re.findall(rb"o+|c+|\?+", states))


def _lengthen(open_end: re.Match[str]) -> str:
    dash, hour, minute = open_end.groups()
    if dash:
        return f"-{int(hour) + _OPEN_END_HOURS:02}:{minute}"
    return f"{hour}:{minute}-{max(int(hour), 24) + _OPEN_END_HOURS}:00"


def _evaluate(hours: str, day: date, zone: tzinfo | None, position: tuple[float, float] | None) -> bytes:
    midnight = datetime.combine(day, time())
    states = bytearray(UNKNOWN * _DAY_MINUTES)
    try:
        for begin, end, state, comment in _parse(hours, zone, position).intervals(midnight, midnight + timedelta(1)):
            first, last = ((edge.replace(tzinfo=None) - midnight) // _MINUTE for edge in (begin, end))
            first, last = max(first, 0), min(last, _DAY_MINUTES)
            if state == State.CLOSED:
                states[first:last] = CLOSED * (last - first)
            # By the specification a bare comment ("by appointment") means unknown; the library says open.
            elif state == State.OPEN and (not comment or f'open "{comment}"' in hours):
                states[first:last] = OPEN * (last - first)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A Rust panic is no Exception, and its class cannot be imported.
        return UNKNOWN * _DAY_MINUTES
    return bytes(states)


def _parse(hours: str, zone: tzinfo | None, position: tuple[float, float] | None) -> OpeningHours:
    for slip, mended in _MENDS:
        hours = re.sub(slip, mended, hours)
    if not isinstance(zone, ZoneInfo):
        return OpeningHours(hours)
    # The library's own way to find the country, for public holidays, costs 100 MB.
    options: dict[str, Any] = {"auto_country": False}
    if position:
        options |= {"timezone": zone, "coords": position}
    try:
        return OpeningHours(hours, country=_countries().get(zone.key), **options)
    except UnknownCountryError:
        return OpeningHours(hours, **options)


@cache
def _countries() -> dict[str, str]:
    """The country code of each time zone."""
    lines = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
