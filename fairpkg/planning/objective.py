"""What makes one package better than another, as one number that the solvers can maximise."""

from dataclasses import dataclass, replace

import numpy as np

from fairpkg.planning.chances import Floats, at_least
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.weights import WEIGHTS


@dataclass(frozen=True)
class Objective:
    """A package's value: for each row of `chances`, its weight times P(m stops satisfy it), plus the stops' `bonus`.

    Each second branch of a chain costs `branch_cost`, unless both are included.
    """

    estimates: Estimates
    chances: Floats
    weights: Floats
    bonus: Floats
    branch_cost: float

    @classmethod
    def fairness(cls, estimates: Estimates, liking_worth: float = WEIGHTS.liking) -> "Objective":
        """The rules, rest, whose turn it is, what members told us, and guesses. Each outweighs all that follow."""
        favourites, season, size = estimates.favourites, estimates.group.season, len(estimates.group.members)
        levels = [favourites.sure, favourites.told, favourites.any]
        worths = [1 - liking_worth, liking_worth, _step(estimates)]
        dislikes = WEIGHTS.dislike * (estimates.dislikes.sum(axis=0) + estimates.vetoes.sum(axis=0))
        turns, turn_worth = season.turns(favourites.told), 2 * size * (1 + estimates.request.k)
        weights = np.concatenate([np.outer(worths, season.weights).ravel(), np.full(len(turns), turn_worth)])
        rest_cost = turn_worth * (1 + len(turns))
        branch_cost = rest_cost * (1 + estimates.request.k * estimates.rests.max(initial=0))
        chains, pins = estimates.chains, estimates.included
        beside_pin = np.isin(chains, chains[pins])
        k, avoided = estimates.request.k, estimates.group.avoided[estimates.rows]
        broken = avoided + (1 + k * avoided.max(initial=0)) * estimates.ruled_out
        bonus = -dislikes - rest_cost * estimates.rests - branch_cost * (k * broken + beside_pin)
        bonus[pins] = 0
        return cls(estimates, np.concatenate([*levels, turns]).astype(float), weights, bonus, branch_cost)

    @classmethod
    def members_served(cls, estimates: Estimates) -> "Objective":
        """The paper's measure alone, with no rules."""
        favourites = estimates.favourites.any
        return cls(estimates, favourites.astype(float), np.ones(len(favourites)), np.zeros(len(estimates.rows)), 0)

    def with_priority(self) -> "Objective":
        """Of packages that are as fair, the one that does most for whoever comes first."""
        priority = self.estimates.group.priority
        if not np.ptp(priority):
            return self
        shares = priority / priority.max()
        shares = np.resize(shares / (1 + shares.sum()), len(self.weights))
        return replace(self, weights=self.weights * (1 + 0.8 * _step(self.estimates) * shares))

    def with_guesses(self, preferring: bool = True) -> "Objective":
        """Of packages that are equal so far, the one with the best chances and the most preferred venues."""
        estimates, size = self.estimates, len(self.estimates.group.members)
        scale = 0.01 * _step(estimates) / (size * estimates.request.k)
        bonus = estimates.bonus + preferring * WEIGHTS.preference * size * estimates.group.preferred[estimates.rows]
        return replace(
            self,
            chances=np.concatenate([self.chances, *estimates.hope]),
            weights=np.concatenate([self.weights, scale * estimates.chances.case_weights.ravel()]),
            bonus=self.bonus + scale * bonus,
        )

    def value(self, stops: Columns) -> float:
        return self.solver_value(stops) - self.branch_cost * len(self.estimates.repeated_branches(stops))

    def solver_value(self, stops: Columns) -> float:
        """The value as a solver sees it, which is without the cost of second branches."""
        stops = np.sort(stops)  # so that rounding does not depend on their order
        return float(
            self.weights @ at_least(self.chances[:, stops], self.estimates.request.m) + self.bonus[stops].sum()
        )

    def gains(self, others: Columns) -> Floats:
        """What each venue would add to these other stops."""
        m, chains, held = self.estimates.request.m, self.estimates.chains, self.chances[:, others]
        one_short = (at_least(held, m - 1) if m > 1 else 1) - at_least(held, m)
        repeats = np.isin(chains, np.setdiff1d(chains[others], chains[self.estimates.included]))
        return (self.weights * one_short) @ self.chances + self.bonus - self.branch_cost * repeats

    def is_unbeatable(self, stops: Columns) -> bool:
        """Whether, by a `fairness` objective, every member gets the best that any candidate has for them."""
        best = self.chances[:, self.estimates.fresh].sum(axis=1)
        return self.value(stops) >= self.weights @ (best >= self.estimates.request.m) - 1e-12


def _step(estimates: Estimates) -> float:
    """A worth so small that all the members together do not make up a tenth of one served."""
    return 0.1 / (1 + len(estimates.group.members))
