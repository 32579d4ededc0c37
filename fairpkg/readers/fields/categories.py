"""The kinds and cuisines in "Italian restaurant", and whether it is a canteen."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from fairpkg import hours
from fairpkg.kinds import EVERYDAY_KINDS, cuisine_of, kind_of
from fairpkg.readers.fields import values
from fairpkg.text import fold, stem
from fairpkg.venue import Venue

# Names that their words would mislead about, or that name no kind at all: (kind, cuisine).
_NAMES: dict[str, tuple[str | None, str | None]] = {
    **{f"{food} bar": ("restaurant", food) for food in ("sushi", "tapas", "salad", "noodle", "oyster", "ramen")},
    **dict.fromkeys(("coffee bar", "espresso bar", "coffee house", "tea house", "tea room"), ("cafe", None)),
    **dict.fromkeys(("bistro", "brasserie", "diner", "trattoria", "osteria"), ("restaurant", None)),
    **dict.fromkeys(("beer garden", "beer hall", "brewpub", "speakeasy", "taproom", "tavern"), ("bar", None)),
    **dict.fromkeys(("city park", "public park", "urban park", "botanical garden"), ("park", None)),
    **dict.fromkeys(("pizzeria", "pizza place"), ("restaurant", "pizza")),
    **dict.fromkeys(("steakhouse", "steak house"), ("restaurant", "steak house")),
    "burger joint": ("restaurant", "burger"),
    "bbq joint": ("restaurant", "barbecue"),
    "cocktail lounge": ("bar", None),
    "movie theatre": ("cinema", None),
}
# Most phrases that end in "park" or "club" are no outing, so those two are known by their whole names alone.
_KINDS_OF_PHRASES = ("restaurant", "bar", "cafe", "museum", "gallery", "cinema", "theatre")
_NO_SUCH_PLACE = re.compile(
    r"\b(juice|smoothie|snack|milk|dessert|candy|nail|brow|lash|beauty|dry|oxygen|internet|cyber|home|shooting|fast"
    r"|suppl\w+|equipment|furniture|store|service|consult\w+|wholesal\w+|school|association|crawl|tour|and|&)s?\b"
)
_PLACE_WORDS = re.compile("restaurante?|ristorante|bar|pub|cafe|museo|musee|museu")
_LEVELS = re.compile(r"\s*[>›»]\s*|(?<=[a-z])\.(?=[a-z])|(?<=^amenity)[-=:]|(?<=^tourism)[-=:]|(?<=^leisure)[-=:]")
_JOINED = re.compile(r"\s*[/&+,]\s*| and |(?<=bar)-|(?<=cafe)-|(?<=restaurant)-")

_CATERERS = re.compile(r"\b(sodexo|eurest|aramark|stud(ent|ierend)enwerk\w*)\b")


def with_kinds(venues: list[Venue]) -> list[Venue]:
    """The venues, with the kinds and cuisines that their category names imply added to those names."""
    counts = Counter(name for venue in venues for name in venue.categories)
    # A catalog prefers a file's own name to a kind, so each kind must be spelt in one way, and as the file has it.
    own = {stem(name): name for name, _ in reversed(counts.most_common()) if kind_of(name) == stem(name)}
    implied = {kind for venue in venues for kind in _implied_kinds(venue) if kind not in venue.kinds}
    completed = []
    for venue in venues:
        kinds = [kind for kind in _implied_kinds(venue) if kind not in venue.kinds]
        kinds += [kind for kind in venue.kinds if kind in implied and kind not in own]
        cuisines = tuple(cuisine for name in venue.categories for cuisine in _meaning(name)[1])
        if kinds or cuisines:
            venue = replace(
                venue,
                categories=tuple(dict.fromkeys((*venue.categories, *(own.get(kind, kind) for kind in kinds)))),
                cuisines=tuple(dict.fromkeys(venue.cuisines + cuisines)),
                needs=values.needs(venue.needs, cuisines),
            )
        completed.append(venue)
    return completed


def _implied_kinds(venue: Venue) -> list[str]:
    return [kind for name in venue.categories for kind in _meaning(name)[0]]


@lru_cache(maxsize=8192)
def _meaning(category: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The kinds and cuisines of one name. In a path such as "Dining > Bar > Pub", the narrowest known level counts."""
    if kind_of(category):
        return (), ()
    name = category.lower().replace("_", " ").rstrip(".!")
    if tagged := re.fullmatch("cuisine[-=:](.+)|catering[.]restaurant[.](.+)", name):
        return ("restaurant",) if tagged[2] else (), (tagged[1] or tagged[2],)
    for level in reversed(_LEVELS.split(name)):
        parts = [part for part in _JOINED.split(level) if part]
        # "Cafe/Bar" is both, but "Home & Garden" is no park and "Juice Bars & Smoothies" no bar.
        found = [_phrase(level), *(_phrase(part) for part in parts if len(parts) > 1 and _is_place(part))]
        # A "karaoke bar" is both as well.
        if _is_place(level) and (offer := kind_of(level.rpartition(" ")[0])) not in EVERYDAY_KINDS:
            found.append((offer, None))
        if kinds := tuple(dict.fromkeys(kind for kind, _ in found if kind)):
            return kinds, tuple(cuisine for _, cuisine in found if cuisine)[:1]
        if _NO_SUCH_PLACE.search(level):
            break
    return (), ()


def _is_place(part: str) -> bool:
    return bool(_PLACE_WORDS.fullmatch(stem(part).rpartition(" ")[2]))


def _phrase(phrase: str) -> tuple[str | None, str | None]:
    """The kind and cuisine of a few words. English puts the kind last, and the Romance languages first."""
    for name in (fold(phrase), stem(phrase)):
        if name in _NAMES:
            return _NAMES[name]
    words = phrase.split()
    if (kind := kind_of(phrase)) or len(words) < 2:
        return kind, None
    if cuisine := cuisine_of(phrase):
        return "restaurant", None if any(map(_is_place, words[:-1])) else cuisine
    if _NO_SUCH_PLACE.search(phrase):
        return None, None
    is_kind_last = _is_place(words[-1]) or stem(words[-1]) in (*_KINDS_OF_PHRASES, "theater", "nightclub")
    if is_kind_last:
        return kind_of(" ".join(words[-2:])) or kind_of(words[-1]), None
    if _PLACE_WORDS.fullmatch(fold(words[0])):
        kind = kind_of(words[0])
        return kind, words[-1] if kind == "restaurant" and len(words) == 2 else None
    return None, None


def is_canteen(*names: str | None) -> bool:
    """Whether a place's name, brand or operator says that it feeds staff or students."""
    return any(_CATERERS.search(fold(name)) or hours.is_canteen(Venue("", name, 0, 0)) for name in names if name)
