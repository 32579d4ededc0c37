"""GridOptimal for the planner's whole objective: roles, needs, hours and distance in one search, under one deadline."""

import math
import time

import numpy as np

from fairpkg.planning.estimates import Columns
from fairpkg.planning.objective import Objective, Route, Standing
from fairpkg.request import Request
from fairpkg.solvers import grid, task
from fairpkg.solvers.exact import SLICE
from fairpkg.solvers.kernels.bounds import new_node
from fairpkg.solvers.kernels.routes import ANCHOR, DEPTH, FLAWS, WAS_CUT, WIDTH, Tree, search_routes
from fairpkg.solvers.kernels.state import Grid, Ints, Problem, new_run

# A timed search first tries this many branches a node, then that many times more, so it sees all over before it digs.
_WIDENING = 4
_NO_GOAL = Standing(-(2**63), -math.inf)


class Deadline:
    """It starts when it is first asked, by which time the kernels are loaded. None means no limit."""

    def __init__(self, seconds: float | None) -> None:
        self._seconds, self._start = math.inf if seconds is None else seconds, 0.0

    def has_passed(self, share: float = 1.0) -> bool:
        self._start = self._start or time.monotonic()
        return time.monotonic() >= self._start + share * self._seconds


class ExactSearch:
    """`is_finished` says whether the last call saw all that it had to. `walk` stands in for the largest distance."""

    def __init__(self, objective: Objective, deadline: Deadline, walk: float | None) -> None:
        self._objective, self._deadline, self._walk = objective, deadline, walk
        self._rules, self._is_timed = objective.estimates.rules, objective.estimates.request.start is not None
        self.is_finished = True

    def improve(self, best: Route | None) -> Route | None:
        """The best valid package. That is `best` itself unless another is strictly better."""
        hoped, bound = self.hope(best)
        if not self._is_timed:
            return hoped or best
        if hoped is None and self.is_finished:
            return best
        goal = bound if self.is_finished else _NO_GOAL
        if hoped:
            best = self._in_order(best, hoped.stops, goal)
        if self._reaches(self._objective.standing(best), goal):
            return best
        return self._in_order(best, None, goal)

    def hope(self, best: Route | None, goal: Standing = _NO_GOAL) -> tuple[Route | None, Standing]:
        """The best package that beats `best` if each stop is reached at its best time, and how it would stand."""
        return self._run(self._objective.standing(best), None, goal, is_timed=False)

    def arrange(self, venues: Columns) -> Route | None:
        """Just these venues, in the roles and the order with fewest flaws. None if no way is valid."""
        if self._is_timed:
            return self._in_order(None, venues, _NO_GOAL)
        return self._run(self._objective.limit, venues, _NO_GOAL, is_timed=False)[0]

    def _in_order(self, best: Route | None, among: Columns | None, goal: Standing) -> Route | None:
        """Walks are estimated until they are in a package that leads. If that then falls back, the search goes on."""
        standing = self._objective.standing
        while found := self._run(standing(best), among, goal, is_timed=True)[0]:
            expected = standing(found)
            self._rules.measure(found.stops)
            if (actual := standing(found)) < standing(best):
                best = found
            if actual <= expected or (best and self._deadline.has_passed()):
                break
        return best

    def _reaches(self, standing: Standing, goal: Standing) -> bool:
        return standing <= Standing(goal.flaws, goal.loss + self._objective.margin)

    def _run(
        self, to_beat: Standing, among: Columns | None, goal: Standing, *, is_timed: bool
    ) -> tuple[Route | None, Standing]:
        objective, self.is_finished = self._objective, True
        if (planted := self._plant(to_beat, among, is_timed)) is None:
            return None, to_beat
        problem, cells, tree = planted
        arguments = problem, cells, new_run(problem), new_node(problem), objective.costs, self._rules.timetable, tree
        # Hoping is a short cut, and must leave time for the search that it may not spare.
        share = 0.3 if self._is_timed and not is_timed else 1.0
        while True:
            is_over = search_routes(*arguments, SLICE)
            standing = Standing(int(tree.state[FLAWS]), objective.margin - float(tree.value[0]))
            if (is_over and not tree.state[WAS_CUT]) or self._reaches(standing, goal):
                break
            if self._deadline.has_passed(share):
                self.is_finished = False
                break
            if is_over:
                tree.state[[ANCHOR, DEPTH, WAS_CUT, WIDTH]] = 0, 0, 0, tree.state[WIDTH] * _WIDENING
        return Route(tree.venues[tree.best], tree.roles[tree.best]) if tree.best[0] >= 0 else None, standing

    def _plant(self, to_beat: Standing, among: Columns | None, is_timed: bool) -> tuple[Problem, Grid, Tree] | None:
        """The search over the options that could be in a better package, or None if there can be none."""
        objective, estimates, rules = self._objective, self._objective.estimates, self._rules
        k, m, pins = estimates.request.k, min(estimates.request.m, estimates.request.k + 1), estimates.included
        columns = estimates.candidates if among is None else among
        if len(pins):
            columns = columns[estimates.catalog.near(estimates.rows[pins], estimates.rows[columns], self._walk).all(0)]
        roles, places = np.nonzero(estimates.fits[:, columns])
        venues, costs, times = columns[places], objective.costs, rules.timetable
        if (np.bincount(roles, minlength=len(rules.quotas)) < rules.quotas).any():
            return None
        flaws = costs.flaws[roles, venues] + costs.doubts[times.least_doubts[times.lines[roles, venues], 0]]
        floors = np.minimum.reduceat(flaws, np.searchsorted(roles, np.arange(len(rules.quotas))))
        excess, floor = flaws - floors[roles], int(floors @ rules.quotas)
        worths = objective.worths[venues]
        order = np.lexsort((-worths, excess))
        order = order[: np.searchsorted(excess[order], to_beat.flaws - floor, side="right")]
        target = objective.margin - to_beat.loss
        if not len(order) or (floor == to_beat.flaws and k * worths[order[0]] < target):
            return None

        venues, roles = venues[order], roles[order]
        request = Request(estimates.request.categories, self._walk, k)
        chances = task.Objective(
            objective.chances[:, venues], objective.weights, objective.bonus[venues], (), np.ones(m), 0
        )
        options = task.make_task(estimates.catalog, request, estimates.rows[venues], chances, fits=1 << roles)
        cells, lacking, left = options.cells(), np.arange(m, 0, -1), np.arange(k, 0, -1)[:, None]
        pool = grid.largest_block(cells)
        return (
            options.problem,
            cells,
            Tree(
                venues=venues,
                roles=roles,
                cells=grid.cell_numbers(cells, len(venues)),
                excess=excess[order],
                worths=worths[order],
                floor=floor,
                is_timed=is_timed,
                turns=rules.turns if is_timed else rules.turns[:0],
                shares=(lacking <= left) / lacking,
                margin=objective.margin,
                state=np.array([0, 0, 1 if is_timed else -1, 0, to_beat.flaws]),
                value=np.array([target]),
                best=np.full(k, -1),
                stops=_zeros(k + 1),
                spent=_zeros(k + 1),
                clocks=_zeros(k + 1),
                branches=_zeros(k + 1),
                sizes=_zeros(k + 1),
                pools=_zeros(k, pool),
                hopes=_zeros(k, len(venues)),
                prices=_zeros(k, len(venues)),
                gains=np.empty((k, len(venues))),
                tried=np.empty((k, len(venues)), dtype=bool),
                rated=np.empty(pool),
                leaders=_zeros(len(rules.quotas), k + 1),
                counts=_zeros(len(rules.quotas), 2),
            ),
        )


def _zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)
