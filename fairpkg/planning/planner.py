"""The planner: ask what matters, plan on the answers, and say why."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
import pandas as pd

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput
from fairpkg.package import Package
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.planning.group import Answers, Group, checked_rating, listed
from fairpkg.planning.moods import moods
from fairpkg.planning.questions import questions, worth_asking
from fairpkg.planning.reasons import Reason, explain
from fairpkg.planning.search import find_package, swap_stop
from fairpkg.planning.walk import better_walk
from fairpkg.planning.wishes import Wishes
from fairpkg.request import Request
from fairpkg.taste.model import TasteModel


class Planner:
    """Plans for groups whose tastes are only partly known. Safe to use from several threads.

    `ratings` is other people's history, with the columns user, venue and rating; unknown venues are ignored.
    `answers` maps each member to their ratings from 1 to 5, by venue id. It stands in for anything that the
    history holds under the member's name, so a rating is never counted twice.
    """

    def __init__(self, catalog: Catalog, ratings: pd.DataFrame | None = None) -> None:
        if not isinstance(catalog, Catalog):
            raise InvalidInput(f"catalog must be a Catalog, not {type(catalog).__name__}: see read_venues.")
        self.catalog = catalog
        self._model = TasteModel(catalog, ratings)

    def with_catalog(self, catalog: Catalog) -> "Planner":
        """A planner that shares this one's history, for a catalog with streets, or with a few more venues at its end.

        The history keeps no ratings of those extra venues. Members' answers about them count as usual.
        """
        if not isinstance(catalog, Catalog) or catalog.venues[: len(self.catalog)] != self.catalog.venues:
            raise InvalidInput("catalog must start with this planner's venues, as Catalog([*planner.catalog, x]) does.")
        planner = copy(self)
        planner.catalog, planner._model = catalog, self._model.with_catalog(catalog)
        return planner

    def observe(self, user: Hashable, venue: str, rating: float | None) -> None:
        """Add or change one rating in the history, or withdraw it with None. It counts at once."""
        stars = None if rating is None else checked_rating(rating, user, venue)
        self._model.learner.observe(str(user), str(venue), stars)

    def forget(self, user: Hashable) -> None:
        """Remove every trace of a user. If they were in `ratings`, the parameters are learnt again without them."""
        self._model.learner.forget(str(user))

    def predict(
        self, answers: Answers, *, wishes: Wishes | None = None, among: Collection[str] | None = None
    ) -> pd.DataFrame:
        """Scores from 1 to 5, one row a member and one column a venue. Given ratings are kept as they are."""
        group = Group.read(self._model, answers, wishes)
        rows = np.arange(len(self.catalog)) if among is None else np.unique(self.catalog.rows(listed(among, "among")))
        taste = self._model.taste(group.profiles, rows)
        members = pd.Index(group.members, tupleize_cols=False)
        if among is None:
            return pd.DataFrame(taste.scores, members, self.catalog.ids)
        return pd.DataFrame(taste.scores[:, taste.columns(rows)], members, self.catalog.ids[rows])

    def questions(
        self,
        answers: Answers,
        request: Request,
        count: int = 5,
        *,
        wishes: Wishes | None = None,
        asked: Collection[str] = (),
        member: Hashable | None = None,
    ) -> list[str]:
        """The venues to ask the group about next, or one `member` alone: those that they may know, and that matter.

        No two are branches of one chain. Fewer than `count` only if no others remain.
        """
        _check_count(count)
        estimates, earlier = self._estimates_for_asking(answers, request, wishes, asked)
        index = None if member is None else estimates.group.index(member)
        return estimates.ids(questions(estimates, count, earlier, index))

    def worth_asking(
        self,
        answers: Answers,
        request: Request,
        member: Hashable,
        *,
        wishes: Wishes | None = None,
        asked: Collection[str] = (),
    ) -> bool:
        """Whether another page of questions for this member has a fair chance of changing the plan."""
        estimates, earlier = self._estimates_for_asking(answers, request, wishes, asked)
        return worth_asking(estimates, earlier, estimates.group.index(member))

    def fresh_favourites(
        self, answers: Answers, request: Request, *, wishes: Wishes | None = None
    ) -> dict[Hashable, list[str]]:
        """Each member's favourites, by their own word, that fit the request and neither rest nor are ruled out."""
        estimates = self._estimates(answers, request, wishes)
        fresh, told = estimates.fresh, estimates.favourites.told
        return {name: estimates.ids(fresh[own[fresh]]) for name, own in zip(estimates.group.members, told, strict=True)}

    def plan(
        self,
        answers: Answers,
        request: Request,
        *,
        wishes: Wishes | None = None,
        algorithm: str = "grid-greedy",
        time_limit: float | None = 1.0,
    ) -> Package:
        """A package, with the members served as we would tell them: only on the strength of their own answers.

        No stop is one that a member gave 1, and no two are of one chain, if a valid package allows that. If GridGreedy
        may have missed a fairer package, GridOptimal gets `time_limit` seconds (0 for no turn) to find one.
        Raises `NoPackage` with the reason.
        """
        return find_package(self._estimates(answers, request, wishes), algorithm, time_limit)

    def swap(
        self, answers: Answers, request: Request, package: Package, venue: str, *, wishes: Wishes | None = None
    ) -> Package:
        """The package with the best other venue in one stop's place. The other stops stay, each in its slot.

        Raises `NoPackage` if no other venue of that category is within reach of them.
        """
        _check_request(request)
        if venue not in package.venues:
            raise InvalidInput(f"Venue {venue!r} is not a stop of the package.")
        names = set(request.categories or [None])
        if len(package.venues) != request.k or {package.slots.get(stop) for stop in package.venues} != names:
            raise InvalidInput("The package does not fit the request. Give the request that it was planned for.")
        request = replace(request, include=[pin for pin in request.include if pin != venue])
        return swap_stop(self._estimates(answers, request, wishes, package.venues), package, venue)

    def explain(
        self,
        answers: Answers,
        request: Request,
        package: Package,
        *,
        wishes: Wishes | None = None,
        quotable: Mapping[Any, Collection[str]] | None = None,
    ) -> dict[Hashable, Reason]:
        """Each member's `Reason`. `quotable` lists, by member, the venues whose rating may be told; None means all."""
        return explain(self._estimates(answers, request, wishes, package.venues), package.venues, quotable)

    def objections(self, answers: Answers, venues: Collection[str]) -> dict[str, Literal["ruled-out", "disliked"]]:
        """Those of some venues that a member gave 2 or less, or whose chain they did, without saying who.

        "ruled-out" means that an eighth of the members or more gave 1: `plan` takes it only if it must.
        """
        venues = listed(venues, "venues")
        estimates = self._estimates(answers, Request(among=venues), None)
        return {
            venue: "ruled-out" if estimates.ruled_out[column] else "disliked"
            for venue, column in zip(venues, estimates.columns(venues), strict=True)
            if estimates.dislikes[:, column].any()
        }

    def moods(self, request: Request, count: int = 6) -> list[str]:
        """Cuisines and kinds that tell the request's candidates apart, spelt as in the data."""
        _check_count(count)
        _check_request(request)
        return moods(self.catalog, self._model.tags, request, count)

    def better_walk(
        self, answers: Answers, request: Request, *, wishes: Wishes | None = None, limit: float = 5000
    ) -> float | None:
        """A longer `max_distance`, in whole hundreds of metres up to `limit`, that mends the plan; or None.

        At it, `plan` finds a package if it found none, or does without a stop that is ruled out if it had one, or
        else serves everyone who has a favourite to be given.
        """
        if not isinstance(limit, Real) or not 0 < limit < np.inf:
            raise InvalidInput(f"limit must be a positive number of metres, not {limit!r}.")
        return better_walk(self._estimates(answers, request, wishes), limit)

    def _estimates(
        self, answers: Answers, request: Request, wishes: Wishes | None, extra: Sequence[str] = ()
    ) -> Estimates:
        _check_request(request)
        return Estimates(self.catalog, self._model, Group.read(self._model, answers, wishes), request, extra)

    def _estimates_for_asking(
        self, answers: Answers, request: Request, wishes: Wishes | None, asked: Collection[str]
    ) -> tuple[Estimates, Columns]:
        _check_request(request)
        earlier = listed(asked, "asked")
        # Even for somewhere new, it is the places that members know that tell us their taste.
        group = replace(Group.read(self._model, answers, wishes), somewhere_new=False)
        estimates = Estimates(self.catalog, self._model, group, request, earlier)
        return estimates, estimates.columns(earlier)


def _check_request(request: object) -> None:
    if not isinstance(request, Request):
        raise InvalidInput(f"request must be a Request, not {type(request).__name__}.")


def _check_count(count: object) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
        raise InvalidInput(f"count must be a whole number of 0 or more, not {count!r}.")
