"""How far a group will walk."""

import re

from bot.errors import Refusal
from bot.parsing.words import AMOUNT, amount, tidy
from fairpkg.itinerary import WALK_METRES_PER_MINUTE

SHORTEST, LONGEST = 50, 20_000

_HINT = "Try 800 m, 1.2 km, 0.5 mi or 10 min."
_METRES_IN = {
    "|m|met(?:er|re)s?|м": 1,
    "k|kms?|kilomet(?:er|re)s?|км": 1000,
    "mi|miles?": 1609.344,
    "ft|foot|feet": 0.3048,
    "yds?|yards?": 0.9144,
    "mins?|minutes?|мин": WALK_METRES_PER_MINUTE,
    "h|hrs?|hours?": 60 * WALK_METRES_PER_MINUTE,
}
_FILLER = re.compile(
    r"\b(?:about|around|at most|up to|under|within|less than|no more than|max(?:imum)?|walk(?:ing)?|on foot)\b"
    r"|^an? (?=\d)|[~<≤]|[.!]$"
    r"|^[\d.,]+ ?(?:[-–]|to) ?(?=\d)"  # Of "10-15 min", the limit is 15.
)
_WALK = re.compile(rf"({AMOUNT})[ -]?([^\W\d]*)")
_THOUSANDS = re.compile(r"^([1-9]\d?)[ .,'](\d{3})(?= ?(?:m|met\w+|ft|feet|yds?|yards|м)?$)")


def parse_walk(text: str) -> int:
    """Metres, from a distance or a walking time. A bare number is metres."""
    words = _FILLER.sub("", tidy(text, f"How far will you walk? {_HINT}").lower()).strip()
    found = _WALK.fullmatch(_THOUSANDS.sub(r"\1\2", words.replace("½", "1/2")))
    sizes = [size for unit, size in _METRES_IN.items() if found and re.fullmatch(unit, found[2])]
    if not found or not sizes:
        raise Refusal(f"I couldn't read that distance. {_HINT}")
    metres = round(amount(found[1]) * sizes[0])
    if not SHORTEST <= metres <= LONGEST:
        raise Refusal(f"A walk can be from {SHORTEST} m to {LONGEST // 1000} km. {_HINT}")
    return metres
