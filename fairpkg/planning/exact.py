"""GridOptimal for the planner's whole objective: roles, needs, hours and distance in one search, under one deadline."""

import math
import time
from dataclasses import replace

import numpy as np

from fairpkg.planning.estimates import Columns
from fairpkg.planning.objective import Objective, Route, Standing
from fairpkg.solvers import grid
from fairpkg.solvers.exact import SLICE
from fairpkg.solvers.feasibility import slot_numbers
from fairpkg.solvers.kernels.bounds import new_node
from fairpkg.solvers.kernels.routes import ANCHOR, DEPTH, FLAWS, OPTION, WAS_CUT, WIDTH, Tree, search_routes
from fairpkg.solvers.kernels.state import Grid, Problem, new_run
from fairpkg.solvers.task import near_all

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
        self._objective, self._deadline = objective, deadline
        self._task = task = objective.coverage.task
        if walk != task.request.max_distance:
            problem = task.problem._replace(reach=task.catalog.metric.reach(walk).of(task.rows))
            self._task = replace(task, request=replace(task.request, max_distance=walk), problem=problem)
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
        route = Route(venues, slot_numbers(self._task, venues))
        if self._objective.standing(route).flaws + self._objective.digits.barred == self._objective.limit.flaws:
            return route  # It has no flaw.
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
        return Route(*tree.best) if tree.best[0, 0] >= 0 else None, standing

    def _plant(self, to_beat: Standing, among: Columns | None, is_timed: bool) -> tuple[Problem, Grid, Tree] | None:
        """The search, or None if it is plain that nothing is better."""
        objective, rules, task = self._objective, self._rules, self._task
        problem = task.problem._replace(weights=objective.weights, bonus=objective.bonus)
        if among is None and len(problem.pins):
            among = np.append(problem.pins, near_all(problem, task.candidates, problem.pins))
        columns = slice(None) if among is None else among
        flaws, worths = objective.least_flaws[:, columns], objective.worths[columns]
        floors = flaws.min(axis=1, initial=objective.digits.barred)
        floor, target = int(floors @ rules.quotas), objective.margin - to_beat.loss
        is_anchor = rules.fits[:, columns] & (flaws <= floors[:, None] + (to_beat.flaws - floor))
        if floor == to_beat.flaws and not is_timed:
            is_anchor &= problem.k * worths >= target
        roles, places = np.divmod(np.flatnonzero(is_anchor), flaws.shape[1])
        if not len(places):
            return None
        excess = flaws[roles, places] - floors[roles]
        order, anchors = np.lexsort((-worths[places], excess)), np.zeros(len(places), dtype=OPTION)
        anchors["venue"], anchors["role"] = (places if among is None else among[places])[order], roles[order]
        anchors["hope"], anchors["gain"] = excess[order], worths[places[order]]

        cells, k = task.cells() if among is None else grid.one_cell(among), problem.k
        room, lacking = grid.largest_block(cells) * len(rules.quotas), np.arange(problem.m, 0, -1)
        spent, clocks, branches, sizes = np.zeros((4, k + 1), dtype=np.int64)
        tree = Tree(
            anchors=anchors,
            floor=floor,
            cells=grid.cell_numbers(cells, len(task.rows)),
            is_timed=is_timed,
            turns=rules.turns if is_timed else rules.turns[:0],
            shares=(lacking <= np.arange(k, 0, -1)[:, None]) / lacking,
            margin=objective.margin,
            state=np.array([0, 0, 1 if is_timed else -1, 0, to_beat.flaws]),
            value=np.array([target]),
            best=np.full((2, k), -1),
            retired=np.zeros_like(rules.fits),
            spent=spent,
            clocks=clocks,
            branches=branches,
            sizes=sizes,
            pools=np.empty((k, room), dtype=OPTION),
            venues=np.empty(room, dtype=np.int64),
            rated=np.empty(room),
            leaders=np.empty((len(rules.quotas), k), dtype=OPTION),
            counts=np.empty((len(rules.quotas), 2), dtype=np.int64),
        )
        return problem, cells, tree
