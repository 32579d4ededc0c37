"""A group's predicted taste for the venues of one request, worked out once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.planning.chances import Chances
from fairpkg.planning.favourites import Favourites
from fairpkg.planning.group import Group
from fairpkg.request import Request
from fairpkg.taste.familiarity import chance_known
from fairpkg.taste.model import DISLIKED, HATED, TasteModel
from fairpkg.weights import WEIGHTS

Columns = NDArray[np.intp]


class Estimates:
    """A *column* is a venue's place in `rows`, and so in every array here.

    `fits` has a row for each requested category (one, without categories), marking the venues that may fill it.
    """

    def __init__(
        self, catalog: Catalog, model: TasteModel, group: Group, request: Request, extra: Sequence[str] = ()
    ) -> None:
        self.catalog = catalog
        self.tags, self.group, self.request = model.tags, group, request
        scope = np.arange(len(catalog)) if request.among is None else catalog.rows(request.among)
        self.taste = model.taste(group.profiles, np.concatenate([scope, catalog.rows([*request.include, *extra])]))
        self.rows = self.taste.rows
        self.ranked = np.isin(self.rows, scope)
        self.included = self.columns(request.include)
        self.chains = model.chains[self.rows]
        self.rests = group.season.rests[self.rows]
        self.rests[self.included] = 0
        self.wanted = np.array([np.isin(self.rows, rows) for rows in group.season.wanted])
        is_familiar = self.taste.said.any(axis=0) & ~self.wanted.any(axis=0)
        self.not_new = (is_familiar | group.season.visited[self.rows]) & group.somewhere_new
        self.not_new[self.included] = False
        allowed = self.ranked & ~self.not_new & ~np.isin(self.rows, catalog.rows(request.exclude))
        allowed[self.included] = True
        masks = [catalog.in_category(name)[self.rows] & allowed for name in request.categories or ()]
        self.fits = np.array(masks or [allowed])
        self.candidates = np.flatnonzero(self.fits.any(axis=0))
        # Solvers get the included venues even if they fit no category, so as to say so.
        self.choosable = np.union1d(self.candidates, self.included)
        self.points = catalog.points[self.rows]
        self.chances = Chances.of(self.taste, request, self.ranked)

    @cached_property
    def favourites(self) -> Favourites:
        return Favourites.of(self.taste, self.request, self.ranked, self.wanted)

    @cached_property
    def bonus(self) -> NDArray[np.float64]:
        """What a venue adds to any package, in members served."""
        return (
            self.trust * (WEIGHTS.star * (self.taste.scores - 3) - WEIGHTS.dislike_risk * self.chances.dislike)
        ).sum(axis=0)

    @cached_property
    def skipped(self) -> NDArray[np.bool_]:
        """Members by venues: what they were asked about and did not rate."""
        skipped = np.zeros(self.taste.given.shape, dtype=bool)
        for own, rows in zip(skipped, self.group.skipped, strict=True):
            own[self.taste.columns(np.intersect1d(rows, self.rows))] = True
        return skipped & (self.taste.given == 0)

    @cached_property
    def known(self) -> NDArray[np.float64]:
        """Members by venues: the chance that they have been there."""
        return chance_known(self.taste.visit_rates, self.fits.max(axis=0), self.taste.given, self.skipped)

    @cached_property
    def trust(self) -> NDArray[np.float64]:
        """Members by venues: how much a chance counts. That is less where they have probably never been."""
        if self.group.somewhere_new:
            return np.ones(self.taste.said.shape)
        return np.where(self.taste.said > 0, 1, WEIGHTS.unvisited + (1 - WEIGHTS.unvisited) * self.known)

    @cached_property
    def hope(self) -> NDArray[np.float64]:
        """`chances.by_case`, as far as they are trusted."""
        return self.chances.by_case * self.trust

    @cached_property
    def dislikes(self) -> NDArray[np.bool_]:
        """Members by venues: they gave it, or its chain, 2 or less."""
        return (self.taste.said > 0) & (self.taste.said <= DISLIKED)

    @cached_property
    def vetoes(self) -> NDArray[np.bool_]:
        """Members by venues: they gave it, or its chain, 1."""
        return self.dislikes & (self.taste.said < HATED)

    @cached_property
    def ruled_out(self) -> NDArray[np.bool_]:
        """The venues that are a stop only if no valid package can do without. An included venue never is."""
        ruled_out = self.vetoes.mean(axis=0) >= WEIGHTS.veto_share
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

    def repeated_branches(self, stops: Columns) -> list[int]:
        """The stops that follow another of their chain. The chains of included venues are not counted."""
        chains, pinned = self.chains[stops].tolist(), self.chains[self.included].tolist()
        return [
            int(stops[place]) for place, chain in enumerate(chains) if chain in chains[:place] and chain not in pinned
        ]

    def breaks_a_rule(self, stops: Columns) -> bool:
        """Whether a stop is ruled out, avoided or resting, or two are of one chain."""
        is_unwanted = self.ruled_out[stops].any() or self.group.avoided[self.rows[stops]].any()
        is_unwanted |= self.rests[stops].any()
        return bool(is_unwanted) or len(set(self.chains[stops])) < len(stops)

    def near(self, these: Columns, those: Columns) -> NDArray[np.bool_]:
        """Which of these venues (rows) may share a package with which of those."""
        return self.catalog.near(self.rows[these], self.rows[those], self.request.max_distance)

    def columns(self, venue_ids: Sequence[str]) -> NDArray[np.intp]:
        return self.taste.columns(self.catalog.rows(venue_ids))

    def ids(self, columns: Sequence[int] | NDArray[np.intp]) -> list[str]:
        return [self.catalog.venues[self.rows[column]].id for column in columns]
