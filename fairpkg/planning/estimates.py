"""A group's predicted taste for the venues of one request, worked out once."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.chances import Chances
from fairpkg.planning.favourites import Favourites
from fairpkg.planning.group import Group
from fairpkg.planning.rules import Facts, Rules
from fairpkg.request import Request
from fairpkg.taste.familiarity import chance_known
from fairpkg.taste.model import DISLIKED, HATED, LIKED, TasteModel
from fairpkg.weights import WEIGHTS

Columns = NDArray[np.intp]


class Estimates:
    """A *column* is a venue's place in `rows`, and so in every array here.

    `fits` has a row for each requested category (one, without categories), marking the venues that may fill it.
    `extra` venues get a column too. `held` ones, a package's present stops, are also allowed wherever they lie.
    """

    def __init__(
        self,
        model: TasteModel,
        facts: Facts,
        group: Group,
        request: Request,
        extra: Sequence[str] = (),
        held: Sequence[str] = (),
    ) -> None:
        self.catalog = catalog = model.catalog
        self.tags, self.group = model.tags, group
        scope = np.arange(len(catalog)) if request.among is None else catalog.rows(request.among)
        others = catalog.rows([*request.include, *extra, *held])
        self.taste = model.taste(group.profiles, np.concatenate([scope, others]))
        self.rows = self.taste.rows
        self.ranked = self.marks(scope)
        self.included = self.columns(request.include)
        self.chains, self.is_branch = model.chains[self.rows], model.is_branch[self.rows]
        self.rests = group.season.rests[self.rows]
        self.rests[self.included] = 0
        self.wanted = np.array([self.marks(rows) for rows in group.season.wanted])
        allowed = self.ranked.copy()
        if group.somewhere_new:
            allowed &= ~(self.taste.said.any(axis=0) & ~self.wanted.any(axis=0)) & ~group.season.visited[self.rows]
        allowed |= self.marks(catalog.rows([*request.include, *held]))
        allowed &= ~self.marks(catalog.rows(request.exclude))
        self._rules_for = partial(Rules, catalog, facts, model.chains, self.rows, allowed, group.suits, group.prices)
        self._apply(request)

    def with_walk(self, metres: float) -> "Estimates":
        estimates = copy(self)
        estimates._apply(replace(self.request, max_distance=metres))
        return estimates

    def _apply(self, request: Request) -> None:
        self.request, self.rules = request, self._rules_for(request)
        self.fits = self.rules.fits
        self.candidates = np.flatnonzero(self.fits.any(axis=0))

    @cached_property
    def chances(self) -> Chances:
        return Chances(self.taste, self.request, self.ranked)

    @cached_property
    def favourites(self) -> Favourites:
        return Favourites.of(self.taste, self.request, self.ranked, self.wanted)

    @cached_property
    def bonus(self) -> NDArray[np.float64]:
        """What a venue adds to any package by the guesses, in members served."""
        preferred = len(self.trust) * np.maximum(self.group.preferred[self.rows], self.rules.has_hours)
        return WEIGHTS.preference * preferred - WEIGHTS.dislike_risk * np.einsum(
            "mv,mv->v", self.trust, self.chances.dislike
        )

    @cached_property
    def drawbacks(self) -> NDArray[np.float64]:
        """What a venue costs any package, in members served, for being a minor sight, second best or not cheap."""
        costs = self.rules.shortfalls + WEIGHTS.second_best * self.group.second_best[self.rows]
        if costs.any():
            costs = costs * (~self.is_liked & ~self.wanted.any(axis=0))
        return costs + WEIGHTS.not_cheap * self.rules.not_cheap

    @cached_property
    def skipped(self) -> NDArray[np.bool_]:
        """Members by venues: what they were asked about and did not rate."""
        skipped, spoken = np.array([self.marks(rows) for rows in self.group.skipped]), self.taste.spoken
        skipped[:, spoken] &= self.taste.given[:, spoken] == 0
        return skipped

    @cached_property
    def known(self) -> NDArray[np.float64]:
        """Members by venues: the chance that they have been there."""
        return chance_known(self.taste.visit_rates, self.fits.max(axis=0), self.taste.given, self.skipped)

    @cached_property
    def trust(self) -> NDArray[np.float64]:
        """Members by venues: how much a chance counts. That is less where they have probably never been."""
        if self.group.somewhere_new:
            return np.ones(self.taste.said.shape)
        trust, spoken = WEIGHTS.unvisited + (1 - WEIGHTS.unvisited) * self.known, self.taste.spoken
        trust[:, spoken] = np.where(self.taste.said[:, spoken] > 0, 1, trust[:, spoken])
        return trust

    @cached_property
    def hope(self) -> NDArray[np.float64]:
        """Members by venues: the chance of being satisfied, as far as it is trusted."""
        by_case, case_weights = self.chances.cases
        return np.einsum("cm,cmv->mv", case_weights, by_case) * self.trust

    @cached_property
    def dislikes(self) -> NDArray[np.bool_]:
        """Members by venues: they gave it, or its chain, 2 or less."""
        return self._said_below(np.nextafter(DISLIKED, 3))

    @cached_property
    def vetoes(self) -> NDArray[np.bool_]:
        """Members by venues: they gave it, or its chain, 1."""
        return self._said_below(HATED)

    def _said_below(self, stars: float) -> NDArray[np.bool_]:
        found, said = np.zeros(self.taste.said.shape, dtype=bool), self.taste.said[:, self.taste.spoken]
        found[:, self.taste.spoken] = (said > 0) & (said < stars)
        return found

    @cached_property
    def is_liked(self) -> NDArray[np.bool_]:
        """The venues that someone gave 4 or 5, or whose chain they did."""
        return self.marks(self.rows[self.taste.spoken[self.taste.said[:, self.taste.spoken].max(axis=0) >= LIKED]])

    def count(self, marks: NDArray[np.bool_]) -> NDArray[np.intp]:
        """For each venue, its members among the `dislikes` or the `vetoes`, which lie in few columns."""
        counts = np.zeros(len(self.rows), dtype=np.intp)
        counts[self.taste.spoken] = marks[:, self.taste.spoken].sum(axis=0)
        return counts

    @cached_property
    def is_vetoed(self) -> NDArray[np.bool_]:
        """The venues that enough members gave 1."""
        return self.count(self.vetoes) >= WEIGHTS.veto_share * len(self.vetoes)

    @cached_property
    def ruled_out(self) -> NDArray[np.bool_]:
        """The venues that are a stop only if no valid package can do without. An included venue never is."""
        ruled_out = self.is_vetoed.copy()
        ruled_out[self.included] = False
        return ruled_out

    @cached_property
    def fresh(self) -> Columns:
        """The candidates that neither rest nor are ruled out."""
        return self.candidates[~self.ruled_out[self.candidates] & (self.rests[self.candidates] == 0)]

    @cached_property
    def servable(self) -> NDArray[np.bool_]:
        """The members who have enough favourites among the `fresh` candidates, wherever those lie."""
        return self.served(self.fresh) & (self.request.m <= self.request.k)

    def served(self, stops: Columns) -> NDArray[np.bool_]:
        """The members whom we would call served by these venues."""
        return self.favourites.any[:, stops].sum(axis=-1) >= self.request.m

    def marks(self, rows: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Which columns are among some rows of the catalog."""
        marks = np.zeros(len(self.catalog), dtype=bool)
        marks[rows] = True
        return marks.take(self.rows) if len(rows) and len(self.rows) < len(marks) else marks[: len(self.rows)]

    def near(self, these: Columns, those: Columns) -> NDArray[np.bool_]:
        """Which of these venues (rows) may share a package with which of those."""
        return self.catalog.near(self.rows[these], self.rows[those], self.request.max_distance)

    def columns(self, venue_ids: Sequence[str]) -> NDArray[np.intp]:
        return self.taste.columns(self.catalog.rows(venue_ids))

    def ids(self, columns: Sequence[int] | NDArray[np.intp]) -> list[str]:
        return [self.catalog.venues[self.rows[column]].id for column in columns]
