"""The kinds of stop that a group asks for, and how many of each."""

import re
from collections.abc import Callable, Collection, Iterator

from bot.errors import Refusal
from bot.parsing.words import NUMBER_WORD, NUMBER_WORDS, tidy
from fairpkg.kinds import kind_of
from fairpkg.text import stem

MAX_STOPS = 6

_HINT = "Try: restaurant, 2 bars"
_SEPARATOR = re.compile(
    r"((?:\s*(?:[,;+&，、→]|->|(?<!\S)(?:and|then|plus)(?!\S)))+\s*"
    r"|(?<=[x×]\d) (?=\w)"  # "bar x2 cafe"
    r"|(?<=[^\W\d]{2}) (?=\d ?[x×]? [^\W\d]\D*(?:$|[,;+&]|\d ?[x×]? \w)))",  # "2 bars 1 cafe"
    re.IGNORECASE,
)
_POLITE = re.compile(r"\bsome |,? (?:please|pls)$", re.IGNORECASE)
_COUNTED = (
    re.compile(r"(?P<count>\d)(?P<name>(?!x)[^\W\d]{3,})", re.IGNORECASE),
    re.compile(rf"(?P<count>-?\d+|{NUMBER_WORD})(?: ?[x×*] | ?[×*]| )(?P<name>.+)", re.IGNORECASE),
    re.compile(r"(?P<name>.+?)(?: x ?| ?[×*:=] ?| \(| )(?P<count>-?\d+)[x×)]?", re.IGNORECASE),
)


def parse_categories(text: str, known: Collection[str] = ()) -> dict[str, int]:
    """Each name as typed, with its count. A name in `known` stays whole, even with an "and" or a number in it."""
    stems = {stem(name) for name in known}

    def is_known(name: str) -> bool:
        return stem(name) in stems or kind_of(name) is not None

    counts: dict[str, int] = {}
    spellings: dict[str, str] = {}
    typed = tidy(text.strip().replace("\n", ","), f"Which stops would you like? {_HINT}").rstrip(".!")
    for name, count in _stops(_POLITE.sub("", typed), is_known):
        if not is_known(name) and not any(sign.isalpha() for sign in name):
            raise Refusal(f"Each stop needs a name. {_HINT}")
        if count < 1:
            raise Refusal(f"Counts start at 1: leave out what you don't want. {_HINT}")
        name = spellings.setdefault(stem(name), name)
        counts[name] = counts.get(name, 0) + count
    if not counts:
        raise Refusal(f"Which stops would you like? {_HINT}")
    if sum(counts.values()) > MAX_STOPS:
        raise Refusal(f"An outing can have up to {MAX_STOPS} stops. {_HINT}")
    return counts


def _stops(text: str, is_known: Callable[[str], bool]) -> Iterator[tuple[str, int]]:
    """Split at separators, except those inside the longest known name."""
    pieces = _SEPARATOR.split(text)  # Names at even places, separators at odd ones.
    first = 0
    while first < len(pieces):
        for last in range(len(pieces) - 1, first - 1, -2):
            name, count = _counted("".join(pieces[first : last + 1]).strip(), is_known)
            if is_known(name):
                break
        words = name.split()
        if count == 1 and len(words) > 1 and not is_known(name) and _are_distinct_kinds(words):
            yield from ((word, 1) for word in words)  # "restaurant bar cafe"
        elif name:
            yield name, count
        first = last + 2


def _are_distinct_kinds(words: list[str]) -> bool:
    kinds = {kind_of(word) for word in words}
    return None not in kinds and len(kinds) == len(words)


def _counted(text: str, is_known: Callable[[str], bool]) -> tuple[str, int]:
    if not is_known(text):
        for pattern in _COUNTED:
            if found := pattern.fullmatch(text):
                count = stem(found["count"])
                if count in NUMBER_WORDS or count.lstrip("-").isdecimal():
                    return found["name"].strip(), NUMBER_WORDS[count] if count in NUMBER_WORDS else int(count)
    return text, 1
