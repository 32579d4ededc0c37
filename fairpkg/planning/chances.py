"""The chance that a venue satisfies a member, by the ratings that they would give if they knew every venue."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from fairpkg.request import Request
from fairpkg.taste.model import DISLIKED, Taste
from fairpkg.taste.rating_styles import APPEALS, levels, steps
from fairpkg.weights import WEIGHTS

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Chances:
    """A 5 always satisfies and a 3 never does. A 4 does if few enough 5s stand above it.

    Under proportionality that is one event for all of a member's 4s, so it splits the member into two *cases*:
    `by_case[case, member, venue]` is the chance within a case, and `case_weights[case, member]` that of the case.
    `dislike` and `five` are the chances of giving those ratings. Only questions need the last, so it is a call.
    """

    by_case: NDArray
    case_weights: Floats
    dislike: NDArray
    five: Callable[[], NDArray]

    @classmethod
    def of(cls, taste: Taste, request: Request, ranked: NDArray[np.bool_]) -> "Chances":
        """`ranked` marks the venues that a member's top delta is taken from."""
        step, spoken = steps(taste.appeal), taste.spoken
        members, places = np.nonzero(taste.said[:, spoken])
        told = members, spoken[places]
        level, answered = levels(taste.said[told]), taste.given[told] > 0
        trust, curves = np.where(answered, 1.0, WEIGHTS.chain_trust), taste.rating_styles.at_least
        step += len(APPEALS) * np.arange(len(step))[:, None]

        def at_least_stars(styles: Floats, stars: int, out: NDArray | None = None) -> NDArray:
            curve = styles @ curves[stars - 1] / styles.sum(axis=1, keepdims=True)
            guess = curve.astype(np.float32).take(step, out=out, mode="clip")
            guess[told] += trust * ((level >= stars - 1) - guess[told])
            return guess

        if request.fairness == "proportionality":
            counted, size = answered & ranked[told[1]], len(step) * len(APPEALS)
            fives = np.bincount(members[counted & (level == 4)], minlength=len(step))
            room = top_count(request.delta, int(ranked.sum())) - fives[:, None]
            tally = np.bincount(step.ravel(), minlength=size) - np.bincount(step[told][counted], minlength=size)
            tally -= np.bincount(step.take(np.flatnonzero(~ranked), axis=1).ravel(), minlength=size)
            tally = tally.reshape(len(step), -1)
            few_fives = _fewer_than(room, tally.sum(axis=1, keepdims=True), tally @ curves[4].T).clip(1e-9, 1 - 1e-9)
            strict, lenient = taste.styles * (1 - few_fives), taste.styles * few_fives
            by_case = np.empty((2, *step.shape), dtype=np.float32)
            at_least_stars(strict, 5, out=by_case[0])
            at_least_stars(lenient, 4, out=by_case[1])
            case_weights = np.stack([strict.sum(axis=1), lenient.sum(axis=1)])
        else:
            size, five = len(step), at_least_stars(taste.styles, 5)
            four = _fewer_than(top_count(request.delta, size), size - 1, five.sum(axis=0) - five)
            by_case = (five + four * (at_least_stars(taste.styles, 4) - five).clip(0))[None]
            case_weights = np.ones((1, size))
        dislike = 1 - at_least_stars(taste.styles, 3)
        dislike[told] = np.where(answered, taste.given[told] <= DISLIKED, dislike[told])
        return cls(by_case, case_weights, dislike, partial(at_least_stars, taste.styles, 5))

    def served(self, columns: NDArray[np.intp], m: int, known: Floats) -> Floats:
        """Each member's chance that at least `m` of these venues satisfy them, given how likely they know each."""
        shares = WEIGHTS.unvisited_share + (1 - WEIGHTS.unvisited_share) * known[:, columns]
        return (self.case_weights * at_least(self.by_case[..., columns] * shares, m)).sum(axis=0).clip(0, 1)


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
