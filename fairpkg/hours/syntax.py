"""Reads opening hours into rules: OpenStreetMap's syntax, and the ways in which people stray from it."""

import calendar
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import product
from typing import Literal

from opening_hours import OpeningHours, State

# Times of day, such as "18:00-02:00", "11am-3pm", "17:00+" or "sunrise-sunset"

DAY = 24 * 60
# After an open end ("18:00+") a place counts as open this long, though not past midnight. Then nobody knows.
_OPEN_END_SURE = 6 * 60
_OPEN_END_DOUBT = 4 * 60
# A time without am or pm: a day first opens from 06:00 to 18:59, a span is not shorter, and all ends by 06:00.
_NOON = DAY // 2
_FIRST_OPENING, _SHORTEST, _LAST_CLOSING = range(6 * 60, 19 * 60), 90, DAY + 6 * 60
_NOT_ENGLISH = re.compile(r" (?:[aà]s?|al|alle|bis|uhr|hs)\b(?!\.m)", re.IGNORECASE)

_SUN = "(?:sunrise|sunset|dawn|dusk)"
_TIME = rf"(?:\d\d?(?:[:.h]\d\d|h)?(?![\d:])(?: ?[ap]m\b)?|{_SUN}|\({_SUN} ?[-+] ?\d\d?:\d\d\))"
_SPAN = rf"{_TIME}(?: ?- ?{_TIME}(?: ?\+)?| ?\+| ?-(?= ?(?:[,;]|$)))"


@dataclass(frozen=True)
class Time:
    """Minutes after midnight, or after an event of the sun."""

    minutes: int
    event: str | None = None


@dataclass(frozen=True)
class Span:
    """From `end` on, the state is in doubt for `doubt` more minutes. Unless `is_sure`, it is in doubt all along."""

    start: Time
    end: Time
    doubt: int = 0
    is_sure: bool = True


def _read_spans(text: str, is_24_hour: bool) -> tuple[Span, ...]:
    """Takes a rule's matches of `_SPAN`. Raises ValueError for a time that no clock shows."""
    texts = re.findall(_SPAN, text)
    spans = [_with_shared_suffix(re.findall(_TIME, span)) for span in texts]
    readings = [] if is_24_hour or re.search(_SUN, text) else _twelve_hour_readings(spans)
    found = []
    for index, (span, (first, *rest)) in enumerate(zip(texts, spans, strict=True)):
        starts = sorted({reading[index][0] for reading in readings})
        ends = sorted({reading[index][-1] for reading in readings})
        start = Time(starts[-1]) if readings else _time(first)
        if start.minutes > DAY:
            raise ValueError(span)
        if not rest:
            found.append(_open_ended(start))
        elif readings:
            doubt = max(ends[-1] - ends[0], _OPEN_END_DOUBT * span.endswith("+"))
            found.append(Span(Time(starts[0]), Time(ends[0]), doubt, is_sure=len(starts) == 1))
        elif re.fullmatch(r"[3-9](?:[:.]\d\d)?", rest[0]) and _time(rest[0]).minutes < start.minutes < 13 * 60:
            # Even beside 24-hour times, "9-5" may end in the afternoon.
            found.append(Span(start, Time(_time(rest[0]).minutes + _NOON), _NOON))
        else:
            found.append(Span(start, _time(rest[0]), _OPEN_END_DOUBT * span.endswith("+")))
    return tuple(found)


def _with_shared_suffix(times: list[str]) -> list[str]:
    """In "4:00-10:00 pm" the one suffix serves both."""
    first, last = times[0], times[-1]
    shares = last.endswith("pm") and first[-1].isdecimal() and first[0] != "0"
    return [f"{first}pm", last] if shares and _time(first).minutes + _NOON < _time(last).minutes else times


def _twelve_hour_readings(spans: list[list[str]]) -> list[list[tuple[int, ...]]]:
    """Every likely way to read a day's times that lack am and pm, in minutes. They run forwards: "11-2, 5-9"."""
    readings: list[list[tuple[int, ...]]] = [[]]
    for first, *rest in spans:
        pairs = [(start, *end) for start in _either_half(first) for end in product(*map(_either_half, rest))]
        pairs = [pair for pair in pairs if pair[0] < DAY and (not rest or _SHORTEST <= pair[1] - pair[0] < DAY)]
        if not readings[0] and not first.endswith("m"):
            pairs = [pair for pair in pairs if pair[0] in _FIRST_OPENING]
        readings = [[*day, pair] for day in readings for pair in pairs if not day or day[-1][-1] <= pair[0]]
        if not readings:
            break
    return readings


def _either_half(clock: str) -> range:
    minutes = _time(clock).minutes
    step = DAY if clock.endswith("m") else _NOON
    return range(minutes % step, _LAST_CLOSING, step)


def _open_ended(start: Time) -> Span:
    if start.event:
        return Span(start, Time(start.minutes + 60, start.event), _OPEN_END_SURE)
    sure = max(min(start.minutes + _OPEN_END_SURE, DAY), start.minutes + 60)
    return Span(start, Time(sure), max(DAY - sure, 0) + _OPEN_END_DOUBT)


def _is_24_hour(text: str, as_written: str) -> bool:
    """Whether the times need no am or pm. Those in OpenStreetMap's form are taken at their word."""
    spans = [re.findall(_TIME, span) for span in re.findall(_SPAN, text)]
    clocks = [clock for span in spans for clock in span if clock != "00:00"]
    if any(re.match(r"0|1[3-9]|[2-4]\d|.*h", clock) for clock in clocks if not clock.endswith("m")):
        return True
    # "de 8 a 2" ends at night, unless more of the day follows: "de 9 a 2 y de 5 a 8".
    if _NOT_ENGLISH.search(as_written):
        return not re.search(rf"{_SPAN}[,/ ]+{_SPAN}", text)
    runs_forwards = all(_time(span[0]).minutes <= (_time(span[-1]).minutes or DAY) for span in spans)
    return runs_forwards and all(re.fullmatch(r"(?:[6-9]|\d\d):\d\d", clock) for clock in clocks)


def _time(text: str) -> Time:
    hour, minute, *_ = (*map(int, re.findall(r"\d+", text)), 0, 0)
    if event := re.search(_SUN, text):
        return Time((60 * hour + minute) * (-1 if "-" in text else 1), event[0])
    if text.endswith("m") and hour <= 12:
        hour = hour % 12 + (12 if text.endswith("pm") else 0)
    if minute > 59 or 60 * hour + minute > 2 * DAY:
        raise ValueError(text)
    return Time(60 * hour + minute)


# The days that a rule is about, such as "Mo-Fr", "Sa[1]", "PH -1 day" or "Apr-Oct Su,PH"

_WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
WEEKDAY = f"(?:{'|'.join(_WEEKDAYS)})"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"

_OFFSET = r"(?:[-+]\d+ ?days?)?"
_ITEM = rf"\b(?:{WEEKDAY}(?:-{WEEKDAY})+|(?:{WEEKDAY}(?:\[[-\d,]+\])?|ph|sh){_OFFSET})"
# A weekday at the end of a range of dates, as in "Mar Su[-1]-Oct Su[-1]", belongs to that range.
_PARTS = re.compile(rf"((?:.*\]{_OFFSET}-{_MONTH} {WEEKDAY}\[-?\d\]{_OFFSET})?.*?)[: ]*((?:{_ITEM}[, ]?)*)")
_DATE = rf"(?:{_MONTH}|easter|week|20\d\d)"
_BETWEEN_KINDS = re.compile(
    rf"(?:(?<=\b{WEEKDAY})|(?<=\b[ps]h)),(?={_DATE})|(?<!\b{WEEKDAY})(?<![ps]h)(?<!\]),(?=[ps]h)"
)

# Says whether a date is a public ("ph") or a school ("sh") holiday.
IsHoliday = Callable[[str, date], bool]


@dataclass(frozen=True)
class Days:
    """Those of `dates` that match an item in each of the `lists`: "PH Sa,Su" is a holiday at a weekend."""

    dates: OpeningHours | None
    lists: tuple[tuple[str, ...], ...]


Selector = tuple[Days, ...]


def _read_selector(text: str) -> Selector:
    """Takes lower case. Raises ValueError for what names no days."""
    text = re.sub(r" ?([-+,]) ?", r"\1", text)
    return tuple(_read_days(part) for part in _BETWEEN_KINDS.split(text))


def selects(selector: Selector, day: date, is_holiday: IsHoliday) -> bool:
    return any(
        all(any(_matches(item, day, is_holiday) for item in items) for items in days.lists)
        and (days.dates is None or _is_among(days.dates, day))
        for days in selector
    )


def _read_days(text: str) -> Days:
    parts = _PARTS.fullmatch(text)
    assert parts  # The first part takes whatever the second does not.
    dates, weekdays = parts.groups()
    lists = re.sub(r"(?<=[ps]h) ", ";", weekdays).split(";") if weekdays else []
    return Days(_read_dates(dates) if dates else None, tuple(tuple(re.findall(_ITEM, items)) for items in lists))


def _read_dates(text: str) -> OpeningHours:
    text = re.sub(r"([-+]\d+) ?(days?)", r" \1 \2", text)
    text = re.sub(rf"\b(?:{_MONTH}|{WEEKDAY})(?![a-z])", lambda name: name[0].title(), text)
    try:
        return OpeningHours(f"{text} 00:00-24:00")
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A Rust panic is no Exception, and its class cannot be imported.
        raise ValueError(text) from None


def _is_among(dates: OpeningHours, day: date) -> bool:
    noon = datetime.combine(day, time(12))
    return any(state == State.OPEN for _, _, state, _ in dates.intervals(noon, noon + timedelta(minutes=1)))


def _matches(item: str, day: date, is_holiday: IsHoliday) -> bool:
    if offset := re.search(r"([-+]\d+) ?day", item):
        day -= timedelta(int(offset[1]))
    if item[:2] in ("ph", "sh"):
        return is_holiday(item[:2], day)
    named = [_WEEKDAYS.index(name) for name in re.findall(WEEKDAY, item)]
    if len(named) > 2:  # "Th-Fr-Sa" is a list.
        return day.weekday() in named
    if (day.weekday() - named[0]) % 7 > (named[-1] - named[0]) % 7:
        return False
    if not (weeks := re.search(r"\[(.*)\]", item)):
        return True
    from_start, from_end = (day.day + 6) // 7, -((calendar.monthrange(day.year, day.month)[1] - day.day) // 7 + 1)
    ranges = re.findall(r"(-?\d)(?:-(\d))?", weeks[1])
    return any(int(first) <= week <= int(last or first) for first, last in ranges for week in (from_start, from_end))


# From the words and signs that people write to those of the syntax

_DAY_LIST = rf"(?:{WEEKDAY}|ph)(?: ?[-,] ?(?:{WEEKDAY}|ph))*"
_TIMES_FIRST = re.compile(rf"({_SPAN}(?:, ?{_SPAN})*) ({_DAY_LIST})(?:[;,] ?|$)")
# Without accents. English, German, Spanish, French, Italian and Portuguese; only abbreviations with one meaning.
_WORDS = {
    "mo": "mon monday mondays montag montags lunes lun lundi lunedi segunda",
    "tu": "tue tues tuesday tuesdays di dienstag dienstags martes mardi martedi terca",
    "we": "wed weds wednesday wednesdays mi mittwoch mittwochs miercoles mie mer mercredi mercoledi quarta",
    "th": "thu thur thurs thursday thursdays do donnerstag donnerstags jueves jue jeudi jeu giovedi gio quinta",
    "fr": "fri friday fridays freitag freitags viernes vie vendredi ven venerdi sexta",
    "sa": "sat saturday saturdays samstag samstags sabado sabados sab samedi sam sabato",
    "su": "sun sunday sundays so sonntag sonntags domingo domingos dom dimanche dim domenica",
    "mo-fr": "weekdays",
    "sa-su": "weekend weekends",
    "mo-su": "daily everyday taglich",
    "ph": "holidays feiertag feiertags feiertage feriados festivos",
    "closed": "geschlossen ruhetag cerrado ferme chiuso fechado",
    "-": "to till until through thru bis a as al au alle",
    ",": "and und y et e",
    "": "from von de das du dalle las uhr hs hrs",
    "12:00": "noon",
    "00:00": "midnight",
    "sep": "sept",
}
_MONTHS = "january february march april may june july august september october november december"
_STANDARD = {word: standard for standard, words in _WORDS.items() for word in words.split()}
_STANDARD |= {month: month[:3] for month in _MONTHS.split()}
# Single letters are days only in a range or a list. "S" may be Saturday or Sunday, and "M" Monday or "martes".
_LETTERS = {"m": "mo", "t": "tu", "w": "we", "f": "fr"}
_SPANISH_LETTERS = {"l": "mo", "m": "tu", "x": "we", "j": "th", "v": "fr", "s": "sa", "d": "su"}
_LETTERED_DAYS = re.compile(
    rf"(?<![\w'])(?:{WEEKDAY}|[a-z])(?: ?[-,/] ?(?:{WEEKDAY}|[a-z]))*\b(?=:? ?(?:\d|closed|off))"
)
_PHRASES = (
    ("[‐‑‒–—―−~]", "-"),
    ("[“”„]", '"'),
    ("&", ","),
    (r"\s*[\r\n]+\s*", "; "),
    (r"\s+", " "),
    (r"(?<![a-z])([ap])\.m\b\.?", r"\1m"),
    (r"(?<=\d)([ap])\b(?! \d)", r"\1m"),
    (r"\b(?:every day|todos los dias|tous les jours|lunes a lunes)\b", "mo-su"),
    (r"\bpublic holidays?\b", "ph"),
    (r"(?<![-\d:])(?<!- )(?<!a )\b(?:(?:open )?24 ?(?:hours|horas(?: abierto)?|h\b(?! ?-))|24/7)", "00:00-24:00"),
    (r" ?(?:-|\bal?\b|\bto\b|\btill\b|\buntil\b) ?(?:late|close|closing|cierre|open end)\b", "+"),
)


def _standard_spelling(hours: str) -> str:
    """In lower case. A word that is not known stays as it is."""
    text = "".join(c for c in unicodedata.normalize("NFKD", hours.strip().lower()) if not unicodedata.combining(c))
    for pattern, standard in _PHRASES:
        text = re.sub(pattern, standard, text)
    text = re.sub("[a-z]+", lambda word: _STANDARD.get(word[0], word[0]), text)
    text = " ".join(re.sub(rf"\b({WEEKDAY})\.", r"\1", text).split())
    letters = _SPANISH_LETTERS if re.search(r"\b[lmxjv] ?- ?[xjvd]\b|\bl ?- ?s\b", text) else _LETTERS
    text = _LETTERED_DAYS.sub(lambda days: re.sub(r"\b\w\b", lambda day: letters.get(day[0], day[0]), days[0]), text)
    text = re.sub(rf"^open:? (?=\d|{WEEKDAY}\b)", "", text)
    text = re.sub(rf"(?<=\b{WEEKDAY}) ?/ ?(?={WEEKDAY}\b)", ",", text)
    if not _TIMES_FIRST.sub("", text):
        text = _TIMES_FIRST.sub(r"\2 \1; ", text)
    return re.sub(rf"(^|[;,.] ?|\d )closed (?:on )?({_DAY_LIST})(?= ?[;.]|$)", r"\1\2 off", text)


# Rules

LONGEST = 1000

RuleState = Literal["open", "closed", "unknown"]
# How a rule meets the earlier ones. The first three are the specification's ";", "," and "||".
Joint = Literal["replace", "add", "fall back", "replace if overlapping", "if no other", "doubt"]

_DAY_NUMBER = r"\d\d?(?![\dh]|[:.]\d| ?[ap]m)"
_DAYS = (
    rf"(?:{_MONTH}(?: ?{_DAY_NUMBER}(?: ?[-,] ?{_DAY_NUMBER})*(?:\+(?= ))?)?"
    rf"|week ?{_DAY_NUMBER}(?: ?[-,/] ?{_DAY_NUMBER})*"
    rf"|20\d\d(?![\d:])(?:/\d+)?|easter|{WEEKDAY}(?:\[[-\d, ]+\])?|ph|sh)(?![a-z])(?: ?[-+] ?\d{{1,3}} ?days?\b)?"
)
_RULE = re.compile(
    rf"(?P<days>{_DAYS}(?:[-,: ]*{_DAYS})*)?(?:, ?(?=\d)|[: ]*)"
    rf"(?P<spans>{_SPAN}(?:[,/ ]+{_SPAN})*)? ?"
    rf'(?P<state>(?:open|closed|off|unknown)\b(?= ?(?:$|[;,|".(])| {WEEKDAY}\b))? ?'
    r'(?P<comment>"[^"]*")? ?'
)
_SEPARATOR = re.compile(r"[-;,.|/ ]*")
_NAMED_DAYS = re.compile(rf"\b{WEEKDAY}(?: ?[-,] ?{WEEKDAY})*\b")
_CLOSURE = re.compile(r"\b(?:closed|off|except|au(?:ss|ß)er|sauf|excepto|tranne)\b")
_APPOINTMENT = re.compile(r"(?:only )?(?:by|on|nach|auf|sur) (?:appointment|request|vereinbarung|anfrage|rendez)")
# Hours of one service, which say nothing about the door.
_SERVICE = re.compile(r"kitchen|k[uü]che|cuisine|cocina|cucina|keitti|lunch|brunch|breakfast|happy hour|delivery|last ")


@dataclass(frozen=True)
class Rule:
    """Without `days` it holds on every day, and without `spans` all day."""

    joint: Joint
    days: Selector | None
    spans: tuple[Span, ...]
    state: RuleState


@lru_cache(maxsize=8192)
def read_rules(hours: str) -> tuple[Rule, ...]:
    """Empty if the text cannot be read."""
    if len(hours) > LONGEST:
        return ()
    text, position, separator = _standard_spelling(hours), 0, ";"
    rules: list[Rule] = []
    try:
        is_24_hour = _is_24_hour(text, hours)
        while position < len(text):
            found = _RULE.match(text, position)
            assert found  # Each part is optional.
            following = _SEPARATOR.match(text, found.end())
            assert following
            has_ended = found.end() == len(text) or following[0].startswith((";", "|"))
            if not (found["spans"] or found["state"] or found["comment"] or (found["days"] and has_ended)):
                return _with_remark(rules, separator, text[position:])
            rules.append(_rule(found, separator, is_24_hour))
            position, separator = following.end(), following[0]
    except ValueError:
        return ()
    if rules and all(rule.state == "closed" and rule.days for rule in rules):
        # "Mo off" alone says nothing of the other days.
        rules.insert(0, Rule("replace", None, (), "unknown"))
    return tuple(rules)


def _rule(found: re.Match[str], separator: str, is_24_hour: bool) -> Rule:
    days = _read_selector(found["days"]) if found["days"] else None
    spans = _read_spans(found["spans"] or "", is_24_hour)
    state: RuleState = "unknown"
    if found["state"] in ("closed", "off"):
        state = "closed"
    # A comment makes hours uncertain unless they say "open". Days without times hardly mean all 24 hours.
    elif (found["state"] == "open" and (spans or not days)) or (spans and not found["state"] and not found["comment"]):
        state = "open"
    joints: dict[str, Joint] = {"||": "fall back", ";": "replace", ",": "add"}
    joint: Joint = next((joint for sign, joint in joints.items() if sign in separator), "replace if overlapping")
    return Rule(joint, days, spans, state)


def _with_remark(rules: list[Rule], separator: str, remark: str) -> tuple[Rule, ...]:
    """The hours that a text starts with hold, except on the days that the rest of it puts in doubt."""
    if not any(rule.spans for rule in rules) or re.match(r"[\d:+]", remark):
        return ()
    if not separator and _APPOINTMENT.match(remark):
        rules[-1] = replace(rules[-1], state="unknown")
    named = ",".join(_NAMED_DAYS.findall(remark))
    doubt = Rule("doubt", _read_selector(named) if named else None, (), "unknown")
    about_a_service, has_times = _SERVICE.search(remark), re.search(_SPAN, remark)
    if "||" in separator:
        return (*rules, replace(doubt, joint="fall back"))
    if not about_a_service and (_CLOSURE.search(remark) or (has_times and ";" in separator)):
        rules.append(doubt)
    if named or (has_times and not about_a_service):
        rules.append(replace(doubt, joint="if no other"))
    return tuple(rules)
