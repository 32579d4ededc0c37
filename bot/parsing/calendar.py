"""Places what a typed time says on the calendar, in the place's own time zone."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from bot.errors import Refusal
from bot.parsing.time_phrase import EVENING, USUAL_HOURS, Phrase
from bot.render import typed
from fairpkg.hours import after

FURTHEST = timedelta(days=366)

_SMALL_HOURS_END = 5
_EARLIEST_EVENING = 4
_FIRST_MORNING_HOUR = 8  # Nobody means dawn by "fri 7".


@dataclass(frozen=True)
class Calendar:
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
        if length > FURTHEST:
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
