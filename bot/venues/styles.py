"""What sort of place a venue is, beyond its kind. Sources seldom say, but a name often does."""

import re
from functools import lru_cache

from fairpkg import Venue
from fairpkg.kinds import kind_of
from fairpkg.text import fold, stem

# Nobody who asks for a bar, a café or a pizza means one of these.
ON_REQUEST = (
    *("karaoke box", "hookah lounge", "casino", "billiards", "ice cream", "bubble tea"),
    *("fast food", "food court", "kiosk", "canteen", "institution", "fine dining"),
)

# Assumptions: whole words of a folded name or category. They only make a place second best, so a slip costs little.
_WORDS = {
    "karaoke box": r"karaoke\w*|караоке",
    "hookah lounge": r"shisha\w*|hookah|narguile|chicha|кальян\w*",
    "ice cream": r"eiscafe|eisdiele|gelat\w+|heladeria|glacier|ice cream",
    "bubble tea": r"boba|bubble tea",
    "fast food": r"to go|take ?(away|out)|drive.?thru|imbiss|snack|para llevar|a emporter|al taglio|шаурма",
    "kiosk": r"kios(k|ki|que|co)",
    # It serves its own members, or is a firm that a source has filed as a venue.
    "institution": r"e\. ?v|vereinsheim|clubhaus|clubhouse|members|sorority|fraternity|caritas|hospital|group|inc|llc",
    "pub": r"(gastro|brew)?pub|irish|kneipe|tap ?(room|house)|saloon|dive|beer|bier\w*|brewery|паб",
    "cocktail bar": r"cocktail\w*|cocteleria|speakeasy|tiki|gin|коктейл\w+",
    "wine bar": r"wine|wein\w*|vins?|vinos?|vinhos?|vineria|vinoteca|enoteca|viini\w*|champagne|винн\w+",
    "sports bar": r"sports?|sportsbar",
    "kebab": r"keba[bp]|doner|shawarma",
    "burger": r"burgers?",
    "chicken": r"wings|fried chicken",
    "noodle": r"noodles?|ramen",
    "pizza": r"pizz(a|eria)|пицц\w+",
    "buffet": r"buffet|all you can eat",
    "open air": r"bier ?garten|beer garden|outdoor|open.air|amphitheat(er|re)|bandshell|freibad|freilicht\w+",
}
_NAMED = {style: re.compile(rf"\b(?:{words})\b") for style, words in _WORDS.items()}
_ANY_NAMED = re.compile(rf"\b(?:{'|'.join(_WORDS.values())})\b")
_OPEN_ALL_NIGHT = re.compile(r"-0[3-6]:\d\d|24/7")
# Cafés list these among much else, so they count only as the first cuisine.
_SIDELINES = {"ice cream", "bubble tea", "breakfast", "sandwich", "salad", "pizza"}


@lru_cache(maxsize=32768)
def styles_of(venue: Venue) -> frozenset[str]:
    """Its categories and cuisines, and what its name and hours add to them."""
    words = fold(" / ".join((venue.name, *venue.categories)))
    styles = {style for style, named in _NAMED.items() if named.search(words)} if _ANY_NAMED.search(words) else set()
    if venue.kinds == ("restaurant",) and _OPEN_ALL_NIGHT.search(venue.opening_hours or ""):
        styles.add("late-night grill")
    return plain_names((*venue.categories, *venue.cuisines[:1])) | plain_names(venue.cuisines) - _SIDELINES | styles


def bar_mismatch(bar: Venue, style: str) -> int:
    """0 for a bar of that style, 2 for a pub in place of cocktails or wine and the other way round, and else 1."""
    styles = styles_of(bar)
    opposite = {"cocktail bar", "wine bar"} if style == "pub" else {"pub", "sports bar"}
    return 0 if style in styles else 1 + bool(opposite & styles)


@lru_cache(maxsize=8192)
def plain_names(tags: tuple[str, ...]) -> frozenset[str]:
    """As the occasions name them: each tag's stem, and its kind."""
    return frozenset(filter(None, (*map(stem, tags), *map(kind_of, tags))))
