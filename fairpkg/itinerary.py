"""The order in which to visit a package's venues, and when the group reaches each."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from fairpkg.catalog import Catalog
from fairpkg.distance import DETOUR, Metric
from fairpkg.hours import CLOSED, after, expected_timeline, is_open, timeline
from fairpkg.kinds import DAYTIME, DRINKS, FIRST, KINDS, NIGHT, kind_of
from fairpkg.text import stem
from fairpkg.venue import Venue

WALK_METRES_PER_MINUTE = 80


class _Habit(NamedTuple):
    """The usual minutes of a stay, and the earliest and latest part of an outing that it suits."""

    minutes: int
    earliest: int
    latest: int


_HABITS = {name: _Habit(kind.minutes, *kind.parts) for name, kind in KINDS.items()}
_ANY_OTHER = _Habit(60, DAYTIME, DRINKS)
# The hour at which an outing starts changes what one stop of a kind is for: (kind, from, until, its habit then).
_BY_THE_CLOCK = (
    ("cafe", time(5), time(11), _Habit(45, FIRST, FIRST)),  # breakfast
    ("restaurant", time(11, 30), time(15), _Habit(60, FIRST, FIRST)),  # lunch
    ("cafe", time(15), time(18), _Habit(45, DAYTIME, DAYTIME)),  # before dinner
    ("cafe", time(18), time.max, _Habit(45, DRINKS, DRINKS)),  # after it
)
# Common categories that are no everyday kind, but take up an outing's time as one does.
_LIKE_A_KIND = {
    "nightlife": "bar",
    "lounge": "bar",
    "fast food": "cafe",
    "shopping": "gallery",
    "attraction": "landmark",
}
# A club is empty before this hour, so a group stays on at the stop before it, for up to this many minutes.
_CLUB_HOUR, LONGEST_WAIT = 22, 90
_ALL_ORDERS_OF_SIX = math.factorial(6)


@dataclass(frozen=True, slots=True)
class Stop:
    """`metres` is the walk from the stop before. `open` is on arrival: None without hours or a time.

    `stay` is the usual one for its kind, or less if the venue closes sooner.
    """

    venue: Venue
    metres: float
    arrival: datetime | None
    stay: timedelta
    open: bool | None


@dataclass(frozen=True, slots=True)
class Itinerary:
    """`closed` has the ids of stops that are closed on arrival; `rushed`, of those that cut a quarter off the stay."""

    stops: tuple[Stop, ...]
    metres: float
    walk_minutes: int
    end: datetime | None
    closed: tuple[str, ...] = ()
    rushed: tuple[str, ...] = ()


class _Route(NamedTuple):
    """Some stops in order. Routes compare by their fields, so the faults come first, worst first."""

    closed: int = 0
    usually_closed: int = 0
    rushed: int = 0
    out_of_turn: int = 0
    centimetres: int = 0
    visits: tuple[tuple[int, int, int], ...] = ()  # (venue's index, minutes until arrival, minutes of stay)


def plan_itinerary(
    venues: Iterable[Venue],
    start: datetime | None,
    *,
    roles: Mapping[str, str] | None = None,
    catalog: Catalog | None = None,
    order: Sequence[str] = (),
    usual_hours: bool = False,
    keep_order: bool = False,
) -> Itinerary:
    """Order the venues: open first, then sensible (dinner before the bar), then short to walk.

    `start` is the arrival at the first stop, in the venues' own time zone. `roles` gives, by id, the category
    that a venue fills, which settles whether a pub with a kitchen is the dinner or the drinks.
    `catalog` measures the walks, which are straight lines without it.
    `order` lists roles that must follow each other, whatever else would be better; other stops go where they fit.
    With `usual_hours`, a venue with unknown hours keeps those of its kind, and a club waits until 22:00.
    With `keep_order`, the venues are visited as given.
    Every order of up to six stops is tried; beyond that the search keeps only the best beginnings.
    """
    places = list(venues) if keep_order else sorted(venues, key=lambda venue: venue.id)
    parts = [(roles or {}).get(venue.id) for venue in places]
    habits = _habits(list(map(stop_kind, places, parts)), start)
    distances = distance_table(places, catalog)
    horizon = sum(habit.minutes for habit in habits) + sum(leg_minutes(max(row)) for row in distances)
    night = _minutes_until_night(start) if start and usual_hours else 0
    horizon += LONGEST_WAIT
    timelines = [_hours(venue, part, start, horizon, usual_hours) for venue, part in zip(places, parts, strict=True)]
    known = [_hours(venue, None, start, horizon, False) for venue in places]

    ids = [venue.id for venue in places]
    labels, turns = (ids, ids) if keep_order else (parts, turns_of(order, parts))

    stops, closed, rushed, previous = [], [], [], None
    end = start
    for index, arrival, stay in _best_route(habits, distances, timelines, known, labels, turns, night).visits:
        venue = places[index]
        moment, end = (after(start, arrival), after(start, arrival + stay)) if start else (None, None)
        leg = 0.0 if previous is None else distances[previous][index]
        stops.append(Stop(venue, leg, moment, timedelta(minutes=stay), is_open(venue, moment) if moment else None))
        if timelines[index].startswith(CLOSED, arrival):
            closed.append(venue.id)
        if _is_rushed(stay, habits[index]):
            rushed.append(venue.id)
        previous = index
    metres = sum(stop.metres for stop in stops)
    return Itinerary(tuple(stops), metres, leg_minutes(metres), end, tuple(closed), tuple(rushed))


def _hours(venue: Venue, role: str | None, start: datetime | None, minutes: int, usual: bool) -> bytes:
    if start is None:
        return b""
    return expected_timeline(venue, start, minutes, role) if usual else timeline(venue, start, minutes)


def usual_stay(kind: str, start: datetime) -> tuple[int, int]:
    """The minutes at a `stop_kind`, and those after the start until which a group waits to go there, or 0."""
    (habit,) = _habits([kind], start)
    return habit.minutes, _minutes_until_night(start) if habit.earliest == NIGHT else 0


def _minutes_until_night(start: datetime) -> int:
    return (_CLUB_HOUR - start.hour) * 60 - start.minute


def _habits(kinds: list[str], start: datetime | None) -> list[_Habit]:
    habits = [_HABITS.get(kind, _ANY_OTHER) for kind in kinds]
    for kind, begin, end, habit in _BY_THE_CLOCK:
        if start and begin <= start.time() < end and kind in kinds:
            habits = [
                own._replace(minutes=habit.minutes) if of == kind else own
                for own, of in zip(habits, kinds, strict=True)
            ]
            habits[kinds.index(kind)] = habit
    return habits


def stop_kind(venue: Venue, role: str | None) -> str:
    """What a stop is for; empty if that is nothing with a habit of its own."""
    kinds = venue.kinds
    if role and (kind := kind_of(role)):
        return kind
    if role and (kind := _LIKE_A_KIND.get(stem(role))):
        return "club" if kind == "bar" and "club" in kinds else kind
    if role and "restaurant" in kinds:  # The role is most likely a cuisine.
        return "restaurant"
    alike = (_LIKE_A_KIND.get(stem(category)) for category in venue.categories)
    return next((kind for kind in (*kinds, *alike) if kind in _HABITS), "")


def turns_of(order: Sequence[str], roles: Sequence[str | None]) -> list[str]:
    """The order with one entry for each stop that it speaks of. A role's last mention takes all its remaining stops."""
    turns: list[str] = []
    for place, role in enumerate(order):
        left = roles.count(role) - turns.count(role)
        turns += [role] * (min(left, 1) if role in order[place + 1 :] else left)
    return turns


def distance_table(venues: Sequence[Venue], catalog: Catalog | None = None) -> list[list[float]]:
    """The metres between each two venues. Where no street joins two, the usual detour stands in."""
    metres = None if catalog is None else catalog.distances([venue.id for venue in venues])
    if metres is not None and np.isfinite(metres).all():
        return metres.tolist()
    metric = Metric(np.array([venue.latitude for venue in venues]), np.array([venue.longitude for venue in venues]))
    lines = metric.lines(np.arange(len(venues)))
    return (lines if metres is None else np.where(np.isfinite(metres), metres, DETOUR * lines)).tolist()


def leg_minutes(metres: float) -> int:
    return math.ceil(metres / WALK_METRES_PER_MINUTE)


def _is_rushed(stay: int, habit: _Habit) -> bool:
    return 4 * stay < 3 * habit.minutes


def _best_route(
    habits: list[_Habit],
    distances: list[list[float]],
    timelines: list[bytes],
    known: list[bytes],
    roles: Sequence[str | None],
    turns: list[str],
    night: int,
) -> _Route:
    """A beam search, wide enough to hold every order of six stops. `night` is the minute from which clubs suit.

    `known` are the timelines without the usual hours.
    """
    count = len(habits)
    width = min(_ALL_ORDERS_OF_SIX, 1 + 40_000 // max(count, 1) ** 2)
    everyone, in_turn = set(range(count)), {index for index, role in enumerate(roles) if role in turns}
    belong_before = [{j for j in range(count) if habits[j].latest < habit.earliest} for habit in habits]

    def extend(route: _Route, index: int, remaining: set[int]) -> _Route:
        leg, arrival = 0.0, 0
        if route.visits:
            previous, reached, stayed = route.visits[-1]
            leg = distances[previous][index]
            arrival = reached + stayed + leg_minutes(leg)
            if habits[index].earliest == NIGHT and arrival < night <= arrival + LONGEST_WAIT:
                arrival = night
        usual = habits[index].minutes
        closes_in = timelines[index][arrival : arrival + usual].find(CLOSED)
        stay = closes_in if closes_in > 0 else usual
        return _Route(
            route.closed + known[index].startswith(CLOSED, arrival),
            route.usually_closed + (closes_in == 0),
            route.rushed + _is_rushed(stay, habits[index]),
            route.out_of_turn + len(belong_before[index] & remaining),
            route.centimetres + round(leg * 100),
            (*route.visits, (index, arrival, stay)),
        )

    def search(width: int, rival: _Route | None) -> _Route | None:
        routes = [_Route()]
        for _ in range(count):
            longer = []
            for route in routes:
                visited = [visit[0] for visit in route.visits]
                remaining, taken = everyone.difference(visited), len(in_turn.intersection(visited))
                due = [index for index in remaining if index not in in_turn or roles[index] == turns[taken]]
                longer += [extend(route, index, remaining) for index in due]
            routes = sorted(route for route in longer if rival is None or route < rival)[:width]
        return routes[0] if routes else rival

    # Faults only grow along a route, so a first guess spares most of the others.
    return search(width, search(1, None)) or _Route()
