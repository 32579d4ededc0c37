"""What an outing is for, and which kinds of stop suit that."""

from collections.abc import Collection
from dataclasses import dataclass

Choices = tuple[tuple[str, ...], ...]

_EVENING_BEGINS = 17


@dataclass(frozen=True)
class Occasion:
    """`by_day` and `by_night` are its stops if the group names none. Each lists the kinds that suit it, best first.

    No stop is of an `unsuited` kind or category. A venue of a `second_best` style is one only if a member likes it
    or no other will do. Those that are `welcome` would be so on any other outing.
    `hour` is when its own stops start, or if it `fixes_hour`, any stops.
    """

    by_day: Choices
    by_night: Choices
    unsuited: tuple[str, ...]
    hour: int
    second_best: tuple[str, ...] = ()
    welcome: tuple[str, ...] = ()
    fixes_hour: bool = False
    is_in_order: bool = False

    def stops_among(self, kinds: Collection[str], hour: int | None) -> list[str]:
        """The kind of each stop that can be filled."""
        stops = self.by_night if (self.hour if hour is None else hour) >= _EVENING_BEGINS else self.by_day
        chosen = (next((kind for kind in choices if kind in kinds), "") for choices in stops)
        return list(dict.fromkeys(filter(None, chosen)))


_MEAL, _DRINK, _TREAT = ("restaurant", "cafe"), ("bar", "cafe"), ("cafe", "ice cream", "bakery")
_OVER_THE_COUNTER = ("fast food", "food court", "canteen")
_NO_CELEBRATION = (
    *("kebab", "burger", "chicken", "sandwich", "breakfast", "diner", "salad", "noodle", "ramen", "bagel", "falafel"),
    *("pancake", "crepe", "health food", "buffet", "late-night grill", "chain", "dive bar", "sports bar"),
)

# Of several, the first here gives the stops, and each rules out its own.
OCCASIONS = {
    "kids": Occasion(
        by_day=(("park", "zoo", "aquarium", "museum", "bowling alley"), _MEAL),
        by_night=(_MEAL,),
        unsuited=("bar", "club", "brewery", "hookah lounge", "casino"),
        hour=11,
        second_best=("seafood", "fish", "steak house", "garden", "late-night grill"),
        welcome=("ice cream",),
    ),
    "after-work": Occasion(
        by_day=(_DRINK, _MEAL),
        by_night=(_DRINK, _MEAL),
        unsuited=("zoo", "theme park", "canteen"),
        hour=17,
        fixes_hour=True,
        is_in_order=True,
    ),
    "date": Occasion(
        by_day=(("museum", "gallery", "park"), _TREAT),
        by_night=(_MEAL, _DRINK),
        unsuited=(*_OVER_THE_COUNTER, "sports bar"),
        hour=19,
        second_best=(*_NO_CELEBRATION, "pub", "pizza"),
        welcome=("fine dining",),
    ),
    "birthday": Occasion(
        by_day=(_MEAL, _TREAT),
        by_night=(_MEAL, _DRINK),
        unsuited=_OVER_THE_COUNTER,
        hour=19,
        second_best=_NO_CELEBRATION,
        welcome=("fine dining",),
    ),
    "indoors": Occasion(
        by_day=(("museum", "gallery", "aquarium", "bowling alley", "cinema"), _TREAT),
        by_night=(_MEAL, _DRINK),
        unsuited=("park", "viewpoint", "zoo", "theme park", "biergarten", "beer garden"),
        hour=14,
        second_best=("open air",),
        is_in_order=True,
    ),
    "cheap": Occasion(
        by_day=(("park", "viewpoint", "market"), _TREAT),
        by_night=(_MEAL, _DRINK),
        unsuited=("casino", "fine dining"),
        hour=19,
    ),
}
