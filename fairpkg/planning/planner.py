"""The planner: ask what matters, plan on the answers, and say why."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from numbers import Integral
from typing import Any, Literal

import numpy as np
import pandas as pd

from fairpkg import solvers
from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput
from fairpkg.needs import NEED_RULES
from fairpkg.package import Package
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.planning.group import Answers, Group, checked_rating, listed, word_on_needs, word_on_prices
from fairpkg.planning.moods import moods
from fairpkg.planning.questions import questions, worth_asking
from fairpkg.planning.reasons import Reason
from fairpkg.planning.rules import Facts, Rules
from fairpkg.planning.search import Objection, Search
from fairpkg.planning.wishes import Wishes
from fairpkg.request import Request
from fairpkg.taste.model import TasteModel
from fairpkg.venue import Venue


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
        self._facts = Facts(len(catalog))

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

    def unconfirmed(self, answers: Answers, request: Request, *, wishes: Wishes | None = None) -> dict[str, list[str]]:
        """For each need, the venues to ask its owner about, the most loved first. Their answers go in `Wishes.suits`.

        Those are the places that members love or want, and that could be a stop if the need were confirmed there.
        """
        estimates = self._estimates(answers, request, wishes)
        fans = (estimates.favourites.rated | estimates.favourites.wanted).sum(axis=0)
        loved = estimates.fresh[fans[estimates.fresh] > 0]
        loved, found = loved[np.argsort(-fans[loved], kind="stable")], {}
        for need in request.needs:
            venues = loved[estimates.rules.in_doubt(need)[loved]]
            if NEED_RULES[need].is_diet:  # One branch answers for its chain.
                venues = venues[np.sort(np.unique(estimates.chains[venues], return_index=True)[1])]
            found[need] = estimates.ids(venues)
        return found

    def plan(
        self,
        answers: Answers,
        request: Request,
        *,
        wishes: Wishes | None = None,
        algorithm: str = "grid-greedy",
        time_limit: float | None = 1.0,
    ) -> Package:
        """The best package, with its stops in visiting order. Members count as served only by their own answers.

        It has the fewest `Flaws` that any valid package has. GridGreedy searches first, and GridOptimal then gets
        `time_limit` seconds (0 for no turn) to find a better one. Any other algorithm's package is changed only as far
        as the rules demand. Only "grid-optimal", or no time limit, searches on for a proof of fairness.
        Raises `NoPackage` with the reason.
        """
        return self.search(answers, request, wishes=wishes, algorithm=algorithm, time_limit=time_limit).plan()

    def shortlist(
        self,
        answers: Answers,
        request: Request,
        count: int = 3,
        *,
        wishes: Wishes | None = None,
        shown: Collection[Package | Collection[str]] = (),
        time_limit: float | None = 1.0,
    ) -> list[Package]:
        """Up to `count` packages to choose between, the best first. With `shown`, that many more to stand beside those.

        No two share more than half of their stops, pins aside. Each is for the members whom the others leave out, and
        none brings in a place that is ruled out. Raises `NoPackage` if there is not even a first.
        """
        _check_count(count)
        earlier = [own.venues if isinstance(own, Package) else listed(own, "Each of shown") for own in shown]
        return self.search(answers, request, wishes=wishes, time_limit=time_limit).shortlist(count, earlier)

    def swap(
        self, answers: Answers, request: Request, package: Package, venue: str, *, wishes: Wishes | None = None
    ) -> Package:
        """The package with the best other venue in one stop's place. The other stops stay, each in its slot.

        Raises `NoPackage` if no other venue of that category is open and within reach of them.
        """
        _check_request(request)
        if venue not in package.venues:
            raise InvalidInput(f"Venue {venue!r} is not a stop of the package.")
        request = replace(request, include=[pin for pin in request.include if pin != venue])
        return self.search(answers, request, wishes=wishes, held=package.venues).swap(package, venue)

    def search(
        self,
        answers: Answers,
        request: Request,
        *,
        wishes: Wishes | None = None,
        algorithm: str = "grid-greedy",
        time_limit: float | None = 1.0,
        held: Sequence[str] = (),
    ) -> Search:
        """For several calls about one outing. `held` are the stops of a package that is to be swapped or reviewed."""
        return Search(self._estimates(answers, request, wishes, listed(held, "held")), algorithm, time_limit)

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
        return self.search(answers, request, wishes=wishes, held=package.venues).explain(package, quotable)

    def objections(self, answers: Answers, venues: Collection[str]) -> dict[str, Objection]:
        """Those of some venues that a member gave 2 or less, or whose chain they did, without saying who.

        "ruled-out" means that an eighth of the members or more gave 1: `plan` takes it only if it must.
        """
        venues = listed(venues, "venues")
        return self.search(answers, Request(among=venues)).objections(venues)

    def barred(
        self, request: Request, *, wishes: Wishes | None = None
    ) -> dict[str, Literal["needs", "dear", "closed"]]:
        """The venues of the request's categories that can be no stop, whoever likes them, and why."""
        _check_request(request)
        catalog = self.catalog
        rows = np.arange(len(catalog)) if request.among is None else catalog.rows(request.among)
        allowed, suits = np.ones(len(rows), dtype=bool), word_on_needs(catalog, wishes)
        rules = Rules(
            catalog, self._facts, self._model.chains, rows, allowed, suits, word_on_prices(catalog, wishes), request
        )
        is_unsuited = (rules.unsuited & rules.offered).any(axis=0)
        return {
            catalog.venues[rows[column]].id: "needs"
            if is_unsuited[column]
            else "dear"
            if rules.dear[column]
            else "closed"
            for column in np.flatnonzero(rules.offered.any(axis=0) & ~rules.fits.any(axis=0))
        }

    def moods(self, request: Request, count: int = 6) -> list[str]:
        """Cuisines and kinds that tell the request's candidates apart, spelt as in the data."""
        _check_count(count)
        _check_request(request)
        barred = [venue for venue in self.barred(request) if venue not in request.include]
        return moods(self.catalog, self._model.tags, replace(request, exclude=[*request.exclude, *barred]), count)

    def better_walk(
        self, answers: Answers, request: Request, *, wishes: Wishes | None = None, limit: float = 5000
    ) -> float | None:
        """A longer `max_distance`, in whole hundreds of metres up to `limit`, that mends the plan; or None.

        At it, `plan` finds a package if it found none, or one with fewer `Flaws`, or else serves everyone who has a
        favourite to be given.
        """
        return self.search(answers, request, wishes=wishes).better_walk(limit)

    def _estimates(
        self, answers: Answers, request: Request, wishes: Wishes | None, held: Sequence[str] = ()
    ) -> Estimates:
        _check_request(request)
        return Estimates(self._model, self._facts, Group.read(self._model, answers, wishes), request, held=held)

    def _estimates_for_asking(
        self, answers: Answers, request: Request, wishes: Wishes | None, asked: Collection[str]
    ) -> tuple[Estimates, Columns]:
        _check_request(request)
        earlier = listed(asked, "asked")
        # Even for somewhere new, it is the places that members know that tell us their taste.
        group = replace(Group.read(self._model, answers, wishes), somewhere_new=False)
        estimates = Estimates(self._model, self._facts, group, request, earlier)
        return estimates, estimates.columns(earlier)


def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no later call waits for that."""
    solvers.warm_up()
    Planner(Catalog([Venue("only", "Only", 0.0, 0.0)])).plan({"anyone": {"only": 5}}, Request(size=1))


def _check_request(request: object) -> None:
    if not isinstance(request, Request):
        raise InvalidInput(f"request must be a Request, not {type(request).__name__}.")


def _check_count(count: object) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
        raise InvalidInput(f"count must be a whole number of 0 or more, not {count!r}.")
