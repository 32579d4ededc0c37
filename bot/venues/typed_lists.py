"""The places in a typed list or a map app's file, each with the venues that it can mean."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from bot.errors import Refusal
from bot.model import Area
from bot.parsing.vocabulary import meaning
from bot.render.language import ENGLISH, locale, speaking
from bot.venues.cities import nearest_city
from bot.venues.places import ACROSS_TOWN, TypedPlace, parse_new_place, read_place, right_way_round
from bot.venues.search import Match, VenueIndex
from fairpkg import Venue, geo
from fairpkg.geo import Position
from fairpkg.kinds import kind_of
from fairpkg.readers.fields.links import LINK
from fairpkg.readers.saved import SavedPlace
from fairpkg.text import LONGEST_NAME, name_key

_MOST_PIECES_OF_A_NAME = 4
_BULLET = re.compile(r"^(?:[\s\-–—*•·▪◦☐☑✓✔>]|\[[ xX]?\]|\d{1,4}[.)]\s)+")
_SEPARATOR = re.compile(r"[,;\t、，；،]")
_EDGES = ' ,;:·-–"“”()'


@dataclass(frozen=True)
class Entry:
    """One place of a list. With neither a name nor a position it could not be read, as a short link cannot."""

    name: str = ""
    position: Position | None = None
    kind: str | None = None
    matches: list[Match] = field(default_factory=list)
    is_far: bool = False


class ListReader:
    """`venues_within` loads the venues up to so many metres from the area's centre."""

    def __init__(self, area: Area, venues_within: Callable[[float], list[Venue]]) -> None:
        self._area, self._reach = area, max(area.radius, ACROSS_TOWN)
        self._index = cache(lambda radius: VenueIndex(venues_within(radius)))

    def in_text(self, text: str) -> Iterator[Entry]:
        """Names stand on their own lines or between commas. A link may have its name before it."""
        above: list[str] = []
        # The playground and some apps join lines with semicolons.
        for line in re.split(r"\n|; |[,;](?=https?:)", text):
            line = _BULLET.sub("", line).strip()
            while link := LINK.search(line):
                before, line = line[: link.start()], line[link.end() :]
                if before.strip(_EDGES):
                    yield from self._in_lines(above)
                    above = [before]
                yield from self._with_link(above, link[0], is_label=bool(before.strip()) and "," not in before)
                above = []
            if line.strip(_EDGES):
                above.append(line)
            else:
                yield from self._in_lines(above)
                above = []
        yield from self._in_lines(above)

    def saved(self, place: SavedPlace) -> Entry:
        linked = self._read(place.link) if LINK.match(place.link) else TypedPlace("")
        entry = self._entry(place.name or linked.name, place.position or linked.position, place.kind)
        if not entry.matches and linked.name not in ("", entry.name):
            # Its owner has renamed it.
            entry = replace(entry, matches=self._entry(linked.name, entry.position).matches)
        return _at_address(entry, place.address) or entry

    def _with_link(self, above: list[str], link: str, *, is_label: bool) -> Iterator[Entry]:
        """A phone shares a place as its name, perhaps its address, and a link that may say nothing."""
        linked = self._read(link)
        first, *rest = [piece for line in above for piece in _pieces(line)] or [""]
        is_address = not any(map(self._is_venue, rest)) and any(kind_of(p) or re.search(r"\d", p) for p in rest)
        is_same = is_label or not linked.name or name_key(first) in name_key(linked.name)
        if first and is_same and (not rest or is_address):
            kind = next(filter(None, map(kind_of, rest)), None)
            yield self.saved(SavedPlace(first, link, None, kind, ", ".join(rest)))
        else:
            yield from self._in_lines(above)
            yield self._entry(linked.name, linked.position)

    def _in_lines(self, lines: list[str]) -> Iterator[Entry]:
        for line in lines:
            pieces = _pieces(line)
            is_one = len(line) <= LONGEST_NAME and sum(map(self._is_venue, pieces)) < 2
            if is_one and self._read(line).position:
                place = parse_new_place(line, self._area.position)
                yield self._entry(place.name, place.position, place.kind)
            else:
                yield from self._in_pieces(pieces)

    def _in_pieces(self, pieces: list[str]) -> Iterator[Entry]:
        """A name may itself hold commas, and may be followed by its address."""
        while pieces:
            lengths = range(min(len(pieces), _MOST_PIECES_OF_A_NAME), 1, -1)
            length = next((length for length in lengths if self._is_venue(" ".join(pieces[:length]))), 1)
            entry, pieces = self._entry(", ".join(pieces[:length])), pieces[length:]
            if not entry.matches and (halves := self._halves(entry.name)):
                pieces = [*halves, *pieces]
                continue
            while pieces and not self._is_venue(pieces[0]):
                there = _at_address(entry, pieces[0])
                if not (there or self._is_town(pieces[0])):
                    break
                entry, pieces = there or entry, pieces[1:]
            yield entry

    def _halves(self, name: str) -> list[str]:
        """The two sides of an "and", if one of them is a venue."""
        words = name.split()
        for at, word in enumerate(words[:-1]):
            if word in "&+" or meaning(word, "list") == "and":
                halves = list(filter(None, (" ".join(words[:at]), " ".join(words[at + 1 :]))))
                if any(map(self._is_venue, halves)):
                    return halves
        return []

    def _entry(self, name: str, position: Position | None = None, kind: str | None = None) -> Entry:
        name, centre = name[:LONGEST_NAME], self._area.position
        position = position and right_way_round(position, centre)
        if position and geo.metres(*centre, *position) > self._reach:
            return Entry(name, position, is_far=True)
        # A name that is known in the area hides its namesakes across town.
        radius = self._area.radius if position is None and self._index(self._area.radius).has(name) else self._reach
        return Entry(name, position, kind, self._index(radius).find(TypedPlace(name, position), centre))

    def _read(self, text: str) -> TypedPlace:
        try:
            return read_place(text, self._area.position)
        except Refusal:
            return TypedPlace("")

    def _is_venue(self, name: str) -> bool:
        return self._index(self._area.radius).has(name) or self._index(self._reach).has(name)

    def _is_town(self, piece: str) -> bool:
        """Whether it is the end of a local address: the town with any postcode, or the country."""
        return name_key(re.sub(r"[\d-]{3,}", "", piece)) in self._town_names

    @cached_property
    def _town_names(self) -> set[str]:
        if (city := nearest_city(*self._area.position)) is None:
            return set()
        with speaking(ENGLISH):
            in_english = locale().territories.get(city.country, city.name)
        return set(map(name_key, (city.name, in_english, locale().territories.get(city.country, city.name))))


def _pieces(line: str) -> list[str]:
    pieces = (piece.strip(_EDGES.replace("()", "")) for piece in _SEPARATOR.split(line))
    return [piece for piece in pieces if name_key(piece)]


def _at_address(entry: Entry, address: str) -> Entry | None:
    """The entry with only those matches that share most of this address, if any shares its street."""
    words = set(name_key(address).split())
    shared = [words & set(name_key(match.venue.address or "").split()) for match in entry.matches]
    scores = [len(common) * any(len(word) > 3 and not word.isdigit() for word in common) for common in shared]
    if not any(scores):
        return None
    return replace(entry, matches=[m for m, score in zip(entry.matches, scores, strict=True) if score == max(scores)])
