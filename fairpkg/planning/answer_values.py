"""How much an answer about each venue is expected to improve the plan."""

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.chances import Floats
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.weights import WEIGHTS

# Answers are valued for this many venues from all over, and as many again around the best package.
_SHORTLIST = 48

# The packages are built from this many of the most promising venues of each category, and the best one's neighbours.
_POOL = 250

# In members served: later answers will move packages' values by about this much, so a runner-up may yet win.
_DRIFT = 0.15


class AnswerValues:
    """`gains` has, for each venue, the members served that asking about it is expected to add.

    `askers` marks, by member and venue, who would be asked. `best` is the package that leads now, if there is one.
    """

    def __init__(self, estimates: Estimates, askers: NDArray[np.bool_]) -> None:
        self._estimates, self._weights = estimates, estimates.group.season.weights
        chances, said, m = estimates.chances, estimates.taste.said, estimates.request.m
        hope = np.einsum("cm,cmv->mv", chances.case_weights, estimates.hope)
        sure = estimates.favourites.sure
        # For m above 1, a favourite is taken as one m-th of the way to being served.
        self._worth = np.where(sure, 1, np.maximum(hope, WEIGHTS.liking * estimates.favourites.told)) / m
        self._bonus = -np.where(
            said > 0, WEIGHTS.dislike * estimates.dislikes, WEIGHTS.dislike_risk * chances.dislike * estimates.trust
        ).sum(axis=0)
        self._bonus -= estimates.drawbacks + len(said) * (estimates.ruled_out | (estimates.rests > 0))
        loves = askers * estimates.known * chances.five
        dislikes = askers * estimates.known * chances.dislike
        self.promise = loves.sum(axis=0) * np.exp(-estimates.drawbacks / _DRIFT)

        candidates, merit = estimates.candidates, self._weights @ self._worth + self._bonus
        pool = np.unique(np.concatenate([_top(np.flatnonzero(fits), merit, _POOL) for fits in estimates.fits]))
        shortlist = np.union1d(_top(candidates, self.promise, _SHORTLIST), _top(candidates, merit, _SHORTLIST // 2))
        packages, values = self._packages_with(shortlist, pool)
        if np.isfinite(values).any():
            around = candidates[estimates.near(packages[values.argmax()], candidates).any(axis=0)]
            shortlist = np.union1d(shortlist, _top(around, self.promise, _SHORTLIST))
            shortlist = np.union1d(shortlist, packages[values.argmax()])
            pool = np.union1d(pool, _top(around, merit, _POOL))
            packages, values = self._packages_with(shortlist, pool)
        self.gains, self.best, self.unmet = np.zeros(len(merit)), shortlist[:0], 0.0
        if not np.isfinite(values).any():
            return
        self.best, lead = packages[values.argmax()], values.max()
        self.unmet = float(self._missing(self.best[None]).sum())
        if (alone := askers.max(axis=1)).sum() == 1:
            # Once this member loves the venue, the other stops are free to serve the rest.
            packages, values = self._packages_with(shortlist, pool, served=alone)
        behind = values - lead
        rise = _soft_plus(behind + self._missing(packages) / m) - _soft_plus(behind)
        in_plan = np.exp(behind.clip(max=0) / _DRIFT)
        self.gains[shortlist] = (loves[:, shortlist] * rise + WEIGHTS.dislike * dislikes[:, shortlist] * in_plan).sum(0)

    def _missing(self, packages: Columns) -> Floats:
        """Members by packages: how far each is from being served, by what serving them is worth."""
        return self._weights[:, None] * (1 - self._worth[:, packages]).prod(axis=2)

    def _packages_with(
        self, venues: Columns, pool: Columns, served: NDArray[np.bool_] | bool = False
    ) -> tuple[Columns, Floats]:
        """For each venue, a package that greedy picks from the pool make of it, and its value, or -inf with none."""
        estimates, runs = self._estimates, np.arange(len(venues))
        counts = list((estimates.request.categories or {"": estimates.request.k}).values())
        slots = np.repeat(estimates.fits, counts, axis=0)
        pool = np.union1d(np.union1d(pool, venues), estimates.included)
        fits, worth, chains = slots[:, pool], self._worth[:, pool], estimates.chains[pool]
        reachable, empty = np.ones((len(runs), len(pool)), dtype=bool), np.ones((len(runs), len(slots)), dtype=bool)
        missing = np.ones((len(runs), 1)) * self._weights * np.logical_not(served)
        starts = [*np.searchsorted(pool, estimates.included), np.searchsorted(pool, venues)]
        valid, picks = np.ones(len(runs), dtype=bool), []
        for step in range(len(slots)):
            allowed = reachable & (empty.astype(np.float32) @ fits.astype(np.float32) > 0)
            if step < len(starts):
                pick = np.broadcast_to(starts[step], len(runs))
            else:
                pick = np.where(allowed, missing @ worth + self._bonus[pool], -np.inf).argmax(axis=1)
            valid &= allowed[runs, pick]
            # A venue takes the open slot that fewest others can fill.
            empty[runs, ((empty & fits.T[pick]) / (1 + fits.sum(axis=1))).argmax(axis=1)] = False
            if step + 1 < len(slots):
                reachable &= estimates.near(pool[pick], pool) & (chains[pick, None] != chains)
            missing *= 1 - worth.T[pick]
            picks.append(pool[pick])
        packages = np.column_stack(picks)
        values = self._bonus[packages].sum(axis=1) - self._missing(packages).sum(axis=0)
        return packages, np.where(valid, values, -np.inf)


def _top(columns: Columns, scores: Floats, count: int) -> Columns:
    return columns[np.argsort(-scores[columns], kind="stable")[:count]]


def _soft_plus(lead: Floats) -> Floats:
    """The expected amount by which a package wins, if its lead is yet to drift."""
    return _DRIFT * np.logaddexp(0, lead / _DRIFT)
