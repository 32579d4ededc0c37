"""A package as the group sees it, and as it is logged."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from statistics import fmean
from typing import Any, Literal
from zoneinfo import ZoneInfo

from bot.model.plan import Area, Plan
from fairpkg.geo import metres
from fairpkg.venue import Venue

OWN_METHOD = "fair-outing"
# An outing with no time is taken to have begun this many seconds after its stops were chosen.
_SURELY_OUT = 2 * 3600

# What is wrong with the time at which the group reaches a stop. No published stop is "closed".
Doubt = Literal["closed", "usually-closed", "closes-soon"]


@dataclass(frozen=True)
class Stop:
    """A venue in a package. `needs` holds, for each need that matters there, whether it is confirmed."""

    venue: Venue
    role: str | None
    metres: float
    arrives_at: float | None
    minutes: float
    hours_known: bool
    needs: dict[str, bool]
    closes_at: float | None = None
    doubt: Doubt | None = None
    # It was a stop lately, and nothing else keeps the rules.
    is_back: bool = False
    # On a budget: its level from 1 to 4, or 0 if nothing tells, and whether that is a guess.
    price: int | None = None
    is_price_guessed: bool = False


@dataclass(frozen=True)
class Explanation:
    """Why a package does or does not serve one member. Holds nothing that the group may not see."""

    basis: str
    served: bool = False
    guessed: bool = False
    stop: str | None = None
    rating: float | None = None
    like: str | None = None  # Only earlier releases stored it.
    tag: str | None = None
    others: list[str] = field(default_factory=list)
    # How many favourites they have here, if that is some but fewer than are `sought`.
    found: int = 0
    sought: int = 0
    # What they fancied, if no stop is that.
    unmet: str | None = None


@dataclass(frozen=True)
class DroppedPin:
    """A pinned venue that the package could not hold. `why` is vetoed, needs or closed."""

    name: str
    why: str


@dataclass(frozen=True)
class Remark:
    """A fact about a whole package, which names nobody.

    "all-loved": each member called a stop a favourite, and nobody dislikes one.
    "ruled-out": a stop got a 1, and no package could do without. "pin-ruled-out": that stop is pinned.
    "holiday": it falls on a public holiday.
    "walk-loved": the package at `better_walk` is all-loved.
    "unsuited": it has come to break a rule that it need not.
    """

    kind: Literal["all-loved", "ruled-out", "pin-ruled-out", "holiday", "walk-loved", "unsuited"]


@dataclass(frozen=True)
class Package:
    """The stops in order, with an explanation for each member.

    In a comparison, a method that found nothing has no stops and no position.
    A note is a finished sentence only in a package that format version 1 stored.
    """

    plan_id: int
    method: str
    algorithm: str
    settings: dict[str, Any]
    stops: list[Stop]
    explanations: dict[int, Explanation]
    better_walk: float | None = None
    notes: list[DroppedPin | Remark | str] = field(default_factory=list)
    comparison_id: int | None = None
    position: int | None = None
    asked_by: int | None = None
    id: int = 0
    made_at: float = 0.0

    @property
    def venue_ids(self) -> list[str]:
        return [stop.venue.id for stop in self.stops]

    @property
    def served(self) -> int:
        return sum(explanation.served for explanation in self.explanations.values())

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, ZoneInfo(self.settings["zone"]))

    def has(self, kind: str) -> bool:
        return any(isinstance(note, Remark) and note.kind == kind for note in self.notes)

    def at(self, start: float | None) -> "Package":
        """As if it had been made for another time. Only its start changes, so that a review can time the rest."""
        return replace(self, stops=[replace(self.stops[0], arrives_at=start), *self.stops[1:]])

    def has_begun(self, plan: Plan, now: float) -> bool:
        return (plan.starts_at or self.made_at + _SURELY_OUT) < now

    def fits(self, plan: Plan) -> bool:
        """False once the plan's area, stops, walk or time has changed."""
        made, first = self.settings, self.stops[0]
        return (
            (made["categories"], made["walk"], first.arrives_at) == (plan.categories, plan.walk, plan.starts_at)
            and (made.get("order", []), made.get("somewhere_new", False)) == (plan.order, plan.somewhere_new)
            and bool(metres(first.venue.latitude, first.venue.longitude, *plan.area.position) <= plan.area.radius)
            and plan.moved_at <= self.made_at
        )


@dataclass(frozen=True)
class Comparison:
    """A blind comparison. Each of `options` holds the same stops, once for every method that chose them."""

    id: int
    plan_id: int
    revealed: bool
    options: list[list[Package]]
    empty_handed: list[str]
    scores: list[dict[int, float]]

    @property
    def means(self) -> dict[int, float]:
        """The mean score by position. A package with a single score has none, since it would be one member's."""
        return {position: fmean(scores.values()) for position, scores in enumerate(self.scores) if len(scores) > 1}

    @property
    def winners(self) -> list[int]:
        means = self.means
        return [position for position, mean in means.items() if mean == max(means.values())]


@dataclass(frozen=True)
class TurnedDown:
    """Stops of an earlier outing that a member said no to: one that they swapped, or the `is_whole` package."""

    member_id: int
    stops: set[str]
    is_whole: bool
    rated_since: set[str]


@dataclass(frozen=True)
class PastOuting:
    """An outing that took place, or that is on and `is_ahead`. `lines` are what its plan said of those who came."""

    plan_id: int
    at: float
    is_ahead: bool
    area: Area
    stops: list[Venue]
    lines: dict[int, Explanation]
    scores: list[float]


@dataclass(frozen=True)
class Option:
    """A package of a shortlist, and the members who would go."""

    package: Package
    voters: list[int]

    @property
    def is_spent(self) -> bool:
        """Whether it no longer suits everyone, and nobody has voted for it."""
        return self.package.has("unsuited") and not self.voters
