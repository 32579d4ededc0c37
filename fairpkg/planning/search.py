"""Finds the package: GridGreedy on chances, and GridOptimal behind it on what members told us."""

import heapq
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from fairpkg.errors import NoPackage
from fairpkg.package import Package
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.planning.objective import Objective
from fairpkg.request import Request
from fairpkg.solvers import recommend
from fairpkg.solvers.expected import solve_expected
from fairpkg.solvers.registry import is_baseline

GREEDY, OPTIMAL = "grid-greedy", "grid-optimal"

# The most times that one search is run again to part two branches of a chain.
_MOST_RERUNS = 24


@dataclass(frozen=True)
class Draft:
    """A valid package while it is worked on: its stops as columns, and the category that each fills, if any."""

    stops: Columns
    slots: tuple[str, ...]
    algorithm: str
    proven: bool = False


def find_package(estimates: Estimates, algorithm: str, time_limit: float | None) -> Package:
    """The best package by `Objective`, as far as the algorithm and the time allow."""
    if is_baseline(algorithm):
        return _describe(estimates, _by_scores(estimates, algorithm, time_limit))
    search = Search(estimates, estimates.request, time_limit)
    thorough = algorithm == OPTIMAL or (algorithm == GREEDY and time_limit != 0)
    draft = _best(search, Objective.fairness(estimates), algorithm, thorough)
    priority = estimates.group.priority
    if (priority > priority.min())[estimates.servable & ~estimates.served(draft.stops)].any():
        # Their turn may cost others the difference between a 5 and a 4.
        with suppress(NoPackage):
            rival = _best(search, Objective.fairness(estimates, liking_worth=1), algorithm, thorough)
            if _is_a_fair_turn(estimates, draft.stops, rival.stops):
                draft = rival
    if algorithm == OPTIMAL:
        draft = replace(draft, algorithm=OPTIMAL)
    return _describe(estimates, replace(draft, proven=thorough and search.nothing_serves_more(draft.stops)))


def swap_stop(estimates: Estimates, package: Package, venue: str) -> Package:
    """The package with the best alternative to one of its stops. Another branch of its chain comes last."""
    draft, place = _draft(estimates, package, GREEDY), list(package.venues).index(venue)
    options = _alternatives(estimates, draft, place)
    if not len(options):
        raise NoPackage("No other venue for that stop is within reach of the others. Allow a longer walk.")
    objective = Objective.fairness(estimates).with_priority().with_guesses()
    same_chain = estimates.chains == estimates.chains[draft.stops[place]]
    gains = objective.gains(np.delete(draft.stops, place)) - objective.branch_cost * same_chain
    draft.stops[place] = options[gains[options].argmax()]
    return _describe(estimates, draft)


class Search:
    """Runs solvers for one group within one time limit. `request` may differ from the estimates' in its distance."""

    def __init__(self, estimates: Estimates, request: Request, time_limit: float | None) -> None:
        self._estimates, self._request, self._seconds = estimates, request, time_limit

    def run(self, objective: Objective, algorithm: str) -> Draft:
        """A solver's package. Solvers know nothing of chains, so two branches are parted by branch and bound:

        a better package either lacks one of the two, or lacks every other branch of that chain.
        """
        estimates, options = self._estimates, self._estimates.choosable
        best = self._solve(objective, algorithm, options)
        bounds, reruns = [(-objective.solver_value(best.stops), 0, options, best)], 0
        while bounds and reruns < _MOST_RERUNS:
            bound, _, options, draft = heapq.heappop(bounds)
            if -bound <= objective.value(best.stops):
                break
            branch = estimates.repeated_branches(draft.stops)[0]
            is_branch, in_chain = options == branch, estimates.chains[options] == estimates.chains[branch]
            for fewer in (options[~is_branch], options[is_branch | ~in_chain]):
                reruns += 1
                with suppress(NoPackage):
                    rival = self._solve(objective, algorithm, fewer)
                    heapq.heappush(bounds, (-objective.solver_value(rival.stops), reruns, fewer, rival))
                    best = max(best, rival, key=lambda each: objective.value(each.stops))
        return best

    def nothing_serves_more(self, stops: Columns) -> bool:
        """Whether it is proven that no valid package serves more members, even one that breaks a rule."""
        estimates = self._estimates
        served = estimates.served(stops).sum()
        if served == estimates.served(estimates.candidates).sum():
            return True
        with suppress(NoPackage):
            rival = self._solve(Objective.members_served(estimates), OPTIMAL, estimates.choosable)
            return rival.proven and bool(estimates.served(rival.stops).sum() <= served)
        return False

    def _solve(self, objective: Objective, algorithm: str, options: Columns) -> Draft:
        estimates, start = self._estimates, time.monotonic()
        try:
            solution = solve_expected(
                estimates.catalog,
                self._request,
                estimates.rows[options],
                objective.chances[:, options],
                objective.bonus[options],
                algorithm=algorithm,
                member_weights=objective.weights,
                time_limit=self._seconds,
            )
        finally:
            if algorithm == OPTIMAL and self._seconds:
                self._seconds = max(0.0, self._seconds - (time.monotonic() - start))
        return Draft(estimates.taste.columns(solution.rows), solution.slots, algorithm, solution.proven_optimal)


def _best(search: Search, fairness: Objective, algorithm: str, thorough: bool) -> Draft:
    """The greedy package, unless GridOptimal finds a better one by what members told us."""
    estimates, prioritised = fairness.estimates, fairness.with_priority()
    full, first = prioritised.with_guesses(), GREEDY if algorithm == OPTIMAL else algorithm
    try:
        draft = search.run(full, first)
    except NoPackage as error:
        if not thorough or error.cause != "dead-end":
            raise
        draft = search.run(prioritised, OPTIMAL)
    if not fairness.is_unbeatable(draft.stops):
        rivals = [draft]
        # A rival may find nothing, but a package is in hand.
        with suppress(NoPackage):
            if estimates.group.has_leanings:  # they must not lead the greedy search to a less fair package
                rivals.append(search.run(fairness.with_guesses(preferring=False), first))
        with suppress(NoPackage):
            if draft.algorithm != OPTIMAL and (thorough or (first == GREEDY and estimates.breaks_a_rule(draft.stops))):
                rivals.append(search.run(prioritised, OPTIMAL))
        draft = max(rivals, key=lambda rival: round(prioritised.value(rival.stops), 10))
    return _improved(full, draft) if thorough or draft.algorithm == OPTIMAL else draft


def _is_a_fair_turn(estimates: Estimates, stops: Columns, rival: Columns) -> bool:
    """Whether the rival does more for whoever comes first, with no fewer served and no more objections."""

    def counts(columns: Columns) -> tuple[float, ...]:
        return (
            estimates.served(columns).sum(),
            (estimates.favourites.told[:, columns].sum(axis=1) >= estimates.request.m).sum(),
            -estimates.dislikes[:, columns].sum(),
            -estimates.vetoes[:, columns].sum(),
            -estimates.ruled_out[columns].sum(),
            -estimates.rests[columns].sum(),
            estimates.group.season.turns(estimates.favourites.told)[:, columns].any(axis=1).sum(),
            -len(estimates.repeated_branches(columns)),
        )

    priority = estimates.group.priority
    gains = priority @ estimates.served(rival) > priority @ estimates.served(stops)
    return bool(gains and np.greater_equal(counts(rival), counts(stops)).all())


def _improved(objective: Objective, draft: Draft) -> Draft:
    """Swap one stop at a time for a better one of the same category, until none helps."""
    estimates, draft = objective.estimates, replace(draft, stops=draft.stops.copy())
    stops = draft.stops
    for _ in range(3):
        before = stops.copy()
        for place in np.flatnonzero(~np.isin(stops, estimates.included)):
            options = np.append(stops[place], _alternatives(estimates, draft, place))
            stops[place] = options[objective.gains(np.delete(stops, place))[options].argmax()]
        if (stops == before).all():
            break
    return draft


def _alternatives(estimates: Estimates, draft: Draft, place: int | np.integer) -> Columns:
    """The other venues that could take one stop's place."""
    names = list(estimates.request.categories or ())
    options = np.flatnonzero(estimates.fits[names.index(draft.slots[place]) if names else 0])
    return options[estimates.near(np.delete(draft.stops, place), options).all(axis=0) & ~np.isin(options, draft.stops)]


def _by_scores(estimates: Estimates, algorithm: str, time_limit: float | None) -> Draft:
    request = estimates.request
    scores = pd.DataFrame(estimates.taste.scores, columns=estimates.catalog.ids[estimates.rows])
    request = replace(request, exclude=[*request.exclude, *estimates.ids(np.flatnonzero(estimates.not_new))])
    return _draft(estimates, recommend(scores, estimates.catalog, request, algorithm, time_limit=time_limit), algorithm)


def _draft(estimates: Estimates, package: Package, algorithm: str) -> Draft:
    slots = tuple(package.slots[venue] for venue in package.venues if package.slots)
    return Draft(estimates.columns(package.venues), slots, algorithm)


def _describe(estimates: Estimates, draft: Draft) -> Package:
    members, venues = estimates.group.members, tuple(estimates.ids(draft.stops))
    served, hits = estimates.served(draft.stops), estimates.favourites.any[:, draft.stops].T
    return Package(
        venues=venues,
        fairness=float(served.mean()),
        proven_optimal=draft.proven or bool((served == estimates.served(estimates.candidates)).all()),
        algorithm=draft.algorithm,
        satisfies={venue: tuple(compress(members, hit)) for venue, hit in zip(venues, hits, strict=True)},
        served=tuple(compress(members, served)),
        unserved=tuple(compress(members, ~served)),
        slots=dict(zip(venues, draft.slots, strict=False)),
    )
