"""GridOptimal: start from GridGreedy's package, then search all that could beat it."""

import math
import time

import numpy as np

from fairpkg.errors import NoPackage
from fairpkg.solvers import grid
from fairpkg.solvers.feasibility import check_supply
from fairpkg.solvers.greedy import best_run, runs
from fairpkg.solvers.kernels.bounds import new_node
from fairpkg.solvers.kernels.search import Search, search_slice
from fairpkg.solvers.kernels.state import Floats, Grid, Ints, Problem, new_run
from fairpkg.solvers.task import Result, Task, near_all

SLICE = 100_000  # pooled venues between two looks at the clock: a few milliseconds
_STEEPNESS = 4  # any value is exact; of 2, 4 and a step, this proved random cases soonest


def grid_optimal(task: Task) -> Result:
    """The fairest valid package, or the best one found when the time limit ends the search."""
    problem, cells = task.problem, task.cells()
    packages, values = runs(problem, cells, task.objective.rewards)
    if not len(packages):
        check_supply(task)
    elif len(problem.pins) == problem.k:
        return Result(packages[0], proven=True)
    best = best_run(problem, packages, values) if len(packages) else None
    search = _new_search(problem, cells, best, values.max(initial=-math.inf), task.objective.margin)
    finished = _search(problem, cells, search, math.inf if task.time_limit is None else task.time_limit)
    if search.target[0] > -math.inf:
        return Result(_polish(problem, cells, search.cells, search.best), proven=finished)
    wanted = f"{problem.k} suitable venues within a distance of {task.request.max_distance:g} m of each other"
    if finished:
        pinned = ", counting those included" if len(problem.pins) else ""
        raise NoPackage(f"The venues are too far apart: there are no {wanted}{pinned}.", "too-far-apart")
    raise NoPackage(f"The time limit came before the search found {wanted}. They may still exist.", "time-limit")


def _search(problem: Problem, cells: Grid, search: Search, seconds: float) -> bool:
    arguments = (problem, cells, new_run(problem), search, new_node(problem), SLICE)
    finished = search_slice(*arguments)
    # The clock starts after the first slice, which may have had to load the kernel.
    deadline = time.monotonic() + seconds
    while not finished and time.monotonic() < deadline:
        finished = search_slice(*arguments)
    return finished


def _new_search(problem: Problem, cells: Grid, best: Ints | None, value: float, margin: float) -> Search:
    largest_block = grid.largest_block(cells)
    shares, grants = _shares_and_grants(problem, best)
    return Search(
        anchors=_anchors(problem, cells.venues, value + margin),
        cells=grid.cell_numbers(cells, len(problem.fits)),
        retired=np.zeros(len(problem.fits), dtype=bool),
        pools=np.empty((problem.k, largest_block), dtype=np.int64),
        gains=np.empty((problem.k, largest_block)),
        sizes=np.zeros(problem.k, dtype=np.int64),
        shares=shares,
        grants=grants,
        margin=margin,
        position=np.zeros(2, dtype=np.int64),
        target=np.array([value + margin]),
        best=np.zeros(problem.k, dtype=np.int64) if best is None else best.copy(),
    )


def _shares_and_grants(problem: Problem, best: Ints | None) -> tuple[Floats, Floats]:
    """By depth and by a member's satisfying venues so far: what each further one earns, and what is granted outright.

    A member who lacks d venues and gets h more is served at most g + (1 - g) h / d times, for any g in [0, 1].
    Without a grant, those who get more than they lack count several times over. So the grant is large for members
    who can expect that, at the rate of the best package so far. Nobody counts once fewer than d slots are left.
    """
    lacking, left = np.arange(problem.m, 0, -1), np.arange(problem.k, 0, -1)[:, None]
    earned = np.ones((problem.k, problem.m))
    if problem.m > 1 and best is not None:
        hits = sum(problem.chances[problem.starts[venue] : problem.starts[venue + 1]].sum() for venue in best)
        surplus = np.maximum(left * hits / (problem.k * len(problem.weights)) / lacking, 1)
        earned = (surplus[:, :1] / surplus) ** _STEEPNESS
    return (lacking <= left) * earned / lacking, (lacking <= left) * (1 - earned)


def _anchors(problem: Problem, venues: Ints, target: float) -> Ints:
    """A small set of venues, best first, of which any package that reaches the target has one."""
    owners = np.repeat(np.arange(len(problem.fits)), np.diff(problem.starts))
    worth = problem.weights[problem.members] * problem.chances * (problem.m <= problem.k) / problem.m
    gains = problem.bonus + np.bincount(owners, worth, minlength=len(problem.fits))
    free = problem.k - len(problem.pins)
    if problem.weights.sum() + problem.bonus[problem.pins].sum() + free * problem.bonus.max() < target:
        return venues[:0]
    choices = [venues[gains[venues] * free >= target - gains[problem.pins].sum()]]
    for category, quota in enumerate(problem.quotas):
        if (problem.fits[problem.pins] >> category & 1).sum() < quota:
            choices.append(venues[problem.fits[venues] >> category & 1 == 1])
    anchors = min(choices, key=len)
    return anchors[np.lexsort((*problem.ties[::-1, anchors], -gains[anchors]))]


def _polish(problem: Problem, cells: Grid, cell_of: Ints, package: Ints) -> Ints:
    """Choose each venue again, given the others. The value cannot fall, and ties go the usual way."""
    true_gain = np.zeros(problem.m)
    true_gain[-1] = 1.0
    for place in range(len(problem.pins), problem.k):
        others = np.delete(package, place)
        unpinned = others[len(problem.pins) :]
        options = near_all(problem, grid.block(cells, cell_of[unpinned[0]]) if len(unpinned) else cells.venues, others)
        options = np.append(options[(options[:, None] != package).all(axis=1)], package[place])
        package[place] = runs(problem._replace(pins=others), grid.one_cell(options), true_gain)[0][0, -1]
    return package
