"""What a typed time says, before it is placed on the calendar."""

import re
from dataclasses import dataclass
from datetime import timedelta

from bot.errors import Refusal
from bot.parsing.words import AMOUNT, NUMBER_WORDS, amount

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
EVENING = 19

_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tonight": 0, "tomorrow": 1, "tomorow": 1, "tmrw": 1, "tmr": 1}
_USUAL_HOURS = {"morning": 10, "brunch": 11, "lunch": 12, "afternoon": 15, "afterwork": 17}
_USUAL_HOURS |= dict.fromkeys(("evening", "night", "tonight"), EVENING)
_AFTER_NOON_BELOW = {"morning": 0, "brunch": 5, "lunch": 5}  # "lunch at 1" is 13:00, but "lunch at 11" is not 23:00.
_FIXED_HOURS = {"noon": 12, "midday": 12, "midnight": 24}
_FILLER = {"at", "on", "the", "of", "in", "this", "coming", "by", "until", "from", "around", "about", "o'clock", "-"}
_SECONDS_IN = {
    "s|secs?|seconds?": 1,
    "m|mins?|minutes?": 60,
    "h|hrs?|hours?": 3600,
    "d|days?": 86_400,
    "w|weeks?": 7 * 86_400,
}
_LENGTH = re.compile(rf"(?:and )?({AMOUNT}) ?({'|'.join(_SECONDS_IN)})(?![a-z]) ?")

_SPAN = re.compile(
    r"(?<!\S)(?P<start>(?P<first>\d\d?)(?::\d\d|\.[03]0|\.[14]5)?)(?P<half> ?[ap]m)?(?:[-–]| – | to | till )"
    r"(?P<last>\d\d?)(?:(?:[:.]\d\d)? ?(?P<last_half>[ap]m)|[:.]\d\d)$"
)
_REWRITES = (
    (r"(?<![\d.:/-])(\d\d?),([0-5]\d)(?![\d.:])", r"\1:\2"),
    (r"[ ,@·~]+|(?<=[\dm])[ -]?ish\b", " "),
    (r"(?<![a-z])([ap])\.m\b\.?", r"\1m"),
    (r"([a-z]{3}|\d\.\d\d?\.(?=\d\d?:))(?=\d)", r"\1 "),
    (r"half past (\d\d?)", r"\1:30"),
    (r"quarter past (\d\d?)", r"\1:15"),
    ("day after tomorrow", "in 2 days"),
    ("after work", "afterwork"),
    (r"\b(?:eve|(?:for )?dinner)\b", "evening"),
    (r"\b(?:for )?(lunch|brunch)(?: ?time)?\b", r"\1"),
    ("nite", "night"),
    ("’", "'"),
)
_MONTH = "(?P<month>" + "|".join(f"{name}|{name[:3]}" for name in MONTHS) + r"|sept)\b\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?: (?P<year>20[2-9]\d)\b)?"
_ALONE = r"(?<![\d:./-])"
_NO_CLOCK = r"(?![\d:]|\.\d| ?[ap]m\b)"
_NUMERIC_DATES = (
    re.compile(rf"{_ALONE}(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:t|\b)"),
    re.compile(rf"{_ALONE}(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{{4}}|\d\d)?(?![\d:.])"),
)
_WORDED_DATES = (
    re.compile(rf"{_ALONE}{_DAY} ?(?:of )?{_MONTH}{_YEAR}"),
    re.compile(rf"\b{_MONTH} ?{_DAY}{_NO_CLOCK}{_YEAR}"),
    re.compile(rf"{_ALONE}(?P<day>\d\d?)(?:st|nd|rd|th)\b"),
)
_SLASHED_DATE = re.compile(rf"{_ALONE}(\d\d?)/(\d\d?)(?:/(\d{{4}}|\d\d))?(?![\d/])")
_DOTTED_PAIR = re.compile(r"(\d\d?)\.(\d\d?)")
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?(\d\d)(?::00)?)?(?:h|([ap])m?)?")


class Unreadable(Exception):
    """The text is no time at all, so the caller's examples are the best help."""


@dataclass
class Phrase:
    """Whatever was not said is None. `hour` can pass 23: "friday midnight" is hour 24 of Friday."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    weekday: int | None = None
    days_ahead: int | None = None
    not_today: bool = False
    hour: int | None = None
    minute: int = 0


def read_duration(text: str) -> timedelta | None:
    """The length of "2 h", "1h30" or "half an hour"; None for other text."""
    text = re.sub(r"(\d ?h) ?(\d\d)$", r"\1 \2 min", text)
    text = re.sub(r"(hours?) and a half$", r"\1 30 min", text)
    seconds, position = 0.0, 0
    while found := _LENGTH.match(text, position):
        seconds += amount(found[1]) * next(size for unit, size in _SECONDS_IN.items() if re.fullmatch(unit, found[2]))
        position = found.end()
    # The cap keeps absurd lengths from overflowing; they are still far past any limit.
    return timedelta(seconds=min(round(seconds), 10**9)) if text and position == len(text) else None


def read_phrase(text: str) -> Phrase:
    """Read tidy, lower-case text."""
    phrase = Phrase()
    for habit, plain in _REWRITES:
        text = re.sub(habit, plain, text)
    text = _SPAN.sub(_start_of_span, text.strip())
    if ahead := re.search(rf"\bin ({AMOUNT} ?(?:days?|weeks?))\b", text):
        phrase.days_ahead = (read_duration(ahead[1]) or timedelta()).days
        text = text.replace(ahead[0], " ", 1)
    text, numeric = _take_date(text, phrase)
    clocks, part_of_day = _take_words(text, phrase)
    numeric |= _take_dotted_date(clocks, phrase, part_of_day)
    if len(clocks) > 1:
        raise Unreadable
    if clocks:
        _set_clock(clocks[0], phrase, part_of_day, twenty_four_hour=numeric)
    elif part_of_day and _USUAL_HOURS[part_of_day] != EVENING:
        phrase.hour = _USUAL_HOURS[part_of_day]
    elif part_of_day and not _names_a_day(phrase):
        phrase.days_ahead = 0
    if phrase.hour is None and not _names_a_day(phrase):
        raise Unreadable
    return phrase


def _start_of_span(span: re.Match[str]) -> str:
    """In "7-9pm" the start takes the end's half of the day, and in "10-2am" the other half."""
    half = span["half"] or span["last_half"] or ""
    if half and not span["half"] and int(span["first"]) % 12 > int(span["last"]) % 12:
        half = "pm" if half == "am" else "am"
    return span["start"] + half


def _names_a_day(phrase: Phrase) -> bool:
    return (phrase.day, phrase.weekday, phrase.days_ahead) != (None, None, None)


def _take_date(text: str, phrase: Phrase) -> tuple[str, bool]:
    """The rest of the text, and whether the date had a form that goes with the 24-hour clock."""
    for pattern in (*_NUMERIC_DATES, *_WORDED_DATES):
        if found := pattern.search(text):
            parts = found.groupdict()
            phrase.day, phrase.year = int(parts["day"]), _year(parts.get("year"))
            if month := parts.get("month"):
                phrase.month = int(month) if month.isdecimal() else [m[:3] for m in MONTHS].index(month[:3]) + 1
            return pattern.sub(" ", text, count=1), pattern in _NUMERIC_DATES
    if found := _SLASHED_DATE.search(text):
        low, high = sorted((int(found[1]), int(found[2])))
        if 0 < low < high <= 12:
            one, other = f"{low} {MONTHS[high - 1][:3].title()}", f"{high} {MONTHS[low - 1][:3].title()}"
            raise Refusal(f"{found[1]}/{found[2]} can be read two ways. Type {one} or {other}.")
        phrase.day, phrase.month, phrase.year = high, low, _year(found[3])
    return _SLASHED_DATE.sub(" ", text, count=1), False


def _year(digits: str | None) -> int | None:
    return int(digits) + (2000 if len(digits) == 2 else 0) if digits else None


def _take_words(text: str, phrase: Phrase) -> tuple[list[str], str | None]:
    """Note the words that name a day. Returns what may be clock times, and any part of the day."""
    clocks: list[str] = []
    part_of_day = None
    for word in text.split():
        word = word.rstrip(".!?")
        weekdays = [i for i, name in enumerate(WEEKDAYS) if len(word) > 1 and name.startswith(word.removesuffix("s"))]
        if word in _USUAL_HOURS:
            part_of_day = word
        if word in _DAYS_AHEAD and phrase.days_ahead is None:
            phrase.days_ahead = _DAYS_AHEAD[word]
        elif (len(weekdays) == 1 or word == "weekend") and phrase.weekday is None:
            phrase.weekday = weekdays[0] if weekdays else WEEKDAYS.index("saturday")
        elif word == "next":
            phrase.not_today = True
        elif word in ("am", "pm", "h") and clocks:
            clocks[-1] += word
        elif word in _FIXED_HOURS:
            clocks = [clock for clock in clocks if clock != "12"] + [f"{_FIXED_HOURS[word]}:00"]
        elif word[:1].isdecimal() or (word in NUMBER_WORDS and len(word) > 2):
            clocks.append(str(NUMBER_WORDS.get(word, word)))
        elif word and word not in _FILLER and word not in _USUAL_HOURS:
            raise Unreadable
    return clocks, part_of_day


def _take_dotted_date(clocks: list[str], phrase: Phrase, part_of_day: str | None) -> bool:
    """Tell the date "24.12" from the time "19.30", and move it out of `clocks`."""
    for clock in clocks if phrase.day is None and phrase.days_ahead is None else ():
        pair = _DOTTED_PAIR.fullmatch(clock)
        if not pair or not (1 <= int(pair[1]) <= 31 and 1 <= int(pair[2]) <= 12):
            continue
        if len(clocks) == 1 and int(pair[1]) < 24 and len(pair[2]) == 2:
            if phrase.weekday is not None or part_of_day:
                return False
            if int(pair[2]) % 5 == 0:  # Nobody meets at 23:12.
                month = MONTHS[int(pair[2]) - 1][:3].title()
                raise Refusal(f"{clock} can be a time or a date. Type {pair[1]}:{pair[2]} or {int(pair[1])} {month}.")
        phrase.day, phrase.month = int(pair[1]), int(pair[2])
        clocks.remove(clock)
        return True
    return False


def _set_clock(clock: str, phrase: Phrase, part_of_day: str | None, *, twenty_four_hour: bool) -> None:
    found = _CLOCK.fullmatch(clock)
    if not found:
        raise Unreadable
    hour, minute, half = int(found[1]), int(found[2] or 0), found[3]
    if minute > 59 or (hour > 23 and clock not in ("24:00", "24.00")) or (half == "a" and hour > 12):
        raise Unreadable
    at_night = part_of_day in ("night", "tonight")
    unmarked = not half and not clock.startswith("0") and "h" not in clock
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    elif unmarked and at_night:
        hour += 12 if 5 <= hour <= 12 else 0
    elif unmarked and part_of_day:
        hour += 12 if hour < _AFTER_NOON_BELOW.get(part_of_day, 12) else 0
    elif unmarked and not twenty_four_hour:
        # Nobody means dawn by "fri 7" or "7:30", but "9:30" may well be breakfast.
        hour += 12 if hour <= (7 if found[2] else 9) else 0
    phrase.hour, phrase.minute = hour + (24 if at_night and hour < 5 else 0), minute
