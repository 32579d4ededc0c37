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
        said, scores = taste.said[:, taste.spoken], taste.scores  # Ratings are worked on in these few columns.
        given, best = taste.given[:, taste.spoken], said.max(axis=1, initial=0)
        flat = ((given > 0).sum(axis=1) > 1) & ((given == best[:, None]) | (given == 0)).all(axis=1) & (best < LOVED)
        liked, unanswered = (said >= LIKED) & ~flat[:, None], taste.said == 0
        # A mood is the member's own word, unless what else we know cancels it.
        by_mood = taste.in_mood & unanswered
        by_mood &= by_mood.any() and taste.appeal > 0
        rated = np.zeros_like(unanswered)
        if request.fairness == "proportionality":
            top = _in_top(scores, scores if ranked.all() else scores[:, ranked], request.delta)
            # Mere guesses push out neither a 5, nor a best rating that stands out from the member's others.
            best_here = said[:, ranked[taste.spoken]].max(axis=1, keepdims=True, initial=0)
            leads = ((best_here - given).clip(0) * (given > 0)).sum(axis=1, keepdims=True)
            stands_out = (said >= LOVED) | ((said >= best_here) & (leads >= WEIGHTS.least_lead))
            rated[:, taste.spoken] = liked & (top[:, taste.spoken] | stands_out)
        else:
            top = _in_top(scores.T, scores.T, request.delta).T
            rated[:, taste.spoken], by_mood = liked & top[:, taste.spoken], by_mood & top
        guessed = np.flatnonzero(top & unanswered & ~flat[:, None])
        lift, liked_lift, by_similarity = taste.lift.take(guessed), taste.liked_lift.take(guessed), np.zeros_like(rated)
        is_supported = (np.minimum(liked_lift, lift) >= WEIGHTS.least_lift) & (2 * liked_lift >= lift)
        by_similarity.put(guessed, is_supported & (scores.take(guessed) > WEIGHTS.lukewarm))
        wanted = wanted.copy()
        wanted[:, taste.spoken] &= (said == 0) | (said >= LIKED)
        sure, told = wanted.copy(), rated | wanted | by_mood
        sure[:, taste.spoken] |= rated[:, taste.spoken] & (said >= LOVED)
        return cls(rated, wanted, by_mood, by_similarity, sure, told, told | by_similarity, flat)


def _in_top(scores: NDArray[np.float64], rivals: NDArray[np.float64], delta: float) -> NDArray[np.bool_]:
    if not rivals.size:
        return np.zeros(scores.shape, dtype=bool)
    place = -top_count(delta, rivals.shape[1])
    return scores >= np.partition(rivals, place, axis=1)[:, [place]] - 1e-9
