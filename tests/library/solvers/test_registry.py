"""One row in the table makes a solver known everywhere."""

import pytest

from fairpkg import ALGORITHMS, Planner, Request, recommend
from fairpkg.solvers.greedy import grid_greedy
from fairpkg.solvers.registry import SOLVERS
from tests.library.planning.towns import street

ANSWERS, REQUEST = {"ann": {"sushi0": 5, "pizza0": 2}}, Request(size=1)


@pytest.fixture
def tasks(monkeypatch):
    """Registers the solver "mine", and collects the tasks that it is given."""
    seen = []

    def mine(task):
        seen.append(task)
        return grid_greedy(task)

    monkeypatch.setitem(SOLVERS, "mine", mine)
    return seen


def test_recommend_knows_a_new_solver(tasks):
    planner = Planner(street())
    package = recommend(planner.predict(ANSWERS), planner.catalog, REQUEST, "mine")
    assert (package.algorithm, package.venues, len(tasks)) == ("mine", ("sushi0",), 1)
    assert "mine" in ALGORITHMS


def test_the_planner_gives_a_new_solver_favourites_and_guesses_and_not_raw_scores(tasks):
    package = Planner(street()).plan(ANSWERS, REQUEST, algorithm="mine")
    assert (package.algorithm, package.venues) == ("mine", ("sushi0",))
    (task,) = tasks
    assert not task.scores.size and task.problem.chances.any() and task.problem.bonus.any()
