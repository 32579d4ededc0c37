"""The records that the store, the service and the renderer pass to each other. Times are Unix seconds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from statistics import fmean
from typing import Any, Literal
from zoneinfo import ZoneInfo

from fairpkg.geo import metres
from fairpkg.venue import Venue

DEFAULT_RADIUS = 3000.0
DEFAULT_WALK = 800.0
# Stands in for a category where any venue will do.
ANY_PLACE = "place"
OWN_METHOD = "fair-outing"

Status = Literal["open", "finished", "cancelled", "expired"]


def breaks_a_need(venue: Venue, needs: Iterable[str]) -> bool:
    """Only if it is known to: silent data breaks none."""
    return any(venue.needs.get(need) is False for need in needs)


@dataclass(frozen=True)
class Member:
    id: int
    first_name: str
    last_name: str | None = None
    username: str | None = None


@dataclass(frozen=True)
class Address:
    """A chat, and a topic in it (0 outside topics)."""

    chat_id: int
    thread_id: int = 0

    @property
    def private(self) -> bool:
        return self.chat_id > 0


@dataclass(frozen=True)
class Place:
    """The centre and radius of a search."""

    name: str
    latitude: float
    longitude: float
    zone: str
    radius: float = DEFAULT_RADIUS

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, ZoneInfo(self.zone))


@dataclass(frozen=True)
class Preferences:
    """A chat's /settings."""

    fairness: str = "proportionality"
    m: int = 1
    delta: float = 0.05
    algorithm: str = "grid-greedy"


@dataclass(frozen=True)
class Survey:
    """What there is around a plan's place, kept so that a card is drawn without loading any venues."""

    venues: int = 0
    categories: tuple[str, ...] = ()
    cities: tuple[Place, ...] = ()
    fetch_failed: bool = False


@dataclass
class Plan:
    id: int
    address: Address
    author_id: int | None
    token: str
    place: Place
    status: Status = "open"
    survey: Survey = Survey()
    categories: dict[str, int] = field(default_factory=dict)
    categories_chosen: bool = False
    walk: float = DEFAULT_WALK
    starts_at: float | None = None
    deadline: float | None = None
    pins: list[str] = field(default_factory=list)
    # Venues that "another package" moved on from.
    passed: list[str] = field(default_factory=list)
    # The place named in a second /plan, until the group decides whether it replaces this one.
    proposed_place: str = ""
    package_id: int | None = None
    followed_up_at: float | None = None

    @property
    def start(self) -> datetime | None:
        return None if self.starts_at is None else self.place.local(self.starts_at)

    @property
    def stops(self) -> int:
        return sum(self.categories.values())


@dataclass(frozen=True)
class Round:
    """One rating poll, or one private question if it has a `member_id`."""

    id: int
    plan_id: int
    member_id: int | None
    number: int
    venue_ids: list[str]
    moods: list[str]
    # The settings that it was chosen for.
    scope: str


@dataclass(frozen=True)
class Rating:
    """`stars` is None once withdrawn or skipped. `chat_id` is that of the poll that it answered, if any."""

    member_id: int
    venue_id: str
    stars: int | None
    plan_id: int | None
    chat_id: int | None
    source: Literal["poll", "private", "visit"]


@dataclass(frozen=True)
class Visit:
    """A stop as the group saw it. `needs` holds, for each need that matters there, whether it is confirmed."""

    venue: Venue
    role: str | None
    metres: float
    arrives_at: float | None
    minutes: float
    hours_known: bool
    needs: dict[str, bool]


@dataclass(frozen=True)
class Line:
    """Why a package does or does not serve one member. Holds nothing that the group may not see."""

    basis: str
    served: bool = False
    guessed: bool = False
    stop: str | None = None
    rating: float | None = None
    like: str | None = None
    tag: str | None = None
    others: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Offer:
    """A package as shown and logged. In a comparison, a method that found none has no visits and no position."""

    plan_id: int
    method: str
    algorithm: str
    settings: dict[str, Any]
    visits: list[Visit]
    lines: dict[int, Line]
    better_walk: float | None = None
    notes: list[str] = field(default_factory=list)
    comparison_id: int | None = None
    position: int | None = None
    asked_by: int | None = None
    id: int = 0
    made_at: float = 0.0

    @property
    def venue_ids(self) -> list[str]:
        return [visit.venue.id for visit in self.visits]

    @property
    def served(self) -> int:
        return sum(line.served for line in self.lines.values())

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, ZoneInfo(self.settings["zone"]))

    def fits(self, plan: Plan) -> bool:
        """False once the plan's place, stops, walk or time has changed."""
        made_for = (self.settings["categories"], self.settings["walk"], self.visits[0].arrives_at)
        venue = self.visits[0].venue
        is_near = metres(venue.latitude, venue.longitude, *plan.place.position) <= plan.place.radius
        return made_for == (plan.categories, plan.walk, plan.starts_at) and bool(is_near)

    def breaks(self, needs: set[str]) -> bool:
        return any(breaks_a_need(visit.venue, needs) for visit in self.visits)


@dataclass(frozen=True)
class Comparison:
    """`options` lists, in the order shown, the offers of the methods that made each package."""

    id: int
    plan_id: int
    revealed: bool
    options: list[list[Offer]]
    empty_handed: list[str]
    scores: list[dict[int, float]]

    @property
    def means(self) -> dict[int, float]:
        """By position, for the packages that someone scored."""
        return {position: fmean(scores.values()) for position, scores in enumerate(self.scores) if scores}

    @property
    def winners(self) -> list[int]:
        means = self.means
        return [position for position, mean in means.items() if mean == max(means.values())]


@dataclass(frozen=True)
class PastOuting:
    at: float
    place: Place
    stops: list[str]
    answers: int
    mean_score: float | None


@dataclass(frozen=True)
class Job:
    """Work that is too slow for a handler, or is due later."""

    id: int
    kind: str
    address: Address
    plan_id: int | None
    member_id: int | None
    args: dict[str, Any]
