"""Finding packages for one group and one request: GridGreedy first, and GridOptimal behind it."""

from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import compress
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd

from fairpkg.errors import InvalidInput, NoPackage
from fairpkg.itinerary import Itinerary, Stop, plan_itinerary
from fairpkg.package import Doubt, Flaws, Package, Visit
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.planning.exact import Deadline, ExactSearch
from fairpkg.planning.objective import Objective, Route, Standing
from fairpkg.planning.reasons import Reason, explain
from fairpkg.planning.rules import Mask
from fairpkg.request import Request
from fairpkg.solvers import recommend
from fairpkg.solvers.feasibility import check_size
from fairpkg.solvers.kernels.steps import keep_all_near
from fairpkg.solvers.registry import is_baseline, solve
from fairpkg.solvers.task import check_time_limit

GREEDY, OPTIMAL = "grid-greedy", "grid-optimal"
Objection = Literal["ruled-out", "disliked"]

_WALK_STEP = 100  # metres
_PROBE_SECONDS = 0.05


class Search:
    """Tastes and rules are worked out once, for any number of calls from one thread. `Planner` says what they do.

    Each package gets `time_limit` seconds of exact search. `was_cut_short` says whether the last one needed more.
    """

    def __init__(self, estimates: Estimates, algorithm: str = GREEDY, time_limit: float | None = 1.0) -> None:
        check_time_limit(time_limit)
        self._estimates, self._algorithm, self._time_limit = estimates, algorithm, time_limit
        self._request, self._rules = estimates.request, estimates.rules
        self._passed = estimates.group.passed[estimates.rows] & self._free
        self.was_cut_short = False

    def plan(self) -> Package:
        deadline = Deadline(self._time_limit)
        route, algorithm = self._best(self._objective.leaving(self._passed), self._algorithm, deadline)
        package = self._describe(route, algorithm)
        is_proof_wanted = self._algorithm == OPTIMAL or (self._algorithm == GREEDY and self._time_limit is None)
        if package.proven_optimal or not is_proof_wanted:
            return package
        paper = self._objective.members_served()
        search, now = ExactSearch(paper, deadline, self._request.max_distance), paper.standing(route)
        fairer, _ = search.hope(route, goal=Standing(now.flaws, now.loss - 1))
        return replace(package, proven_optimal=fairer is None and search.is_finished)

    def by_scores(self, algorithm: str, seed: int = 0) -> Package:
        """What one of the paper's algorithms makes of the predicted scores, changed only as far as the rules demand."""
        venues = self._by_scores(self._objective, algorithm, seed)
        return self._describe(*self._mended(self._objective, venues, algorithm, Deadline(self._time_limit)))

    def another(self, shown: Iterable[Collection[str]]) -> Package:
        """The best package that is none of those `shown`. Among equals, it is the one that changes most."""
        earlier = self._known(shown)
        objective = self._objective.unlike(earlier, self._request.k - 1)
        objective = objective.leaving(self._passed | (self._marks(*earlier) & self._free))
        return self._describe(*self._best(objective, self._algorithm, Deadline(self._time_limit)))

    def shortlist(self, count: int, shown: Iterable[Collection[str]] = ()) -> list[Package]:
        earlier, estimates, pins = self._known(shown), self._estimates, len(self._estimates.included)
        first = [] if earlier or not count else [self.plan()]
        earlier += [estimates.columns(package.venues) for package in first]
        others: list[tuple[Route, str]] = []
        while len(first) + len(others) < count and pins < self._request.k:
            uses = np.bincount(np.concatenate(earlier), minlength=len(self._free)) * self._free
            objective = self._objective.unlike(earlier, (pins + self._request.k) // 2)
            objective = objective.leaving(self._passed | (uses > 0)).leaving(uses > 1, firmly=True)
            for favourites in (estimates.favourites.any, estimates.favourites.told):
                hits = np.max([favourites[:, stops].sum(axis=1) for stops in earlier], axis=0)
                objective = objective.serving_first(favourites[hits < self._request.m])
            try:
                route, algorithm = self._best(objective, self._algorithm, Deadline(self._time_limit))
            except NoPackage:
                break
            if estimates.ruled_out[route.stops].sum() > estimates.ruled_out[earlier[0]].sum():
                break
            others.append((route, algorithm))
            earlier.append(route.stops)
        others.sort(key=lambda found: self._objective.standing(found[0]))
        return first + [self._describe(*found) for found in others]

    def swap(self, package: Package, venue: str) -> Package:
        route, place, chains = self._route(package), package.venues.index(venue), self._estimates.chains
        self._rules.measure(route.stops)
        # Another branch of the same chain comes last.
        costs = self._objective.costs
        costs = costs._replace(flaws=costs.flaws + costs.second_branch * (chains == chains[route.stops[place]]))
        objective = replace(self._objective, costs=costs)
        others = ~self._passed & ~self._marks(route.stops)
        if (swapped := self._exchanged(objective, route, place, others, package.algorithm)) is None:
            raise NoPackage("No other venue for that stop is open and within reach of the others. Allow a longer walk.")
        return self._describe(swapped, package.algorithm, keep_order=True)

    def judge(self, package: Package) -> Package:
        """The same stops in the same order, with their times, flaws and members worked out afresh."""
        route = self._route(package)
        self._rules.measure(route.stops)
        return self._describe(route, package.algorithm, keep_order=True)

    def review(self, package: Package, *, rules_only: bool = False) -> Package:
        """The package with as few stops changed as it takes to have fewer flaws, or to serve more by their own word.

        With `rules_only`, and for a baseline's package, only flaws change it. Nothing else brings back a passed venue.
        """
        kept, route = self.judge(package), self._route(package)
        is_new = ~self._marks(route.stops)
        objective = self._objective.leaving(is_new, firmly=rules_only or is_baseline(package.algorithm))
        objective = objective.leaving(self._passed & is_new, firmly=True)
        start = None if kept.flaws.barred else route
        best = self._improved(objective, start, Deadline(self._time_limit))
        return kept if best is route else self._describe(self._polished(objective, best), OPTIMAL)

    def with_walk(self, metres: float, time_limit: float | None) -> "Search":
        """The search for the same group with another largest distance."""
        return Search(self._estimates.with_walk(metres), self._algorithm, time_limit)

    def better_walk(
        self, limit: float = 5000, package: Package | None = None, seconds: float | None = None
    ) -> float | None:
        """`package` is the one to beat, if that is at hand. After `seconds`, the shortest walk so far is given."""
        if not isinstance(limit, Real) or not 0 < limit < np.inf:
            raise InvalidInput(f"limit must be a positive number of metres, not {limit!r}.")
        walk, deadline, estimates = self._request.max_distance, Deadline(seconds), self._estimates
        if walk is None or walk >= limit or self._request.k == 1:
            return None

        def outcome(objective: Objective, route: Route | None) -> tuple[Flaws, bool]:
            if route is None:
                return Flaws(barred=1), True
            return objective.flaws(route), bool((estimates.servable & ~estimates.served(route.stops)).any())

        def probe(objective: Objective, metres: float | None) -> ExactSearch:
            return ExactSearch(objective, Deadline(self._time_limit and _PROBE_SECONDS), metres)

        route = self._route(package) if package else probe(self._objective, walk).improve(None)
        if (now := outcome(self._objective, route)) == (Flaws(), False):
            return None
        # A longer walk may reach a stop later, so hours are judged afresh.
        wide = Objective.of(estimates.with_walk(limit)) if self._request.start else self._objective
        # Distance is often not what is wrong. This shows it without measuring long walks, which is slow along streets.
        unlimited = probe(wide, None)
        if outcome(wide, unlimited.improve(route)) >= now and (unlimited.is_finished or self._request.start):
            return None

        def is_enough(steps: int) -> bool:
            return not deadline.has_passed() and outcome(wide, probe(wide, steps * _WALK_STEP).improve(route)) < now

        # Short walks are the quick ones to search, so widen gradually before narrowing down.
        low, last = int(walk // _WALK_STEP), int(limit // _WALK_STEP)
        while low < last:
            high = min(2 * low + 1, last)
            if is_enough(high):
                return float(_WALK_STEP * bisect_left(range(high), True, lo=low + 1, key=is_enough))
            low = high
        return None

    def explain(
        self, package: Package, quotable: Mapping[Any, Collection[str]] | None = None
    ) -> dict[Hashable, Reason]:
        return explain(self._estimates, package.venues, quotable)

    def objections(self, venues: Collection[str]) -> dict[str, Objection]:
        estimates = self._estimates
        return {
            venue: "ruled-out" if estimates.is_vetoed[column] else "disliked"
            for venue, column in zip(venues, estimates.columns(list(venues)), strict=True)
            if estimates.dislikes[:, column].any()
        }

    @cached_property
    def _objective(self) -> Objective:
        return Objective.of(self._estimates)

    @cached_property
    def _free(self) -> Mask:
        return ~self._marks(self._estimates.included)

    def _best(self, objective: Objective, algorithm: str, deadline: Deadline) -> tuple[Route, str]:
        """The package, and the algorithm that chose it."""
        if is_baseline(algorithm):
            return self._mended(objective, self._by_scores(objective, algorithm), algorithm, deadline)
        if algorithm != OPTIMAL and (algorithm != GREEDY or self._time_limit == 0):
            return self._mended(objective, self._greedy(objective, algorithm), algorithm, deadline)
        search, first = ExactSearch(objective, deadline, self._request.max_distance), None
        try:
            first = search.arrange(self._greedy(objective, GREEDY))
        except NoPackage as error:
            if error.cause != "dead-end":
                raise
        best = self._improved(objective, first, deadline)
        return self._polished(objective, best), algorithm if best is first else OPTIMAL

    def _mended(self, objective: Objective, venues: Columns, algorithm: str, deadline: Deadline) -> tuple[Route, str]:
        """An algorithm's venues, with as few changed as it takes to keep the rules."""
        first = ExactSearch(objective, deadline, self._request.max_distance).arrange(venues)
        best = self._improved(objective.leaving(~self._marks(venues), firmly=True), first, deadline)
        return best, algorithm if best is first else OPTIMAL

    def _improved(self, objective: Objective, route: Route | None, deadline: Deadline) -> Route:
        request = self._request
        search = ExactSearch(objective, deadline, request.max_distance)
        best, self.was_cut_short = search.improve(route), not search.is_finished
        if best:
            return best
        wanted = f"{request.k} suitable venues"
        wanted += f" within a distance of {request.max_distance:g} m of each other" if request.max_distance else ""
        wanted += " that are open when the group arrives" if request.start else ""
        wanted += ", counting those included" if request.include else ""
        wanted += ", other than those shown" if len(objective.costs.shown) else ""
        if search.is_finished:
            raise NoPackage(f"The venues are too far apart, or too few: there are no {wanted}.", "too-far-apart")
        raise NoPackage(f"The time limit came before the search found {wanted}. They may still exist.", "time-limit")

    def _greedy(self, objective: Objective, algorithm: str) -> Columns:
        """A solver knows one bonus a venue, so it is told of the flaws in its best role, at the likely time."""
        self._check_supply()
        estimates, task = self._estimates, objective.coverage.task
        flaws = self._likely_excess(objective).min(axis=0)
        guesses = objective.guesses(np.ones(len(estimates.group.members)), slice(None))
        bonus = objective.bonus + guesses - objective.span * flaws
        problem = task.problem._replace(weights=objective.weights, bonus=bonus)
        told = task.objective._replace(weights=objective.weights, bonus=bonus)
        task = replace(
            task, problem=problem, objective=told, time_limit=self._time_limit, worths=objective.worths + guesses
        )
        return solve(task, algorithm).venues

    def _by_scores(self, objective: Objective, algorithm: str, seed: int = 0) -> Columns:
        """An algorithm's choice from each role's least flawed venues, or else from all that may fill it."""
        estimates, request, ids = self._estimates, self._request, self._estimates.catalog.ids[self._estimates.rows]
        scores = pd.DataFrame(estimates.taste.scores, columns=ids)
        self._check_supply()

        def run(fits: Mask) -> Columns:
            catalog, unfit = estimates.catalog, ids[~fits.any(axis=0) & self._free].tolist()
            for role, own in zip(request.categories or (), fits, strict=False):
                catalog = catalog.without(role, ids[~own])
            package = recommend(
                scores, catalog, replace(request, exclude=unfit), algorithm, time_limit=self._time_limit, seed=seed
            )
            return estimates.columns(package.venues)

        costs = 2 * self._likely_excess(objective) + (self._passed | objective.costs.shown.any(axis=0))
        with suppress(NoPackage):
            return run(estimates.fits & ((costs <= self._enough(costs)) | ~self._free))
        return run(estimates.fits)

    def _likely_excess(self, objective: Objective) -> Columns:
        """Roles by venues: the flaws above those that the role cannot do without."""
        flaws = objective.costs.flaws
        if self._request.start:
            flaws = flaws + objective.costs.doubts.take(self._rules.likely_doubts)
        return np.maximum(flaws - self._enough(flaws), 0)

    def _enough(self, costs: Columns) -> Columns:
        """For each role, the least cost at which it has enough venues besides the pins."""
        if len(self._estimates.included):
            costs = np.where(self._free, costs, costs.max())
        places = zip(costs, self._rules.quotas.clip(max=costs.shape[1]), strict=True)
        return np.array([[np.partition(own, n - 1)[n - 1] if n > 1 else own.min()] for own, n in places])

    def _check_supply(self) -> None:
        estimates, rules = self._estimates, self._rules
        for pin in estimates.included:
            if rules.offered[:, pin].any() and not rules.fits[:, pin].any():
                why = "does not meet the needs" if rules.unsuited[:, pin].any() else "is closed then"
                name = estimates.catalog.venues[estimates.rows[pin]].name
                raise NoPackage(f"The included venue {name} {why}.", "too-few-venues")
        check_size(self._request, int((estimates.fits.any(axis=0) | ~self._free).sum()))

    def _polished(self, objective: Objective, route: Route) -> Route:
        """Chooses each stop again, given the others, which settles ties by the guesses."""
        unchanged, place = 0, 0
        for _ in range(3 * len(route.stops)):
            if self._free[route.stops[place]]:
                better = self._exchanged(objective, route, place, self._free)
                if better and better.stops[place] != route.stops[place]:
                    route, unchanged = better, 0
            unchanged, place = unchanged + 1, (place + 1) % len(route.stops)
            if unchanged == len(route.stops):
                break
        return route

    def _exchanged(
        self, objective: Objective, route: Route, place: int, allowed: Mask, algorithm: str = GREEDY
    ) -> Route | None:
        """The route with the best allowed venue in one stop's place, or None if none is valid there."""
        is_other = np.arange(len(route.stops)) != place
        others, problem = route.stops[is_other], objective.coverage.task.problem
        options = np.flatnonzero(self._estimates.fits[route.roles[place]] & allowed)
        options = options[: keep_all_near(problem, others, options)]
        routes = np.where(is_other, route.stops, options[:, None])
        # A kept stop that has since been barred, or a pin that is yet to come in, is no fault of the new one.
        excused = (objective.costs.flaws[route.roles, route.stops] // objective.digits.barred)[is_other].sum()
        while len(options):
            flaws = objective.route_flaws(routes, route.roles)
            if flaws.min() >= (1 + excused) * objective.digits.barred:
                break
            tied = np.flatnonzero(flaws == flaws.min())
            tied = tied[
                self._pick(options[tied], algorithm)
                if is_baseline(algorithm)
                else objective.best_of(others, options[tied])
            ]
            if route.stops[place] in options[tied]:
                return route
            best = tied[0]
            self._rules.measure(routes[best])
            if objective.route_flaws(routes[[best]], route.roles)[0] <= flaws[best]:
                return Route(routes[best], route.roles)
        return None

    def _pick(self, options: Columns, algorithm: str) -> list[int]:
        """The place among some venues of the one that a baseline would add."""
        ids = self._estimates.ids(options)
        scores = pd.DataFrame(self._estimates.taste.scores[:, options], columns=ids)
        return [ids.index(recommend(scores, self._estimates.catalog, Request(size=1), algorithm).venues[0])]

    def _marks(self, *packages: Columns) -> Mask:
        marks = np.zeros(len(self._estimates.rows), dtype=bool)
        for stops in packages:
            marks[stops] = True
        return marks

    def _known(self, packages: Iterable[Collection[str]]) -> list[Columns]:
        """The columns of those of each package's venues that are in question here."""
        catalog, rows = self._estimates.catalog, self._estimates.rows
        return [np.flatnonzero(np.isin(rows, catalog.rows(filter(catalog.__contains__, own)))) for own in packages]

    def _route(self, package: Package) -> Route:
        roles = [package.slots.get(venue) for venue in package.venues]
        if list(map(roles.count, self._rules.roles)) != self._rules.quotas.tolist() or len(roles) != self._request.k:
            raise InvalidInput("The package does not fit the request. Give the request that it was planned for.")
        return Route(self._estimates.columns(package.venues), np.array(list(map(self._rules.roles.index, roles))))

    def _describe(self, route: Route, algorithm: str, *, keep_order: bool = False) -> Package:
        estimates, members = self._estimates, self._estimates.group.members
        itinerary = self._itinerary(route, keep_order)
        ids = estimates.ids(route.stops)
        order = [ids.index(stop.venue.id) for stop in itinerary.stops]
        ordered = Route(route.stops[order], route.roles[order])
        flaws = self._objective.flaws(ordered)
        if self._request.start and not keep_order and flaws > self._objective.flaws(route):
            return self._describe(route, algorithm, keep_order=True)  # Not every order of over six stops is tried.
        stops = tuple(
            Visit(
                *(stop.venue.id, self._rules.roles[role], stop.metres, stop.arrival, stop.stay, stop.open),
                doubt=_doubt(stop, itinerary),
                needs=self._rules.needs_at(role, column),
                is_back=bool(estimates.rests[column]),
                price=self._rules.price_at(column),
            )
            for stop, column, role in zip(itinerary.stops, *ordered, strict=True)
        )
        served, hits = estimates.served(ordered.stops), estimates.favourites.any[:, ordered.stops].T
        on_offer = np.count_nonzero(estimates.favourites.any & estimates.fits.any(axis=0), axis=1)
        return Package(
            venues=tuple(stop.venue for stop in stops),
            fairness=float(served.mean()),
            proven_optimal=bool((served == (on_offer >= self._request.m)).all()),
            algorithm=algorithm,
            satisfies={stop.venue: tuple(compress(members, hit)) for stop, hit in zip(stops, hits, strict=True)},
            served=tuple(compress(members, served)),
            unserved=tuple(compress(members, ~served)),
            slots={stop.venue: stop.role for stop in stops if stop.role},
            stops=stops,
            flaws=flaws,
        )

    def _itinerary(self, route: Route, keep_order: bool) -> Itinerary:
        catalog, request = self._estimates.catalog, self._request
        venues = [catalog.venues[row] for row in self._estimates.rows[route.stops]]
        roles = {venue.id: self._rules.roles[role] or "" for venue, role in zip(venues, route.roles, strict=True)}
        return plan_itinerary(
            venues,
            request.start,
            roles=roles,
            catalog=catalog,
            order=request.order,
            usual_hours=True,
            keep_order=keep_order,
        )


def _doubt(stop: Stop, itinerary: Itinerary) -> Doubt | None:
    if stop.venue.id in itinerary.closed:
        return "closed" if stop.open is False else "usually-closed"
    return "closes-soon" if stop.venue.id in itinerary.rushed else None
