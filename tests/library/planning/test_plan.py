import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from fairpkg import ALGORITHMS, Catalog, NoPackage, Package, Planner, Request, Venue, Wishes
from tests.library.planning.towns import helsinki, history, is_valid, random_case, street, venue

DINNER = Request({"restaurant": 1}, 800)
EVENING = Request({"restaurant": 1, "bar": 1, "cafe": 1}, 800)


@pytest.fixture(scope="module")
def planner():
    return Planner(street(venue("far", 1250, "bar"), venue("remote", 9000, "bar")))


@pytest.mark.parametrize("seed", range(30))
def test_a_package_is_called_optimal_just_when_none_serves_more(seed):
    planner, answers, request = random_case(seed)
    ids = tuple(planner.catalog.ids)
    everything = Package(ids, 0, False, "", {}, (), (), {})
    liked = [set(reason.favourites) for reason in planner.explain(answers, request, everything).values()]
    valid = [set(stops) for stops in combinations(ids, request.k) if is_valid(planner.catalog, request, stops)]
    most = max(sum(len(own & stops) >= request.m for own in liked) for stops in valid)

    package = planner.plan(answers, request, time_limit=None)

    assert set(package.venues) in valid
    assert package.proven_optimal == (len(package.served) == most)
    assert package == planner.plan(answers, request, time_limit=None)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_obeys_pins_and_vetoes(planner, algorithm):
    request = replace(EVENING, include=["cafe3"], exclude=["sushi1"])
    package = planner.plan({"ann": {"sushi1": 5, "far": 5, "cafe3": 1}, "bo": {}}, request, algorithm=algorithm)
    assert is_valid(planner.catalog, request, package.venues)
    assert package.slots["cafe3"] == "cafe"


def test_a_sure_favourite_beats_a_famous_venue():
    planner = Planner(street(), history((60, {"pizza0": 5, "tacos0": 3, "sushi0": 3})))
    assert planner.plan({"ann": {}}, DINNER).venues == ("pizza0",)
    assert planner.plan({"ann": {"sushi0": 5, "tacos0": 3}}, DINNER).venues == ("sushi0",)


def test_opposed_members_get_their_own_favourites_and_not_look_alikes(planner):
    stops = {"ann": "sushi1", "bo": "pizza2", "cy": "tacos3"}
    answers = {member: {**dict.fromkeys(stops.values(), 3), own: 5} for member, own in stops.items()}
    assert set(planner.plan(answers, Request(size=3, max_distance=800)).venues) == set(stops.values())


def test_of_two_favourites_the_one_that_nobody_dislikes_is_taken(planner):
    for bad, good in (("sushi0", "pizza0"), ("pizza0", "sushi0")):
        answers = {"ann": {bad: 5, good: 5, "bar0": 3}, "bo": {bad: 1, good: 3}}
        assert planner.plan(answers, DINNER).venues == (good,)


def test_a_likely_dislike_is_avoided(planner):
    for bad, good in (("sushi", "pizza"), ("pizza", "sushi")):
        answers = {"ann": {f"{bad}0": 5, f"{good}0": 5, "bar0": 3}, "bo": {f"{bad}1": 1, f"{bad}2": 1, "bar0": 3}}
        assert planner.plan(answers, DINNER).venues == (f"{good}0",)


def test_the_exact_search_is_used_only_when_it_is_fairer(planner):
    fans = {"sushi0": "abde", "pizza0": "abc", "tacos0": "def"}
    answers = {member: {stop: 5 if member in who else 3 for stop, who in fans.items()} for member in "abcdef"}
    request = Request(size=2, among=list(fans))
    greedy, exact = planner.plan(answers, request, time_limit=0), planner.plan(answers, request)
    assert (greedy.algorithm, len(greedy.served), greedy.proven_optimal) == ("grid-greedy", 5, False)
    assert (exact.algorithm, set(exact.venues), exact.fairness) == ("grid-optimal", {"pizza0", "tacos0"}, 1)
    assert planner.plan(answers, replace(request, size=1)).algorithm == "grid-greedy"


def test_a_preferred_venue_wins_a_tie_but_never_beats_a_rated_favourite(planner):
    wishes = Wishes(preferred={"curry3": 1})
    assert planner.plan({"ann": {}}, DINNER).venues != ("curry3",)
    assert planner.plan({"ann": {}}, DINNER, wishes=wishes).venues == ("curry3",)
    assert planner.plan({"ann": {"sushi0": 5, "curry3": 4}}, DINNER, wishes=wishes).venues == ("sushi0",)


def test_a_mood_steers_the_plan(planner):
    package = planner.plan({"ann": {}}, DINNER, wishes=Wishes(moods={"ann": ["Tapas"], "gone": ["pizza"]}))
    assert planner.catalog[package.venues[0]].cuisines == ("tapas",)


def test_moods_are_the_tags_that_tell_candidates_apart(planner):
    among = ["sushi0", "sushi1", "sushi2", "pizza0", "pizza1", "tacos0", "bar0"]
    assert planner.moods(replace(DINNER, among=among, exclude=["tacos0"])) == ["sushi", "pizza"]
    assert len(planner.moods(DINNER, 3)) == 3


def test_the_better_walk_is_the_shortest_that_serves_everyone(planner):
    answers = {"ann": {"sushi0": 5, "pizza0": 2}, "bo": {"far": 5, "pizza0": 2}}
    request = Request(size=2, max_distance=800, among=["sushi0", "pizza0", "far"])
    assert planner.better_walk(answers, request) == 1300
    assert planner.better_walk(answers, request, limit=1200) is None
    assert planner.plan(answers, replace(request, max_distance=1200)).fairness == 0.5
    assert planner.plan(answers, replace(request, max_distance=1300)).fairness == 1
    assert planner.better_walk(answers, replace(request, max_distance=1300)) is None


def test_no_longer_walk_is_measured_when_distance_is_not_the_trouble(planner, monkeypatch):
    limits, reach = set(), planner.catalog.metric.reach
    monkeypatch.setattr(planner.catalog.metric, "reach", lambda limit: limits.add(limit) or reach(limit))
    monkeypatch.setattr("fairpkg.planning.search._PROBE_SECONDS", None)
    answers = {"ann": {"sushi0": 5, "pizza0": 3}, "bo": {"sushi0": 3, "pizza0": 5}}
    request = replace(DINNER, among=["sushi0", "pizza0"])
    assert planner.plan(answers, request).fairness == 0.5
    assert planner.better_walk(answers, request) is None
    assert limits - {None} == {800}


def test_without_a_package_the_better_walk_finds_one(planner):
    request = Request(size=2, max_distance=800, among=["sushi0", "far", "remote"])
    with pytest.raises(NoPackage) as caught:
        planner.plan({"ann": {}}, request)
    assert caught.value.cause == "too-far-apart"
    assert planner.better_walk({"ann": {}}, request) == 1300


@pytest.mark.parametrize("catalog", [Catalog([]), Catalog([venue("only")])])
def test_too_few_venues(catalog):
    planner, request = Planner(catalog), Request(size=2, max_distance=800)
    assert planner.questions({"ann": {}}, request) == list(catalog.ids)
    assert planner.moods(request) == []
    assert planner.better_walk({"ann": {}}, request) is None
    with pytest.raises(NoPackage) as caught:
        planner.plan({"ann": {}}, request)
    assert caught.value.cause == "too-few-venues"


@pytest.mark.parametrize("size", [1, 2, 8, 65, 200])
def test_a_whole_outing_in_helsinki(size):
    planner, rng = helsinki(), np.random.default_rng(size)
    asked = planner.questions({member: {} for member in range(size)}, EVENING)
    answers = {member: {venue_id: int(rng.integers(1, 6)) for venue_id in asked} for member in range(size)}

    package = planner.plan(answers, EVENING, time_limit=0.2)
    reasons = planner.explain(answers, EVENING, package)

    assert len(set(asked)) == 5
    assert sorted(package.slots.values()) == ["bar", "cafe", "restaurant"]
    assert package.served == tuple(member for member in answers if reasons[member].served)
    assert package.fairness == pytest.approx(len(package.served) / size)
    assert package.fairness > 0.6


@pytest.mark.parametrize(("objectors", "sure"), [(1, True), (2, False)])
def test_a_look_alike_stands_in_for_a_five_only_if_several_dislike_it(planner, objectors, sure):
    answers = {"ann": {"sushi0": 5, "pizza0": 3}} | {n: {"sushi0": 2, "pizza0": 3} for n in range(objectors)}
    package = planner.plan(answers, DINNER)
    assert package.served == ("ann",)
    assert (package.venues == ("sushi0",)) == sure


@pytest.mark.parametrize("seed", range(12))
def test_avoided_venues_cost_as_little_as_any_valid_package_without_a_1_allows(seed):
    rng = random.Random(seed)
    kinds = ["bar", "bar", "cafe"] * 4
    catalog = Catalog(Venue(str(n), f"V{n}", 60 + rng.random() / 100, 25, (kind,)) for n, kind in enumerate(kinds))
    answers = {name: {venue: rng.choice([1, 5, 5, 5]) for venue in rng.sample(list(catalog.ids), 3)} for name in "ab"}
    avoided = {venue: rng.randint(1, 9) for venue in rng.sample(list(catalog.ids), 8)}

    def faults(stops):
        ones = sum(any(own.get(stop) == 1 for own in answers.values()) for stop in stops)
        return ones, sum(avoided.get(stop, 0) for stop in stops)

    valid = [
        stops
        for stops in combinations(catalog.ids, 3)
        if sorted(kinds[int(stop)] for stop in stops) == kinds[:3] and catalog.distances(stops).max() <= 500
    ]
    package = Planner(catalog).plan(answers, Request({"bar": 2, "cafe": 1}, 500), wishes=Wishes(avoided=avoided))
    assert faults(package.venues) == min(map(faults, valid))
