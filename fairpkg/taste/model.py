"""From everyone's history and a group's answers to each member's likely ratings."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.linalg.lapack import dposv

from fairpkg.catalog import Catalog
from fairpkg.chains import chain_of
from fairpkg.taste.familiarity import Floats, listed_popularity
from fairpkg.taste.history import LENIENCY_SHRINKAGE
from fairpkg.taste.learner import Learner
from fairpkg.taste.rating_styles import RatingStyles
from fairpkg.taste.similarity import TasteVariances, own_variance
from fairpkg.taste.tags import Tags
from fairpkg.taste.vectors import Singles, VenueVectors
from fairpkg.weights import WEIGHTS

LIKED, DISLIKED = 4.0, 2.0

# Ratings need not be whole. From `LOVED` up they count as 5, and below `HATED` as 1.
LOVED, HATED = 4.5, 1.5

# Bounds the cubic cost of a member with thousands of answers. Their strongest opinions are the ones used.
_MOST_ANSWERS = 400


@dataclass(frozen=True)
class Profile:
    """One member: their name in the history, their ratings by catalog row, and their moods by tag column."""

    user: str
    ratings: dict[int, float]
    moods: Sequence[int] = ()


@dataclass(frozen=True)
class Taste:
    """Two-dimensional arrays are members by `rows` (sorted catalog rows), except `styles`.

    `given` is 0 where there is no answer. `said` adds, for each other branch of a chain, the lowest rating that the
    member gave one of its branches; `spoken` lists the columns in which it has any. `appeal` is in stars above the
    member's usual rating; `lift` is the part of it that their own answers explain, and `liked_lift` what their 4s and
    5s add to that. `answer_weights` has each answer's weight in it, for the `rated` columns.
    `quality` and its `rating_count` are per venue.
    """

    rows: NDArray[np.intp]
    given: Floats
    said: Floats
    spoken: NDArray[np.intp]
    visit_rates: Singles
    scores: Floats
    appeal: Floats
    lift: Singles
    liked_lift: Singles
    rated: NDArray[np.intp]
    answer_weights: Floats
    in_mood: NDArray[np.bool_]
    quality: Floats
    rating_count: Floats
    styles: Floats
    rating_styles: RatingStyles
    covariance: Callable[[NDArray[np.intp]], Floats]  # of a member's taste for some rows

    def columns(self, rows: Sequence[int] | NDArray[np.intp]) -> NDArray[np.intp]:
        return np.searchsorted(self.rows, rows)

    def lift_parts(self, member: int, column: int) -> Floats:
        """What each of a member's answers adds to their lift for one unrated venue. The parts sum to it."""
        parts, weights = np.zeros(len(self.rows)), self.answer_weights[member]
        own = self.rated[weights != 0]
        parts[own] = weights[weights != 0] * self.covariance(self.rows[[*own, column]])[-1, :-1]
        return parts


class TasteModel:
    """The catalog's side of taste, and the history that it shares with its `with_catalog` copies."""

    def __init__(self, catalog: Catalog, ratings: pd.DataFrame | None) -> None:
        self.catalog = catalog
        self.tags = Tags(catalog)
        self.chains, self._chain_keys = pd.factorize(pd.Index([chain_of(venue) for venue in catalog], dtype=object))
        has_brand = np.array([bool(venue.brand) for venue in catalog], dtype=bool)
        self.is_branch = has_brand | (np.bincount(self.chains)[self.chains] > 1)
        self._listed_popularity = listed_popularity(catalog, self.is_branch)
        self.learner = Learner(catalog, self.tags, self.is_branch, ratings)

    def with_catalog(self, catalog: Catalog) -> "TasteModel":
        """The same model for a catalog that starts with this one's venues."""
        model, extra = copy(self), catalog.venues[len(self.catalog) :]
        model.catalog = catalog
        if extra:
            keys = pd.Index([chain_of(venue) for venue in extra], dtype=object)
            model._chain_keys = self._chain_keys.append(keys[self._chain_keys.get_indexer(keys) < 0].unique())
            model.chains = np.append(self.chains, model._chain_keys.get_indexer(keys))
            model.is_branch = np.append(self.is_branch, np.zeros(len(extra), dtype=bool))
            model.tags = self.tags.with_venues(extra)
            # Someone in the group added them, so they are as well known as any.
            best_known = self._listed_popularity.max(initial=1.0)
            model._listed_popularity = np.append(self._listed_popularity, np.full(len(extra), best_known))
        return model

    def taste(self, profiles: Sequence[Profile], rows: NDArray[np.intp]) -> Taste:
        """The members' taste for `rows` and for what they rated. Their answers replace their own history."""
        is_wanted = np.zeros(len(self.catalog), dtype=bool)
        is_wanted[rows] = is_wanted[rated_rows := sorted({row for own in profiles for row in own.ratings})] = True
        rows, size, users = np.flatnonzero(is_wanted), len(profiles), [profile.user for profile in profiles]
        # Until the end, members' answers have a column only for the venues that one of them rated.
        rated = np.searchsorted(rows, rated_rows)
        answers, places = np.zeros((size, len(rated))), {row: place for place, row in enumerate(rated_rows)}
        for own, profile in zip(answers, profiles, strict=True):
            own[[places[row] for row in profile.ratings]] = list(profile.ratings.values())
        answered = answers > 0

        with self.learner.reading(rows, users) as reading:
            venues = VenueVectors(reading, self.tags, rows, rated)
            prior, total, weight = venues.prior, venues.total.copy(), venues.weight.copy()
            # A friend's answer counts towards a venue's quality, but a member's own never does.
            leniency = ((answers - prior.mean - total[rated] / weight[rated]) * answered).sum(axis=1)
            leniency /= answered.sum(axis=1) + LENIENCY_SHRINKAGE
            surplus = (answers - prior.mean - leniency[:, None]) * answered
            total[rated] += surplus.sum(axis=0)
            weight[rated] += answered.sum(axis=0)
            own_quality = (total[rated] - surplus) / (weight[rated] - answered)
            residuals = answers - prior.mean - own_quality
            weights = _answer_weights(answered, residuals, weight[rated] - answered, venues, reading.variances)
            liked = np.where(answers >= LIKED, weights, np.nan)
            lifts, onward = venues.project(np.concatenate([np.where(answered, weights, np.nan), liked]), size)

        given = np.zeros((size, len(rows)))
        given[:, rated] = answers
        said, spoken = _across_chains(answers, rated, self.chains[rows])
        quality, in_mood = total / weight, self._in_mood(profiles, rows)
        appeal = quality + lifts[:size]
        appeal[:, rated] += own_quality - quality[rated]
        appeal.flat[np.flatnonzero(in_mood)] += WEIGHTS.mood
        scores = appeal + (prior.mean + reading.variances.level * weights.sum(axis=1, keepdims=True))
        scores.clip(1, 5, out=scores)
        scores[:, spoken] = np.where(said[:, spoken] > 0, said[:, spoken], scores[:, spoken])
        # A member goes where everyone goes and, as much again for each venue that they know, where its visitors go.
        popularity = self._listed_popularity[rows] + venues.counts
        popularity[rated] += answered.sum(axis=0)
        onward += (popularity / popularity.sum()).astype(np.float32)
        return Taste(
            rows=rows,
            given=given,
            said=said,
            spoken=spoken,
            visit_rates=onward,
            scores=scores,
            appeal=appeal,
            lift=lifts[:size],
            liked_lift=lifts[size:],
            rated=rated,
            answer_weights=weights,
            in_mood=in_mood,
            quality=quality,
            rating_count=weight - (prior.weight - prior.reviews)[rows],
            styles=reading.styles.of_members(answers, own_quality),
            rating_styles=reading.styles,
            covariance=partial(self._covariance, users),
        )

    def _covariance(self, without: Sequence[str], rows: NDArray[np.intp]) -> Floats:
        with self.learner.reading(rows, without) as reading:
            return VenueVectors(reading, self.tags, rows, every := np.arange(len(rows))).covariances(every)

    def _in_mood(self, profiles: Sequence[Profile], rows: NDArray[np.intp]) -> NDArray[np.bool_]:
        in_mood = np.zeros((len(profiles), len(rows)), dtype=bool)
        for own, profile in zip(in_mood, profiles, strict=True):
            if profile.moods:
                own[:] = (self.tags.carries @ np.bincount(profile.moods, minlength=len(self.tags.names)))[rows] > 0
        return in_mood


def _across_chains(
    answers: Floats, rated: NDArray[np.intp], chains: NDArray[np.intp]
) -> tuple[Floats, NDArray[np.intp]]:
    """The ratings, where a branch that a member has not rated gets the lowest that they gave its chain.

    The second result lists the columns that have any.
    """
    places = np.full(chains.max(initial=0) + 1, -1)
    places[chains[rated]] = np.arange(len(rated))
    spoken = np.flatnonzero(places[chains] >= 0)
    members, columns = np.nonzero(answers)
    lowest = np.full(answers.shape, np.inf)
    np.minimum.at(lowest, (members, places[chains[rated[columns]]]), answers[members, columns])
    lowest[lowest == np.inf] = 0
    said = np.zeros((len(answers), len(chains)))
    said[:, spoken] = lowest[:, places[chains[spoken]]]
    said[members, rated[columns]] = answers[members, columns]
    return said, spoken


def _answer_weights(
    answered: NDArray[np.bool_], residuals: Floats, weight: Floats, venues: VenueVectors, variances: TasteVariances
) -> Floats:
    """Gaussian-process weights: item-based filtering in which two like answers do not count as independent."""
    answer_weights = np.zeros_like(residuals)
    for member in np.flatnonzero(answered.any(axis=1)):
        rated = np.flatnonzero(answered[member])
        if len(rated) > _MOST_ANSWERS:
            strength = np.abs(residuals[member, rated] - residuals[member, rated].mean())
            rated = rated[np.argsort(-strength, kind="stable")[:_MOST_ANSWERS]]
        covariance = (
            venues.covariances(rated) + variances.level + own_variance(venues.prior.noise, weight[member, rated])
        )
        answer_weights[member, rated] = dposv(covariance, residuals[member, rated])[1]
    return answer_weights
