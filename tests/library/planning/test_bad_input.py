import math

import pandas as pd
import pytest

from fairpkg import InvalidInput, Planner, Request, Wishes
from tests.library.planning.towns import history, street

REQUEST, ANSWERS = Request(size=2), {"ann": {"sushi0": 5}}


@pytest.fixture(scope="module")
def planner():
    return Planner(street())


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({}, "group is empty"),
        (None, "must map each member"),
        ({"ann": ["sushi0"]}, "must map each member"),
        ({"ann": {"nowhere": 5}}, "Unknown venue id 'nowhere'"),
        *[({"ann": {"sushi0": bad}}, "'sushi0' by 'ann'.* 1 to 5") for bad in (0, 6, "5", None, True, math.nan)],
    ],
)
def test_bad_answers(planner, answers, message):
    for call in (planner.questions, planner.plan, planner.better_walk, lambda given, _: planner.predict(given)):
        with pytest.raises(InvalidInput, match=message):
            call(answers, REQUEST)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        (Wishes(moods={"ann": "sushi"}), "moods takes a list"),
        (Wishes(skipped={"ann": "sushi0"}), "skipped takes a list"),
        (Wishes(skipped={"ann": None}), "skipped takes a list"),
        (Wishes(preferred={"sushi0": 2}), "from 0 to 1"),
        (Wishes(preferred=["sushi0"]), "preferred must be a mapping"),
        (Wishes(priority={"ann": -1}), "0 or more"),
        (Wishes(priority={"ann": math.inf}), "finite"),
        ({"moods": {}}, "must be a Wishes"),
    ],
)
def test_bad_wishes(planner, wishes, message):
    with pytest.raises(InvalidInput, match=message):
        planner.plan(ANSWERS, REQUEST, wishes=wishes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.questions(ANSWERS, REQUEST, -1), "count must be"),
        (lambda p: p.questions(ANSWERS, REQUEST, 2.5), "count must be"),
        (lambda p: p.questions(ANSWERS, REQUEST, member="bo"), "'bo' is not in the group"),
        (lambda p: p.questions(ANSWERS, REQUEST, asked="bar0"), "asked takes a list"),
        (lambda p: p.plan(ANSWERS, {"size": 2}), "must be a Request"),
        (lambda p: p.plan(ANSWERS, Request({"barz": 1})), "Did you mean 'bar'"),
        (lambda p: p.plan(ANSWERS, REQUEST, algorithm="best"), "Unknown algorithm"),
        (lambda p: p.plan(ANSWERS, REQUEST, time_limit=-1), "time_limit"),
        (lambda p: p.better_walk(ANSWERS, REQUEST, limit=math.inf), "limit must be"),
        (lambda p: p.moods(REQUEST, None), "count must be"),
        (lambda p: p.observe("ann", "sushi0", 0), "1 to 5"),
        (lambda p: Planner("venues.csv"), "must be a Catalog"),
        (lambda p: Planner(p.catalog, pd.DataFrame({"stars": [5]})), "user, venue and rating"),
        (lambda p: Planner(p.catalog, history((1, {"sushi0": 10}))), "1 to 5, not 10"),
        (lambda p: Planner(p.catalog, history((1, {"sushi0": "good"}))), "1 to 5, not 'good'"),
    ],
)
def test_bad_arguments(planner, call, message):
    with pytest.raises(InvalidInput, match=message):
        call(planner)


def test_an_unknown_mood_and_a_rating_in_another_city_change_nothing():
    planner = Planner(street(), history((3, {"elsewhere": 1})))
    planner.observe("bo", "elsewhere", 5)
    scores = planner.predict(ANSWERS, wishes=Wishes(moods={"ann": ["haggis"]}))
    pd.testing.assert_frame_equal(scores, Planner(street()).predict(ANSWERS))
