"""The questions that members are asked, and their answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fairpkg.venue import Venue

# A "private" answer was given on the member's own page, and a "typed" one by a command.
Source = Literal["poll", "private", "typed", "visit"]
Supply = Literal["more", "turn", "enough", "nothing"]


@dataclass(frozen=True)
class Round:
    """One rating poll. With a `member_id`, the places on that member's page, or those that they named."""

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
    """A member's answer about a venue.

    `stars` is None once withdrawn or skipped. `chat_id` is that of the group that it was given for, if any.
    """

    member_id: int
    venue_id: str
    stars: int | None
    plan_id: int | None
    chat_id: int | None
    source: Source


# "unknown" asks what they fancy of a member who knew no place on a page.
Screen = Literal["places", "unknown", "fancy", "needs", "done"]


@dataclass
class Picks:
    """Where a member's own page stands. Its places are those of a round, which is None while they are chosen.

    `supply` says whether `more` answers would help, we have `enough`, or there is `nothing` to ask about.
    It is `turn` for a member whose turn it is, and of whom we know no favourite that can be a stop.
    """

    plan_id: int
    member_id: int
    round_id: int | None = None
    screen: Screen = "places"
    supply: Supply = "more"
    was_asked_fancy: bool = False
    is_done: bool = False


NeedAnswer = Literal["yes", "no", "unsure"]


@dataclass(frozen=True)
class NeedQuestion:
    """Whether a venue meets one of a member's needs. It has no `answer` while it is asked, on that plan's page."""

    id: int
    member_id: int
    venue_id: str
    need: str
    plan_id: int
    answer: NeedAnswer | None


@dataclass(frozen=True)
class Said:
    """What a member has told us, for their own eyes. The latest of the `loved` and `avoided` come first."""

    stars: dict[str, int | None]
    loved: list[Venue]
    avoided: list[Venue]
    moods: list[str]
    needs: set[str]
    # The question to answer next, and the latest that have a yes or a no.
    asked: tuple[NeedQuestion, Venue] | None = None
    answered: Sequence[tuple[NeedQuestion, Venue]] = ()


@dataclass(frozen=True)
class PlaceDraft:
    """A place that a member is adding. Parts that they have yet to give are empty. A correction has a `venue_id`."""

    name: str = ""
    kind: str | None = None
    cuisine: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    venue_id: str = ""


Verb = Literal["want", "love", "avoid"]


@dataclass(frozen=True)
class Want:
    """A member's wish to try a venue, on their group's list. One that `is_gone` has closed since."""

    id: int
    member_id: int
    venue_id: str
    at: float
    is_gone: bool


@dataclass(frozen=True)
class Leftover:
    """A name that was not saved. It may mean one of `venue_ids`, or be a new place of one of `kinds` at `position`."""

    name: str
    venue_ids: list[str]
    kinds: list[str]
    position: Sequence[float] | None
    is_far: bool

    @property
    def is_unclear(self) -> bool:
        return bool(self.venue_ids or self.kinds)


@dataclass(frozen=True)
class Leftovers:
    """What is left of one member's list. If it `is_open`, the group saw it, and anyone there may tap its buttons."""

    chat_id: int
    member_id: int
    verb: Verb
    is_open: bool
    names: list[Leftover]
    id: int = 0
