"""Item-based filtering straight from the history's arrays, so that no matrix of all ratings is built for a call.

A venue's *vector* has an entry for each of its raters and tags. The dot product of two is the covariance of a member's
taste for those venues. Raters are numbered first, and tags after them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg.jit import kernel, step
from fairpkg.taste.familiarity import VISIT_SHRINKAGE
from fairpkg.taste.history import Ratings
from fairpkg.taste.learner import Reading
from fairpkg.taste.similarity import COSINE_SHRINKAGE
from fairpkg.taste.tags import Tags

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]


class Vectors(NamedTuple):
    """Some venues' vectors, as the arrays that they follow from. A *column* is a venue's place in `rows`."""

    rows: Ints
    columns: NDArray[np.int32]  # by row of the history, or -1
    ratings: Ratings
    is_heard: NDArray[np.bool_]  # by rater
    centres: Floats  # by column: what its ratings are measured from
    scales: Floats  # by column: what they are then multiplied by
    tag_starts: NDArray[np.int32]  # by row
    tags: NDArray[np.int32]
    tag_weights: Floats
    tag_scale: float


class Gathered(NamedTuple):
    """A few vectors written out. Vector v owns entries starts[v]:starts[v + 1]."""

    starts: Ints
    features: Ints
    values: Floats


class VenueVectors:
    """The vectors of some rows, with those of the `chosen` columns at hand. It holds only as long as its `Reading`.

    By column, `counts` are of ratings, and `total` over `weight` is the quality.
    """

    def __init__(self, reading: Reading, tags: Tags, rows: Ints, chosen: Ints) -> None:
        self.prior = prior = reading.quality_prior.with_size(tags.vectors.shape[0])
        centres, scales, by_tags = np.full(len(rows), prior.mean), np.empty(len(rows)), tags.vectors
        self._vectors = Vectors(
            *(rows, reading.columns, reading.ratings, reading.is_heard, centres, scales),
            *(by_tags.indptr, by_tags.indices, by_tags.data, reading.variances.tags**0.5),
        )
        sums, self._visits = np.zeros((3, len(rows))), np.zeros(len(reading.is_heard))
        _sum_ratings(self._vectors, sums, self._visits)
        self.counts, surplus, squares = sums
        self.total, self.weight = (prior.prior * prior.weight)[rows] + surplus, prior.weight[rows] + self.counts
        quality = self.total / self.weight
        centres += quality
        squares -= quality * (2 * surplus - self.counts * quality)
        np.sqrt(reading.variances.raters / (squares + COSINE_SHRINKAGE), out=scales)

        sizes = self.counts[chosen].astype(int) + by_tags.indptr[rows[chosen] + 1] - by_tags.indptr[rows[chosen]]
        starts, cursors = np.append(0, sizes.cumsum()), np.full(len(rows), -1)
        cursors[chosen] = starts[:-1]
        self._chosen = Gathered(starts, np.empty(starts[-1], dtype=np.int64), np.empty(starts[-1]))
        _gather(self._vectors, cursors, self._chosen)
        self._scratch = np.zeros(len(reading.is_heard) + len(tags.names))

    def covariances(self, places: Ints) -> Floats:
        """Between each two of the venues at some places among the chosen."""
        products = np.empty((len(places), len(places)))
        _covariances(self._chosen, places, self._scratch, products)
        return products

    def project(self, weights: Floats, members: int) -> tuple[Singles, Singles]:
        """Every column's lift by each row of the chosen's weights, and its onward visits by the members' rows."""
        # Single precision halves the time, and still holds far more digits than the ratings do.
        sums = np.zeros((len(self._scratch), len(weights) + members), dtype=np.float32)
        results = np.zeros((len(self.counts), sums.shape[1]), dtype=np.float32)
        _spread(self._chosen, weights, self._visits, VISIT_SHRINKAGE, sums)
        _project(self._vectors, sums, len(weights), results)
        results = np.ascontiguousarray(results.T)
        return results[: len(weights)], results[len(weights) :]


@kernel
def _sum_ratings(vectors: Vectors, sums: Floats, visits: Floats) -> None:
    """Add up each column's number of ratings, their residuals and their squares, and each rater's visits."""
    ratings, slot = vectors.ratings, 0
    while slot < len(ratings.rows):  # A venue's ratings mostly lie together.
        row, count, total, squares = ratings.rows[slot], 0, 0.0, 0.0
        column = vectors.columns[row]
        while slot < len(ratings.rows) and ratings.rows[np.uint32(slot)] == row:
            rater = np.uint32(ratings.raters[np.uint32(slot)])
            if column >= 0 and vectors.is_heard[rater]:
                residual = _residual(vectors, slot, column)
                count, total, squares = count + 1, total + residual, squares + residual * residual
                visits[rater] += 1
            slot += 1
        if column >= 0:
            sums[0, column] += count
            sums[1, column] += total
            sums[2, column] += squares


@kernel
def _gather(vectors: Vectors, cursors: Ints, found: Gathered) -> None:
    """Write out the vectors of the columns whose cursor is not -1, from that entry on."""
    ratings = vectors.ratings
    for slot in range(len(ratings.rows)):
        column = vectors.columns[np.uint32(ratings.rows[slot])]
        if column >= 0 and cursors[column] >= 0 and vectors.is_heard[ratings.raters[slot]]:
            found.features[cursors[column]] = ratings.raters[slot]
            found.values[cursors[column]] = _entry(vectors, slot, column)
            cursors[column] += 1
    for column in range(len(cursors)):
        if cursors[column] >= 0:
            for entry in range(vectors.tag_starts[vectors.rows[column]], vectors.tag_starts[vectors.rows[column] + 1]):
                found.features[cursors[column]] = len(vectors.is_heard) + vectors.tags[entry]
                found.values[cursors[column]] = vectors.tag_weights[entry] * vectors.tag_scale
                cursors[column] += 1


@kernel
def _covariances(found: Gathered, chosen: Ints, scratch: Floats, products: Floats) -> None:
    """The dot product of each two of some vectors. `scratch` has a zero for each feature, before and after."""
    for one in range(len(chosen)):
        own = range(found.starts[chosen[one]], found.starts[chosen[one] + 1])
        for entry in own:
            scratch[found.features[entry]] = found.values[entry]
        for other in range(one + 1):
            product = 0.0
            for entry in range(np.uint32(found.starts[chosen[other]]), np.uint32(found.starts[chosen[other] + 1])):
                product += scratch[np.uint32(found.features[entry])] * found.values[entry]
            products[one, other] = products[other, one] = product
        for entry in own:
            scratch[found.features[entry]] = 0.0


@kernel
def _spread(found: Gathered, weights: Floats, visits: Floats, shrinkage: float, sums: Singles) -> None:
    """Sum the vectors by each row of `weights` into that column of `sums`. NaN stands for no answer.

    The first rows are the members', and each has a further column for their *trail*: a venue that they know leaves one
    at its raters, which adds up to nearly one over all the `visits` of those raters.
    """
    for vector in range(len(found.starts) - 1):
        own, onward = range(found.starts[vector], found.starts[vector + 1]), shrinkage
        for entry in own:
            if found.features[entry] < len(visits):
                onward += visits[found.features[entry]]
        for row in range(len(weights)):
            if not math.isnan(weights[row, vector]):
                for entry in own:
                    feature = np.uint32(found.features[entry])
                    sums[feature, row] += weights[row, vector] * found.values[entry]
                    if len(weights) + row < sums.shape[1] and feature < len(visits):
                        sums[feature, len(weights) + row] += 1 / onward


@kernel
def _project(vectors: Vectors, sums: Singles, trails: int, results: Singles) -> None:
    """Add each column's vector times `sums` to `results`. From `trails` on, each rater counts as one."""
    ratings = vectors.ratings
    for slot in range(len(ratings.rows)):
        place, rater = vectors.columns[np.uint32(ratings.rows[slot])], np.uint32(ratings.raters[slot])
        if place >= 0 and vectors.is_heard[rater]:
            column, value = np.uint32(place), np.float32(_entry(vectors, slot, place))
            for row in range(sums.shape[1]):  # One loop for both kinds is twice as quick as two.
                results[column, row] += (value if np.int32(row) < np.int32(trails) else np.float32(1)) * sums[
                    rater, row
                ]
    for venue in range(len(vectors.rows)):
        for entry in range(vectors.tag_starts[vectors.rows[venue]], vectors.tag_starts[vectors.rows[venue] + 1]):
            tag = np.uint32(len(vectors.is_heard) + vectors.tags[entry])
            value = np.float32(vectors.tag_weights[entry] * vectors.tag_scale)
            for row in range(sums.shape[1]):
                results[venue, row] += value * sums[tag, row]


@step
def _residual(vectors: Vectors, slot: int, column: int) -> float:
    ratings, place = vectors.ratings, np.uint32(slot)  # Unsigned indexes spare the check for negative ones.
    return ratings.stars[place] - ratings.leniency[place] - vectors.centres[np.uint32(column)]


@step
def _entry(vectors: Vectors, slot: int, column: int) -> float:
    return _residual(vectors, slot, column) * vectors.scales[np.uint32(column)]
