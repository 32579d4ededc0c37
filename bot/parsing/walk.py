"""How far a group will walk, and how far around a place to search."""

import re

from bot.errors import Refusal
from bot.parsing.vocabulary import meaning, pattern, plain, read_quantity, tidy, translations
from bot.render import typed
from fairpkg.itinerary import WALK_METRES_PER_MINUTE

SHORTEST, LONGEST = 50, 20_000

_METRES_IN = {"m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144, "min": WALK_METRES_PER_MINUTE}
_METRES_IN |= dict.fromkeys(("h", "hours"), 60 * WALK_METRES_PER_MINUTE)
_FILLER = re.compile(r"^(?:[~<≤= ]+|to )|[ .,!?]+$")
_START_OF_RANGE = re.compile(r"^[\d.,]+ ?[a-z]* ?(?:[-–]|to) ?(?=\d)")  # Of "10-15 min", the limit is 15.
_SMALLER_UNIT_LEFT_OUT = re.compile(r"^\d+ ?(?:(km) ?\d{3}|h ?[0-5]\d)$")  # "1km500", "1h30"
_THOUSANDS = re.compile(r"^([1-9]\d?)[ .,'](\d{3})(?=(?:[.,]\d+)? ?(?:m|ft|yd)?$)")


def parse_walk(text: str) -> int:
    """Metres, from a distance or a walking time. A bare number is metres."""
    for words in translations(tidy(text, typed.which_walk()), "walk"):
        words = re.sub(r"(?<=\d)-(?=\d/)", " ", words)  # "1-1/2 miles" is no range.
        words = _SMALLER_UNIT_LEFT_OUT.sub(lambda found: f"{found[0]} {'m' if found[1] else 'min'}", words)
        words = _THOUSANDS.sub(r"\1\2", _START_OF_RANGE.sub("", _FILLER.sub("", words)))
        metres = read_quantity(words, _METRES_IN)
        if metres is None and (metres := read_quantity(words, {"": 1})) and metres < SHORTEST:
            raise Refusal(typed.which_walk_unit())
        if metres is None:
            continue
        if metres < SHORTEST and re.fullmatch(r"\d+ ?m", words):
            raise Refusal(typed.which_walk_unit())  # People write minutes as "20m" too.
        if not SHORTEST <= round(metres) <= LONGEST:
            raise Refusal(typed.walk_out_of_range())
        return round(metres)
    raise Refusal(typed.unreadable_walk())


def parse_area(text: str) -> tuple[str, int | None]:
    """The place and the radius in "Kiasma within 1 km". The place is "" for "here", and a missing radius None."""
    place, radius = text.strip(), None
    for within in re.finditer(pattern("place", "within"), plain(text)):
        rest = text[within.end() :].strip()
        try:
            radius = parse_walk(rest)
        except Refusal:
            if not rest[:1].isdecimal():
                continue  # A word of the name.
            raise Refusal(typed.radius_out_of_range()) from None
        place = text[: within.start()].strip(" ,\n")
        break
    return "" if meaning(place, "place") == "here" else place, radius
