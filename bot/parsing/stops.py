"""The kinds of stop that a group asks for and how many of each, named as in the venues' data."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from bot.errors import Refusal
from bot.parsing.time_phrase import USUAL_HOURS
from bot.parsing.vocabulary import MONTHS, key, meaning, nearest_spelling, pattern, phrases, plain, tidy
from bot.render import typed
from fairpkg.kinds import kind_of
from fairpkg.text import stem

MAX_STOPS = 6
MEAL_HOURS = {meal: USUAL_HOURS[meal] for meal in ("breakfast", "brunch", "lunch", "dinner")}
# The kinds for words that are none themselves.
STANDS_IN = {"breakfast": "cafe", "lunch": "restaurant", "dinner": "restaurant", "pub": "bar"}
_SERVES_FOOD = {"restaurant", "bar", "cafe", "place", *MEAL_HOURS}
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


class StopNames:
    """The names in the word lists, and in `known`: the categories and cuisines of the venues nearby."""

    def __init__(self, known: Collection[str], *, slips: bool = True) -> None:
        self._known = {stem(name): name for name in known}
        self._words = phrases("cuisines", "stops")
        self._cuisines = set(phrases("cuisines").values())
        self._slips = slips

    def word(self, name: str) -> str | None:
        """What the word lists make of it, in the singular or the plural."""
        return self._words.get(key(name)) or self._words.get(key(stem(name)))

    def is_whole(self, name: str) -> bool:
        return stem(name) in self._known or self.word(name) is not None or kind_of(name) is not None

    def are_several(self, name: str) -> bool:
        """Whether it is different kinds with only spaces between them."""
        words = name.split()
        kinds = {kind_of(self.word(word) or word) for word in words}
        return len(words) > 1 and not self.is_whole(name) and None not in kinds and len(kinds) == len(words)

    def resolve(self, name: str) -> str | None:
        """A known name, an everyday kind or a cuisine. None if the name means nothing."""
        found = self._exactly(name) or self._cuisine_in(name)
        if found is None and self._slips and (spelling := nearest_spelling(stem(name), [*self._words, *self._known])):
            return self._exactly(spelling) or self._known[spelling]
        return found

    def _exactly(self, name: str) -> str | None:
        word = self.word(name)
        if stem(name) in self._known and word not in ("place", "lunch", "dinner"):
            # A kind goes by its plain name, which finds all of the data's names for it.
            return word if word == stem(name) and word not in STANDS_IN else self._known[stem(name)]
        if word in self._cuisines or (word in ("pub", "breakfast") and word in self._known):
            alike = (known for other, known in self._known.items() if self.word(other) == word)
            return self._known.get(stem(word or "")) or next(alike, word)
        return STANDS_IN.get(word, word) if word else kind_of(name)

    def _cuisine_in(self, name: str) -> str | None:
        """Of "italian restaurant" or "restaurante italiano", the cuisine."""
        words = name.replace("-", " ").split()
        for kind, rest in ((words[-1], words[:-1]), (words[0], words[1:])) if len(words) > 1 else ():
            cuisine = " ".join(rest)
            if self.word(kind) in _SERVES_FOOD and (
                self.word(cuisine) in self._cuisines or stem(cuisine) in self._known
            ):
                return self._exactly(cuisine)
        return None


def stand_in(name: str) -> str | None:
    """The wider kind for a cuisine or a meal that an area lacks."""
    is_cuisine = name in phrases("cuisines").values() and not kind_of(name)
    return "restaurant" if is_cuisine or name in MEAL_HOURS else None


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
