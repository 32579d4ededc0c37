from dataclasses import replace

import numpy as np
import pytest

from fairpkg import Catalog, Planner, Request, Wishes
from tests.library.planning.towns import CUISINES, history, random_case, street, venue

EVENING = Request({"restaurant": 1, "bar": 1, "cafe": 1}, 800)
NEWCOMERS = {"ann": {}, "bo": {}, "cy": {}}


@pytest.fixture(scope="module")
def planner():
    return Planner(street(venue("museum", 0, "museum")))


@pytest.mark.parametrize("seed", range(14))
def test_questions_are_distinct_candidates_that_someone_can_still_answer(seed):
    planner, answers, request = random_case(seed)
    request, count = replace(request, among=list(planner.catalog.ids[:20]), exclude=["v13"]), 1 + seed % 7
    asked = planner.questions(answers, request, count, asked=["v14"])
    assert len(set(asked)) == len(asked) == count
    assert set(asked) <= set(request.among) - {"v13", "v14"}
    assert all(any(venue_id not in given for given in answers.values()) for venue_id in asked)
    assert asked == planner.questions(answers, request, count, asked=["v14"])


@pytest.mark.parametrize("count", [3, 5, 15])
def test_every_requested_category_is_asked_about_and_no_other(planner, count):
    asked = planner.questions(NEWCOMERS, EVENING, count)
    assert len(set(asked)) == count
    assert {planner.catalog[venue_id].categories[0] for venue_id in asked} == set(EVENING.categories)


def test_single_questions_take_the_categories_in_turn(planner):
    answers = {"ann": {}, "bo": {}}
    for _ in range(3):
        (venue_id,) = planner.questions(answers, EVENING, 1, member="ann")
        answers["ann"][venue_id] = 3
    assert {planner.catalog[venue_id].categories[0] for venue_id in answers["ann"]} == set(EVENING.categories)


def test_questions_are_varied(planner):
    asked = planner.questions(NEWCOMERS, Request({"restaurant": 2}, 800))
    assert len({planner.catalog[venue_id].cuisines for venue_id in asked}) >= 4


@pytest.mark.parametrize("count", [2, 3, 5])
def test_questions_go_where_there_is_most_to_choose_from(count):
    """Even a short round, which a lone triple would satisfy, leaves room for the next."""
    alone = [venue(f"alone{n}", 5000 * (n + 1)) for n in range(10)]
    triples = [venue(f"triple{n}", 90_000 + 5000 * (n // 3) + n) for n in range(12)]
    centre = [venue(f"centre{n}", 50 * n) for n in range(6)]
    asked = Planner(Catalog(alone + triples + centre)).questions(NEWCOMERS, Request(size=2, max_distance=800), count)
    assert all(venue_id.startswith("centre") for venue_id in asked)


def test_well_rated_venues_are_asked_about_first():
    catalog, good = street(), {"sushi1", "pizza2", "tacos3"}
    past = history(*[(10, {v.id: stars + (v.id in good) for v in catalog}) for stars in (2, 3, 4)])
    planner = Planner(catalog, past)
    assert good <= set(planner.questions(NEWCOMERS, Request(size=2, max_distance=800)))


def test_the_next_question_is_for_whoever_has_no_favourite_yet(planner):
    wishes, request = Wishes(moods={"ann": ["sushi"], "bo": ["pizza"]}), Request({"restaurant": 2}, 800)
    for content, wanted in (("ann", "pizza"), ("bo", "sushi")):
        answers = {"ann": {"curry0": 3}, "bo": {"curry0": 3}} | {content: {"curry0": 5}}
        assert planner.questions(answers, request, 1, wishes=wishes)[0].startswith(wanted)


def test_a_skipped_venue_is_not_asked_again(planner):
    first = planner.questions({"ann": {}}, EVENING)
    assert not set(first) & set(planner.questions({"ann": {}}, EVENING, wishes=Wishes(skipped={"ann": first})))


def test_questions_run_out(planner):
    request, answers = Request(size=1, among=["bar0", "bar1"]), {"ann": {"bar0": 3, "bar1": 4}, "bo": {"bar0": 2}}
    assert planner.questions(answers, request) == ["bar1"]
    assert planner.questions(answers, request, member="ann") == []
    assert planner.questions(answers, request, 0) == []


def test_chosen_questions_serve_more_true_tastes_than_random_ones():
    rng, request = np.random.default_rng(0), Request(size=2, max_distance=600)
    catalog = Catalog(venue(f"v{n}", rng.uniform(0, 6000), cuisine=CUISINES[n % 8]) for n in range(60))
    planner, served = Planner(catalog), {"chosen": 0, "random": 0}
    chosen = planner.questions(NEWCOMERS, request)
    for _ in range(40):
        truth = {m: {v.id: int(rng.integers(2, 6)) for v in catalog} for m in NEWCOMERS}
        for way, asked in (("chosen", chosen), ("random", rng.choice(catalog.ids, 5, replace=False))):
            stops = planner.plan({m: {v: truth[m][v] for v in asked} for m in truth}, request).venues
            served[way] += sum(any(own[stop] == 5 for stop in stops) for own in truth.values())
    assert served["chosen"] > 1.05 * served["random"]
