"""Whether two records are the same place: the more alike their names, the farther apart they may lie."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from bot.store.venues import is_osm_id
from fairpkg import geo
from fairpkg.kinds import EVERYDAY_KINDS, KINDS, kind_of
from fairpkg.text import fold
from fairpkg.venue import Venue

FARTHEST = 150  # metres

# How alike two names are, from the most to the least, and then how many metres apart the records may lie:
# at the same address, with no address to compare, and with different house numbers.
_SAME, _RESPELT, _EXTENDED, _OTHER_TYPE = range(4)
_REACH = {
    _SAME: (FARTHEST, 100, 50),  # "Café Aalto" and "cafe aalto"
    _RESPELT: (100, 60, 30),  # "Aalto" or "Café Alto"
    _EXTENDED: (60, 40, 15),  # "Aalto Books and Coffee"
    _OTHER_TYPE: (30, 20, 0),  # "Aalto Bar"
}
_CHAIN_REACH = (100, 50, 20)
# One source seldom has a place twice, so it takes more to believe that it has.
_TWIN_REACH, _OSM_TWIN_REACH = (60, 25, 15), (20, 20, 0)
_NAMELESS_REACH = 15  # for a bar called "Bar"
_RESPELT_RATIO = 0.85
_CHAIN_RECORDS, _COMMON_WORD_NAMES = 5, 8

_FILLERS = frozenset(
    re.findall(r"\w+", "the and und et y e og och ja n a an el la le les los las il lo der die das zum zur de da di do")
)
_MORE_TYPES = "bistro brasserie pizzeria trattoria osteria taverna tavern saloon grill kitchen lounge eatery"
_KIND_NAMES = [name for kind in EVERYDAY_KINDS for name in (kind, *KINDS[kind].names)]
_TYPES = frozenset(re.findall(r"\w+", fold(" ".join([*_KIND_NAMES, _MORE_TYPES]))))
_FOODS = frozenset(re.findall(r"\w+", "pizza sushi burger kebab doner ramen taco tapas thai asia china bakery gelato"))
_FAMILIES = dict.fromkeys(EVERYDAY_KINDS, "food") | {
    "museum": "art",
    "gallery": "art",
    "cinema": "stage",
    "theatre": "stage",
    "park": "park",
}
_WORD = re.compile(r"[^\s!-/:-@\[-`{-~«»“”„–—·]+")
_APOSTROPHES = str.maketrans("", "", "'’´`")
_HOUSE_NUMBER = re.compile(r"^\d{5}(?= )|\b\d{1,4}(?=[a-z]?\b)")


class Match(NamedTuple):
    """`twins` is whether the two would be one place even if a single source had both."""

    cost: float
    first: int
    second: int
    twins: bool


class _Name(NamedTuple):
    whole: str  # without spaces, accents or punctuation
    words: tuple[str, ...]  # those that tell it from other places
    types: frozenset[str]  # such as "bar"


def find_matches(venues: Sequence[Venue]) -> list[Match]:
    """The pairs of positions in `venues` that could be one place, the likeliest first."""
    names = [[_name(text) for text in dict.fromkeys((venue.name, *venue.names.values()))] for venue in venues]
    records_called = Counter(own.whole for own, *_ in names)
    uses = Counter(word for words in {own.words for own, *_ in names} for word in words)
    common = _FOODS | {word for word, count in uses.items() if count >= _COMMON_WORD_NAMES}
    matches = []
    for i, j, metres in _neighbours(venues, names):
        a, b = venues[i], venues[j]
        likeness = _likeness(names[i], names[j], common)
        if likeness is None or not _kinds_agree(a, b, likeness):
            continue
        address = _compare_addresses(a.address, b.address)
        reach = _REACH[likeness][address]
        if a.brand or b.brand or records_called[names[i][0].whole] >= _CHAIN_RECORDS:
            reach = min(reach, _CHAIN_REACH[address])
        elif likeness == _SAME and "park" in _families(a.categories):
            reach = FARTHEST
        if not names[i][0].words:
            reach = min(reach, _NAMELESS_REACH)
        if metres <= reach:
            cost = metres + 25 * likeness + 25 * address
            matches.append(Match(cost, i, j, _are_twins(a, b, likeness, address, metres)))
    return sorted(matches)


@lru_cache(maxsize=1024)
def _name(text: str) -> _Name:
    plain = text.translate(_APOSTROPHES)
    words = _WORD.findall(plain.lower() if plain.isascii() else fold(plain))
    words = [word for word in words if word not in _FILLERS] or words or [text]
    return _Name("".join(words), tuple(word for word in words if word not in _TYPES), _TYPES.intersection(words))


def _neighbours(venues: Sequence[Venue], names: Sequence[Sequence[_Name]]) -> Iterator[tuple[int, int, float]]:
    """The pairs within `FARTHEST` that have a word beginning alike, which is very few of all those nearby."""
    beginnings: dict[str, int] = {}
    entries = [
        (row, beginnings.setdefault(beginning, len(beginnings)))
        for row, own in enumerate(names)
        for beginning in {word[:3] for name in own for word in (name.whole, *name.words)}
    ]
    if not entries:
        return iter(())
    rows, groups = np.array(entries).T
    points = geo.unit_vectors([v.latitude for v in venues], [v.longitude for v in venues]) * geo.EARTH_RADIUS
    # A fourth axis keeps different beginnings out of each other's reach.
    tree = KDTree(np.column_stack([points[rows], groups * 2.0 * FARTHEST]))
    pairs = np.unique(np.sort(rows[tree.query_pairs(FARTHEST, output_type="ndarray")], axis=1) @ [len(venues), 1])
    first, second = np.divmod(pairs, len(venues))
    metres = np.linalg.norm(points[first] - points[second], axis=1)
    return zip(first.tolist(), second.tolist(), metres.tolist(), strict=True)


def _likeness(first: Sequence[_Name], second: Sequence[_Name], common: frozenset[str]) -> int | None:
    """Takes each record's own name, followed by its names in other languages."""
    if not {name.whole for name in first}.isdisjoint(name.whole for name in second):
        return _SAME
    a, b = first[0], second[0]
    if not (a.words and b.words):
        return None
    numbers = [[word for word in name.words if word.isdigit()] for name in (a, b)]
    if all(numbers) and numbers[0] != numbers[1]:
        return None
    fewer, more = sorted((set(a.words), set(b.words)), key=len)
    other_type = bool(a.types and b.types and a.types.isdisjoint(b.types))
    if fewer == more or _is_respelt("".join(a.words), "".join(b.words)):
        return _OTHER_TYPE if other_type else _RESPELT
    if fewer <= more and not fewer <= common:
        return _OTHER_TYPE if other_type else _EXTENDED
    return _RESPELT if a.types != b.types and not other_type and _is_respelt(a.whole, b.whole) else None


def _is_respelt(a: str, b: str) -> bool:
    """Numbers must agree: Pier 11 is no misspelling of Pier 17."""
    if a == b:
        return True
    # Each letter that only one of them has lowers the ratio, which rules out most pairs cheaply.
    if len(set(a) ^ set(b)) > (1 - _RESPELT_RATIO) * (len(a) + len(b)):
        return False
    return re.findall(r"\d+", a) == re.findall(r"\d+", b) and SequenceMatcher(None, a, b).ratio() >= _RESPELT_RATIO


@lru_cache(maxsize=4096)
def _families(categories: tuple[str, ...]) -> frozenset[str]:
    return frozenset(_FAMILIES[kind] for kind in map(kind_of, categories) if kind in _FAMILIES)


def _kinds_agree(a: Venue, b: Venue, likeness: int) -> bool:
    """A museum's café is not the museum, and nothing is the park that it is named after."""
    first, second = _families(a.categories), _families(b.categories)
    if first & second:
        return True
    if first and second:
        return likeness == _SAME and "stage" in first | second and "park" not in first | second
    return likeness == _SAME or not (a.categories and b.categories) or "park" not in first | second


def _compare_addresses(a: str | None, b: str | None) -> int:
    """A place in a row of `_REACH`."""
    if not (a and b):
        return 1
    first, second = (set(_HOUSE_NUMBER.findall(address.lower())[:2]) for address in (a, b))
    if not (first and second):
        return 1
    if first.isdisjoint(second):
        return 2
    streets = [{word[:4] for word in _WORD.findall(fold(address)) if not word.isdigit()} for address in (a, b)]
    return 0 if streets[0] & streets[1] else 1


def _are_twins(a: Venue, b: Venue, likeness: int, address: int, metres: float) -> bool:
    """OpenStreetMap often has a place as both a point and a building, but two points are two places to a mapper."""
    if is_osm_id(a.id) and is_osm_id(b.id) and a.id[0] == b.id[0]:
        return likeness <= _RESPELT and metres <= _OSM_TWIN_REACH[address]
    return metres <= _TWIN_REACH[address]
