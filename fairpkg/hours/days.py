"""Applies the rules of an opening-hours value to one day on the wall clock."""

import re
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from opening_hours import OpeningHours, State

from fairpkg.hours.public_holidays import public_holiday
from fairpkg.hours.syntax import DAY, IsHoliday, Rule, Span, Time, read_rules, selects

OPEN, CLOSED, UNKNOWN = b"o", b"c", b"?"
# Closed by a rule with times, which also ends the night before.
_SHUT = b"x"

Position = tuple[float, float]
Runs = tuple[tuple[bytes, int], ...]


@lru_cache(maxsize=16384)
def day_runs(hours: str, day: date, zone: tzinfo | None, position: Position | None) -> Runs:
    """A day's states, as (state, minutes) runs. Only hours that follow the sun need a position."""
    rules = read_rules(hours)
    if not rules:
        return ((UNKNOWN, DAY),)

    def states(in_school_holidays: bool) -> bytes:
        def is_holiday(kind: str, when: date) -> bool:
            if kind == "sh":
                return in_school_holidays
            return isinstance(zone, ZoneInfo) and public_holiday(when, zone) is not None

        night = _day_and_night(rules, day - timedelta(1), is_holiday, zone, position)[DAY:]
        today = _day_and_night(rules, day, is_holiday, zone, position)[:DAY]
        # The specification lets today's rule cut last night short at midnight. Those who write hours don't mean that.
        for run in re.finditer(rb"o+|\?+", night):
            _paint(today, *run.span(), run[0][:1], over=CLOSED + UNKNOWN)
        return bytes(today.replace(_SHUT, CLOSED))

    try:
        found = states(False)
        if re.search(r"(?i)\bsh\b", hours):  # We know no school's holidays.
            found = bytes(a if a == b else UNKNOWN[0] for a, b in zip(found, states(True), strict=True))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The sun may not rise that day, and a Rust panic is no Exception.
        return ((UNKNOWN, DAY),)
    return tuple((run[:1], len(run)) for run in re.findall(rb"o+|c+|\?+", found))


def _day_and_night(
    rules: tuple[Rule, ...], day: date, is_holiday: IsHoliday, zone: tzinfo | None, position: Position | None
) -> bytearray:
    """What the rules about one day say of it and of the 24 hours after it."""

    def minute(moment: Time) -> int:
        return max(0, moment.minutes + (_sun(moment.event, day, zone, position) if moment.event else 0))

    blank = CLOSED * 2 * DAY
    states, is_covered = bytearray(blank), False
    for index, rule in enumerate(rules):
        if (rule.days and not selects(rule.days, day, is_holiday)) or (rule.joint == "if no other" and is_covered):
            continue
        is_covered = is_covered or rule.joint != "doubt"
        spans = [(minute(span.start), minute(span.end), span) for span in rule.spans]
        spans = [(start, end if end > start else end + DAY, span) for start, end, span in spans]
        if rule.joint == "doubt":
            states = states.replace(OPEN, UNKNOWN)
        elif rule.state == "closed":
            if rule.joint != "fall back":
                states = states if spans else bytearray(blank)
                for start, end, span in spans:
                    _paint(states, start, end + span.doubt, _SHUT)
        else:
            spans = spans or [(0, DAY, Span(Time(0), Time(DAY)))]
            # A rule without days adds to one with days, as in the reference evaluator.
            replaces = rule.joint == "replace" and bool(rule.days or not rules[index - 1].days)
            overlaps = any(OPEN in states[start:end] for start, end, _ in spans)
            if replaces or (rule.joint == "replace if overlapping" and overlaps):
                states = bytearray(blank)
            over = CLOSED + _SHUT + (b"" if rule.joint == "fall back" else OPEN + UNKNOWN)
            for start, end, span in spans:
                _paint(states, start, end, OPEN if rule.state == "open" and span.is_sure else UNKNOWN, over)
                _paint(states, end, end + span.doubt, UNKNOWN, over=CLOSED)
    return states


def _paint(states: bytearray, start: int, end: int, state: bytes, over: bytes = OPEN + CLOSED + UNKNOWN) -> None:
    states[start:end] = states[start:end].translate(bytes.maketrans(over, state * len(over)))


def _sun(event: str, day: date, zone: tzinfo | None, position: Position | None) -> int:
    """The minute of sunrise, sunset, dawn or dusk. Without a time zone the library takes a typical one."""
    hours = OpeningHours(f"{event}-24:00")
    if isinstance(zone, ZoneInfo) and position:
        # The library's own way to find the country costs 100 MB.
        hours = OpeningHours(f"{event}-24:00", timezone=zone, coords=position, auto_country=False)
    midnight = datetime.combine(day, time())
    starts = [start for start, _, state, _ in hours.intervals(midnight, midnight + timedelta(1)) if state == State.OPEN]
    return 60 * starts[-1].hour + starts[-1].minute
