"""Venues, by the name that someone typed or the map link that they sent."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import accumulate, combinations

import numpy as np
from numpy.typing import NDArray

from bot.parsing.stops import StopNames
from bot.parsing.vocabulary import clean, meaning, slips_allowed
from bot.venues.places import TypedPlace, read_place
from fairpkg import geo
from fairpkg.geo import Position
from fairpkg.kinds import kind_of
from fairpkg.text import LONGEST_NAME, name_key
from fairpkg.venue import Venue

_SHORTEST_PART = 3
_SHORTEST_START = 4
# Thai, Lao, Khmer, Japanese, Chinese and Korean, whose names may have no spaces and only two signs.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1100-\u11ff\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]")
# Two maps can put one place this far apart, in metres. A bare position must be closer, since no name confirms it.
SAME_PLACE, SAME_DOOR = 250, 40


class Strength(IntEnum):
    """How well a venue fits. Only `EXACT` should beat a district or a street of that name."""

    SLIP = 1  # Spelt nearly so, or begun so.
    PART = 2  # Its name has all the typed words, and others. Or it only lies at the position.
    EXACT = 3  # Its whole name, perhaps with its kind: "Kiasma museum".


@dataclass(frozen=True)
class Match:
    venue: Venue
    strength: Strength


class _Spellings(defaultdict[str, list[int]]):
    """Rows of venues, by a spelling. Fill it before searching it."""

    @cached_property
    def _by_length(self) -> list[str]:
        return sorted(self, key=len)

    def slips(self, typed: str) -> list[int]:
        """The rows of those that are spelt nearly so."""
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        if not (allowed := slips_allowed(typed)):
            return []
        start, end = (bisect_left(self._by_length, len(typed) + more, key=len) for more in (-allowed, allowed + 1))
        found = extract(typed, self._by_length[start:end], scorer=OSA.distance, score_cutoff=allowed, limit=None)
        return [row for spelling, *_ in found for row in self[spelling]]

    @cached_property
    def _lines(self) -> str:
        return "".join(f"\n{spelling}\n" for spelling in self)

    def holding(self, word: str) -> Iterator[str]:
        """Those that have the word anywhere in them."""
        lines, end = self._lines, 0
        while (at := lines.find(word, end)) >= 0:
            end = lines.index("\n", at)
            yield lines[lines.rindex("\n", 0, at) + 1 : end]


class VenueIndex:
    """Venues by their names, for looking up many."""

    def __init__(self, venues: Iterable[Venue]) -> None:
        self._venues = list(venues)
        # Rows, by a whole name without its spaces, and by each word of a name.
        self._wholes, self._words = _Spellings(list), _Spellings(list)
        for row, venue in enumerate(self._venues):
            for name in _keys(venue):
                self._wholes[_whole(name)].append(row)
                for word in name.split():
                    self._words[word].append(row)
        self._stop_names = StopNames((), slips=False)

    def has(self, name: str) -> bool:
        """Whether it is some venue's whole name."""
        return _whole(name_key(clean(name))) in self._wholes

    def find(self, place: TypedPlace, near: Position | None = None) -> list[Match]:
        """The venues that it can mean, best first. Exact matches hide the others.

        Among equals the one nearest to `near` comes first, or without it the one with the shortest name.
        """
        if place.position is None:
            return self._by_name(place.name, near)
        away = geo.metres(*place.position, *self._positions)
        if place.name:
            return self._by_name(place.name, place.position, np.flatnonzero(away <= SAME_PLACE).tolist())
        rows = sorted(np.flatnonzero(away <= SAME_DOOR), key=lambda row: away[row])
        return [Match(self._venues[row], Strength.PART) for row in rows]

    @cached_property
    def _positions(self) -> NDArray[np.float64]:
        return np.array([[venue.latitude for venue in self._venues], [venue.longitude for venue in self._venues]])

    def _by_name(self, text: str, near: Position | None, among: list[int] | None = None) -> list[Match]:
        wanted = name_key(clean(text)) if len(text) <= LONGEST_NAME else ""
        if not wanted:
            return []
        words = [word for word in wanted.split() if meaning(word, "place") != "article"] or wanted.split()
        kinds = {word: kind_of(self._stop_names.resolve(word) or "") for word in words}
        matches = []
        for row in self._alike(wanted, words, kinds) if among is None else among:
            venue, strengths = self._venues[row], []
            for name in _keys(venue):
                # A word for what the venue is may be typed beside its name.
                own = [w for w in words if not kinds[w] or w in name.split() or kinds[w] not in venue.kinds] or words
                strengths.append(Strength.EXACT if name == wanted else _strength(own, name))
            if strength := max(filter(None, strengths), default=None):
                matches.append(Match(venue, strength))
        if not matches and "," in text:
            return self._by_name(text.rpartition(",")[0], near, among)  # An address follows the name.
        if any(match.strength == Strength.EXACT for match in matches):
            matches = [match for match in matches if match.strength == Strength.EXACT]

        def rank(match: Match) -> tuple[int, float, int, str]:
            venue = match.venue
            away = float(geo.metres(*near, venue.latitude, venue.longitude)) if near else 0
            return -match.strength, away, len(venue.name), venue.id

        return sorted(matches, key=rank)

    def _alike(self, wanted: str, words: list[str], kinds: dict[str, str | None]) -> set[int]:
        """The few rows that are worth comparing: a match holds the rarest word, or is nearly the whole."""
        needed = [word for word in words if not kinds[word]]
        wholes = {_whole(wanted), "".join(words), "".join(needed)}
        rows = {row for whole in wholes for row in self._wholes.get(whole, ())}
        if any(wanted in _keys(self._venues[row]) for row in rows):
            return rows
        needed.sort(key=lambda word: (len(word) < _SHORTEST_PART, len(self._words.get(word, ())), -len(word)))
        for word in needed[:1] or words:
            rows.update(*(self._wholes[whole] for whole in self._wholes.holding(word)))
            rows.update(self._words.get(word, ()), self._words.slips(word))
        return rows.union(*(self._wholes.slips(whole) for whole in wholes))


def find_venues(text: str, venues: Iterable[Venue], near: Position | None = None, most: int = 5) -> list[Match]:
    """The venues that a name, a map link or a position can mean, as `VenueIndex.find` orders them."""
    return VenueIndex(venues).find(read_place(text, near), near)[:most]


def find_venue(
    text: str, venues: Iterable[Venue], near: Position | None = None, *, exact: bool = False
) -> Venue | None:
    """The best match for a name. With `exact`, only a venue whose whole name was typed."""
    matches = VenueIndex(venues).find(TypedPlace(text), near)
    return matches[0].venue if matches and (matches[0].strength == Strength.EXACT or not exact) else None


def _keys(venue: Venue) -> Iterable[str]:
    return map(name_key, (venue.name, *venue.names.values()))


def _whole(name: str) -> str:
    return name.removeprefix("the ").replace(" ", "")


def _strength(words: list[str], name: str) -> Strength | None:
    from rapidfuzz.distance import OSA

    parts = name.removeprefix("the ").split()
    typed, whole = "".join(words), "".join(parts)
    if typed == whole:
        return Strength.EXACT
    if all(len(word) > 1 and _UNSPACED.match(word) and word in whole for word in words):
        return Strength.PART
    if len(typed) < _SHORTEST_PART:
        return None
    # People join and split words: "night owl" is in "Harbour Nightowl".
    runs = (whole[start:end] for start, end in combinations(accumulate(map(len, parts), initial=0), 2))
    if set(words) <= set(parts) or (typed in whole and typed in runs):
        return Strength.PART

    def is_like(word: str, part: str) -> bool:
        is_start = len(word) >= _SHORTEST_START and part.startswith(word)
        return is_start or OSA.distance(word, part) <= slips_allowed(word)

    is_slip = is_like(typed, whole) or all(any(is_like(word, part) for part in parts) for word in words)
    return Strength.SLIP if is_slip else None
