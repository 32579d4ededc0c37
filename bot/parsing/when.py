"""The time of an outing, the times of a vote and a deadline, placed on the calendar in the place's own time zone."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple, TypeVar

from bot.errors import Refusal
from bot.parsing.time_phrase import (
    DAYS_AHEAD,
    EVENING,
    MONTH,
    USUAL_HOURS,
    Phrase,
    TwoReadings,
    Unreadable,
    read_duration,
    read_phrase,
)
from bot.parsing.vocabulary import MAX_LENGTH, WEEKDAYS, meaning, tidy, translations
from bot.render import typed
from bot.render.language import ENGLISH, current_language
from fairpkg.hours import after

MAX_TIMES = 6

T = TypeVar("T")
# A length counts from now.
Option = Phrase | timedelta

_FURTHEST = timedelta(days=366)
_SMALL_HOURS_END = 5
_EARLIEST_EVENING = 4
_FIRST_MORNING_HOUR = 8  # Nobody means dawn by "fri 7".
_EARLIEST_BARE_HOUR = 8  # "19h" is a time of day, but "2 h" is hardly one.
_HOURS_OR_CLOCK = re.compile(r"(\d\d?) ?h ?([0-5]\d)?")
_DAY_WORD = "|".join((*WEEKDAYS, *DAYS_AHEAD))
_OR = re.compile(rf" ?(?:,? ?\b(?:or|and)\b|[;|&]|(?<!\d)/|/(?!\d)|(?<=:\d\d)/) ?|(?<=day) (?={'|'.join(WEEKDAYS)})")
_HYPHENED = re.compile(r"([^\W\d]+)\.?-([^\W\d]+)")
_SPAN_OF_DAYS = re.compile(r"({0}) (?:[-–]|to) (?:on )?({0})".format("|".join(WEEKDAYS)))
_SUNDAY_AFTER_ALL = re.compile(r"(day (?:or|and|to|[/&–]) )roughly")  # "Sa oder So um 8"
_ORDINAL = r"\d\d?(?: ?(?:st|nd|rd|th)|\.)?"
_DAYS_THEN_MONTH = re.compile(rf"(?<![\d:.h])({_ORDINAL})(?=(?:(?: ?,| or) (?:on )?{_ORDINAL})+ {MONTH})")
_MONTH_THEN_DAYS = re.compile(rf"(\b{MONTH} {_ORDINAL}) or (?={_ORDINAL}(?: or |$| at ))")


class TypedTime(NamedTuple):
    """`words` are the word lists' own. It offers so many `options`, on so many `weekdays`. `hour` is as typed."""

    words: str
    options: int
    weekdays: int
    has_day: bool
    hour: int | None


def parse_when(text: str, now: datetime, usual_hour: int | None = None) -> datetime:
    """The next moment that fits the text, in the zone of `now`, and never before it.

    A day with no hour starts at `usual_hour`, which also tells whether "8:30" is morning or evening.
    """
    calendar = _Calendar(now, "when", usual_hour)
    return _moment(_read(text, "when", lambda words: _option(words, now.date(), "when")), calendar)


def parse_times(text: str, now: datetime, usual_hour: int | None = None) -> list[datetime]:
    """Like `parse_when`, for one time or several: "thu or fri at 8". Earliest first, each once."""
    calendar = _Calendar(now, "when", usual_hour)
    options = _read(text, "when", lambda words: _options(words, now.date()))
    moments = sorted({_moment(option, calendar) for option in options})
    if len(moments) > MAX_TIMES:
        raise Refusal(typed.too_many_times(MAX_TIMES))
    return moments


def parse_deadline(text: str, now: datetime) -> datetime:
    """Like `parse_when`, but a bare length ("30 min") counts from now, and now itself is too soon."""

    def read(words: str) -> Option:
        if re.fullmatch(r"\d{1,3}|\d[.,]\d", words):
            raise Refusal(typed.which_time_unit("deadline"))
        if short := re.fullmatch(r"([0-3]):([0-5]\d)", words):
            hour, minute = int(short[1]), int(short[2])
            raise Refusal(typed.length_or_time(hour * 60 + minute, hour and hour + 12, minute, "deadline"))
        clock = _HOURS_OR_CLOCK.fullmatch(words)
        if clock and _EARLIEST_BARE_HOUR <= int(clock[1]) < 24:
            if clock[2]:
                return read_phrase(words, now.date())
            if " " not in text.strip() or current_language() != ENGLISH:
                raise Refusal(typed.length_or_time(int(clock[1]) * 60, int(clock[1]), 0, "deadline"))
        length = read_duration(words.removeprefix("in "))
        return _option(words, now.date(), "deadline") if length is None else length

    moment = _moment(_read(text, "deadline", read), _Calendar(now, "deadline"))
    if moment.timestamp() <= now.timestamp():
        raise Refusal(typed.deadline_too_soon())
    return moment


def read_time(text: str) -> TypedTime | None:
    """What the text says if it is about a time, even one that would be asked about."""
    for words in translations(_HYPHENED.sub(_days_apart, text), "time") if len(text) <= MAX_LENGTH else ():
        with suppress(Unreadable):
            options: list[Option] = [timedelta()]
            with suppress(Refusal, TwoReadings):
                options = _options(words, date.min)
            phrases = [option for option in options if isinstance(option, Phrase)]
            weekdays = {phrase.weekday for phrase in phrases} - {None}
            has_day, hour = any(phrase.names_a_day for phrase in phrases), phrases[0].hour if phrases else None
            return TypedTime(words, len(options), len(weekdays), has_day, hour)
    return None


def _read(text: str, command: str, reader: Callable[[str], T]) -> T:
    for words in translations(_HYPHENED.sub(_days_apart, tidy(text, typed.which_time(command))), "time"):
        try:
            return reader(words)
        except TwoReadings as doubt:
            raise Refusal(typed.two_readings(doubt.args[0], doubt.args[1], command)) from None
        except Unreadable:
            continue
    raise Refusal(typed.unreadable_time(command))


def _days_apart(pair: re.Match[str]) -> str:
    """Keeps the dash of "thu-sat", which the word lists would pass over."""
    return f"{pair[1]} – {pair[2]}" if {meaning(word, "time") for word in pair.groups()} <= set(WEEKDAYS) else pair[0]


def _each_day(span: re.Match[str]) -> str:
    first, last = map(WEEKDAYS.index, span.groups())
    return " or ".join(WEEKDAYS[(first + ahead) % 7] for ahead in range((last - first) % 7 + 1))


def _moment(option: Option, calendar: "_Calendar") -> datetime:
    if isinstance(option, Phrase):
        return calendar.place(option)
    return calendar.from_now(option) if option else calendar.now


def _option(words: str, today: date, command: str) -> Option:
    words = words.strip(" ,!?¿¡")
    if words in ("now", "today now"):
        return timedelta()
    if re.fullmatch(r"in [\d.,]+", words):
        raise Refusal(typed.which_time_unit(command))
    length = read_duration(words.removeprefix("in "))
    if length is not None and words.startswith("in "):
        # "in 3 days" names a day, as "tomorrow" does, and not this minute of it.
        return Phrase(days_ahead=length.days) if words.endswith(("days", "weeks")) and not length.seconds else length
    if length and length < timedelta(hours=_EARLIEST_BARE_HOUR):
        hours, minutes = divmod(max(length.seconds // 60, 1), 60)
        raise Refusal(typed.length_or_time(hours * 60 + minutes, hours + 12 if hours else 19, minutes, command))
    if re.search(r"\bin [\d.,/⁄ ]+(?:h\b|hours|$)|(?:^|\bin )\d ?(?:-|to) ?\d+ (?:h|hours)$", words):
        raise Unreadable  # "tomorrow in 2 hours" and "2-3 hours" are no clock times.
    return read_phrase(words, today)


def _options(words: str, today: date) -> list[Option]:
    words = _SPAN_OF_DAYS.sub(_each_day, _SUNDAY_AFTER_ALL.sub(r"\1sunday at", words))
    with suppress(Unreadable):
        if not re.search(rf"(?:{_DAY_WORD}).*,.*(?:{_DAY_WORD})", words):
            return [_option(words, today, "when")]
    words = _DAYS_THEN_MONTH.sub(r"\1 \g<month>", words)
    for _ in range(MAX_TIMES):
        words = _MONTH_THEN_DAYS.sub(r"\1 or \g<month> ", words)
    options = [option for piece in _OR.split(words) for option in _between_commas(piece.split(","), today)]
    phrases = [option for option in options if isinstance(option, Phrase)]
    return [_completed(option, phrases) if isinstance(option, Phrase) else option for option in options]


def _between_commas(parts: list[str], today: date) -> Iterator[Option]:
    """A comma parts two times only where it must: "thursday, 24 dec, 19:00" is one."""
    start = 0
    while start < len(parts):
        for end in range(len(parts), start, -1):
            words = ",".join(parts[start:end])
            if end == start + 1 or len(re.findall(_DAY_WORD, words)) < 2:
                with suppress(Unreadable):
                    yield _option(words, today, "when")
                    break
        else:
            raise Unreadable
        start = end


def _completed(phrase: Phrase, phrases: list[Phrase]) -> Phrase:
    """With what it leaves to its neighbours: the hour in "thu or fri at 8", and the day in "fri at 7 or 8"."""
    index = next(index for index, other in enumerate(phrases) if other is phrase)
    earlier, later = phrases[:index][::-1], phrases[index + 1 :]
    if phrase.hour is None and not phrase.part_of_day:
        timed = [other for other in later if other.hour is not None or other.part_of_day]
        if other := next(iter(timed or [other for other in earlier if other.hour is not None]), None):
            phrase = replace(other, **_day_of(phrase))
    elif phrase.hour is not None and not phrase.half and not phrase.part_of_day:
        last = phrases[-1]
        if not (phrase.names_a_day and last.names_a_day) and last.hour and phrase.hour <= last.hour < 12:
            phrase = replace(phrase, half=last.half, part_of_day=last.part_of_day)
    if not phrase.names_a_day and (other := next((other for other in earlier + later if other.names_a_day), None)):
        shared_part = phrase.part_of_day or (None if phrase.half else other.part_of_day)
        phrase = replace(phrase, part_of_day=shared_part, **_day_of(other))
    # "thu or fri next week" is two days of that week, but "fri or fri next week" is not.
    if phrase.weekday is not None and phrase.weeks_ahead is None:
        weeks = (other.weeks_ahead for other in later + earlier if other.weekday != phrase.weekday)
        phrase = replace(phrase, weeks_ahead=next(filter(None, weeks), None))
    return phrase


def _day_of(phrase: Phrase) -> dict[str, Any]:
    names = ("year", "month", "day", "weekday", "days_ahead", "weeks_ahead", "next_count", "nth", "months_ahead")
    return {name: getattr(phrase, name) for name in names}


@dataclass(frozen=True)
class _Calendar:
    """`command` is "when" or "deadline". `usual_hour` is when this kind of outing tends to start."""

    now: datetime
    command: str
    usual_hour: int | None = None

    def from_now(self, length: timedelta) -> datetime:
        self._check_reach(length)
        return after(self.now, length / timedelta(minutes=1))

    def place(self, phrase: Phrase) -> datetime:
        """The next moment that fits, never before now."""
        moment = self._next(phrase, self._usual(phrase) if phrase.hour is None else self._hour(phrase, phrase.hour))
        self._check_reach(moment.date() - self.now.date())
        return moment

    def _usual(self, phrase: Phrase) -> int:
        usual = EVENING if self.usual_hour is None else self.usual_hour
        said = USUAL_HOURS.get(phrase.part_of_day or "", usual)
        return usual if said == EVENING and usual > USUAL_HOURS["afterwork"] else said

    def _hour(self, phrase: Phrase, hour: int) -> int:
        """On the 24-hour clock. It can pass 23: "friday night at 1" is hour 25 of Friday."""
        part = phrase.part_of_day
        if phrase.half:
            hour = hour % 12 + (12 if phrase.half == "p" else 0)
            return hour + 24 if part in ("night", "evening", "dinner") and hour < _SMALL_HOURS_END else hour
        if hour > 12:
            return hour
        if part == "night" or (part == "evening" and hour < _EARLIEST_EVENING):
            return hour + (24 if hour < _SMALL_HOURS_END else 12)
        if part in ("morning", "breakfast"):
            return hour
        if part in ("brunch", "lunch"):
            return hour + 12 if hour < _SMALL_HOURS_END else hour
        if hour == 12:
            return 24 if part == "evening" else 12
        return hour + 12 if part or hour < _FIRST_MORNING_HOUR else self._morning_or_evening(phrase, hour)

    def _morning_or_evening(self, phrase: Phrase, hour: int) -> int:
        """For 8 to 11, which people use for both."""
        clock, present = (hour, phrase.minute), (self.now.hour, self.now.minute)
        only_evening_is_left = clock < present <= (hour + 12, phrase.minute)
        is_written_out = phrase.digital and hour >= 10
        in_morning: bool | None
        if is_written_out:
            in_morning = True
        elif self.command == "deadline":
            in_morning = None if phrase.names_a_day else not only_evening_is_left
        elif self.usual_hour is not None:
            in_morning = self.usual_hour <= hour + 6
        else:
            in_morning = False if hour < 10 or (only_evening_is_left and not phrase.names_a_day) else None
        if in_morning is None and phrase.days_ahead == 0 and only_evening_is_left:
            in_morning = False
        if in_morning is None or (in_morning and only_evening_is_left and not phrase.names_a_day):
            evening = self._next(phrase, hour + 12)
            raise Refusal(typed.morning_or_evening(self._next(phrase, hour), evening, self.command))
        return hour if in_morning else hour + 12

    def _next(self, phrase: Phrase, hour: int) -> datetime:
        now = self.now
        this_minute = now.replace(second=0, microsecond=0)
        for day in self._days(phrase, hour):
            if day < now.date() - timedelta(1):
                continue
            if phrase.weekday not in (None, day.weekday()):
                raise Refusal(typed.wrong_weekday(day))
            wall = datetime.combine(day, time(), now.tzinfo) + timedelta(hours=hour, minutes=phrase.minute)
            if after(wall, 0).time() != wall.time() and wall > this_minute:
                raise Refusal(typed.clocks_skip(wall, after(wall, 0)))
            for moment in (wall, wall.replace(fold=1)):  # When the clocks go back, an hour comes twice.
                if moment.timestamp() >= this_minute.timestamp() and after(moment, 0).time() == wall.time():
                    return moment if moment.timestamp() > now.timestamp() else now
            if phrase.hour is None and day == now.date() and self._is_under_way(phrase, hour):
                return now
        raise Refusal(typed.time_has_passed(now, self.command))

    def _is_under_way(self, phrase: Phrase, hour: int) -> bool:
        """As "tonight" is, once the evening has begun. A weekday then means next week's."""
        if phrase.weekday is not None and phrase.day is None and phrase.days_ahead is None:
            return False
        return phrase.part_of_day in (None, "dinner", "evening", "night") or self.now.hour < hour + 3

    def _days(self, phrase: Phrase, hour: int) -> list[date]:
        """The days that the phrase can mean, earliest first."""
        today = self.now.date()
        if phrase.day is not None:
            dates = list(_dates(phrase, phrase.day, today))
            if not dates:
                raise Refusal(typed.no_such_date(self.command))
            # Today's date at an hour gone by is a slip, not a plan for next year.
            day = next((day for day in dates if day >= today), dates[0])
            if phrase.days_ahead not in (None, (day - today).days):
                raise Refusal(typed.two_days(self.command))
            return [self._ahead((day - today).days)]
        if phrase.nth is not None:
            months = (day for day in _nth_weekdays(phrase, today) if day >= today)
            if not (days := [day for day in months if not phrase.months_ahead or day.month != today.month][:1]):
                raise Refusal(typed.no_such_date(self.command))
            return days
        if phrase.weeks_ahead is not None and phrase.weekday is not None:
            return [self._ahead(7 * phrase.weeks_ahead + phrase.weekday - today.weekday())]
        if phrase.days_ahead is not None:
            # Past midnight, "tonight at 2" is still the night that began yesterday.
            still_last_night = phrase.days_ahead == 0 and hour >= 24 and self.now.hour < _SMALL_HOURS_END
            return [today - timedelta(1)] * still_last_night + [self._ahead(phrase.days_ahead)]
        # Nobody calls today or tomorrow "next Friday".
        first = 2 + 7 * (phrase.next_count - 1)
        week = (today + timedelta(ahead) for ahead in (range(first, first + 7) if phrase.next_count else range(-1, 8)))
        return [day for day in week if phrase.weekday in (None, day.weekday())]

    def _ahead(self, days: int) -> date:
        self._check_reach(timedelta(min(days, timedelta.max.days)))
        return self.now.date() + timedelta(days)

    def _check_reach(self, length: timedelta) -> None:
        if length > _FURTHEST:
            raise Refusal(typed.too_far_ahead(self.command))


def _dates(phrase: Phrase, day: int, today: date) -> Iterator[date]:
    # A 29 February can be eight years off.
    for year in range(today.year, today.year + 9) if phrase.year is None else [phrase.year]:
        for month in range(1, 13) if phrase.month is None else [phrase.month]:
            with suppress(ValueError):
                yield date(year, month, day)


def _nth_weekdays(phrase: Phrase, today: date) -> Iterator[date]:
    for first in _dates(phrase, 1, today):
        days = (first + timedelta(ahead) for ahead in range(31))
        fitting = [day for day in days if (day.month, day.weekday()) == (first.month, phrase.weekday)]
        yield from fitting[-1:] if phrase.nth == -1 else fitting[(phrase.nth or 1) - 1 : phrase.nth]
