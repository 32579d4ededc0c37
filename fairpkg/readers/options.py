"""What a caller can tell the readers, and what they report back."""

import codecs
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fairpkg import geo
from fairpkg.errors import InvalidInput
from fairpkg.venue import Venue

Position = geo.Position
Scale = tuple[float, float]
Progress = Callable[[int, int], None]


class Area(NamedTuple):
    """A circle; the radius is in metres."""

    latitude: float
    longitude: float
    radius: float

    def holds(self, position: Position) -> bool:
        # No degree of latitude is shorter than 110 km, which rules out most of a country cheaply.
        if abs(position[0] - self.latitude) * 110_000 > self.radius:
            return False
        return bool(geo.metres(self.latitude, self.longitude, *position) <= self.radius)

    def may_touch(self, south: float, west: float, north: float, east: float) -> bool:
        """False only if no part of that box is in the circle."""
        tall = self.radius / 110_000
        wide = tall / math.cos(math.radians(min(abs(self.latitude) + tall, 90)))
        apart = abs((self.longitude - (west + east) / 2 + 180) % 360 - 180)
        return not (self.latitude < south - tall or self.latitude > north + tall or apart > abs(east - west) / 2 + wide)


@dataclass(frozen=True)
class Options:
    """The arguments of `read_venues` and `read_ratings`, checked."""

    area: Area | None = None
    category: str | None = None
    swap_coordinates: bool | None = None
    scale: Scale | None = None
    columns: Mapping[str, str] | None = None
    encoding: str | None = None
    sheet: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.area and not (
            abs(self.area.latitude) <= 90 and abs(self.area.longitude) <= 180 and self.area.radius > 0
        ):
            raise InvalidInput("An area needs a latitude within ±90, a longitude within ±180 and a radius above 0.")
        if self.scale and not 0 < self.scale[1] - self.scale[0] < float("inf"):
            raise InvalidInput("A scale runs from its lowest rating to its highest, such as 0 to 10.")
        if self.encoding:
            try:
                b"a".decode(codecs.lookup(self.encoding).name, "ignore")
            except (LookupError, ValueError):
                raise InvalidInput(f"Unknown encoding {self.encoding!r}. Try utf-8 or windows-1252.") from None


@dataclass
class Report:
    """How many records were left out for each reason, where the first of them is, and what was assumed."""

    skipped: Counter[str] = field(default_factory=Counter)
    first: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def skip(self, reason: str, where: str, count: int = 1) -> None:
        self.skipped[reason] += count
        self.first.setdefault(reason, where)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def reasons(self) -> list[str]:
        """One phrase a reason, commonest first."""
        return [f"{count:,} {reason} (first: {self.first[reason]})" for reason, count in self.skipped.most_common()]


class Places(NamedTuple):
    """A source's outings, by how far they can be trusted.

    `venues` can be planned. `closed` have closed for good. `unconfirmed` may have: they can lend an address or a
    website to the same place from another source, but should not be planned on their own.
    """

    venues: list[Venue]
    closed: Sequence[Venue] = ()
    unconfirmed: Sequence[Venue] = ()


class NoVenues(InvalidInput):
    """A file was read to its end, and holds none."""


class Skip(Exception):
    """One record is left out. `value` is what the file has in place of a usable one."""

    def __init__(self, reason: str, value: str = "") -> None:
        super().__init__(reason)
        self.reason, self.value = reason, value


NO_NAME = "without a name"
NO_POSITION = "without a position"
UNREADABLE_POSITION = "with an unreadable position"
OUT_OF_RANGE = "with a position out of range"
LOST_COORDINATE = "with a latitude or longitude of 0"
OUTSIDE = "outside the area"
CLOSED = "closed or disused"
NO_OUTING = "not a place for an outing"
REPEAT = "repeated"
TOO_MANY_CELLS = "with more cells than the header"
