import pytest

from fairpkg import Planner, Request, Wishes
from fairpkg.planning import priority_from_history
from tests.library.planning.towns import street

REQUEST = Request(size=1, among=["sushi0", "pizza0"])
SUSHI, PIZZA = {"sushi0": 5, "pizza0": 3}, {"sushi0": 3, "pizza0": 5}


def test_many_misses_outweigh_one_and_a_recent_one_an_old_one():
    pasts = [[], [False, True], [True, False], [False, False, True]]
    assert [priority_from_history(past) for past in pasts] == pytest.approx([0, 0.9, 1, 1.71])


@pytest.mark.parametrize("first", ["ann", "bo"])
def test_whoever_missed_out_comes_first(first):
    package = Planner(street()).plan({"ann": SUSHI, "bo": PIZZA}, REQUEST, wishes=Wishes(priority={first: 1}))
    assert package.served == (first,)


def test_no_priority_outweighs_one_more_member():
    answers = {"ann": SUSHI, "bo": SUSHI, "cy": PIZZA, "di": PIZZA, "ed": PIZZA}
    package = Planner(street()).plan(answers, REQUEST, wishes=Wishes(priority={"ann": 1e9, "bo": 1e9}))
    assert package.served == ("cy", "di", "ed")
