"""Which venues we would tell a member are favourites of theirs. Stricter than a good chance: it needs their word."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.chances import top_count
from fairpkg.request import Request
from fairpkg.taste.model import LIKED, LOVED, Taste
from fairpkg.weights import WEIGHTS


@dataclass(frozen=True)
class Favourites:
    """Members by venues: favourites by a rating of the venue or its chain, by a wish to try it, a mood or similarity.

    `told` are all but the last kind, and `sure` the 5s and the wanted.
    `flat` marks the members whose several ratings are all alike, and not 5.
    """

    rated: NDArray[np.bool_]
    wanted: NDArray[np.bool_]
    by_mood: NDArray[np.bool_]
    by_similarity: NDArray[np.bool_]
    sure: NDArray[np.bool_]
    told: NDArray[np.bool_]
    any: NDArray[np.bool_]
    flat: NDArray[np.bool_]

    @classmethod
    def of(cls, taste: Taste, request: Request, ranked: NDArray[np.bool_], wanted: NDArray[np.bool_]) -> "Favourites":
        given, scores, answered = taste.said, taste.scores, taste.said > 0
        best = given.max(axis=1, initial=0)
        flat = ((taste.given > 0).sum(axis=1) > 1) & ((taste.given == best[:, None]) | (taste.given == 0)).all(axis=1)
        flat &= best < LOVED
        liked = (given >= LIKED) & ~flat[:, None]
        # A mood is the member's own word, unless what else we know cancels it.
        by_mood = taste.in_mood & ~answered & (taste.appeal > 0)
        if request.fairness == "proportionality":
            top = _in_top(scores, scores[:, ranked], request.delta)
            # Mere guesses push out neither a 5, nor a best rating that stands out from the member's others.
            best_here = given[:, ranked].max(axis=1, keepdims=True, initial=0)
            leads = ((best_here - taste.given).clip(0) * (taste.given > 0)).sum(axis=1, keepdims=True)
            rated = liked & (top | (given >= LOVED) | ((given >= best_here) & (leads >= WEIGHTS.least_lead)))
        else:
            top = _in_top(scores.T, scores.T, request.delta).T
            rated, by_mood = liked & top, by_mood & top
        from_liked = taste.lift_from(liked)
        supported = (np.minimum(from_liked, taste.lift) >= WEIGHTS.least_lift) & (from_liked >= taste.lift / 2)
        by_similarity = top & ~answered & supported & (scores > WEIGHTS.lukewarm)
        wanted = wanted & (~answered | (given >= LIKED))
        sure, told = wanted | (rated & (given >= LOVED)), rated | wanted | by_mood
        return cls(rated, wanted, by_mood, by_similarity, sure, told, told | by_similarity, flat)


def _in_top(scores: NDArray[np.float64], rivals: NDArray[np.float64], delta: float) -> NDArray[np.bool_]:
    if not rivals.size:
        return np.zeros(scores.shape, dtype=bool)
    place = -top_count(delta, rivals.shape[1])
    return scores >= np.partition(rivals, place, axis=1)[:, [place]] - 1e-9
