"""The algorithms that are made of greedy runs. They differ in their cells and in what a pick gains."""

import math

import numpy as np

from fairpkg.errors import NoPackage
from fairpkg.solvers import grid
from fairpkg.solvers.feasibility import check_supply
from fairpkg.solvers.kernels.greedy import run_cells
from fairpkg.solvers.kernels.state import Floats, Grid, Ints, Problem, new_run
from fairpkg.solvers.task import Result, Task


def greedy(task: Task) -> Result:
    """SPGreedy, EFGreedy, MPGreedy, MEFGreedy, SPCGreedy, EFCGreedy and the distance filter: a single run."""
    return _fairest_run(task, task.cells(math.inf))


def partition_greedy(task: Task) -> Result:
    """PartitionGreedy: a run inside each cell, whose diagonal is the largest distance."""
    return _fairest_run(task, grid.walled(task.cells(1 / math.sqrt(2))))


def grid_greedy(task: Task) -> Result:
    """GridGreedy: a run that starts in each cell and may go on to the cells around it."""
    return _fairest_run(task, task.cells())


def runs(problem: Problem, cells: Grid, rewards: Floats, worths: Floats | None = None) -> tuple[Ints, Floats]:
    """The package and the value of each completed run. Given venues' `worths`, runs that cannot win are spared."""
    totals = np.empty(0) if worths is None else np.append(0, worths.take(cells.venues).clip(0).cumsum())
    packages, values = np.empty((len(cells.blocks), problem.k), dtype=np.int64), np.empty(len(cells.blocks))
    pool, gains = np.empty(len(cells.venues), dtype=np.int64), np.empty(len(cells.venues))
    completed = run_cells(problem, cells, new_run(problem), rewards, totals, pool, gains, packages, values)
    return packages[:completed], values[:completed]


def best_run(problem: Problem, packages: Ints, values: Floats) -> Ints:
    """The highest value wins, then the lowest sum of each tie key in turn, then the lowest ids."""
    packages = packages[values == values.max()]
    # Sorted before they are summed, so that rounding does not depend on the order of the picks.
    keys = np.sort(problem.ties.take(packages, axis=1), axis=2)
    order = np.lexsort((*keys[-1].T[::-1], *keys[:-1].sum(axis=2)[::-1]))
    return packages[order[0]]


def best_or_dead_end(task: Task, packages: Ints, values: Floats) -> Result:
    if len(packages):
        return Result(best_run(task.problem, packages, values))
    check_supply(task)
    raise NoPackage(
        f"The greedy search reached a dead end: no venue within a distance of {task.request.max_distance:g} m could "
        "complete what it had chosen. A package may still exist: try grid-optimal, or a larger max_distance.",
        "dead-end",
    )


def _fairest_run(task: Task, cells: Grid) -> Result:
    return best_or_dead_end(task, *runs(task.problem, cells, task.objective.rewards, task.worths))
