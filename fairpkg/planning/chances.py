"""The chance that a venue satisfies a member, by the ratings that they would give if they knew every venue."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from fairpkg.request import Request
from fairpkg.taste.model import DISLIKED, Taste
from fairpkg.taste.rating_styles import APPEALS, levels, steps
from fairpkg.weights import WEIGHTS

Floats = NDArray[np.float64]


class Chances:
    """Members by venues. `five` and `dislike` are the chances of giving those ratings.

    `ranked` marks the venues that a member's top delta is taken from.
    """

    def __init__(self, taste: Taste, request: Request, ranked: NDArray[np.bool_]) -> None:
        self._taste, self._request, self._ranked = taste, request, ranked
        members, places = np.nonzero(taste.said[:, taste.spoken])
        self._told = told = members, taste.spoken[places]
        self._levels, self._answered = levels(taste.said[told]), taste.given[told] > 0
        # Each one's place in a table that has a row of steps for each member.
        self._steps = steps(taste.appeal)
        self._steps += len(APPEALS) * np.arange(len(taste.appeal))[:, None]
        self.five, self.dislike = self._at_least_stars(taste.styles, 5), 1 - self._at_least_stars(taste.styles, 3)
        self.dislike[told] = np.where(self._answered, taste.given[told] <= DISLIKED, self.dislike[told])

    @cached_property
    def cases(self) -> tuple[NDArray, Floats]:
        """The chances of being satisfied. A 5 always satisfies, a 3 never, and a 4 if few enough 5s stand above it.

        Under proportionality that is one event for all of a member's 4s, so it splits the member into two *cases*.
        The results are [case, member, venue], the chance within a case, and [case, member], that of the case.
        """
        styles, delta, size = self._taste.styles, self._request.delta, len(self.five)
        if self._request.fairness != "proportionality":
            four = _fewer_than(top_count(delta, size), size - 1, self.five.sum(axis=0) - self.five)
            return (self.five + four * (self._at_least_stars(styles, 4) - self.five).clip(0))[None], np.ones((1, size))
        (members, columns), cells = self._told, size * len(APPEALS)
        counted = self._answered & self._ranked[columns]
        room = top_count(delta, int(self._ranked.sum())) - np.bincount(
            members[counted & (self._levels == 4)], minlength=size
        )
        tally = np.bincount(self._steps[:, self._ranked].ravel(), minlength=cells)
        tally = (tally - np.bincount(self._steps[self._told][counted], minlength=cells)).reshape(size, -1)
        expected = tally @ self._taste.rating_styles.at_least[4].T
        few_fives = _fewer_than(room[:, None], tally.sum(axis=1, keepdims=True), expected).clip(1e-9, 1 - 1e-9)
        strict, lenient = styles * (1 - few_fives), styles * few_fives
        by_case = np.stack([self._at_least_stars(strict, 5), self._at_least_stars(lenient, 4)])
        return by_case, np.stack([strict.sum(axis=1), lenient.sum(axis=1)])

    def _at_least_stars(self, styles: Floats, stars: int) -> NDArray:
        curves = styles @ self._taste.rating_styles.at_least[stars - 1] / styles.sum(axis=1, keepdims=True)
        guess, trust = curves.astype(np.float32).take(self._steps), np.where(self._answered, 1.0, WEIGHTS.chain_trust)
        guess[self._told] += trust * ((self._levels >= stars - 1) - guess[self._told])
        return guess

    def served(self, columns: NDArray[np.intp], m: int, known: Floats) -> Floats:
        """Each member's chance that at least `m` of these venues satisfy them, given how likely they know each."""
        shares = WEIGHTS.unvisited_share + (1 - WEIGHTS.unvisited_share) * known[:, columns]
        by_case, case_weights = self.cases
        return (case_weights * at_least(by_case[..., columns] * shares, m)).sum(axis=0).clip(0, 1)


def top_count(delta: float, size: int) -> int:
    """How many of `size` the top delta holds, ties aside."""
    return max(1, math.ceil(delta * size - 1e-9))


def at_least(chances: Floats, m: int) -> Floats:
    """The chance that `m` or more of the independent events along the last axis happen."""
    if m > chances.shape[-1]:
        return np.zeros(chances.shape[:-1])
    if m == 1:
        return 1 - (1.0 - chances).prod(axis=-1)
    exactly = np.zeros((m, *chances.shape[:-1]))
    exactly[0] = 1
    for chance in np.moveaxis(chances, -1, 0):
        exactly[1:] += (exactly[:-1] - exactly[1:]) * chance
        exactly[0] *= 1 - chance
    return 1 - exactly.sum(axis=0)


def _fewer_than(limit: NDArray | int, trials: NDArray | int, expected: Floats) -> Floats:
    """The binomial chance of fewer than `limit` successes."""
    rate = (expected / np.maximum(trials, 1)).clip(0, 1)
    return np.where(np.greater(limit, 0), bdtr(np.clip(np.subtract(limit, 1), 0, trials), trials, rate), 0.0)
