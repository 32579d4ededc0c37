"""A plan: what a group has settled so far about one outing."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from bot.model.message import Address, Member
from bot.model.occasion import OCCASIONS
from bot.model.preset import DEFAULT_PRESET, PRESETS
from fairpkg.kinds import DAYTIME, KINDS, kind_of
from fairpkg.text import stem

DEFAULT_RADIUS = 3000.0
DEFAULT_WALK = 800.0
# Stands in for a category where any venue will do.
ANY_PLACE = "place"
_DAYTIME_KINDS, _AFTERNOON = {name for name, kind in KINDS.items() if kind.parts[1] <= DAYTIME}, 15
_CLUBS_OPEN = 23

# A group that is this many seconds late may still want its plan. An outing lasts as long, or a while for each stop.
_RUNNING_LATE, _A_STOP = 3 * 3600, 5400
# This many seconds after its start, the group is out.
_UNDER_WAY = 1800

Status = Literal["open", "finished", "cancelled", "expired"]
# An open plan is "planning" until it has stops, and "proposed" until it is on. If its time goes by first, or it has
# none and the follow-up has come, it has "passed". service/outing/status.py has the moves between the states.
State = Literal["planning", "proposed", "on", "on-untimed", "passed", "finished", "cancelled", "expired"]
# An "unplaced" plan has not been told where yet, and its area is only a placeholder.
AreaState = Literal["ready", "unplaced", "fetching", "retrying", "too-large"]


@dataclass(frozen=True)
class Area:
    """The circle in which a plan looks for venues, and its time zone. After a far jump, it has a `country` code."""

    name: str
    latitude: float
    longitude: float
    zone: str
    radius: float = DEFAULT_RADIUS
    country: str = ""

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, ZoneInfo(self.zone))


@dataclass(frozen=True)
class NearbySummary:
    """What there is in a plan's area, kept so that a card is drawn without loading any venues."""

    venues: int = 0
    categories: tuple[str, ...] = ()
    cities: tuple[Area, ...] = ()
    state: AreaState = "ready"
    # Of the data, if that is over a year old.
    year: int | None = None
    # The kinds of which it has a sight that is worth the walk.
    sights: tuple[str, ...] = ()

    @property
    def is_pending(self) -> bool:
        """Whether venues are still to come."""
        return self.state in ("unplaced", "fetching", "retrying")


@dataclass(frozen=True)
class Progress:
    """Who is `ready`, whom the plan is `waiting` for, joined or only invited, and whom its time does not suit."""

    ready: Sequence[Member] = ()
    waiting: Sequence[Member] = ()
    absent: Sequence[Member] = ()
    is_about_to_go: bool = False
    starting_points: int = 0
    has_votes: bool = False
    turn: Member | None = None
    last_outing_id: int | None = None


@dataclass(frozen=True)
class Party:
    """A plan's members, by whether its time suits them, and how many `guests` each brings."""

    coming: list[Member]
    absent: list[Member]
    guests: Mapping[int, int]

    @property
    def headcount(self) -> int:
        return sum(1 + self.guests.get(member.id, 0) for member in self.coming)


def local_time(moment: datetime) -> str:
    """A vote's times have no zone, so that they keep their time of day when the plan moves."""
    return f"{moment:%Y-%m-%dT%H:%M}"


@dataclass
class Plan:
    id: int
    address: Address
    author_id: int | None
    token: str
    area: Area
    status: Status = "open"
    nearby: NearbySummary = NearbySummary()
    categories: dict[str, int] = field(default_factory=dict)
    categories_chosen: bool = False
    # A key of PRESETS, or "" for stops that were chosen one by one.
    preset: str = ""
    # The usual hour of the meal that such stops begin with.
    meal_hour: int | None = None
    # Each stop's kind in the order asked for. Empty if any order will do.
    order: list[str] = field(default_factory=list)
    # Leaves out the places that members have rated.
    somewhere_new: bool = False
    # Keys of OCCASIONS, in its order, and needs that were named for this outing and so are nobody's secret.
    occasions: list[str] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    # The cuisines among `categories` that were a wish for this outing. Each stands for a restaurant.
    wishes: list[str] = field(default_factory=list)
    # "cocktail bar", "wine bar" or "pub", if its drinks were named so.
    bar_style: str = ""
    walk: float = DEFAULT_WALK
    starts_at: float | None = None
    # The times of a vote, earliest first. `starts_at` follows the one that leads. A settled vote has only that one.
    vote_times: list[str] = field(default_factory=list)
    deadline: float | None = None
    # Whether the group set the deadline, or lifted it. If not, it follows from the time.
    deadline_chosen: bool = False
    pins: list[str] = field(default_factory=list)
    # Venues that "another package" moved on from.
    passed: list[str] = field(default_factory=list)
    # What a second /plan asked for, until the group has answered whether it replaces this one.
    proposed_place: str | None = None
    package_id: int | None = None
    # Packages beside it: the one before the last change of stops, a better one on offer, and a shortlist.
    previous_id: int | None = None
    offer_id: int | None = None
    options: list[int] = field(default_factory=list)
    # When someone said "It's on", and who last did that or reopened it. The status stays "open".
    fixed_at: float | None = None
    changed_by: int | None = None
    # Who books, and what they were last told: the headcount, and a key of the time and the stops.
    booker_id: int | None = None
    is_booked: bool = False
    booking_size: int = 0
    booking_key: str = ""
    followed_up_at: float | None = None
    # Whether the follow-up came after the outing, and was not put off.
    has_been: bool = False
    # The `fixed_at` that the reminder was sent for.
    reminded_of: float | None = None
    # Whether it repeats, and the local time that the series has for it, which /when does not change.
    weekly: bool = False
    weekly_slot: str = ""
    moved_at: float = 0.0
    # Whether the area was chosen from where the members start.
    is_halfway: bool = False
    # The setting that is open on the card, or "".
    card_page: str = ""
    # The bot does each of these once in a plan.
    nudged: bool = False
    went_unasked: bool = False

    def state(self, now: float) -> State:
        if self.status != "open":
            return self.status
        if self.fixed_at is not None and self.starts_at:
            is_over = now > self.starts_at + max(_RUNNING_LATE, _A_STOP * self.stop_count)
            return "finished" if is_over or self.has_been else "on"
        if self.has_been or (self.package_id and self.has_run_late(now)):
            return "passed"
        return "on-untimed" if self.fixed_at is not None else "proposed" if self.package_id else "planning"

    def is_weekly_like(self, other: "Plan") -> bool:
        """Whether both are of a series on the same weekday at the same time."""
        return f"{self.moment(self.weekly_slot):%w %H:%M}" == f"{other.moment(other.weekly_slot):%w %H:%M}"

    def is_under_way(self, now: float) -> bool:
        return self.starts_at is not None and self.starts_at + _UNDER_WAY < now

    def has_run_late(self, now: float) -> bool:
        return self.starts_at is not None and self.starts_at < now - _RUNNING_LATE

    @property
    def start(self) -> datetime | None:
        return None if self.starts_at is None else self.area.local(self.starts_at)

    @property
    def stop_count(self) -> int:
        return sum(self.categories.values())

    @property
    def is_voting(self) -> bool:
        return len(self.vote_times) > 1

    @property
    def chosen_time(self) -> str:
        """The start as a vote names it, or ""."""
        return local_time(self.start) if self.start else ""

    def moment(self, vote_time: str) -> datetime:
        return datetime.fromisoformat(vote_time).replace(tzinfo=ZoneInfo(self.area.zone))

    @property
    def usual_hour(self) -> int:
        """When an outing with these stops tends to start."""
        if fixed := next((OCCASIONS[name].hour for name in self.occasions if OCCASIONS[name].fixes_hour), None):
            return fixed
        kinds = {kind_of(name) for name in self.categories}
        if kinds == {"club"}:
            return _CLUBS_OPEN
        is_daytime = not self.preset and (kinds in ({"cafe"}, {"ice cream"}) or kinds & _DAYTIME_KINDS)
        return self.meal_hour or (_AFTERNOON if is_daytime else PRESETS[self.preset or DEFAULT_PRESET].hour)

    def suitable_times(self, now: float, count: int) -> list[datetime]:
        """Times at the usual hour within a week: the next one, the best days for such an outing, then the soonest."""
        local, best_days = self.area.local(now), PRESETS[self.preset or DEFAULT_PRESET].weekdays
        days = (local.date() + timedelta(ahead) for ahead in range(8))
        moments = (datetime.combine(day, time(self.usual_hour), local.tzinfo) for day in days)
        first, *later = [moment for moment in moments if moment > local][:7]
        later.sort(key=lambda moment: (*best_days, moment.weekday()).index(moment.weekday()))
        return sorted([first, *later][:count])

    @property
    def cheap(self) -> bool:
        return "cheap" in self.occasions

    def suits(self, category: str) -> bool:
        """Whether its occasions allow a stop of that kind or category."""
        names = {stem(category), kind_of(category)}
        return all(names.isdisjoint(OCCASIONS[name].unsuited) for name in self.occasions)

    def stops_of(self, preset: str) -> list[str]:
        """The preset's stops in this area, or nothing if it lacks one."""
        return PRESETS[preset].stops_among(self._kinds_at_hand, self.nearby.sights)

    def take_occasions_stops(self) -> None:
        """Until the group chooses its own, the stops are those that suit its occasion at its time of day."""
        if self.occasions and not self.categories_chosen:
            occasion = OCCASIONS[self.occasions[0]]
            if stops := occasion.stops_among(self._kinds_at_hand, self.start.hour if self.start else None):
                self.set_stops(Counter(stops), stops if occasion.is_in_order else (), occasion.hour)

    @property
    def _kinds_at_hand(self) -> list[str]:
        """An unknown area is taken to have all."""
        return list(filter(self.suits, self.nearby.categories if self.nearby.venues else KINDS))

    def set_preset(self, preset: str) -> None:
        stops = self.stops_of(preset)
        self.set_stops(Counter(stops), stops if len(set(stops)) > 1 else ())
        self.preset = preset

    def set_stops(self, counts: Mapping[str, int], order: Sequence[str] = (), meal_hour: int | None = None) -> None:
        self.categories, self.order, self.preset, self.meal_hour = dict(counts), list(order), "", meal_hour

    def carry_over(self, last: "Plan", *, is_weekly: bool = False) -> None:
        """Starts from the group's last outing. Only a series keeps occasions, needs and wishes."""
        self.walk = last.walk
        if is_weekly:
            self.weekly, self.somewhere_new, self.bar_style = True, last.somewhere_new, last.bar_style
            self.occasions, self.needs, self.wishes = last.occasions, last.needs, last.wishes
        if last.categories_chosen:
            self.set_stops(last.categories, last.order, last.meal_hour)
            self.preset, self.categories_chosen = last.preset, True
            self.widen(set(last.wishes) - set(self.wishes))

    def widen(self, cuisines: Collection[str]) -> None:
        """Any restaurant will do for the stops that were of these cuisines."""
        stops = [
            "restaurant" if name in cuisines else name for name in self.order or Counter(self.categories).elements()
        ]
        self.categories, self.order = dict(Counter(stops)), stops if self.order else []
        self.wishes = [wish for wish in self.wishes if wish not in cuisines]
