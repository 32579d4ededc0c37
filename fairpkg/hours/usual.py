"""The hours that places of a kind usually keep. docs/measurements.md says how they were measured."""

import re
from functools import lru_cache

from fairpkg.kinds import KINDS, kind_of
from fairpkg.text import fold, stem
from fairpkg.venue import Venue

# Beside the kinds, some categories that are no stop of their own.
USUAL_HOURS = {name: kind.hours for name, kind in KINDS.items()} | {
    "canteen": "Mo-Fr 10:00-15:00",
    "breakfast place": "07:00-15:00",
    "arts centre": "11:00-22:00",
    **dict.fromkeys(("fast food", "food court"), "11:00-23:00"),
}
_MORNING_FOOD = {"breakfast", "brunch", "bagel"}
_COLD_WINTERS = 40  # degrees of latitude
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_CANTEEN = re.compile(
    r"\b(?:canteen|refectory|dining hall|mess hall|(?:student|staff|campus|university|school|lunch) "
    r"(?:restaurant|cafeteria)|mensa(?! d(?:i|el|ei)\b)|\w*kantine[nr]?|kantin"
    r"|betriebsrestaurant|personalrestaurant|\w*lunchrestaurang"
    r"|(?:opiskelija|henkilosto|lounas)ravintola|\w*ruokala|unicafe|resto ?u|restaurant universitaire|crous"
    r"|cantine (?:scolaire|universitaire)|comedor (?:universitario|escolar|estudiantil)|restaurante universitario"
    r"|cantina (?:universitaria|escolar)|bandejao|stołowka|menza|yemekhane\w*|столовая|менза)\b|学生食堂|社員食堂"
)


def is_canteen(venue: Venue) -> bool:
    """Whether its category or its name says that it feeds students or staff at midday."""
    return _names_a_canteen(venue.name, venue.categories)


def is_winter(latitude: float, month: int) -> bool:
    """Whether it is likely too cold to sit outside."""
    return abs(latitude) > _COLD_WINTERS and month in ((11, 12, 1, 2, 3) if latitude > 0 else (5, 6, 7, 8, 9))


def usual_hours(venue: Venue, role: str | None = None) -> str | None:
    """Those of the stop's `role` if that has any, or else of all the venue's kinds together."""
    if is_canteen(venue):
        return USUAL_HOURS["canteen"]
    tags = set(map(stem, venue.cuisines))
    if tags and tags <= _MORNING_FOOD and "bar" not in venue.kinds:
        return USUAL_HOURS["breakfast place"]
    if set(map(stem, venue.categories)) - {"bar"} == {"biergarten"}:
        months = (name for month, name in enumerate(_MONTHS, 1) if not is_winter(venue.latitude, month))
        return f"{','.join(months)} 12:00-23:00"
    for names in ([role] if role else [], venue.categories):
        if known := [hours for name in names if (hours := USUAL_HOURS.get(kind_of(name) or stem(name)))]:
            return ", ".join(dict.fromkeys(known))
    return None


@lru_cache(maxsize=16384)
def _names_a_canteen(name: str, categories: tuple[str, ...]) -> bool:
    # A bar or a club may be named after the canteen that once stood there.
    if {"bar", "club"} & set(map(kind_of, categories)):
        return False
    return any(_CANTEEN.search(fold(text)) for text in (name, *map(stem, categories)))
