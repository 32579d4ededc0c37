"""Do friends who go out week after week each get their turn, and somewhere else each time?

Groups are real raters, drawn as in district.py, who each love four places or more. Each names two of them at first.
Before every outing each answers one page, and whoever has waited longest names another. Afterwards they rate the stops.
A stop is fresh unless it was in one of the last four outings. The table gives shares:

  served     of members, who have a fresh stop that they gave 5. A floor, as people know more places than they review
  worst-off  the same, for each group's member with fewest
  long wait  of members, who at some time go four outings in a row without one
  repeats    of stops, which are not fresh
"""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd
from district import FAVOURITES, HIDDEN_SHARE, PAGE, draw_groups, simple_plan
from simple_methods import load_city
from workload import show

from fairpkg import Catalog, FairpkgError, NoPackage, Outing, Planner, Request, Wishes
from fairpkg.planning import waits, whose_turn

LEAST_FAVOURITES, RECENT, LONG_WAIT = 4, 4, 4


class Friends:
    """A group's true ratings, and by member and venue, what they have `told` and have been `shown` so far."""

    def __init__(self, truth: pd.DataFrame, request: Request) -> None:
        self.truth, self.request, self.past = truth, request, list[Outing]()
        self.told, self.shown = (pd.DataFrame(False, truth.index, truth.columns) for _ in range(2))

    @property
    def recent(self) -> list[str]:
        return [stop for outing in self.past[-RECENT:] for stop in outing.venues]

    def answer(self, member: str, venues: list[str]) -> None:
        self.shown.loc[member, venues] = True
        self.told.loc[member, venues] = self.truth.loc[member, venues].notna()


@dataclass(frozen=True)
class Simple:
    """Asks about the places with most 5s, leaves out recent stops, and weighs a member by one plus their wait."""

    catalog: Catalog
    fives: pd.Series

    def page(self, friends: Friends, member: str) -> list[str]:
        return list(self.fives[friends.truth.columns[~friends.shown.loc[member]]].nlargest(PAGE).index)

    def plan(self, friends: Friends) -> list[str]:
        fresh = friends.truth.columns.difference(friends.recent)
        weights = 1.0 + pd.Series(waits(friends.past, friends.truth.index)).to_numpy()
        truth, told = friends.truth[fresh], friends.told[fresh].to_numpy()
        return simple_plan(self.catalog, friends.request, truth, told, self.fives[fresh], weights / weights.mean())


@dataclass(frozen=True)
class Library:
    """The bot `promises` each turn, since its card names the member."""

    planner: Planner
    remembers: bool = True
    promises: bool = False

    def page(self, friends: Friends, member: str) -> list[str]:
        answers, wishes = self._inputs(friends)
        return self.planner.questions(answers, friends.request, PAGE, wishes=wishes, member=member)

    def plan(self, friends: Friends) -> list[str]:
        answers, wishes = self._inputs(friends)
        return list(self.planner.plan(answers, friends.request, wishes=wishes).venues)

    def _inputs(self, friends: Friends) -> tuple[dict[str, dict[str, float]], Wishes]:
        truth, answers, skipped = friends.truth, {}, {}
        for member, stars, told, shown in zip(
            truth.index, truth.values, friends.told.values, friends.shown.values, strict=True
        ):
            answers[member] = dict(zip(truth.columns[told], stars[told], strict=True))
            skipped[member] = list(truth.columns[shown & ~told])
        turn = whose_turn(friends.past, answers) if self.promises else None
        return answers, Wishes(skipped=skipped, past=friends.past if self.remembers else (), turn=turn)


def season(method: Simple | Library, friends: Friends, favourites: dict[str, list[str]], outings: int) -> pd.Series:
    """`favourites` are each member's 5s, in the order in which they come to mind."""
    members, repeats, longest = list(favourites), [], dict.fromkeys(favourites, 0)
    for member in members:
        friends.answer(member, favourites[member][:FAVOURITES])
    for _ in range(outings):
        if (turn := whose_turn(friends.past, members)) is not None:
            friends.answer(turn, [venue for venue in favourites[turn] if not friends.told.at[turn, venue]][:1])
        for member in members:
            friends.answer(member, method.page(friends, member))
        stops = method.plan(friends)
        fresh = set(stops).difference(friends.recent)
        for member in members:
            friends.answer(member, stops)
        friends.past.append(Outing(stops, members, [name for name in members if fresh.intersection(favourites[name])]))
        repeats.append(1 - len(fresh) / len(stops))
        longest = {name: max(longest[name], wait) for name, wait in waits(friends.past, members).items()}
    served = np.mean([[name in outing.served for name in members] for outing in friends.past], axis=0)
    long_wait = np.mean([wait >= LONG_WAIT for wait in longest.values()])
    return pd.Series(
        [served.mean(), served.min(), long_wait, np.mean(repeats)], ["served", "worst-off", "long wait", "repeats"]
    )


def outcomes(catalog: Catalog, ratings: pd.DataFrame, options: argparse.Namespace) -> Iterator[pd.DataFrame]:
    """A row for each method, for each group for which all of them find every package."""
    rng, users = np.random.default_rng(options.seed), np.sort(ratings["user"].unique())
    is_hidden = ratings["user"].isin(users[rng.random(len(users)) < HIDDEN_SHARE])
    history = ratings[~is_hidden]
    fives = (history["rating"] == 5).groupby(history["venue"]).sum().reindex(catalog.ids, fill_value=0)
    library = Library(Planner(catalog, history))
    methods = {
        "planner": library,
        "planner, turns promised": replace(library, promises=True),
        "planner, no history": Library(Planner(catalog)),
        "planner, no past": replace(library, remembers=False),
        "simple": Simple(catalog, fives),
    }
    for truth, request in draw_groups(catalog, ratings[is_hidden], options, rng, LEAST_FAVOURITES):
        favourites = {member: list(rng.permutation(own.index[own == 5])) for member, own in truth.iterrows()}
        with suppress(NoPackage):
            rows = {
                name: season(way, Friends(truth, request), favourites, options.outings) for name, way in methods.items()
            }
            yield pd.DataFrame(rows).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("city", help="a folder with venues.csv and ratings.csv")
    parser.add_argument("--category", action="append", help="one for each stop; default: the two commonest")
    parser.add_argument("--seed", type=int, default=0, help="of the draw")
    parser.add_argument("--groups", type=int, default=100, help="the most groups")
    parser.add_argument("--members", type=int, default=5, help="in a group")
    parser.add_argument("--outings", type=int, default=8, help="in a season")
    parser.add_argument("--known", type=int, default=4, help="the fewest places in the district that a member rated")
    parser.add_argument("--radius", type=float, default=3000, help="of a district, in metres")
    parser.add_argument("--walk", type=float, default=800, help="metres between any two stops")
    options = parser.parse_args()
    catalog, ratings = load_city(options.city)
    options.category = options.category or list(catalog.category_counts())[:2]
    try:
        groups = list(islice(outcomes(catalog, ratings, options), options.groups))
    except FairpkgError as error:
        raise SystemExit(str(error)) from None
    if not groups:
        raise SystemExit("No district has enough places and regulars. Try fewer --members or a larger --radius.")
    by_method = pd.concat(groups).groupby(level=0, sort=False)
    show(f"{len(groups)} groups", by_method.mean().assign(**{"error of served": by_method["served"].sem()}))


if __name__ == "__main__":
    main()
