"""What people in general think of a venue, from its ratings, its source's stars and its tags."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import lsqr

from fairpkg.catalog import Catalog
from fairpkg.taste.history import Ratings, leniencies
from fairpkg.taste.tags import Tags
from fairpkg.weights import WEIGHTS

# What is assumed until ratings say otherwise, in stars and squared stars, and how much data that is worth.
_USUAL_MEAN, _USUAL_NOISE, _USUAL_SPREAD, _TAG_SPREAD = 3.6, 1.0, 0.2, 0.04
_ASSUMED_RATINGS, _ASSUMED_VENUES = 50, 30

# Another site's reviewers are not our members, so even thousands of them leave some doubt.
_MOST_REVIEWS, _UNCOUNTED_REVIEWS = 60, 5


@dataclass(frozen=True)
class QualityPrior:
    """A venue's *quality* is in stars above `mean`. Before its own ratings, it is `prior`, worth `weight` ratings.

    `noise` is the variance of one rating about its expectation. `reviews` counts those behind a source's stars.
    """

    mean: float
    noise: float
    prior: NDArray[np.float64]
    weight: NDArray[np.float64]
    reviews: NDArray[np.float64]

    @classmethod
    def learn(cls, catalog: Catalog, tags: Tags, is_branch: NDArray[np.bool_], ratings: Ratings) -> "QualityPrior":
        """Empirical Bayes: alternate between the raters' leniency, the tags' worth and the variances."""
        raters, rows, stars, _ = ratings
        mean = (stars.sum() + _ASSUMED_RATINGS * _USUAL_MEAN) / (len(stars) + _ASSUMED_RATINGS)
        reviews, listed = _source_stars(catalog, mean)
        own_count = np.bincount(rows, minlength=len(catalog))
        count = own_count + reviews
        known = count > 0
        traits, start = (
            _traits(tags, is_branch, count),
            WEIGHTS.speciality * tags.speciality() + WEIGHTS.chain * is_branch,
        )
        noise, spread, quality, prior = _USUAL_NOISE, _USUAL_SPREAD, start, start
        for _ in range(4 if known.any() else 0):
            surplus = stars - mean - leniencies(raters, stars - mean - quality[rows])[raters]
            average = (np.bincount(rows, surplus, len(catalog)) + reviews * listed) / np.maximum(count, 1)
            precision = count / (count * spread + noise)
            scale = np.sqrt(precision)
            scaled = sparse.diags_array(scale) @ traits
            prior = start + traits @ lsqr(scaled, scale * (average - start), damp=_TAG_SPREAD**-0.5, iter_lim=60)[0]
            quality = prior + spread * precision * (average - prior)
            doubt = 1 / (1 / spread + count / noise)
            spread = _pooled(((quality - prior) ** 2 + doubt)[known], _USUAL_SPREAD, _ASSUMED_VENUES)
            noise = _pooled((surplus - quality[rows]) ** 2 + doubt[rows], _USUAL_NOISE, _ASSUMED_RATINGS)
        weight = noise / spread + reviews
        return cls(float(mean), noise, prior + reviews * (listed - prior) / weight, weight, reviews)

    def with_size(self, size: int) -> "QualityPrior":
        """The same for a longer catalog, whose further venues are taken to be ordinary."""
        if not (more := (0, size - len(self.prior)))[1]:
            return self
        usual = (self.weight - self.reviews).max(initial=1.0)
        weight = np.pad(self.weight, more, constant_values=usual)
        return replace(self, prior=np.pad(self.prior, more), weight=weight, reviews=np.pad(self.reviews, more))

    def totals(self, ratings: Ratings) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """For every venue, a sum and a weight whose ratio is its quality given these ratings."""
        size = len(self.prior)
        total = self.prior * self.weight + np.bincount(ratings.rows, self.surplus(ratings), size)
        return total, self.weight + np.bincount(ratings.rows, minlength=size)

    def surplus(self, ratings: Ratings) -> NDArray[np.float64]:
        """How far each rating lies above its rater's usual one."""
        return ratings.stars - ratings.leniency - self.mean


def _source_stars(catalog: Catalog, mean: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The reviews that each venue's stars are worth, and those stars above the source's own average."""
    stars = np.array([venue.stars for venue in catalog], dtype=float)
    counts = np.array([venue.star_count for venue in catalog], dtype=float)
    listed = (stars >= 1) & (stars <= 5)
    counts = np.where(listed, np.nan_to_num(counts, nan=_UNCOUNTED_REVIEWS).clip(0), 0)
    centre = (stars[listed].sum() + _ASSUMED_VENUES * mean) / (listed.sum() + _ASSUMED_VENUES)
    return counts * _MOST_REVIEWS / (counts + _MOST_REVIEWS), np.where(listed, stars - centre, 0)


def _traits(tags: Tags, is_branch: NDArray[np.bool_], count: NDArray[np.float64]) -> sparse.csr_array:
    """Tags, speciality, being a chain, and how much-visited a venue is: people go where it is good."""
    popularity = np.log1p(count)
    if count.any():
        popularity -= np.average(popularity, weights=count)
    return sparse.hstack(
        [tags.carries, sparse.csr_array(np.column_stack([tags.speciality(), is_branch, popularity]))], format="csr"
    )


def _pooled(squares: NDArray[np.float64], usual: float, assumed: int) -> float:
    return float((squares.sum() + assumed * usual) / (len(squares) + assumed))
