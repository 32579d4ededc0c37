from dataclasses import replace
from itertools import combinations

import pytest

from fairpkg import InvalidInput, NoPackage, Planner, Request
from tests.library.planning.test_strict_order import stops_of, towns
from tests.library.planning.towns import street, venue

PLANNER, EVENING = Planner(street()), Request({"restaurant": 1, "bar": 1}, 800)


def test_the_first_is_the_plan_and_the_others_differ_and_are_the_best_for_those_left_out():
    lengths = set()
    for town in towns()[:45]:
        packages, pins = town.search().shortlist(3), set(town.request.include)
        ranks = [town.valid[town.route(package)] for package in packages]
        assert packages[0].venues == town.search().plan().venues
        assert [flaws for flaws, _ in ranks] == sorted(flaws for flaws, _ in ranks)
        for one, other in combinations(packages, 2):
            assert 2 * len(set(one.venues) & set(other.venues) - pins) <= town.request.k - len(pins)
        lengths.add(len(packages))

        def gained(stops, first=packages[0], town=town):
            return sum(any(town.answers[member].get(stop) == 5 for stop in stops) for member in first.unserved)

        rivals = [
            (flaws, -gained(stops_of(route)))
            for route, (flaws, _) in town.valid.items()
            if 2 * len(stops_of(route) & set(packages[0].venues) - pins) <= town.request.k - len(pins)
        ]
        for second in town.search().shortlist(1, [packages[0].venues]):
            assert (second.flaws, -gained(second.venues)) == min(rivals)
    assert lengths == {1, 2, 3}


def test_between_them_everyone_gets_a_favourite():
    answers = {name: {"sushi0": 5, "sushi1": 5, "sushi2": 5} for name in "abc"} | {
        "d": {"pizza0": 5},
        "e": {"tacos0": 5},
    }
    first, *others = PLANNER.shortlist(answers, EVENING)
    assert first.served == ("a", "b", "c") and {package.venues[0] for package in others} == {"pizza0", "tacos0"}
    assert len({stop for package in (first, *others) for stop in package.venues}) == 6


def test_a_stop_that_all_love_is_not_in_all_three():
    packages = PLANNER.shortlist({name: {"sushi0": 5} for name in "abc"}, EVENING)
    assert ["sushi0" in package.venues for package in packages] == [True, True, False]


def test_it_adds_to_those_shown_and_keeps_a_pin():
    answers, request = {"a": {"sushi0": 5}, "b": {"pizza0": 5}}, replace(EVENING, include=["bar3"])
    added = PLANNER.shortlist(answers, request, 2, shown=[["sushi0", "bar3", "closed down"]])
    assert added[0].venues == ("pizza0", "bar3") and added[1].venues[0] not in ("sushi0", "pizza0")


def test_it_is_shorter_sooner_than_bring_in_a_1():
    request = Request(size=1, among=["sushi0", "pizza0", "tacos0"])
    assert len(PLANNER.shortlist({"a": {"tacos0": 1}}, request)) == 2
    assert PLANNER.shortlist({"a": {}}, request, 0) == []
    with pytest.raises(NoPackage):
        PLANNER.shortlist({"a": {}}, replace(request, size=4))
    with pytest.raises(InvalidInput):
        PLANNER.shortlist({"a": {}}, request, shown=["sushi0"])


def test_the_places_to_ask_about_are_loved_unconfirmed_and_one_of_a_chain():
    extra = [venue(name, brand="Wok") for name in ("north", "south")] + [venue("greens", needs={"vegan": True})]
    answers = {"a": {"north": 5, "greens": 5, "bar0": 5, "pizza0": 5}, "b": {"north": 5, "sushi0": 5, "pizza0": 1}}
    found = Planner(street(*extra)).unconfirmed(answers, replace(EVENING, needs=["vegan", "wheelchair"]))
    assert found == {"vegan": ["north", "sushi0"], "wheelchair": ["north", "south", "sushi0", "bar0", "greens"]}
