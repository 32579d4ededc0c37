"""Judges the reader on phrases.txt. `python -m tests.parsing.phrases` prints each phrase that is not read rightly."""

from collections import Counter
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from bot import parsing
from bot.errors import Refusal
from bot.model import PRESETS
from bot.render.language import speaking
from bot.venues import match_city
from fairpkg.kinds import KINDS, kind_of

NOW = datetime(2026, 11, 10, 14, 20, tzinfo=ZoneInfo("Europe/Helsinki"))
VENUES = {"momotoko": {"restaurant"}, "kaisla": {"bar"}}


def phrases():
    """(half, language, text, the right reading)"""
    half = None
    for line in Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            half = line.strip("[]")
        elif line and not line.startswith("#"):
            language, text, reading = line.split(" | ")
            parts = (part.partition("=") for part in reading.split("; "))
            yield half, language, text, {name: value.split(",") for name, _, value in parts}


def verdict(language, text, right):
    """It is "asked" if a part is missing and the group is told, and "misread" if one is wrong or missing unsaid."""
    with speaking(language):
        request = parsing.parse_plan(
            text,
            lambda name: name.lower() in VENUES or bool(match_city(name, (60.17, 24.94))),
            lambda name: VENUES.get(name.lower(), ()),
        )
        read, is_told = _reading(request, right), bool(request.unread or request.where_is_guess)
    if read["when"] is None:
        read["when"], is_told = [], True
    meant = {name: right.get(name, []) for name in read}
    meant["stops"] = [kind_of(name) for name in meant["stops"]]
    meant["place"] = [name[:-1] for name in meant["place"]]
    if any(Counter(read[name]) - Counter(meant[name]) for name in read):
        return "misread", request
    if read != meant:
        return "asked" if is_told else "misread", request
    doubted = [*request.unread, *[request.where] * request.where_is_guess]
    return "right" if all(words in right.get("unread", [""])[0] for words in doubted) else "asked", request


def _reading(request, right):
    stops = request.stops or parsing.Stops()
    names = (
        PRESETS[stops.preset].stops_among(KINDS) if stops.preset else stops.order or Counter(stops.counts).elements()
    )
    return {
        "stops": [kind_of(name) or "restaurant" for name in names],
        "when": _times(request, right.get("when", [""])[0]),
        # The last letter may be a case ending.
        "place": [request.where[:-1]] if request.where and not request.where_is_guess else [],
        "pin": [name for name in request.venues if name != request.where],
        "need": list(request.needs),
        "wish": list(request.wishes),
        "occasion": list(request.occasions),
        "weekly": [""] * request.weekly,
        "repeat": [""] * bool(request.other_repeat),
    }


def _times(request, example):
    """In the example's form: a date or a weekday, with or without an hour. None if they are asked about."""
    stops = request.stops or parsing.Stops()
    hour = PRESETS[stops.preset].hour if stops.preset else stops.hour or 19
    form = ("%d.%m." if "." in example else "%a") + " %H:%M" * (":" in example)
    try:
        times = parsing.parse_times(request.when, NOW, hour) if request.when else []
    except Refusal:
        return None
    return [f"{time:{form}}" for time in times]


if __name__ == "__main__":
    counts = Counter()
    for half, language, text, right in phrases():
        found, request = verdict(language, text, right)
        counts[half, found] += 1
        if found != "right":
            print(f"{found}: {text}\n    { ({name: value for name, value in vars(request).items() if value}) }")
    for (half, found), count in sorted(counts.items()):
        print(f"{half}, {found}: {count}")
