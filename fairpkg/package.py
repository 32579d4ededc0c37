"""What a solver returns."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from fairpkg.prices import Price

Doubt = Literal["closes-soon", "usually-closed", "closed"]


class Flaws(NamedTuple):
    """How often a package breaks each rule. Lower is better, and each field outweighs all that follow.

    All of them outweigh any favourite. A pinned stop counts only for its hours, its needs and its chain.
    """

    barred: int = (
        0  # stops that are closed, excluded, too dear or against a need, and pins left out. No new package has any
    )
    ruled_out: int = 0  # stops that a member gave 1
    avoided: int = 0  # the sum of `Wishes.avoided`
    usually_closed: int = 0  # stops with unknown hours, outside those of their kind
    unconfirmed: int = 0  # needs, at each stop where they are in question
    closing_soon: int = 0  # stops that close before three quarters of the usual stay are over
    second_branches: int = 0  # of one chain
    resting: int = 0  # outings that its stops have yet to rest for
    ill_timed: int = 0  # canteens after lunch, and cafés that shut before dinner is over, unless someone likes them

    @property
    def rules(self) -> tuple[int, ...]:
        """Those that may spoil an outing, which are all up to `closing_soon`."""
        return self[: self._fields.index("closing_soon") + 1]


@dataclass(frozen=True)
class Visit:
    """A stop of a planned package. `metres` is the walk from the stop before.

    `is_open` is on arrival, and None without hours or a start. `needs` says, for each need that counts here, whether it
    is confirmed. `is_back` marks a stop of a recent outing, or another branch of it, that should still be resting.
    `price` is given for a cheap outing.
    """

    venue: str
    role: str | None
    metres: float
    arrival: datetime | None
    stay: timedelta
    is_open: bool | None
    doubt: Doubt | None
    needs: Mapping[str, bool]
    is_back: bool
    price: Price | None = None


@dataclass(frozen=True)
class Package:
    """`satisfies` maps each venue to the members that it satisfies; `served` have at least m such venues.

    `slots` maps each venue to the requested category that it fills, and is empty without categories.
    `proven_optimal` is true only when no valid package is fairer.
    A `Planner` gives `venues` in visiting order, with their `stops` and the package's `flaws`.
    """

    venues: tuple[str, ...]
    fairness: float
    proven_optimal: bool
    algorithm: str
    satisfies: Mapping[str, tuple[Hashable, ...]]
    served: tuple[Hashable, ...]
    unserved: tuple[Hashable, ...]
    slots: Mapping[str, str]
    stops: tuple[Visit, ...] = ()
    flaws: Flaws = Flaws()  # noqa: RUF009
