"""Which of two packages is the better. Every search, swap and review asks this, and nothing else.

Each of these outweighs all that follow:

1. the fewest `Flaws`, in the order of their fields;
2. a favourite for the first member who was promised a turn, or has waited three outings;
3. the members served by their own word, each by their weight in the season, less dislikes and stops' drawbacks;
4. the fewest stops that the group has moved on from;
5. the members served by a guess;
6. the members with `priority`;
7. the best chances of more 5s and no dislikes, and the most preferred venues.

The first is a whole number with a digit for each rule. The rest are one *value*, in which each has a far smaller step
than the one before.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg.errors import InvalidInput
from fairpkg.package import Flaws
from fairpkg.planning.chances import Floats, at_least
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.planning.rules import Mask
from fairpkg.solvers.kernels.flaws import Costs, route_flaws
from fairpkg.solvers.kernels.state import Ints
from fairpkg.solvers.task import Objective as SolverObjective
from fairpkg.solvers.task import Task, make_task, rising_rewards
from fairpkg.weights import WEIGHTS

# In members served: all that follows members' own word adds up to less than this.
_TIES = 0.001


class Route(NamedTuple):
    """A package while it is worked on: its stops as columns, in order, and the number of each one's role."""

    stops: Columns
    roles: Ints


class Standing(NamedTuple):
    """Lower is better."""

    flaws: int
    loss: float  # the value, negated


@dataclass(frozen=True)
class Coverage:
    """`marks` has a row for each thing that m stops may achieve, such as a 5 for one member."""

    estimates: Estimates
    marks: Mask

    @cached_property
    def task(self) -> Task:
        """For the solvers, whose venues are then the columns. Its weights and bonuses are yet to be filled in."""
        estimates, rewards = self.estimates, rising_rewards(self.estimates.request)
        weights, bonus = np.ones(len(self.marks)), np.zeros(len(estimates.rows))
        fits = np.einsum("r,rv->v", 1 << np.arange(len(estimates.fits)), estimates.fits)
        blank = SolverObjective(self.marks, weights, bonus, (), rewards / rewards[-1], 1e-9)
        return make_task(estimates.catalog, estimates.request, estimates.rows, blank, fits=fits)


@dataclass(frozen=True)
class Objective:
    """The value is the `weights` of what a package covers, plus its stops' `bonus`.

    `digits` has what one flaw of each kind costs. A pin earns one `barred` back, so a package without it pays that.
    """

    estimates: Estimates
    digits: Flaws
    costs: Costs
    coverage: Coverage
    weights: Floats
    bonus: Floats

    @classmethod
    def of(cls, estimates: Estimates) -> "Objective":
        group, favourites, rules = estimates.group, estimates.favourites, estimates.rules
        is_free = np.ones(len(estimates.rows), dtype=bool)
        is_free[estimates.included] = False
        digits, costs = _costs(
            estimates,
            ruled_out=estimates.ruled_out,
            avoided=group.avoided[estimates.rows] * is_free,
            unconfirmed=rules.unconfirmed,
            resting=estimates.rests,
            ill_timed=rules.ill_timed & is_free & ~estimates.is_liked,
        )

        step, weights = _guess_step(estimates), group.season.weights
        worths = np.outer([1 - WEIGHTS.liking, WEIGHTS.liking, step], weights)
        if np.ptp(group.priority):
            shares = group.priority / group.priority.max()
            worths += shares * step * weights.min() / (1 + 6 * shares.sum())
        dislikes = estimates.count(estimates.dislikes) + estimates.count(estimates.vetoes)
        worth = -(WEIGHTS.dislike * dislikes + estimates.drawbacks) * is_free
        levels = np.concatenate([favourites.sure, favourites.told, favourites.any])
        served = cls(estimates, digits, costs, Coverage(estimates, levels), worths.ravel(), worth)
        return served.serving_first(group.season.turns(favourites.sure, favourites.told))

    def members_served(self) -> "Objective":
        """The paper's measure alone, over all valid packages."""
        digits, costs = _costs(self.estimates)
        costs = costs._replace(doubts=costs.doubts * (costs.doubts == costs.barred), second_branch=0)
        is_any = np.arange(len(self.weights)) // len(self.estimates.group.members) == 2
        return Objective(self.estimates, digits, costs, self.coverage, 1.0 * is_any, np.zeros_like(self.bonus))

    def serving_first(self, favourites: Mask) -> "Objective":
        """Covering one more of these rows outweighs all the value so far."""
        if not len(favourites):
            return self
        weights = np.append(self.weights, np.full(len(favourites), self.span))
        return replace(
            self, coverage=Coverage(self.estimates, np.concatenate([self.coverage.marks, favourites])), weights=weights
        )

    def leaving(self, venues: Mask, *, firmly: bool = False) -> "Objective":
        """Fewer of these venues are better: above all the value so far if `firmly`, or else in the fourth place."""
        cost = self.span if firmly else _TIES / (1 + self.estimates.request.k)
        return replace(self, bonus=self.bonus - cost * venues) if venues.any() else self

    def unlike(self, shown: list[Columns], most_shared: int) -> "Objective":
        """Bars the packages that share more stops than that with one of these."""
        marks = np.zeros((len(shown), len(self.bonus)), dtype=bool)
        for own, stops in zip(marks, shown, strict=True):
            own[stops] = True
        return replace(self, costs=self.costs._replace(shown=marks, most_shared=most_shared))

    @cached_property
    def least_flaws(self) -> Ints:
        """Roles by venues: the flaws of a stop by itself, at its best time."""
        if self.estimates.request.start is None:
            return self.costs.flaws
        times = self.estimates.rules.timetable
        return self.costs.flaws + self.costs.doubts[times.least_doubts[:, 0]].take(times.lines)

    @cached_property
    def worths(self) -> Floats:
        """The most that each venue adds to the value."""
        problem = self.coverage.task.problem
        covered = np.zeros(len(self.bonus))
        some = np.flatnonzero(problem.starts[1:] > problem.starts[:-1])
        covered[some] = np.add.reduceat(self.weights[problem.members], problem.starts[some])
        return self.bonus + covered * ((problem.m <= problem.k) / problem.m)

    @cached_property
    def span(self) -> float:
        """More than the values of any two packages differ by."""
        return (
            1 + self.weights.sum() + self.estimates.request.k * (self.bonus.max(initial=0) - self.bonus.min(initial=0))
        )

    @cached_property
    def margin(self) -> float:
        """Values that differ by less are equal but for rounding."""
        return 1e-13 * self.span

    @property
    def limit(self) -> Standing:
        """Every valid package stands better than this."""
        return Standing((1 - len(self.estimates.included)) * self.digits.barred, -np.inf)

    def standing(self, route: Route | None) -> Standing:
        if route is None:
            return self.limit
        stops = np.sort(route.stops)  # so that rounding does not depend on their order
        value = self.weights @ (self._hits(stops) >= self.estimates.request.m) + self.bonus[stops].sum()
        return Standing(int(self.route_flaws(route.stops[None], route.roles)[0]), -float(value))

    def flaws(self, route: Route) -> Flaws:
        total, counts = self.standing(route).flaws + len(self.estimates.included) * self.digits.barred, []
        for digit in self.digits:
            count, total = divmod(total, digit)
            counts.append(count)
        return Flaws(*counts)

    def route_flaws(self, routes: Columns, roles: Ints) -> Ints:
        """The flaws of each row of stops, in these roles."""
        totals = np.empty(len(routes), dtype=np.int64)
        route_flaws(self.costs, self.estimates.rules.timetable, routes, roles, totals)
        return totals

    def best_of(self, others: Columns, options: Columns) -> Columns:
        """The places among some options of those that add most to these other stops, by the value and the guesses."""
        estimates, m = self.estimates, self.estimates.request.m
        gains = (self.weights * (self._hits(others) == m - 1)) @ self.coverage.marks[:, options] + self.bonus[options]
        if len(best := np.flatnonzero(gains >= gains.max() - self.margin)) == 1:
            return best
        held = estimates.chances.five[:, others] * estimates.trust[:, others]
        one_short = (at_least(held, m - 1) if m > 1 else 1) - at_least(held, m)
        guesses = self.guesses(one_short, options[best])
        return best[guesses >= guesses.max() - 1e-6 * np.abs(guesses).max()]

    def guesses(self, worths: Floats, options: Columns | slice) -> Floats:
        """The last place, which only settles ties. `worths` are those of a 5 for each member."""
        estimates = self.estimates
        hopes = worths.astype(np.float32) @ (estimates.chances.five[:, options] * estimates.trust[:, options])
        scale = 0.01 * _guess_step(estimates) / (len(estimates.group.members) * estimates.request.k)
        return scale * (hopes + estimates.bonus[options])

    def _hits(self, stops: Columns) -> Ints:
        return self.coverage.marks[:, stops].sum(axis=1)


def _costs(estimates: Estimates, **counts: NDArray) -> tuple[Flaws, Costs]:
    """From the flaws that a venue has of itself, by their name in `Flaws`. The kernels count the others."""
    k, fits = estimates.request.k, estimates.fits
    most = {name: int(own.max(initial=0)) for name, own in counts.items()} | {"second_branches": 1}
    most |= dict.fromkeys(("usually_closed", "closing_soon"), int(estimates.request.start is not None))
    places, digit = {}, 1
    for name in reversed(Flaws._fields):
        places[name], digit = digit, digit * (1 + k * most.get(name, 0))
    digits = Flaws(**places)
    if 4 * (k + 1) * digits.barred > np.iinfo(np.int64).max:
        raise InvalidInput(f"{k} stops are too many to weigh by this many rules. Ask for fewer.")
    flaws = ~fits * digits.barred
    for name, own in counts.items():
        if most[name]:
            flaws += places[name] * own.astype(np.int64)
    flaws[:, estimates.included] -= digits.barred
    doubts = np.array([0, digits.closing_soon, digits.usually_closed, digits.barred])
    none_shown = np.zeros((0, fits.shape[1]), dtype=bool)
    return digits, Costs(flaws, doubts, estimates.chains, digits.second_branches, none_shown, k, digits.barred)


def _guess_step(estimates: Estimates) -> float:
    """So small that all the members together do not make up one stop that the group has moved on from."""
    return _TIES / (1 + estimates.request.k) / (2 + len(estimates.group.members))
