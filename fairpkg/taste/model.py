"""From everyone's history and a group's answers to each member's likely ratings."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from fairpkg.catalog import Catalog
from fairpkg.taste.habits import Habits
from fairpkg.taste.history import LENIENCY_SHRINKAGE, History, leniencies
from fairpkg.taste.likeness import Strengths, gram, own_variance, rater_vectors
from fairpkg.taste.reputation import Reputation
from fairpkg.taste.tags import Tags

LIKED, DISLIKED = 4.0, 2.0

# An assumption, since no ratings record moods: a venue that fits one is worth this many more stars today.
MOOD_STARS = 0.8

# Bounds the cubic cost of a member with thousands of answers. Their strongest opinions are the ones used.
_MOST_ANSWERS = 400
_MOST_SHARED = 150


@dataclass(frozen=True)
class Voice:
    """One member: their name in the history, their ratings by catalog row, and their moods by tag column."""

    user: str
    ratings: dict[int, float]
    moods: Sequence[int] = ()


@dataclass(frozen=True)
class Taste:
    """Two-dimensional arrays are members by `rows` (sorted catalog rows), except `habits`.

    `given` is 0 where there is no answer. `appeal` is in stars above the member's usual rating; `lift` is the
    part of it that their own answers explain, and `pulls` is each answer's weight in that.
    `merit`, its variance `doubt` (in units of one rating's) and the number of `opinions` behind it are per venue.
    """

    rows: NDArray[np.intp]
    given: NDArray[np.float64]
    scores: NDArray[np.float64]
    appeal: NDArray[np.float64]
    lift: NDArray[np.float64]
    pulls: NDArray[np.float64]
    in_mood: NDArray[np.bool_]
    merit: NDArray[np.float64]
    doubt: NDArray[np.float64]
    opinions: NDArray[np.float64]
    habits: NDArray[np.float64]
    habit_table: NDArray[np.float64]
    vectors: sparse.csr_array

    def columns(self, rows: Sequence[int] | NDArray[np.intp]) -> NDArray[np.intp]:
        return np.searchsorted(self.rows, rows)

    def lift_from(self, answers: NDArray[np.bool_]) -> NDArray[np.float64]:
        """The part of `lift` that comes from some of the answers."""
        return _spread(self.vectors, self.pulls * answers)

    def lift_parts(self, member: int, column: int) -> NDArray[np.float64]:
        """What each of a member's answers adds to their lift for one unrated venue. The parts sum to it."""
        return self.pulls[member] * (self.vectors @ self.vectors[[column]].toarray()[0])


class TasteModel:
    """Safe to use from several threads. The few learnt parameters stay fixed while ratings come and go."""

    def __init__(self, catalog: Catalog, ratings: pd.DataFrame | None) -> None:
        self.catalog = catalog
        self.tags = Tags(catalog)
        self._history = History(catalog, ratings)
        self._lock = threading.Lock()
        self._learn()

    def observe(self, user: str, row: int, stars: float | None) -> None:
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

    def taste(self, voices: Sequence[Voice], rows: NDArray[np.intp]) -> Taste:
        """The members' taste for `rows` and for what they rated. Their answers replace their own history."""
        rows = np.union1d(rows, np.array([row for voice in voices for row in voice.ratings], dtype=np.intp))
        with self._lock:
            others = self._history.select(rows, without=[voice.user for voice in voices])
            reputation, strengths, habits = self._reputation, self._strengths, self._habits
        given = np.zeros((len(voices), len(rows)))
        for own, voice in zip(given, voices, strict=True):
            own[np.searchsorted(rows, list(voice.ratings))] = list(voice.ratings.values())
        answered = given > 0

        total, weight = (array[rows] for array in reputation.totals(others))
        columns = self._columns(rows)[others.rows]
        residuals = reputation.surplus(others) - (total / weight)[columns]
        by_raters = rater_vectors(columns, others.raters, residuals, len(rows))
        # The dot product of two rows is the covariance of a member's taste for those venues.
        parts = [self.tags.vectors[rows] * strengths.tags**0.5, by_raters * strengths.raters**0.5]
        vectors = sparse.hstack(parts, format="csr")
        # A friend's answer counts towards a venue's merit, but a member's own never does.
        leniency = ((given - reputation.mean - total / weight) * answered).sum(1) / (
            answered.sum(1) + LENIENCY_SHRINKAGE
        )
        surplus = (given - reputation.mean - leniency[:, None]) * answered
        total, weight = total + surplus.sum(axis=0), weight + answered.sum(axis=0)
        merit = (total - surplus) / (weight - answered)

        pulls = _pulls(given, given - reputation.mean - merit, vectors, weight - answered, reputation, strengths)
        lift, in_mood = _spread(vectors, pulls), self._in_mood(voices, rows)
        appeal = merit + lift + MOOD_STARS * in_mood
        level = reputation.mean + strengths.level * pulls.sum(axis=1, keepdims=True)
        return Taste(
            rows=rows,
            given=given,
            scores=np.where(answered, given, (level + appeal).clip(1, 5)),
            appeal=appeal,
            lift=lift,
            pulls=pulls,
            in_mood=in_mood,
            merit=total / weight,
            doubt=1 / weight,
            opinions=weight - (reputation.weight - reputation.reviews)[rows],
            habits=habits.of_members(given, merit),
            habit_table=habits.table,
            vectors=vectors,
        )

    def _columns(self, rows: NDArray[np.intp]) -> NDArray[np.int32]:
        """Each catalog row's place in `rows`."""
        places = np.zeros(len(self.catalog), dtype=np.int32)
        places[rows] = np.arange(len(rows))
        return places

    def _in_mood(self, voices: Sequence[Voice], rows: NDArray[np.intp]) -> NDArray[np.bool_]:
        wanted = np.zeros((len(self.tags.names), len(voices)))
        for member, voice in enumerate(voices):
            wanted[list(voice.moods), member] = 1
        return (self.tags.carries[rows] @ wanted).T > 0

    def _learn(self) -> None:
        ratings = self._history.select()
        self._learnt_from = self._history.users()
        self._reputation = reputation = Reputation.learn(self.catalog, self.tags, ratings)
        expected = reputation.mean + reputation.prior
        for _ in range(3):
            leniency = leniencies(ratings.raters, ratings.stars - expected[ratings.rows])
            ratings = ratings._replace(leniency=leniency[ratings.raters])
            total, weight = reputation.totals(ratings)
            expected = reputation.mean + total / weight
        self._history.anchor(expected)
        merit_without = (total[ratings.rows] - reputation.surplus(ratings)) / (weight[ratings.rows] - 1)
        self._habits = Habits.learn(ratings.raters, merit_without, ratings.stars)
        self._strengths = Strengths.learn(self.tags, reputation, ratings)


def _pulls(
    given: NDArray[np.float64],
    residuals: NDArray[np.float64],
    vectors: sparse.csr_array,
    weight: NDArray[np.float64],
    reputation: Reputation,
    strengths: Strengths,
) -> NDArray[np.float64]:
    """Gaussian-process weights: item-based filtering in which two like answers do not count as independent."""
    pulls, shared = np.zeros_like(given), np.flatnonzero(given.any(axis=0))
    # Members mostly answer the same questions, so one product serves them all.
    likeness = gram(vectors[shared]) if len(shared) <= _MOST_SHARED else None
    for member in np.flatnonzero(given.any(axis=1)):
        rated = np.flatnonzero(given[member])
        strength = np.abs(residuals[member, rated] - residuals[member, rated].mean())
        rated = rated[np.argsort(-strength, kind="stable")[:_MOST_ANSWERS]]
        places = np.searchsorted(shared, rated)
        own = gram(vectors[rated]) if likeness is None else likeness[np.ix_(places, places)]
        covariance = own + strengths.level + own_variance(reputation.noise, weight[member, rated])
        pulls[member, rated] = np.linalg.solve(covariance, residuals[member, rated])
    return pulls


def _spread(vectors: sparse.csr_array, pulls: NDArray[np.float64]) -> NDArray[np.float64]:
    used = np.flatnonzero(pulls.any(axis=0))
    if not len(used):
        return np.zeros_like(pulls)
    return np.ascontiguousarray((vectors @ (vectors[used].T @ pulls[:, used].T)).T)
