"""How fair is a plan in a whole district, where each member has been to only a few of the places?

Real raters from one district form a group, and are hidden from the history. They answer only about places that they
rated, and skip the rest. The table gives shares of members, and for "answerable" a share of questions:

  sure        a stop is a place that they gave 5. A floor, since people know more places than they review
  hopeful     the same, where a stop that they never rated counts by its share of 5s from others. A ceiling
  disliked    a stop is a place that they gave 2 or less
  answerable  they had rated the place that was asked about
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from simple_methods import load_city
from workload import show

from fairpkg import Catalog, FairpkgError, NoPackage, Package, Planner, Request, Wishes, geo
from fairpkg.solvers.expected import solve_expected

Mask = NDArray[np.bool_]

POLL, PAGE, PAGES, FAVOURITES = 5, 6, 3, 2
HIDDEN_SHARE, LEAST_VENUES, TRIES_A_GROUP = 0.25, 60, 30

# The simple method: what its best guess is worth beside a 5, and what a known dislike costs.
GUESS_WORTH, DISLIKE_COST = 0.15, 0.8


@dataclass(frozen=True)
class Interview:
    """How many favourites each member names, and then how many shared polls and pages of their own they answer."""

    favourites: int = 0
    polls: int = 0
    pages: int = 0


INTERVIEWS = {
    "no questions": Interview(),
    "one poll": Interview(polls=1),
    "own pages": Interview(pages=PAGES),
    "two favourites": Interview(FAVOURITES),
    "two favourites, own pages": Interview(FAVOURITES, pages=PAGES),
}
WITHOUT_HISTORY = ("one poll", "two favourites, own pages")


def draw_groups(
    catalog: Catalog, hidden: pd.DataFrame, options: argparse.Namespace, rng: np.random.Generator, favourites: int = 1
) -> Iterator[tuple[pd.DataFrame, Request]]:
    """Each group's true ratings, NaN where they have none. A district lies around the venue of a random rating."""
    stops = {name: options.category.count(name) for name in options.category}
    offered = np.any([catalog.in_category(name) for name in stops], axis=0)
    hidden = hidden[offered[catalog.rows(hidden["venue"])]]
    rated, north, east = catalog.rows(hidden["venue"]), catalog.latitudes, catalog.longitudes
    for centre in rng.permutation(rated)[: TRIES_A_GROUP * options.groups]:
        inside = offered & (geo.metres(north[centre], east[centre], north, east) <= options.radius)
        local = hidden[inside[rated]]
        habits = (local["rating"] == 5).groupby(local["user"]).agg(["size", "sum"])
        regulars = habits.index[(habits["size"] >= options.known) & (habits["sum"] >= favourites)]
        if inside.sum() >= LEAST_VENUES and len(regulars) >= 2 * options.members:
            members = rng.choice(regulars, options.members, replace=False)
            truth = local[local["user"].isin(members)].pivot(index="user", columns="venue", values="rating")
            district = list(catalog.ids[inside])
            yield truth.reindex(columns=district).astype(float), Request(stops, options.walk, among=district)


def simple_plan(
    catalog: Catalog,
    request: Request,
    truth: pd.DataFrame,
    told: Mask,
    fives: pd.Series,
    weights: NDArray | None = None,
) -> list[str]:
    """The package, found exactly, that covers most members with a 5 that they told. Others' 5s settle the rest."""
    stars, guess = truth.to_numpy(), GUESS_WORTH * fives.to_numpy() / max(1, fives.max())
    chances, costs = np.where(told, stars == 5, guess), DISLIKE_COST * (told & (stars <= 2)).sum(axis=0)
    solution = solve_expected(
        catalog, request, catalog.rows(truth.columns), chances, -costs, algorithm="grid-optimal", member_weights=weights
    )
    return list(catalog.ids[solution.rows])


def planner_plan(
    planner: Planner, request: Request, truth: pd.DataFrame, named: Mask, interview: Interview
) -> tuple[Package, list[float | None], float]:
    """The package, each member's stated chance of being served, and the share of questions that could be answered."""
    known = {member: own.dropna().to_dict() for member, own in truth.iterrows()}
    answers = {member: dict.fromkeys(truth.columns[own], 5.0) for member, own in zip(known, named, strict=True)}
    skipped: dict[str, list[str]] = {member: [] for member in known}
    wishes, answered = Wishes(skipped=skipped), []
    for turn in [None] * interview.polls + list(known) * interview.pages:
        asked = planner.questions(answers, request, POLL if turn is None else PAGE, wishes=wishes, member=turn)
        for member in known if turn is None else [turn]:
            answers[member] |= {venue: known[member][venue] for venue in asked if venue in known[member]}
            skipped[member] += [venue for venue in asked if venue not in known[member]]
            answered += [venue in known[member] for venue in asked]
    package = planner.plan(answers, request, wishes=wishes)
    reasons = planner.explain(answers, request, package, wishes=wishes)
    return package, [reason.chance for reason in reasons.values()], float(np.mean(answered)) if answered else np.nan


def outcomes(catalog: Catalog, ratings: pd.DataFrame, options: argparse.Namespace, seed: int) -> Iterator[pd.DataFrame]:
    """For each group that has a valid package, one row for each interview, method and member."""
    rng = np.random.default_rng(seed)
    users = np.sort(ratings["user"].unique())
    is_hidden = ratings["user"].isin(users[rng.random(len(users)) < HIDDEN_SHARE])
    history = ratings[~is_hidden]
    is_five = history["rating"] == 5
    tally = is_five.groupby(history["venue"]).agg(["sum", "size"]).reindex(catalog.ids, fill_value=0)
    shares = (tally["sum"] + 5 * is_five.mean()) / (tally["size"] + 5)
    planners = {"planner": Planner(catalog, history), "planner, no history": Planner(catalog)}

    def judged(truth: pd.DataFrame, stops: list[str], **more: object) -> pd.DataFrame:
        stars = truth[stops]
        hopeful = 1 - (1 - (stars == 5).astype(float).where(stars.notna(), shares[stops], axis=1)).prod(axis=1)
        columns = {"sure": (stars == 5).any(axis=1), "hopeful": hopeful, "disliked": (stars <= 2).any(axis=1)}
        return pd.DataFrame(columns | more)

    done = 0
    for truth, request in draw_groups(catalog, ratings[is_hidden], options, rng):
        fives, loved = tally["sum"][truth.columns], truth.to_numpy() == 5
        try:
            limit = simple_plan(catalog, request, truth, np.ones_like(loved), fives)
        except NoPackage:
            continue
        rows = [judged(truth, limit, interview="all ratings known", method="limit")]
        fame = fives.rank(ascending=False, method="first").to_numpy()
        order = np.where(loved, rng.random(loved.shape), np.inf).argsort(axis=1).argsort(axis=1)
        for name, interview in INTERVIEWS.items():
            named, asked = (
                loved & (order < interview.favourites),
                fame <= POLL * interview.polls + PAGE * interview.pages,
            )
            stops = simple_plan(catalog, request, truth, named | asked, fives)
            answerable = truth.loc[:, asked].notna().mean(axis=1)
            rows.append(judged(truth, stops, interview=name, method="simple", answerable=answerable))
            for method in list(planners)[: 1 + (name in WITHOUT_HISTORY)]:
                package, stated, share = planner_plan(planners[method], request, truth, named, interview)
                stops = list(package.venues)
                rows.append(judged(truth, stops, interview=name, method=method, answerable=share, stated=stated))
        yield pd.concat(rows).assign(group=f"{seed}.{done}")
        if (done := done + 1) == options.groups:
            return


def report(rows: pd.DataFrame) -> None:
    measures = ["sure", "hopeful", "disliked", "answerable"]
    groups = rows.groupby(["interview", "method", "group"], sort=False)[measures].mean()
    by_row = groups.groupby(level=[0, 1], sort=False)
    table = by_row.mean().assign(**{"error of sure": by_row["sure"].sem()})
    show(f"{rows['group'].nunique()} groups, from {rows.index.nunique()} raters", table)
    for method, own in rows.dropna(subset="stated").groupby("method"):
        bands = pd.cut(own["stated"].astype(float), [0, 0.2, 0.4, 0.6, 0.8, 0.999, 1], include_lowest=True)
        by_band = own[["stated", "sure", "hopeful"]].astype(float).groupby(bands.to_numpy())
        show(f"The stated chance of being served: {method}", by_band.mean().assign(cases=by_band.size()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("city", help="a folder with venues.csv and ratings.csv")
    parser.add_argument("--category", action="append", help="one for each stop; default: the three commonest")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2], help="one draw of groups each")
    parser.add_argument("--groups", type=int, default=100, help="the most groups in a draw")
    parser.add_argument("--members", type=int, default=4, help="in a group")
    parser.add_argument("--known", type=int, default=8, help="the fewest places in the district that a member rated")
    parser.add_argument("--radius", type=float, default=3000, help="of a district, in metres")
    parser.add_argument("--walk", type=float, default=800, help="metres between any two stops")
    options = parser.parse_args()
    catalog, ratings = load_city(options.city)
    options.category = options.category or list(catalog.category_counts())[:3]
    try:
        plans = [plan for seed in options.seeds for plan in outcomes(catalog, ratings, options, seed)]
    except FairpkgError as error:
        raise SystemExit(str(error)) from None
    if not plans:
        raise SystemExit("No district has enough places and regulars. Try a lower --known or a larger --radius.")
    report(pd.concat(plans))


if __name__ == "__main__":
    main()
