"""Whether a venue is open, by its own hours or by those that its kind usually keeps.

Hours are wall-clock times, so every moment given here must be in the venue's own time zone.
"""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache

from fairpkg.hours.days import CLOSED, OPEN, UNKNOWN, day_runs
from fairpkg.hours.public_holidays import public_holiday
from fairpkg.hours.syntax import DAY, read_rules
from fairpkg.hours.usual import is_canteen, usual_hours
from fairpkg.venue import Venue

__all__ = [
    "CLOSED",
    "OPEN",
    "UNKNOWN",
    "after",
    "closes_at",
    "expected_timeline",
    "is_canteen",
    "is_open",
    "is_readable",
    "public_holiday",
    "timeline",
    "usual_timeline",
]

_MINUTE = timedelta(minutes=1)
_SUN = re.compile("sunrise|sunset|dawn|dusk", re.IGNORECASE)


def is_readable(hours: str | None) -> bool:
    """Whether a text can be read as opening hours, or starts with some."""
    return bool(hours and read_rules(hours))


def is_open(venue: Venue, moment: datetime) -> bool | None:
    """None if the hours are missing, unreadable, or leave that moment in doubt."""
    return {OPEN: True, CLOSED: False}.get(timeline(venue, moment, 1))


def timeline(venue: Venue, start: datetime, minutes: int) -> bytes:
    """One of `OPEN`, `CLOSED` and `UNKNOWN` for each minute that elapses from `start`."""
    return _timeline(venue.opening_hours, venue, start, minutes)


def usual_timeline(venue: Venue, start: datetime, minutes: int, role: str | None = None) -> bytes:
    """The same by the usual hours of the venue's kind, or of the category `role` that it fills in a plan."""
    return _timeline(usual_hours(venue, role), venue, start, minutes)


def expected_timeline(venue: Venue, start: datetime, minutes: int, role: str | None = None) -> bytes:
    """Like `timeline`, but a minute that is in doubt counts as `CLOSED` if it lies outside the usual hours."""
    own = timeline(venue, start, minutes)
    if UNKNOWN not in own:
        return own
    usual = usual_timeline(venue, start, minutes, role).replace(OPEN, UNKNOWN)
    return re.sub(rb"\?+", lambda run: usual[run.start() : run.end()], own)


def closes_at(venue: Venue, moment: datetime) -> datetime | None:
    """When a venue that is open at that moment closes. None unless it is known to do so within 24 hours."""
    states = timeline(venue, moment, DAY)
    rest = states.lstrip(OPEN)
    if not (states.startswith(OPEN) and rest.startswith(CLOSED)):
        return None
    return after(moment.replace(second=0, microsecond=0), DAY - len(rest))


def after(start: datetime, minutes: float) -> datetime:
    """The moment that many minutes later. Plain addition would be off by an hour across a clock change."""
    if start.tzinfo is None:
        return start + minutes * _MINUTE
    return (start.astimezone(UTC) + minutes * _MINUTE).astimezone(start.tzinfo)


def _timeline(hours: str | None, venue: Venue, start: datetime, minutes: int) -> bytes:
    if not hours:
        return UNKNOWN * minutes
    # Only the sun needs a position; without one, venues with the same hours share a cache entry.
    position = (round(venue.latitude, 1), round(venue.longitude, 1)) if _SUN.search(hours) else None
    return b"".join(
        b"".join(state * length for state, length in day_runs(hours, day, start.tzinfo, position))[first:last]
        for day, first, last in _clock_spans(start.replace(second=0, microsecond=0), start.fold, start.tzinfo, minutes)
    )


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
