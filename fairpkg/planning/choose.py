"""From an outlook to a package: GridGreedy on expected gains, GridOptimal behind it, then the group's wishes."""

import time
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fairpkg.errors import NoPackage
from fairpkg.package import Package
from fairpkg.planning.goal import Choice, Goal
from fairpkg.planning.outlook import Outlook
from fairpkg.request import Request
from fairpkg.solvers import recommend
from fairpkg.solvers.expected import EXPECTED_ALGORITHMS, solve_expected

GREEDY, OPTIMAL = "grid-greedy", "grid-optimal"

# Per member: what a fully preferred venue is worth, in members served.
_PREFERENCE_WORTH = 0.04

# Scales the expected gains down to a tie-break when the aim is to serve members by their own word.
_TIE_BREAK = 0.02


def choose(outlook: Outlook, algorithm: str, time_limit: float | None) -> Package:
    if algorithm in EXPECTED_ALGORITHMS:
        return _Search(outlook, algorithm, time_limit).package()
    scores = pd.DataFrame(outlook.taste.scores, columns=outlook.catalog.ids[outlook.rows])
    found = recommend(scores, outlook.catalog, outlook.request, algorithm, time_limit=time_limit)
    slots = tuple(found.slots[venue] for venue in found.venues if found.slots)
    return _describe(outlook, Choice(outlook.columns(found.venues), slots, algorithm), proven=False)


def most_served(
    outlook: Outlook, request: Request, weights: NDArray[np.float64], time_limit: float | None
) -> tuple[Choice, bool]:
    """GridOptimal over those who can be served, and whether it finished. `request` may differ in its distance."""
    columns, servable = outlook.choosable, outlook.servable
    members = servable if servable.any() else np.arange(len(servable)) == 0
    claims = outlook.claims.any[np.ix_(members, columns)]
    solution = solve_expected(
        outlook.catalog,
        request,
        outlook.rows[columns],
        claims,
        np.zeros(len(columns)),
        algorithm=OPTIMAL,
        member_weights=(weights * servable)[members],
        time_limit=time_limit,
    )
    return Choice(outlook.taste.columns(solution.rows), solution.slots, OPTIMAL), solution.proven_optimal


class _Search:
    """Each stage starts from the last one's package and never serves fewer members."""

    def __init__(self, outlook: Outlook, algorithm: str, time_limit: float | None) -> None:
        self.outlook, self.algorithm, self.seconds = outlook, algorithm, time_limit
        self.exact = algorithm == OPTIMAL or (algorithm == GREEDY and time_limit != 0)
        self.greedy = GREEDY if algorithm == OPTIMAL else algorithm
        self.proven = False

    def package(self) -> Package:
        outlook, group = self.outlook, self.outlook.group
        goal = Goal(outlook, np.ones(len(group.members)), outlook.bonus)
        choice = self._fairest(goal)
        if (preferred := group.preferred[outlook.rows]).any():
            goal = replace(goal, bonus=goal.bonus + _PREFERENCE_WORTH * len(group.members) * preferred)
            choice = self._refined(replace(goal, keep=choice.columns), choice)
        if np.ptp(group.priority) and self._leaves_out(choice):
            shares = group.priority / group.priority.max()
            choice = self._by_priority(replace(goal, weights=1 + shares / (1 + shares.sum())), choice)
        if self.algorithm == OPTIMAL:
            choice = replace(choice, algorithm=OPTIMAL)
        return _describe(outlook, choice, self.proven)

    def _fairest(self, goal: Goal) -> Choice:
        try:
            choice = self._run_greedy(goal, by_claims=False)
        except NoPackage as error:
            if not self.exact or error.cause != "dead-end":
                raise
            rival, self.proven = self._run_exact(goal)
            return self._refined(goal, rival)
        if self.exact and self._leaves_out(choice):
            rival, self.proven = self._run_exact(goal)
            if goal.served(rival.columns) > goal.served(choice.columns):
                return self._refined(goal, rival)
        if self.outlook.stand_ins(choice.columns).any():
            return self._refined(goal, choice)
        return goal.improve(choice) if self.algorithm == OPTIMAL else choice

    def _by_priority(self, goal: Goal, choice: Choice) -> Choice:
        choice = self._refined(goal, choice)
        if self.exact:
            # With no time left the search may find nothing, but a package is in hand.
            with suppress(NoPackage):
                rival, _ = self._run_exact(goal)
                if goal.served(rival.columns) > goal.served(choice.columns):
                    return goal.improve(rival)
        return choice

    def _refined(self, goal: Goal, choice: Choice) -> Choice:
        """The best of this package and the greedy's for the goal, each improved by swaps."""
        rivals = [choice]
        for by_claims in (False, True):
            with suppress(NoPackage):
                rivals.append(replace(self._run_greedy(goal, by_claims), algorithm=choice.algorithm))
        return goal.best([goal.improve(rival) for rival in rivals])

    def _run_greedy(self, goal: Goal, by_claims: bool) -> Choice:
        outlook, columns = self.outlook, self.outlook.choosable
        chances, bonus = outlook.chances.by_case[..., columns], goal.bonus[columns]
        if by_claims:
            chances = (1 - _TIE_BREAK) * outlook.claims.any[:, columns] + _TIE_BREAK * chances
            bonus = _TIE_BREAK * bonus
        solution = solve_expected(
            outlook.catalog,
            outlook.request,
            outlook.rows[columns],
            np.concatenate(chances),
            bonus,
            algorithm=self.greedy,
            member_weights=(outlook.chances.case_weights * goal.weights).ravel(),
            time_limit=self.seconds,
        )
        return Choice(outlook.taste.columns(solution.rows), solution.slots, self.greedy)

    def _run_exact(self, goal: Goal) -> tuple[Choice, bool]:
        start = time.monotonic()
        try:
            return most_served(self.outlook, self.outlook.request, goal.weights, self.seconds)
        finally:
            if self.seconds is not None:
                self.seconds = max(0.0, self.seconds - (time.monotonic() - start))

    def _leaves_out(self, choice: Choice) -> bool:
        return bool((self.outlook.servable & ~self.outlook.served(choice.columns)).any())


def _describe(outlook: Outlook, choice: Choice, proven: bool) -> Package:
    members, venues = outlook.group.members, tuple(outlook.ids(choice.columns))
    served, hits = outlook.served(choice.columns), outlook.claims.any[:, choice.columns].T
    return Package(
        venues=venues,
        fairness=float(served.mean()),
        proven_optimal=proven or bool((served == outlook.servable).all()),
        algorithm=choice.algorithm,
        satisfies={venue: tuple(compress(members, hit)) for venue, hit in zip(venues, hits, strict=True)},
        served=tuple(compress(members, served)),
        unserved=tuple(compress(members, ~served)),
        slots=dict(zip(venues, choice.slots, strict=False)),
    )
