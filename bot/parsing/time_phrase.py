"""What a typed time says, before it is placed on the calendar. The text is in the word lists' own words."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from bot.parsing.vocabulary import MONTHS, WEEKDAYS, read_quantity
from bot.render.language import ENGLISH, current_language, locale

EVENING = 19
USUAL_HOURS = {"breakfast": 9, "morning": 10, "brunch": 11, "lunch": 12, "afternoon": 15, "afterwork": 17}
USUAL_HOURS |= {"dinner": EVENING, "evening": EVENING, "night": EVENING}
DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1}

_WEEKS_AHEAD = {"thisweek": 0, "nextweek": 1}
_NEXT = {"next": 1, "afternext": 2}
_BETWEEN = ("", "at", "roughly", "in", "-", "–")
_FIXED_HOURS = {"noon": 12, "midnight": 24}
_SECONDS_IN = {"s": 1, "m": 60, "min": 60, "h": 3600, "hours": 3600, "days": 86_400, "weeks": 7 * 86_400}
_LEAP_YEAR = 2028

_REWRITES = (
    (r"(?<![\d.:/-])(\d\d?),([0-5]\d)(?![\d.:])", r"\1:\2"),
    (r"[ ,@·~!?¿¡()]+|(?<=\d)-(?= |$)", " "),
    (r"(?<=\d) on$", "am"),
    (r"\bon (\d\d?)\.?(?!\S| (?:st|nd|rd|th)\b)", r"\1 th"),
    (r"\bon ", ""),
    (r"(\d\.\d\d?\.)(?=\d\d?:)", r"\1 "),
    (r"(?<=\d) ?(?:h|clock) ?([0-5]\d)(?: ?min)?\b(?![.:/]| ?(?:st|nd|rd|th|" + "|".join(MONTHS) + r")\b)", r"h\1"),
    (r"(?<=\d) ?(?:h|hours|clock)\b", "h"),
    (r"(?<=\d) (?=[ap]m\b)", ""),
)
_ALONE = r"(?<![\d:./-])"
_SPAN = re.compile(
    r"(?<!\S)(?P<start>(?P<first>\d\d?)(?:[:.]\d\d|h\d\d)?h?)(?P<half>[ap]m)?(?P<link> ?[-–—] ?| to (?:at )?)"
    r"(?:(?P<last>\d\d?)(?:[:.h]\d\d)?h?(?P<last_half>[ap]m)?|midnight|late)(?!\S)"
)
_SPOKEN = re.compile(r"(?<!\S)(\d\d?)h? (plus|minus) (\d\d?)(?!\d)(?: min)?h?")
_SPACED_MINUTES = re.compile(r"(?<!\S)(\d\d?) (00|15|30|45|[0-5]\d(?=[ap]m))(?![\d:.h])")
MONTH = rf"(?P<month>{'|'.join(MONTHS)})\b"
_DAY = r"(?P<day>\d\d?)(?: ?(?:st|nd|rd|th)\b|\.)?"
_YEAR = r"(?: (?P<year>20[2-9]\d)\b)?"
_DATES = (
    re.compile(rf"{_ALONE}(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:t|\b)"),
    re.compile(rf"{_ALONE}(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{{4}}|\d\d)?(?![\d:.])"),
    re.compile(rf"(?<![\d:./h-]){_DAY}[ -]*{MONTH}{_YEAR}"),
    re.compile(rf"\b{MONTH} ?{_DAY}(?![\d:h]|\.\d|[ap]m\b){_YEAR}"),
    re.compile(rf"{_ALONE}(?P<day>\d\d?) ?(?:st|nd|rd|th)\b"),
)
_NTH_WEEKDAY = re.compile(
    rf"(?:{_ALONE}(?P<nth>[1-5]) ?(?:st|nd|rd|th|\.)|last(?= \w+day (?:in )?(?:{'|'.join(MONTHS)}|month|nextmonth)))"
    rf"(?: th)? (?P<weekday>{'|'.join(WEEKDAYS)}|weekend)(?: (?:in )?(?:{MONTH}{_YEAR}|month|(?P<next>nextmonth)))?"
)
_SLASHED_DATE = re.compile(rf"{_ALONE}(\d\d?)(?:/|-(?=\d\d?-\d))(\d\d?)(?:[/-](\d{{4}}|\d\d))?(?![\d/])")
_WEEKDAY_AND_NUMBER = re.compile(r"day (\d\d?)\.?(?!\S| (?:00|15|30|45|to|[-–])(?:[ap]m)?(?!\S))")
_DOTTED_PAIR = re.compile(r"(\d\d?)\.(\d\d?)")
_CLOCK = re.compile(r"(\d\d?)(?:([:.h']?)(\d\d)(?::00)?)?(h?)(?:([ap])m)?")


class Unreadable(Exception):
    """The text is no time at all, so the caller's examples are the best help."""


class TwoReadings(Exception):
    """The text can mean either of `args`: dates, or a clock time as text."""


@dataclass
class Phrase:
    """Whatever was not said is None. `hour` is as typed: `half` is "a" or "p" only if the text settles it."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    weekday: int | None = None
    days_ahead: int | None = None
    weeks_ahead: int | None = None
    # 1 for "next friday", and 2 for the one after it.
    next_count: int = 0
    # Which such weekday of its month, from 1, or -1 for the last.
    nth: int | None = None
    months_ahead: int = 0
    part_of_day: str | None = None
    hour: int | None = None
    minute: int = 0
    half: str | None = None
    # Written as the 24-hour clock is: "10:30" or "10h", but not "10" or "half past 10".
    digital: bool = False

    @property
    def names_a_day(self) -> bool:
        return (self.day, self.weekday, self.days_ahead) != (None, None, None)


def read_duration(text: str) -> timedelta | None:
    """The length of "2 h", "1h30" or "1/2 hours"; None for other text."""
    text = re.sub(r"(\d ?(?:h|hours)) ?(?:plus |and )?(\d\d)(?: min)?$", r"\1 \2 min", text.rstrip(" .!?"))
    seconds = read_quantity("1 h" if text == "h" else text, _SECONDS_IN)
    # The cap keeps absurd lengths from overflowing; they are still far past any limit.
    return None if seconds is None else timedelta(seconds=min(round(seconds), 10**9))


def read_phrase(text: str, today: date) -> Phrase:
    """`today` only serves to tell which of two dates falls on a typed weekday."""
    phrase = Phrase()
    for habit, usual in _REWRITES:
        text = re.sub(habit, usual, text)
    if ahead := re.search(r"\bin (\d{1,9}) (days|weeks)\b", text):
        phrase.days_ahead = int(ahead[1]) * (7 if ahead[2] == "weeks" else 1)
        text = text.replace(ahead[0], " ", 1)
    weekday = next((WEEKDAYS.index(word) for word in text.split() if word in WEEKDAYS), None)
    text = _take_nth_weekday(text, phrase)
    text = _take_date(_SPOKEN.sub(_spoken_clock, text), phrase, weekday, today)
    text = _take_day_number(text, phrase, weekday, today)
    has_day = phrase.names_a_day or weekday is not None or any(word in text for word in DAYS_AHEAD)
    text = _SPAN.sub(lambda span: _start_of_span(span, has_day), _SPACED_MINUTES.sub(r"\1'\2", text))
    clocks = _take_words(text, phrase)
    if ahead and ahead[2] == "weeks" and phrase.weekday is not None:
        phrase.days_ahead, phrase.weeks_ahead = None, int(ahead[1])
    _take_dotted_date(clocks, phrase, today)
    if len(clocks) > 1 or (phrase.weekday is None and (phrase.weeks_ahead or (phrase.next_count and not phrase.day))):
        raise Unreadable
    if "roughly" in text and not (phrase.names_a_day or phrase.part_of_day):
        raise Unreadable
    if clocks:
        _set_clock(clocks[0], phrase)
    elif not phrase.names_a_day and not phrase.part_of_day:
        raise Unreadable
    return phrase


def _spoken_clock(found: re.Match[str]) -> str:
    """An apostrophe stands for the colon, since "half past 10" says nothing of the half of the day."""
    hour, minute = int(found[1]), int(found[3])
    if found[2] == "minus":
        hour, minute = hour - 1 or 12, 60 - minute
    return f"{hour}'{minute:02}"


def _start_of_span(span: re.Match[str], has_day: bool) -> str:
    """In "7-9pm" the start takes the end's half of the day, and in "10-2am" the other half."""
    first, last = int(span["first"]), int(span["last"] or 0)
    is_bare = span["last"] and span[0] == span["first"] + span["link"] + span["last"]
    could_be_date = is_bare and first > 12 >= last and (last > 6 or not has_day)
    could_be_minutes = span["start"] in ("5", "10", "20", "25") and "to" in span["link"] and 0 < last <= 12
    if last > 24 or could_be_date or (could_be_minutes and not span["half"] and current_language() == ENGLISH):
        raise Unreadable
    half = span["half"] or (span["last_half"] if first <= 12 else "") or ""
    if half and not span["half"] and first % 12 > last % 12:
        half = "pm" if half == "am" else "am"
    return span["start"] + half


def _take_nth_weekday(text: str, phrase: Phrase) -> str:
    """Notes "first friday of january", and returns the text with only its weekday."""
    if found := _NTH_WEEKDAY.search(text):
        phrase.nth, phrase.year = int(found["nth"] or -1), _year(found["year"])
        phrase.month = MONTHS.index(found["month"]) + 1 if found["month"] else None
        phrase.months_ahead = int(bool(found["next"]))
    return _NTH_WEEKDAY.sub(r"at \g<weekday> at", text, count=1)


def _take_date(text: str, phrase: Phrase, weekday: int | None, today: date) -> str:
    """Notes any date, and returns the rest of the text."""
    for pattern in _DATES:
        if found := pattern.search(text):
            parts = found.groupdict()
            phrase.day, phrase.year = int(parts["day"]), _year(parts.get("year"))
            if month := parts.get("month"):
                phrase.month = int(month) if month.isdecimal() else MONTHS.index(month) + 1
            return pattern.sub(" ", text, count=1)
    if found := _SLASHED_DATE.search(text):
        day, month = int(found[1]), int(found[2])
        if month > 12:
            day, month = month, day
        elif current_language() == ENGLISH and day != month and 0 < day <= 12 and month:
            low, high = sorted((day, month))
            fitting = [pair for pair in ((low, high), (high, low)) if _falls_on(*pair, weekday, today)]
            if len(fitting) != 1:
                raise TwoReadings(date(_LEAP_YEAR, high, low), date(_LEAP_YEAR, low, high))
            day, month = fitting[0]
        phrase.day, phrase.month, phrase.year = day, month, _year(found[3])
    return _SLASHED_DATE.sub(" ", text, count=1)


def _take_day_number(text: str, phrase: Phrase, weekday: int | None, today: date) -> str:
    """In "fri 18", the number is the date if that Friday is the 18th, or else the hour."""
    found = _WEEKDAY_AND_NUMBER.search(text)
    if not found or phrase.day is not None:
        return text
    number, rest = int(found[1]), text[: found.start(1)] + text[found.end() :]
    days = (today + timedelta(ahead) for ahead in range(31))
    day = next((day for day in days if day.day == number and day.weekday() == weekday), None)
    has_hour = re.search(r"\d|noon|midnight", rest)
    # English would say "the 8th", and "sat 19" comes to the same either way.
    if not day or (not has_hour and (number == EVENING or (number <= 12 and current_language() == ENGLISH))):
        return text
    if not has_hour and number < 24:
        raise TwoReadings(day, f"{number + 12 * (number < 12)}:00")
    phrase.day = number
    return rest


def _falls_on(day: int, month: int, weekday: int | None, today: date) -> bool:
    with suppress(ValueError):
        return date(today.year + ((month, day) < (today.month, today.day)), month, day).weekday() == weekday
    return False


def _year(digits: str | None) -> int | None:
    return int(digits) + (2000 if len(digits) == 2 else 0) if digits else None


def _take_words(text: str, phrase: Phrase) -> list[str]:
    """Notes the words that name a day or a part of it. Returns what may be clock times."""
    clocks: list[str] = []
    for word in text.split():
        word = word.rstrip(".")
        if word in USUAL_HOURS:
            phrase.part_of_day = word
        elif word in DAYS_AHEAD and phrase.days_ahead in (None, DAYS_AHEAD[word]):
            phrase.days_ahead = DAYS_AHEAD[word]
        elif word in _WEEKS_AHEAD:
            phrase.weeks_ahead = _WEEKS_AHEAD[word]
        elif (word in WEEKDAYS or word == "weekend") and phrase.weekday is None:
            phrase.weekday = WEEKDAYS.index("saturday" if word == "weekend" else word)
        elif word in _NEXT:
            phrase.next_count = _NEXT[word]
        elif word in _FIXED_HOURS:
            clocks = [clock for clock in clocks if clock != "12"] + [f"{_FIXED_HOURS[word]}:00"]
        elif word[:1].isdecimal():
            clocks.append(word)
        elif word not in _BETWEEN and not (word == "to" and not clocks and not phrase.names_a_day):
            raise Unreadable
    return clocks


def _take_dotted_date(clocks: list[str], phrase: Phrase, today: date) -> None:
    """Tells the date "24.12" from the time "19.30", and moves it out of `clocks`."""
    for clock in clocks if phrase.day is None and phrase.days_ahead is None else ():
        pair = _DOTTED_PAIR.fullmatch(clock)
        if not pair or not (1 <= int(pair[1]) <= 31 and 1 <= int(pair[2]) <= 12):
            continue
        day, month = int(pair[1]), int(pair[2])
        # People meet at 19.10, but nobody does at 23.12.
        if len(clocks) == 1 and day < 24 and pair[2] in ("05", "10"):
            if (phrase.weekday is not None or phrase.part_of_day) and not _falls_on(day, month, phrase.weekday, today):
                return
            raise TwoReadings(f"{pair[1]}:{pair[2]}", date(_LEAP_YEAR, month, day))
        phrase.day, phrase.month = day, month
        clocks.remove(clock)
        return


def _set_clock(clock: str, phrase: Phrase) -> None:
    found = _CLOCK.fullmatch(clock)
    if not found:
        raise Unreadable
    hour, minute, half = int(found[1]), int(found[3] or 0), found[5]
    if minute > 59 or hour * 60 + minute > 24 * 60 or (half == "a" and hour > 12):
        raise Unreadable
    if found[2] == "" and minute % 5:
        raise Unreadable  # "2026" is a year.
    phrase.hour, phrase.minute, phrase.half = hour, minute, half
    phrase.digital = found[2] != "'" and bool(found[3] or found[4])
    if not half and hour < 12 and (clock.startswith("0") or _is_as_printed(phrase, found[2])):
        phrase.half = "a"


def _is_as_printed(phrase: Phrase, separator: str | None) -> bool:
    """Whether it is a full date and time in a language that prints 09:30 as "9:30"."""
    is_full = phrase.day is not None and (phrase.year is not None or phrase.weekday is not None)
    return (
        is_full and separator == ":" and not phrase.part_of_day and "HH" not in locale().time_formats["short"].pattern
    )
