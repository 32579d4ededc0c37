"""What a venue costs, on the scale of 1 to 4 that Yelp and Google use. Open map data has no prices."""

import re
from typing import NamedTuple

from fairpkg.text import fold, stem
from fairpkg.venue import Venue

CHEAP, MODERATE, DEAR = 1, 2, 3


class Price(NamedTuple):
    """`level` is None if nothing tells."""

    level: int | None
    is_guess: bool


# Assumptions. For each level: regular expressions over a category or a cuisine, and over the words of a name.
# The first row that matches counts.
_GUESSES = (
    (CHEAP, "fast food|food court|kiosk|canteen|food truck|street food|street vendor", ""),
    (
        DEAR,
        "steak|steak ?house|fine dining|haute cuisine|gourmet|gastronomi(c|que)|seafood|oyster|lobster|caviar|kaiseki"
        "|omakase|teppanyaki|churrasc(o|aria)|fondue|(champagne|cocktail|cigar|whiske?y|hotel|piano|rooftop) bar"
        "|speakeasy|casino|theme park",
        r"steak ?(house|haus)?|chop ?house|beef ?bar|стейк\w*|oysters?|lobster|caviar|omakase|wagyu|michelin|champagne"
        r"|fine dining|gastronomique|rooftop|sky ?(bar|lounge)|yacht|ritz|hilton|marriott|hyatt|grand hotel",
    ),
    (
        CHEAP,
        "pizza|kebab|falafel|shawarma|sandwich|bagel|hot dog|sausage|fish and chip|friture|chicken|taco|burrito"
        "|empanada|noodle|ramen|dumpling|soup|crepe|vietnamese|chinese|turkish|nepalese|diner|pub|dive bar|biergarten"
        "|bakery|ice cream|park|viewpoint|market",
        r"pizz(a|eria)|kebab|kebap|doner|falafel|taqueria|imbiss|snack|столовая|шаурма",
    ),
)


def price_of(venue: Venue, said: int | None = None) -> Price:
    """The level that members `said`, or else its source's, or else a guess from its kind, cuisine and name."""
    if known := said or venue.price:
        return Price(known, is_guess=False)
    tags, name = [stem(tag) for tag in (*venue.categories, *venue.cuisines, *venue.kinds)], fold(venue.name)
    for level, tagged, named in _GUESSES:
        if any(re.fullmatch(tagged, tag) for tag in tags) or (named and re.search(rf"\b(?:{named})\b", name)):
            return Price(level, is_guess=True)
    return Price(None, is_guess=True)
