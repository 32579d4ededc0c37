"""How people use the five stars: some are generous, some strict, some never leave the middle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import expit, logit, softmax

# A venue's *appeal* to a member is in stars above their usual rating. Chances are tabulated on these steps.
APPEALS = np.linspace(-2.0, 2.0, 81)

# A style is a shift and a sharpness of the ordinal logistic curve.
_SHIFTS, _SHARPNESS = (grid.ravel() for grid in np.meshgrid(np.linspace(-2.4, 2.4, 13), [0.5, 0.75, 1.1, 1.6, 2.3]))

# What is assumed until ratings say otherwise, and how many ratings or raters that assumption is worth.
_USUAL_SHARES = np.array([0.07, 0.11, 0.22, 0.34, 0.26])
_USUAL_WEIGHTS = softmax(-0.5 * (_SHIFTS / 0.7) ** 2 - 0.5 * (np.log(_SHARPNESS / 1.15) / 0.35) ** 2)
_SLOPES = (1.8, 1.5, 2.1)
_ASSUMED_RATINGS, _ASSUMED_RATERS = 200, 30


@dataclass(frozen=True)
class RatingStyles:
    """`table[style, step, stars - 1]` is the chance of a rating; `weights` is how common each style is."""

    table: NDArray[np.float64]
    weights: NDArray[np.float64]

    @classmethod
    def learn(
        cls, raters: NDArray[np.int32], appeal: NDArray[np.float64], stars: NDArray[np.float64]
    ) -> "RatingStyles":
        """Fit by expectation-maximisation. Each `appeal` must have been worked out without its own rating."""
        counts = np.bincount(levels(stars), minlength=5) + _ASSUMED_RATINGS * _USUAL_SHARES
        cuts = logit(np.cumsum(counts)[:-1] / counts.sum())
        if len(stars) < _ASSUMED_RATINGS:
            return cls(_tabulate(cuts, _SLOPES[0]), _USUAL_WEIGHTS)
        tally = _tally(raters, appeal, stars, int(raters.max()) + 1)
        tally = tally[np.flatnonzero(np.diff(tally.indptr))[:5000]]
        fits = [cls._mixture(_tabulate(cuts, slope), tally) for slope in _SLOPES]
        return max(fits, key=lambda fit: fit[0])[1]

    def of_members(self, given: NDArray[np.float64], appeal: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each member's chance of having each style, from their answers (0 where there is none)."""
        members, columns = np.nonzero(given * ~only_named(given)[:, None])
        cells = steps(appeal[members, columns]) * 5 + levels(given[members, columns])
        by_member = np.split(self._logs[cells], members.searchsorted(range(1, len(given))))
        logs = np.log(self.weights) + [own.sum(axis=0) for own in by_member]
        chances = np.exp(logs - logs.max(axis=1, keepdims=True))
        return chances / chances.sum(axis=1, keepdims=True)

    @cached_property
    def _logs(self) -> NDArray[np.float64]:
        """[step and stars, style]: the logarithm of `table`."""
        return np.ascontiguousarray(np.log(self.table).reshape(len(self.table), -1).T)

    @cached_property
    def at_least(self) -> NDArray[np.float64]:
        """[stars - 1, style, step]: the chance of that rating or a higher one."""
        return np.ascontiguousarray(self.table[:, :, ::-1].cumsum(axis=2)[:, :, ::-1].transpose(2, 0, 1))

    @classmethod
    def _mixture(cls, table: NDArray[np.float64], tally: sparse.csr_array) -> tuple[float, "RatingStyles"]:
        logs = _log_likelihood(table, tally)
        peaks = logs.max(axis=1, keepdims=True)
        likelihood, weights = np.exp(logs - peaks), _USUAL_WEIGHTS
        for _ in range(30):
            weights = weights * (likelihood.T @ (1 / (likelihood @ weights))) + _ASSUMED_RATERS * _USUAL_WEIGHTS
            weights /= weights.sum()
        return float(np.log(likelihood @ weights).sum() + peaks.sum()), cls(table, weights)


def only_named(given: NDArray[np.float64]) -> NDArray[np.bool_]:
    """The members with only 5s and 1s. They picked places that they love or avoid, so those are no fair sample."""
    return np.count_nonzero((given >= 1.5) & (given < 4.5), axis=1) == 0


def steps(appeal: NDArray[np.float64]) -> NDArray[np.intp]:
    """The nearest index into `APPEALS`."""
    places = np.multiply(appeal, 1 / (APPEALS[1] - APPEALS[0]), dtype=np.float32)
    places += len(APPEALS) / 2
    return places.clip(0, len(APPEALS) - 1, out=places).astype(np.intp)


def levels(stars: NDArray[np.float64]) -> NDArray[np.intp]:
    """The nearest whole star, counted from 0."""
    return (stars - 0.5).astype(np.intp)


def _tabulate(cuts: NDArray[np.float64], slope: float) -> NDArray[np.float64]:
    # Sharpness stretches the scale about its middle, so it changes a rater's spread and hardly their mean.
    centre = _SHIFTS[:, None, None] + slope * APPEALS[:, None] / np.sqrt(_SHARPNESS)[:, None, None]
    at_most = expit(_SHARPNESS[:, None, None] * (cuts - centre))
    return np.diff(at_most, axis=2, prepend=0.0, append=1.0).clip(1e-6)


def _tally(raters: NDArray, appeal: NDArray[np.float64], stars: NDArray[np.float64], size: int) -> sparse.csr_array:
    cells = steps(appeal) * 5 + levels(stars)
    return sparse.csr_array((np.ones(len(cells)), (raters, cells)), shape=(size, len(APPEALS) * 5))


def _log_likelihood(table: NDArray[np.float64], tally: sparse.csr_array) -> NDArray[np.float64]:
    return tally @ np.log(table).reshape(len(table), -1).T
