"""Typed times, placed on the calendar in the place's own time zone."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from bot.errors import Refusal
from bot.parsing.time_phrase import EVENING, WEEKDAYS, Phrase, Unreadable, read_duration, read_phrase
from bot.parsing.words import tidy
from fairpkg.hours import after

FURTHEST = timedelta(days=366)

_EARLIEST_BARE_HOUR = timedelta(hours=8)  # "19h" is a time of day, but "2 h" is hardly one.
_WHEN_HINT = "Try fri 19:00, tomorrow 7pm or 24 Dec 18:00."
_DEADLINE_HINT = "Try 30 min, 2 h or 18:00."


def parse_when(text: str, now: datetime) -> datetime:
    """The next moment that fits the text, in the zone of `now`, and never before it."""
    words = tidy(text, f"When is the outing? {_WHEN_HINT}").lower()
    length = read_duration(words)
    if length and length < _EARLIEST_BARE_HOUR:
        raise Refusal(f"For a time from now, type: in {words}. Or give the time of day, such as 19:00.")
    return _moment(words, now, _WHEN_HINT)


def parse_deadline(text: str, now: datetime) -> datetime:
    """Like `parse_when`, but a bare length ("30 min") counts from now, and now itself is too soon."""
    words = tidy(text, f"By when should everyone rate? {_DEADLINE_HINT}").lower()
    length = read_duration(words.removeprefix("in "))
    moment = _moment(words, now, _DEADLINE_HINT) if length is None else _from_now(length, now, _DEADLINE_HINT)
    if moment.timestamp() <= now.timestamp():
        raise Refusal(f"A deadline must leave some time to rate. {_DEADLINE_HINT}")
    return moment


def _moment(text: str, now: datetime, hint: str) -> datetime:
    if text.rstrip(".!") in ("now", "right now", "asap"):
        return now
    length = read_duration(text.removeprefix("in ")) if text.startswith("in ") else None
    # "in 3 days" names a day, as "tomorrow" does, and not this minute of it.
    if length is not None and not text.endswith(("day", "days", "week", "weeks")):
        return _from_now(length, now, hint)
    try:
        phrase = read_phrase(text)
    except Unreadable:
        raise Refusal(f"I couldn't read that time. {hint}") from None
    moment = _place(phrase, now, hint)
    _check_reach(moment.date() - now.date(), hint)
    return moment


def _from_now(length: timedelta, now: datetime, hint: str) -> datetime:
    _check_reach(length, hint)
    return after(now, length / timedelta(minutes=1))


def _check_reach(length: timedelta, hint: str) -> None:
    if length > FURTHEST:
        raise Refusal(f"I can plan up to a year ahead. {hint}")


def _place(phrase: Phrase, now: datetime, hint: str) -> datetime:
    this_minute = now.replace(second=0, microsecond=0)
    clock = timedelta(hours=EVENING if phrase.hour is None else phrase.hour, minutes=phrase.minute)
    for day in _days(phrase, now, hint):
        _check_reach(day - now.date(), hint)
        if day < now.date() - timedelta(1):
            continue
        if phrase.weekday not in (None, day.weekday()):
            raise Refusal(f"{day.day} {day:%b %Y} is a {WEEKDAYS[day.weekday()].title()}. Give the date or the day.")
        wall = datetime.combine(day, time(), now.tzinfo) + clock
        if after(wall, 0).time() != wall.time() and wall > this_minute:
            raise Refusal(f"The clocks skip {wall:%H:%M} on {wall.day} {wall:%b}. Try {after(wall, 0):%H:%M}.")
        for moment in (wall, wall.replace(fold=1)):  # When the clocks go back, an hour comes twice.
            if moment.timestamp() >= this_minute.timestamp() and after(moment, 0).time() == wall.time():
                return moment if moment.timestamp() > now.timestamp() else now
        if phrase.hour is None and day == now.date() and (phrase.days_ahead == 0 or phrase.day):
            return now  # "tonight", said after the evening has begun
    raise Refusal(f"That time has passed: it is {now:%H:%M} on {now.day} {now:%b} there. {hint}")


def _days(phrase: Phrase, now: datetime, hint: str) -> list[date]:
    """The days that the phrase can mean, earliest first."""
    today = now.date()
    if phrase.day is not None:
        dates = list(_dates(phrase, phrase.day, today))
        if not dates:
            raise Refusal(f"That date is not on the calendar. {hint}")
        # Today's date at an hour gone by is a slip, not a plan for next year.
        day = next((day for day in dates if day >= today), dates[0])
        if phrase.days_ahead not in (None, (day - today).days):
            raise Refusal(f"That names two different days. {hint}")
        return [day]
    if phrase.days_ahead is not None:
        # Past midnight, "tonight at 2" is still the night that began yesterday.
        still_last_night = phrase.days_ahead == 0 and (phrase.hour or 0) >= 24 and now.hour < 5
        return [today - timedelta(1)] * still_last_night + [today + timedelta(phrase.days_ahead)]
    week = (today + timedelta(ahead) for ahead in range(1 if phrase.not_today else -1, 8))
    return [day for day in week if phrase.weekday in (None, day.weekday())]


def _dates(phrase: Phrase, day: int, today: date) -> Iterator[date]:
    # A 29 February can be eight years off.
    for year in range(today.year, today.year + 9) if phrase.year is None else [phrase.year]:
        for month in range(1, 13) if phrase.month is None else [phrase.month]:
            with suppress(ValueError):
                yield date(year, month, day)
