"""The usual kinds of outing."""

from collections.abc import Collection
from dataclasses import dataclass

_THURSDAY, _FRIDAY, _SATURDAY, _SUNDAY = range(3, 7)


@dataclass(frozen=True)
class Preset:
    """Each stop lists the kinds that can fill it, best first. `hour` and `weekdays` are when people like to go.

    One of the kinds in `further_sight` makes a last stop, but only where the area has one that is worth the walk.
    """

    stops: tuple[tuple[str, ...], ...]
    hour: int
    weekdays: tuple[int, ...] = ()
    further_sight: tuple[str, ...] = ()

    def stops_among(self, kinds: Collection[str], sights: Collection[str] = ()) -> list[str]:
        """The kind of each stop in turn, or nothing if the area cannot fill one. `sights` are kinds with a real one."""
        sights = [kind for kind in sights if kind in kinds]
        found = [[kind for among in (sights, kinds) for kind in choices if kind in among] for choices in self.stops]
        if not all(found):
            return []
        chosen = [choices[0] for choices in found]
        return chosen + [kind for kind in self.further_sight if kind in sights and kind not in chosen][:1]


DEFAULT_PRESET = "dinner-drinks"
PRESETS = {
    DEFAULT_PRESET: Preset((("restaurant",), ("bar",)), 19, (_FRIDAY, _SATURDAY, _THURSDAY)),
    "lunch": Preset((("restaurant",),), 12),
    "coffee": Preset((("cafe",),), 15),
    "bar-crawl": Preset((("bar",),) * 3, 20, (_FRIDAY, _SATURDAY, _THURSDAY)),
    "day-out": Preset(
        (("museum", "landmark", "park", "gallery"), ("restaurant",)),
        11,
        (_SATURDAY, _SUNDAY),
        ("landmark", "park", "viewpoint"),
    ),
}
