"""Distances on foot, on made-up maps whose right answers can be worked out by hand."""

import math
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from fairpkg import Catalog, InvalidInput, Planner, Request, Venue
from fairpkg.itinerary import plan_itinerary
from tests.library.solvers.cases import ORIGINS, town
from tests.library.streets.towns import ORIGIN, Map, at, length, river_spots, river_town, river_walks

WEST, EAST = (0, 0), (100, 0)


def detour():
    """From WEST to EAST is 100 m in a line, and 700 m by these streets."""
    return Map().way(WEST, (0, 300), (100, 300), EAST)


@pytest.mark.parametrize("origin", ORIGINS[:5])
def test_the_river_is_crossed_by_its_bridge_anywhere_on_earth(tmp_path, origin):
    spots = river_spots(np.random.default_rng(0), 80)
    catalog = town(dict(zip(map(str, range(80)), spots, strict=True)), origin)
    metres = catalog.with_streets(river_town(origin).read(tmp_path)).distances(catalog.ids)
    assert metres == approx(river_walks(spots), abs=0.7)
    assert (metres == metres.T).all() and (metres >= catalog.distances(catalog.ids)).all()


@pytest.mark.parametrize(
    ("tags", "metres", "step_free"),
    [
        ({"highway": "footway"}, 100, 100),
        ({"oneway": "yes"}, 100, 100),
        ({"highway": "steps"}, 100, 700),
        ({"highway": "steps", "ramp:wheelchair": "yes"}, 100, 100),
        ({"highway": "path", "wheelchair": "no"}, 100, 700),
        ({"access": "private"}, 700, 700),
        ({"access": "no", "foot": "yes"}, 100, 100),
        ({"foot": "no"}, 700, 700),
        ({"foot": "use_sidepath"}, 700, 700),
        ({"highway": "motorway"}, 700, 700),
        ({"highway": "construction"}, 700, 700),
        ({"highway": None, "railway": "rail"}, 700, 700),
        ({"highway": None, "waterway": "river"}, 700, 700),
    ],
)
def test_who_may_take_a_short_cut(tmp_path, tags, metres, step_free):
    plan = detour().way(EAST, WEST, **tags)
    assert plan.metres(tmp_path, WEST, EAST) == approx(metres, abs=0.5)
    assert plan.metres(tmp_path, WEST, EAST, step_free=True) == approx(step_free, abs=0.5)


@pytest.mark.parametrize("level", ["bridge", "tunnel"])
def test_ways_on_two_levels_do_not_meet_and_a_venue_stays_on_the_ground(tmp_path, level):
    plan = Map().way((-200, 0), (0, 0), (200, 0), (200, 200), (0, 200))
    plan.way((0, 200), (0, 0, 1), (0, -200), **{level: "yes"})
    assert plan.metres(tmp_path, (-100, 0), (0, -100)) == approx(300 + 200 + 200 + 300, abs=0.5)
    assert plan.metres(tmp_path, (-100, 0), (2, 10)) == approx(102 + 10, abs=0.5)


def test_a_square_is_crossed_but_a_block_is_not(tmp_path):
    ring = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    ends = (0, 0), (100, 100)
    assert Map().way(*ring, highway="pedestrian", area="yes").metres(tmp_path, *ends) == approx(141.4, abs=0.5)
    assert Map().outline(ring[:3], ring[2:], highway="pedestrian").metres(tmp_path, *ends) == approx(141.4, abs=0.5)
    assert Map().way(*ring, highway="pedestrian").metres(tmp_path, *ends) == approx(200, abs=0.5)


def test_a_square_is_not_crossed_through_a_building(tmp_path):
    ring = [(0, 0), (100, 0), (100, 20), (20, 20), (20, 100), (0, 100), (0, 0)]
    plan = Map().way(*ring, highway="pedestrian", area="yes")
    assert plan.metres(tmp_path, (100, 0), (0, 100)) == approx(2 * math.hypot(80, 20), abs=0.5)


def test_a_loose_path_is_passed_over_but_an_island_is_cut_off(tmp_path):
    plan = detour().way((-40, 0), (-40, 20)).way((600, 0), (600, 30))
    assert plan.metres(tmp_path, (-40, 10), (0, 110)) == approx(140, abs=0.5)
    assert plan.metres(tmp_path, (600, 10), EAST) == math.inf


def test_a_terrace_behind_steps_is_out_of_a_wheelchair_s_reach(tmp_path):
    plan = detour().way(EAST, (180, 0), highway="steps").way((180, 0), (200, 0))
    assert plan.metres(tmp_path, (200, 0), EAST) == approx(100, abs=0.5)
    assert plan.metres(tmp_path, (200, 0), EAST, step_free=True) == math.inf


def test_a_way_is_not_followed_where_the_extract_lacks_its_nodes(tmp_path):
    plan = detour().way(WEST, (10, 0), (50, -900), (90, 0), EAST)
    plan.missing.add((50, -900))
    assert plan.metres(tmp_path, (10, 0), (90, 0)) == approx(720, abs=0.5)


def test_venues_off_the_streets_get_the_usual_detour(tmp_path):
    lines = town({"west": WEST, "yard": (130, 0), "field": (0, -500), "north": (0, 300)}, ORIGIN)
    on_foot = lines.with_streets(detour().read(tmp_path))
    assert on_foot.distances(["west", "yard", "field"])[0] == approx([0, 730, 650], abs=0.5)
    assert on_foot.on_streets(["west", "yard"]) and not on_foot.on_streets(["west", "field"])
    assert not lines.on_streets(["west"]) and lines.distances(["west", "yard"])[0, 1] == approx(130)

    cut = lines.with_streets(detour().read(tmp_path, area=(*ORIGIN, 150)))
    assert cut.on_streets(["west", "yard"]) and not cut.on_streets(["north"])
    assert cut.distances(["west", "north", "yard"])[0] == approx([0, 390, 730], abs=0.5)


def test_streets_of_another_city_cover_nothing(tmp_path):
    lines = town({"a": WEST, "b": EAST})
    on_foot, rows = lines.with_streets(detour().read(tmp_path)), np.arange(2)
    assert on_foot.distances(["a", "b"]) == approx(lines.with_detours().distances(["a", "b"]))
    assert [on_foot.near(rows, rows, limit)[0, 1] for limit in (129, 131)] == [False, True]


def test_the_route_is_the_walk_that_was_measured(tmp_path):
    spots = {"a": (-60, 30), "b": (155, 210), "far": (0, -900)}
    on_foot = town(spots, ORIGIN).with_streets(river_town().read(tmp_path))
    route = on_foot.route("a", "b")
    assert length(route) == approx(on_foot.distances(["a", "b"])[0, 1], abs=0.5) == approx(1175, abs=1)
    assert route[[0, -1]] == approx(np.array([at(*spots["a"]), at(*spots["b"])]), abs=1e-6)
    assert list(at(50, 600)) in route.tolist()
    assert len(on_foot.route("a", "far")) == len(on_foot.route("a", "a")) == 2


def test_the_itinerary_is_ordered_and_timed_by_the_walk(tmp_path):
    lines = town({"a": (-50, 0), "b": (50, 0), "c": (50, 400)}, ORIGIN)
    plan = plan_itinerary(lines, None, catalog=lines.with_streets(river_town().read(tmp_path)))
    assert [stop.venue.id for stop in plan_itinerary(lines, None).stops] == ["a", "b", "c"]
    assert [(stop.venue.id, round(stop.metres)) for stop in plan.stops] == [("a", 0), ("c", 900), ("b", 400)]
    assert plan.walk_minutes == 17


def test_an_itinerary_to_an_island_still_has_times(tmp_path):
    lines = town({"a": EAST, "b": (600, 0)}, ORIGIN)
    on_foot = lines.with_streets(detour().way((600, 0), (600, 30)).read(tmp_path))
    assert plan_itinerary(lines, None, catalog=on_foot).metres == approx(650)


def test_distances_take_any_list_of_ids(tmp_path):
    on_foot = town({"1": (5, 0), "2": (5, 0)}, ORIGIN).with_streets(detour().read(tmp_path))
    assert on_foot.distances([]).shape == (0, 0)
    assert on_foot.distances([1, "2", 1])[0] == approx([0, 10, 0], abs=0.2)
    for call, cause in [
        (lambda: on_foot.distances("12"), "list of venue ids"),
        (lambda: on_foot.distances(["3"]), "Unknown venue"),
        (lambda: on_foot.with_streets("city.osm.pbf"), "read_streets"),
        (lambda: on_foot.with_detours(0.5), "1 or more"),
    ]:
        with pytest.raises(InvalidInput, match=cause):
            call()


def test_a_plan_reaches_its_stops_by_the_true_walk_and_not_by_the_estimate(tmp_path):
    """After dinner from 19:00 to 20:30, the near bar is two minutes away by the line, and nine by the streets."""
    venues = [
        Venue("diner", "Diner", *at(*WEST), ("restaurant",)),
        Venue("near", "Near", *at(*EAST), ("bar",), opening_hours="12:00-21:20"),
        Venue("other", "Other", *at(0, 300), ("bar",), opening_hours="12:00-24:00"),
    ]
    request = Request({"restaurant": 1, "bar": 1}, 800, start=datetime(2027, 1, 8, 19), order=["restaurant", "bar"])
    planner, answers = Planner(Catalog(venues).with_detours()), {"ann": {"near": 5}}
    assert planner.plan(answers, request).venues == ("diner", "near")
    on_foot = planner.with_catalog(planner.catalog.with_streets(detour().read(tmp_path))).plan(answers, request)
    assert (on_foot.venues, f"{on_foot.stops[1].arrival:%H:%M}") == (("diner", "other"), "20:34")
