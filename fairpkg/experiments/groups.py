"""The paper's four kinds of group."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fairpkg.measures import satisfaction
from fairpkg.request import Request

KINDS = ("correlated", "random", "anti-correlated", "disjoint")
_LEAST_VARIANCE = 1e-4

Table = NDArray[np.float32]


class GroupMaker:
    """Makes groups from the rows of a score table."""

    def __init__(self, scores: NDArray[np.floating]) -> None:
        self._scores = np.asarray(scores, dtype=np.float32)

    def groups(self, kind: str, size: int, count: int, seed: int) -> list[list[int]]:
        """Each starts from a random user. With one seed, all kinds share first members, and sizes nest."""
        users, generator = len(self._scores), np.random.default_rng(seed)
        firsts = np.resize(generator.permutation(users), count)
        return [self._grow(kind, int(first), size, generator.random(users)) for first in firsts]

    def _grow(self, kind: str, first: int, size: int, luck: NDArray[np.float64]) -> list[int]:
        """Add the user whose worst match with those already in is best. Luck settles ties."""
        group, worst = [first], np.full(len(luck), -np.inf)
        outside = np.argsort(luck)
        while len(group) < size:
            worst = np.maximum(worst, np.nan_to_num(self._mismatch(kind, group[-1]), nan=np.inf))
            outside = outside[outside != group[-1]]
            group.append(int(outside[worst[outside].argmin()]))
        return group

    def _mismatch(self, kind: str, user: int) -> Table:
        """How badly each user would suit this one in a kind of group. NaN, for no telling, is a last resort."""
        if kind == "random":
            return np.zeros(len(self._scores), dtype=np.float32)
        if kind == "disjoint":
            return self._overlaps[user]
        return {"anti-correlated": 1, "correlated": -1}[kind] * self._correlations[user]

    @cached_property
    def _correlations(self) -> Table:
        return pearson(self._scores)

    @cached_property
    def _overlaps(self) -> Table:
        """The Jaccard index of each two users' top 5%."""
        tops = np.array([satisfaction(row[None], Request())[0] for row in self._scores], dtype=np.float32)
        shared, sizes = tops @ tops.T, tops.sum(axis=1)
        return shared / np.maximum(sizes + sizes[:, None] - shared, 1)


def pearson(scores: Table) -> Table:
    """Each two rows' correlation over the columns that both have. It is NaN where either is constant there."""
    known = (~np.isnan(scores)).astype(np.float32)
    # Centring first keeps the differences below from cancelling in single precision.
    centred = np.nan_to_num(scores - np.nanmean(scores, axis=1, keepdims=True), copy=False)
    shared = np.maximum(known @ known.T, 1)
    means = centred @ known.T / shared
    variances = centred**2 @ known.T / shared - means**2
    variances[variances < _LEAST_VARIANCE] = np.nan
    return (centred @ centred.T / shared - means * means.T) / np.sqrt(variances * variances.T)
