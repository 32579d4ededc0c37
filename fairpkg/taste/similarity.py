"""How alike two venues are: item-based collaborative filtering, with tags where ratings are missing."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fairpkg.taste.history import Ratings
from fairpkg.taste.quality import QualityPrior
from fairpkg.taste.tags import Tags

# The cosine between two venues is shrunk as if each also had this many ratings that the other lacks.
COSINE_SHRINKAGE = 10.0

_VARIANCES = (0.02, 0.04, 0.08, 0.15, 0.3, 0.5)
_TRIAL_RATERS, _TRIAL_RATINGS = 300, 40


@dataclass(frozen=True)
class TasteVariances:
    """The variance, in squared stars, of a member's taste that tags and co-ratings explain, and of their level."""

    tags: float = 0.15
    raters: float = 0.15
    level: float = 0.2

    @classmethod
    def learn(cls, tags: Tags, quality_prior: QualityPrior, ratings: Ratings) -> "TasteVariances":
        """The variances under which some raters, hidden from the rest of the model, are likeliest."""
        usual, counts = cls(), np.bincount(ratings.raters)
        rng = np.random.default_rng(0)
        active = rng.permutation(np.flatnonzero(counts >= 8))
        hidden = active[: min(_TRIAL_RATERS, len(active) // 4)]
        if not len(hidden):
            return usual
        is_hidden = np.isin(ratings.raters, hidden)
        trial, rest = ratings.where(is_hidden), ratings.where(~is_hidden)
        total, weight = quality_prior.totals(rest)
        quality = total / weight
        by_raters = _rater_vectors(
            rest.rows, rest.raters, quality_prior.surplus(rest) - quality[rest.rows], len(quality)
        )
        grid = np.array(list(product(_VARIANCES, repeat=2)))
        fit = -0.5 * (np.log(grid / [usual.tags, usual.raters]) ** 2).sum(axis=1)
        for rater in hidden:
            own = rng.permutation(np.flatnonzero(trial.raters == rater))[:_TRIAL_RATINGS]
            rows = trial.rows[own]
            grams = np.stack([_gram(tags.vectors[rows]), _gram(by_raters[rows])])
            covariance = np.tensordot(grid, grams, 1) + usual.level + own_variance(quality_prior.noise, weight[rows])
            residuals = trial.stars[own] - quality_prior.mean - quality[rows]
            solved = np.linalg.solve(covariance, residuals)
            fit -= 0.5 * (solved @ residuals + np.linalg.slogdet(covariance)[1])
        return cls(*map(float, grid[fit.argmax()]))


def _rater_vectors(venues: NDArray, raters: NDArray, residuals: NDArray[np.float64], size: int) -> sparse.csr_array:
    """One row a venue, such that the dot product of two rows is their shrunk adjusted cosine."""
    lengths = np.sqrt(np.bincount(venues, residuals**2, size) + COSINE_SHRINKAGE)
    shape = (size, int(raters.max(initial=0)) + 1)
    return sparse.csr_array((residuals / lengths[venues], (venues, raters)), shape=shape)


def _gram(vectors: sparse.csr_array) -> NDArray[np.float64]:
    return (vectors @ vectors.T).toarray()


def own_variance(noise: float, weight: NDArray[np.float64]) -> NDArray[np.float64]:
    """What a rating shares with no other: part of the noise, and the doubt about the venue's quality."""
    return np.diag(noise * (0.85 + 1 / weight))
