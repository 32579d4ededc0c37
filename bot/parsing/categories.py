"""The kinds of stop that a group asks for, and how many of each."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from bot.errors import Refusal
from bot.parsing.stop_names import MEAL_HOURS, StopNames
from bot.parsing.vocabulary import MONTHS, meaning, pattern
from bot.parsing.words import plain, tidy
from bot.render import typed
from fairpkg.text import stem

MAX_STOPS = 6

_MOST_SEPARATORS_IN_A_NAME = 4
_ARROW = "→|->|=>|>"
_LIST_NUMBER = re.compile(r"(?:^|,?\s)\d[.)] ?(?=[^\W\d])")
_BEFORE_A_COUNT = (
    r"(?<=[x×]\d) (?=\w)"  # "bar x2 cafe"
    r"|(?<=[^\W\d]{2}) (?=\d ?[x×]? [^\W\d]\D*(?:$|[,;+&]|\d ?[x×]? \w))"  # "2 bars 1 cafe"
)


@dataclass(frozen=True)
class Stops:
    """What to do. For a `preset`, or for "somewhere new" alone, `counts` is empty.

    `order` names each stop in turn if the text gave an order. `hour` is the usual one of a meal that comes first.
    """

    counts: dict[str, int] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    preset: str | None = None
    hour: int | None = None
    somewhere_new: bool = False


def parse_categories(text: str, known: Collection[str] = ()) -> dict[str, int]:
    """Each name as typed, with its count. A name in `known` stays whole, even with an "and" or a number in it."""
    counts: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for name, count in _listed(_tidy(text), StopNames(known)):
        name = spellings.setdefault(stem(name), name)
        counts[name] = counts.get(name, 0) + count
    return counts


def parse_stops(text: str, known: Collection[str] = ()) -> Stops:
    """Like `parse_categories`, with presets and order, and with each name as the data has it.

    `known` holds the categories and cuisines nearby. A name that means nothing stays as typed.
    """
    text = _in_turn(_tidy(text))
    rest = _without(pattern("list", "new"), text)
    is_new = rest != _without("$^", text)
    if is_new and not rest:
        return Stops(somewhere_new=True)
    bare = _without(f"^{pattern('list', 'one')}", _without(pattern("list", "filler"), rest))
    if preset := meaning(bare.replace(",", " "), "presets"):
        return Stops(preset=preset, hour=MEAL_HOURS.get(preset), somewhere_new=is_new)
    names = StopNames(known)
    listed = _listed(rest, names)
    order = tuple(names.resolve(name) or name for name, count in listed for _ in range(count))
    is_ordered = len(set(order)) > 1 and re.search(
        f"{_ARROW}|{pattern('list', 'then', 'before', 'first')}", plain(rest)
    )
    hour = MEAL_HOURS.get(names.word(listed[0][0]) or "")
    return Stops(dict(Counter(order)), order if is_ordered else (), None, hour, is_new)


def _tidy(text: str) -> str:
    text = tidy(text.strip().replace("\n", ", ").replace("➡", "→"), typed.which_stops())
    return without_list_numbers(text.rstrip(".!?"))


def without_list_numbers(text: str) -> str:
    """Makes "museum → coffee" of "1. museum 2. coffee"."""
    is_list = _LIST_NUMBER.match(text) and meaning("".join(text.split()[1:2]), "time") not in MONTHS  # "1. Februar"
    return _LIST_NUMBER.sub(" → ", text).lstrip(" →") if is_list else text


def _in_turn(text: str) -> str:
    """Turns "drinks after dinner" and "before the film, dinner" round."""
    for found in re.finditer(pattern("list", "then", "before", "after"), plain(text)):
        later, earlier = text[: found.start()].strip(), text[found.end() :].strip()
        if meaning(found[0], "list") == "before" and not later:
            later, _, earlier = earlier.partition(",") if "," in earlier else earlier.rpartition(" ")
            return f"{earlier} → {later}"
        if meaning(found[0], "list") == "after" and later and earlier:
            last_word = plain(later).split()[-1]
            follows = last_word.endswith(",") or meaning(last_word, "list") == "and"  # "dinner and after drinks"
            return f"{later} → {earlier}" if follows else f"{earlier} → {later}"
    return text


def _without(words: str, text: str) -> str:
    for found in reversed(list(re.finditer(words, plain(text)))):
        text = text[: found.start()] + text[found.end() :]
    return " ".join(text.split()).strip(" ,")


def _listed(text: str, names: StopNames) -> list[tuple[str, int]]:
    listed = list(_split(text, names))
    for name, count in listed:
        if not names.is_whole(name) and not any(sign.isalpha() for sign in name):
            raise Refusal(typed.stop_needs_name())
        if count < 1:
            raise Refusal(typed.count_below_one())
        if not names.resolve(name):
            _ask_about(name, names)
    if not listed:
        raise Refusal(typed.which_stops())
    if sum(count for _, count in listed) > MAX_STOPS:
        raise Refusal(typed.too_many_stops(MAX_STOPS))
    return listed


def _ask_about(name: str, names: StopNames) -> None:
    """Refuses what is plainly no name, which would else be reported as missing from the data."""
    words = plain(name)
    if re.search(f"{pattern('list', 'not')} ", words) and names.resolve(name.split()[-1]):
        raise Refusal(typed.only_wanted_stops())
    choices = [choice.strip() for choice in re.split(f"/|{pattern('time', 'or')}", words)]
    if len(choices) > 1 and all(choice and names.resolve(choice) for choice in choices):
        raise Refusal(typed.stops_without_or())
    # The hour of "dinner at 7" has been taken for a count.
    if re.search(rf" {pattern('time', 'at')}(?: {pattern('time', '')})?(?: \d.*)?$", words):
        raise Refusal(typed.stops_without_time())


def _split(text: str, names: StopNames) -> Iterator[tuple[str, int]]:
    """Splits at separators, except those inside the longest known name."""
    separator = rf"(?:\s*(?:[,;+&，、•]|{_ARROW}|{pattern('list', 'and', 'then', 'before')}))+\s*|{_BEFORE_A_COUNT}"
    gaps = [found.span() for found in re.finditer(separator, plain(text))]
    starts, ends = [0, *(end for _, end in gaps)], [*(start for start, _ in gaps), len(text)]
    first = 0
    while first < len(starts):
        for last in range(min(len(ends) - 1, first + _MOST_SEPARATORS_IN_A_NAME), first - 1, -1):
            name, count = _counted(text[starts[first] : ends[last]].strip(), names)
            if names.is_whole(name):
                break
        if count == 1 and names.are_several(name):
            yield from ((word, 1) for word in name.split())  # "restaurant bar cafe"
        elif name:
            yield name, count
        first = last + 1


def _counted(text: str, names: StopNames) -> tuple[str, int]:
    if not names.is_whole(text):
        text = _without(pattern("list", "filler", "first"), text).lstrip("-* " if text[1:2] == " " else "")
    forms = (
        r"(?P<count>\d)(?P<name>(?!x)[^\W\d]{3,})",
        rf"(?P<count>-?\d+|{pattern('numbers')}|{pattern('list', 'one')})(?: ?[x×*] | ?[×*]| )(?P<name>.+)",
        r"(?P<name>.+?)(?: x ?| ?[×*:=] ?| \(| )(?P<count>-?\d+)[x×)]?",
    )
    for form in () if names.is_whole(text) else forms:
        if found := re.fullmatch(form, plain(text)):
            digits = found["count"] if found["count"][-1].isdecimal() else meaning(found["count"], "numbers")
            return text[slice(*found.span("name"))].strip(), int(digits or 1)
    return text, 1
