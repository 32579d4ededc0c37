"""A request over a catalog, turned into the arrays that every algorithm works on."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput
from fairpkg.request import Request
from fairpkg.solvers import grid
from fairpkg.solvers.kernels.state import Floats, Grid, Ints, Problem

MOST_CATEGORIES = 62  # one bit each


class Objective(NamedTuple):
    """What makes a package good; see `Problem`. Arrays have one column a venue."""

    chances: NDArray[np.bool_] | Floats
    weights: Floats
    bonus: Floats
    ties: tuple[NDArray[np.number], ...]  # keys that settle equal gains, lowest first, before the id does
    rewards: Floats  # a greedy pick's reward for a member's first, second, ... satisfying venue
    margin: float  # the least improvement that the exact search looks for


class Result(NamedTuple):
    """What an algorithm returns: its package's venues, and whether no package is fairer."""

    venues: Ints
    proven: bool = False


Found = Result  # the name that version 0.1 documents


@dataclass(frozen=True)
class Task:
    """One thing to solve. Venue v of the problem is row `rows[v]` of the catalog."""

    catalog: Catalog
    request: Request
    rows: Ints
    problem: Problem
    objective: Objective
    candidates: Ints  # the venues that may be added to the pins, wherever they lie
    scores: Floats
    time_limit: float | None
    seed: int
    worths: Floats | None = None  # the most that each venue can add to the value, if that is at hand
    _grids: dict[float, Grid] = field(default_factory=dict)  # by the side in metres; copies of the task share them

    def cells(self, side: float = 1.0) -> Grid:
        """The candidates near the pins, in cells of `side` times the largest distance."""
        metres = side * (self.request.max_distance or math.inf)
        if len(self.problem.pins) or metres not in self._grids:
            venues = near_all(self.problem, self.candidates, self.problem.pins)
            rows = self.rows.take(venues)
            self._grids[metres] = grid.square_cells(
                venues, self.catalog.latitudes[rows], self.catalog.longitudes[rows], metres
            )
        return self._grids[metres]


def make_task(
    catalog: Catalog,
    request: Request,
    rows: Ints,
    objective: Objective,
    *,
    allowed: NDArray[np.bool_] | None = None,
    fits: Ints | None = None,
    scores: Floats | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Task:
    """`rows` must hold the included venues, and `allowed` masks those of the others that may be chosen.

    `fits` has a bit for each category that a row may fill, where that is not just what the catalog says.
    """
    check_time_limit(time_limit)
    quotas = np.array(list((request.categories or {"": request.k}).values()), dtype=np.int64)
    if len(quotas) > MOST_CATEGORIES:
        raise InvalidInput(f"A request may name {MOST_CATEGORIES} categories at most.")
    fits = _categories(catalog, request, rows) if fits is None else fits
    usable = fits != 0 if allowed is None else allowed & (fits != 0)
    if request.exclude:
        usable &= ~np.isin(rows, catalog.rows(request.exclude))
    pins = np.array([np.argmax(rows == row) for row in catalog.rows(request.include)], dtype=np.int64)
    usable[pins] = False
    members, venues = np.divmod(np.flatnonzero(objective.chances), len(rows) or 1)
    by_venue = np.argsort(venues.astype(np.min_scalar_type(len(rows))), kind="stable")
    members, venues = members[by_venue], venues[by_venue]
    problem = Problem(
        k=int(request.k),
        m=len(objective.rewards),
        pins=pins,
        fits=fits,
        quotas=quotas,
        reach=catalog.metric.reach(request.max_distance).of(rows),
        starts=np.bincount(venues + 1, minlength=len(rows) + 1).cumsum(),
        members=members,
        chances=objective.chances[members, venues].astype(float),
        weights=objective.weights,
        bonus=objective.bonus,
        ties=np.array((*objective.ties, catalog.id_ranks[rows]), dtype=float),
    )
    scores = np.empty((0, len(rows))) if scores is None else scores
    return Task(catalog, request, rows, problem, objective, np.flatnonzero(usable), scores, time_limit, seed)


def check_time_limit(seconds: object) -> None:
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InvalidInput(f"time_limit must be 0 or more seconds, not {seconds!r}.")


def with_included(catalog: Catalog, request: Request, rows: Ints) -> Ints:
    """The rows, followed by those of any included venues that they lack."""
    ordered = np.sort(rows, kind="stable")
    if len(twice := ordered[1:][ordered[1:] == ordered[:-1]]):
        raise InvalidInput(f"Venue {catalog.ids[twice[0]]!r} has two columns of scores.")
    included = catalog.rows(request.include)
    return np.concatenate((rows, included[~np.isin(included, rows)])) if len(included) else rows


def rising_rewards(request: Request, weights: str = "arithmetic") -> Floats:
    """The paper's w_1 to w_m. No m above k can be met, so all of those are one case."""
    turns = np.arange(min(request.m, request.k + 1), dtype=float)
    if weights == "arithmetic":
        return turns + 1
    if weights == "geometric":
        return 2 ** (turns - turns[-1])
    raise InvalidInput(f"Unknown weights {weights!r}. Use arithmetic or geometric.")


def near_all(problem: Problem, venues: Ints, others: Ints) -> Ints:
    """Those of the venues that are close enough to every one of the others."""
    return venues[problem.reach.allows(others, venues).all(axis=0)] if len(others) else venues


def _categories(catalog: Catalog, request: Request, rows: Ints) -> Ints:
    """Each row's bits, one a category that it belongs to."""
    fits = np.full(len(rows), not request.categories, dtype=np.int64)
    for bit, name in enumerate(request.categories or ()):
        fits |= catalog.in_category(name)[rows].astype(np.int64) << bit
    return fits
