"""The history of ratings, and the few parameters that are learnt from it."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.taste.history import History, Ratings, leniencies
from fairpkg.taste.quality import QualityPrior
from fairpkg.taste.rating_styles import RatingStyles
from fairpkg.taste.similarity import TasteVariances
from fairpkg.taste.tags import Tags


class Reading(NamedTuple):
    """`columns` has each row's place among the venues that were asked for, or -1. `is_heard` is by rater."""

    ratings: Ratings
    columns: NDArray[np.int32]
    is_heard: NDArray[np.bool_]
    quality_prior: QualityPrior
    variances: TasteVariances
    styles: RatingStyles


class Learner:
    """Safe to use from several threads. The learnt parameters stay fixed while ratings come and go."""

    def __init__(
        self, catalog: Catalog, tags: Tags, is_branch: NDArray[np.bool_], ratings: pd.DataFrame | None
    ) -> None:
        self._catalog, self._tags, self._is_branch = catalog, tags, is_branch
        self._history = History(catalog, ratings)
        self._lock = threading.Lock()
        self._learn()

    def observe(self, user: str, venue: str, stars: float | None) -> None:
        """Add, change or withdraw a rating. One of a venue outside the catalog is ignored."""
        if venue not in self._catalog:
            return
        row = int(self._catalog.rows([venue])[0])
        with self._lock:
            if stars is None:
                self._history.withdraw(user, row)
            else:
                self._history.put(user, row, stars)

    def forget(self, user: str) -> None:
        with self._lock:
            self._history.withdraw(user)
            if user in self._learnt_from:
                self._learn()

    @contextmanager
    def reading(self, rows: NDArray[np.intp], without: Iterable[str]) -> Iterator[Reading]:
        """The history of some venues, leaving some users out. Nothing changes it until the block ends."""
        columns, is_known = np.full(len(self._catalog) + 1, -1, dtype=np.int32), rows < len(self._catalog)
        columns[rows[is_known]] = np.flatnonzero(is_known)
        with self._lock:
            history = self._history
            yield Reading(
                history.slots, columns, history.others(without), self._quality_prior, self._variances, self._styles
            )

    def _learn(self) -> None:
        ratings = self._history.select()
        self._learnt_from = self._history.users()
        self._quality_prior = quality_prior = QualityPrior.learn(self._catalog, self._tags, self._is_branch, ratings)
        expected = quality_prior.mean + quality_prior.prior
        for _ in range(3):
            leniency = leniencies(ratings.raters, ratings.stars - expected[ratings.rows])
            ratings = ratings._replace(leniency=leniency[ratings.raters])
            total, weight = quality_prior.totals(ratings)
            expected = quality_prior.mean + total / weight
        self._history.anchor(expected)
        quality_without = (total[ratings.rows] - quality_prior.surplus(ratings)) / (weight[ratings.rows] - 1)
        self._styles = RatingStyles.learn(ratings.raters, quality_without, ratings.stars)
        self._variances = TasteVariances.learn(self._tags, quality_prior, ratings)
