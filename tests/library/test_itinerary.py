"""The venues here are made up, and lie along one street that runs north."""

import random
from datetime import datetime, timedelta
from itertools import pairwise, permutations
from zoneinfo import ZoneInfo

import pytest
from geopy.distance import great_circle

from fairpkg import Venue
from fairpkg.hours import is_open
from fairpkg.itinerary import plan_itinerary

FRIDAY = datetime(2026, 6, 5, 19, tzinfo=ZoneInfo("Europe/Helsinki"))


def venue(name, categories="bar", metres=0, hours=None):
    return Venue(name, name, 60 + metres / 111_195, 25, tuple(categories.split(";")), opening_hours=hours)


def order(itinerary):
    return [stop.venue.id for stop in itinerary.stops]


def test_arrivals_add_up_stays_and_walks():
    plan = plan_itinerary([venue("bar", metres=390), venue("dinner", "restaurant", hours="11:00-23:00")], FRIDAY)
    assert [(f"{s.arrival:%H:%M}", round(s.metres), s.open) for s in plan.stops] == [
        ("19:00", 0, True),
        ("20:35", 390, None),
    ]
    assert (round(plan.metres), plan.walk_minutes, f"{plan.end:%H:%M}", plan.closed) == (390, 5, "21:35", ())


def test_a_sensible_order_beats_a_short_one():
    kinds = {"museum": 300, "restaurant": 0, "bar": 400, "nightclub": 100}
    venues = [venue(kind, kind, metres) for kind, metres in kinds.items()]
    assert order(plan_itinerary(venues[::-1], None)) == list(kinds)


def test_a_cafe_goes_where_the_walk_is_shortest():
    ends = [venue("bar", metres=400), venue("dinner", "restaurant")]
    for place, metres in enumerate([-200, 200, 600]):
        assert order(plan_itinerary([*ends, venue("cafe", "cafe", metres)], None)).index("cafe") == place


@pytest.mark.parametrize(("dinner", "drinks"), [("Restaurants", "Nightlife"), ("pizza", "pub")])
def test_roles_settle_what_a_venue_is_for(dinner, drinks):
    both = [venue(name, "Bars;Restaurants") for name in "ab"]
    assert order(plan_itinerary(both, None, roles={"a": drinks, "b": dinner})) == ["b", "a"]


def test_being_open_beats_a_sensible_order():
    plan = plan_itinerary([venue("bar"), venue("dinner", "restaurant", hours="20:00-23:00")], FRIDAY)
    assert (order(plan), plan.closed) == (["bar", "dinner"], ())


def test_a_stop_is_not_reached_just_before_it_closes():
    plan = plan_itinerary([venue("bar", hours="12:00-20:40"), venue("dinner", "restaurant")], FRIDAY)
    assert (order(plan), plan.rushed) == (["bar", "dinner"], ())


def test_a_stay_ends_at_closing_time():
    plan = plan_itinerary([venue("bar", hours="12:00-19:10")], FRIDAY)
    assert (plan.stops[0].stay, plan.rushed, plan.closed) == (timedelta(minutes=10), ("bar",), ())


def test_closed_stops_are_listed():
    plan = plan_itinerary([venue("shut", hours="Mo 10:00-12:00"), venue("late", hours="20:00-02:00")], FRIDAY)
    assert (order(plan), plan.closed) == (["shut", "late"], ("shut",))


def test_without_a_time_hours_do_not_count():
    plan = plan_itinerary([venue("shut", hours="off")], None)
    assert (plan.stops[0].arrival, plan.stops[0].open, plan.end, plan.closed) == (None, None, None, ())


def test_no_stops():
    assert plan_itinerary([], FRIDAY).stops == ()


def test_time_elapses_across_a_clock_change():
    plan = plan_itinerary([venue("a"), venue("b")], FRIDAY.replace(month=3, day=29, hour=2, minute=30))
    assert [f"{stop.arrival:%H:%M}" for stop in plan.stops] == ["02:30", "04:30"]


@pytest.mark.parametrize("seed", range(5))
def test_six_alike_stops_get_the_shortest_walk(seed):
    rng = random.Random(seed)
    venues = [Venue(str(i), "x", 60 + rng.random() / 100, 25 + rng.random() / 50) for i in range(6)]
    legs = {
        (a, b): great_circle((a.latitude, a.longitude), (b.latitude, b.longitude)).m for a, b in permutations(venues, 2)
    }
    shortest = min(sum(legs[leg] for leg in pairwise(route)) for route in permutations(venues))
    assert plan_itinerary(venues, FRIDAY).metres == pytest.approx(shortest, abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_the_only_open_order_is_found(seed):
    slots = random.Random(seed).sample(range(6), 6)
    venues = [venue(str(i), hours=f"{(19 + slot) % 24:02}:00-{(20 + slot) % 24:02}:00") for i, slot in enumerate(slots)]
    plan = plan_itinerary(venues, FRIDAY)
    assert [slots[int(name)] for name in order(plan)] == list(range(6))
    assert all(is_open(stop.venue, stop.arrival) for stop in plan.stops)


def test_many_stops_are_still_walked_in_line():
    places = random.Random(0).sample(range(20), 20)
    plan = plan_itinerary([venue(str(i), metres=100 * place) for i, place in enumerate(places)], FRIDAY)
    assert (len(set(order(plan))), round(plan.metres, -1)) == (20, 1900)


@pytest.mark.parametrize(
    ("hour", "expected"),
    [
        (10, "cafe 10:00, museum 10:45, restaurant 12:15"),
        (12, "restaurant 12:00, museum 13:00"),
        (12, "restaurant 12:00, cafe 13:00"),
        (16, "cafe 16:00, restaurant 16:45"),
        (17, "museum 17:00, restaurant 18:30, bar 20:00"),
        (19, "restaurant 19:00, cafe 20:30"),
        (20, "bar 20:00, bar 21:00, bar 22:00, club 23:00"),
    ],
)
@pytest.mark.parametrize("ids", ["abcd", "dcba"])
def test_the_order_suits_the_time_of_day(hour, expected, ids):
    venues = [venue(name, stop.split()[0]) for name, stop in zip(ids, expected.split(", "), strict=False)]
    stops = plan_itinerary(venues, FRIDAY.replace(hour=hour)).stops
    assert ", ".join(f"{stop.venue.categories[0]} {stop.arrival:%H:%M}" for stop in stops) == expected


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        (["bar", "restaurant"], "museum bar bar restaurant"),
        (["bar", "restaurant", "bar", "museum"], "bar restaurant bar museum"),
        (["zoo", "restaurant", "restaurant", "museum"], "restaurant museum bar bar"),
    ],
)
def test_a_given_order_of_roles_is_kept(wanted, expected):
    roles = {"a": "bar", "b": "bar", "c": "restaurant", "d": "museum"}
    plan = plan_itinerary([venue(name, role) for name, role in roles.items()], FRIDAY, roles=roles, order=wanted)
    assert [roles[name] for name in order(plan)] == expected.split()


def test_usual_hours_stand_in_for_unknown_ones_only_if_asked():
    venues, night = [venue("museum", "museum"), venue("bar")], FRIDAY.replace(hour=22)
    assert plan_itinerary(venues, night).closed == ()
    plan = plan_itinerary(venues, night, usual_hours=True)
    assert (plan.closed, [stop.open for stop in plan.stops]) == (("museum",), [None, None])
