"""How fair is a plan by what its members really think? Then the predictor's error, as in accuracy.py.

Real raters with many venues in common form a group, and those venues are the choice. The group is hidden from the
history and answers five questions from its true ratings. A member is served when a stop is in their true top 5%.
"""

import argparse
from collections.abc import Iterator
from contextlib import suppress

import accuracy
import numpy as np
import pandas as pd
from simple_methods import History, calibration, load_city
from workload import show

from fairpkg import Catalog, NoPackage, Planner, Request, geo, recommend

ACTIVE_RATERS, MOST_GROUPS_EACH, TRIES_A_GROUP = 500, 40, 50


def draw_groups(
    catalog: Catalog, ratings: pd.DataFrame, options: argparse.Namespace, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Distinct groups' true ratings. No rater is in many, or the few busiest would decide the result."""
    counts = ratings["user"].value_counts()
    # At least half of the raters stay in the history.
    active = ratings[ratings["user"].isin(counts.index[: min(ACTIVE_RATERS, len(counts) // 2)])]
    table = active.pivot(index="user", columns="venue", values="rating")
    rated, turns = table.notna().to_numpy(), np.zeros(len(table))
    totals = rated.sum(axis=1)
    groups: dict[frozenset[int], pd.DataFrame] = {}
    for _ in range(TRIES_A_GROUP * options.groups):
        members: list[int] = []
        common, overlap = np.arange(rated.shape[1]), totals
        for _ in range(options.members):
            able = (overlap >= options.shared) & (turns < MOST_GROUPS_EACH)
            able[members] = False
            if not able.any():
                break
            members.append(rng.choice(np.flatnonzero(able)))
            common = common[rated[members[-1], common]]
            overlap = rated[:, common].sum(axis=1)
        if len(members) < options.members or frozenset(members) in groups:
            continue
        venues = table.columns[rng.permutation(common)]
        if _close_pairs(catalog, venues, options.walk) >= len(venues) / 2:
            groups[frozenset(members)] = table.iloc[members][venues]
            turns[members] += 1
        if len(groups) == options.groups:
            break
    return list(groups.values())


def simple_scores(
    truth: pd.DataFrame, history: History, questions: int, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """What each simple method believes once its questions are answered."""
    means = history.means[truth.columns]
    best, random = means.nlargest(questions).index, truth.columns[rng.permutation(len(means))[:questions]]
    by_mean = pd.DataFrame([means] * len(truth), truth.index)

    def told(guesses: pd.DataFrame, asked: pd.Index) -> pd.DataFrame:
        return guesses.assign(**truth[asked])

    return {
        "best rated, no questions": by_mean,
        "random questions, item CF": told(history.item_cf(truth[random], truth.columns), random),
        "ask about the best rated": told(by_mean, best),
        "random questions, no history": told(by_mean * 0 + history.means.mean(), random),
        "all ratings known": truth,
    }


def interview(planner: Planner, truth: pd.DataFrame, request: Request, rounds: list[int]) -> dict[str, dict]:
    asked: list[str] = []
    for count in rounds:
        asked += planner.questions({member: own[asked].to_dict() for member, own in truth.iterrows()}, request, count)
    return {member: own[asked].to_dict() for member, own in truth.iterrows()}


def outcomes(catalog: Catalog, ratings: pd.DataFrame, options: argparse.Namespace, seed: int) -> Iterator[pd.DataFrame]:
    """One row for each method and member of each group that has a valid package."""
    rng = np.random.default_rng(seed)
    groups = draw_groups(catalog, ratings, options, rng)
    others = ratings[~ratings["user"].isin({member for truth in groups for member in truth.index})]
    history = History(catalog, others)
    planners = {"planner": Planner(catalog, others), "planner, no history": Planner(catalog)}
    for truth in groups:
        request = Request(size=options.stops, max_distance=options.walk, among=list(truth.columns))
        rows = []
        with suppress(NoPackage):
            for method, scores in simple_scores(truth, history, sum(options.rounds), rng).items():
                rows.append(_judge(method, truth, recommend(scores, catalog, request, "grid-optimal").venues))
            for method, planner in planners.items():
                answers = interview(planner, truth, request, options.rounds)
                package = planner.plan(answers, request)
                chances = [reason.chance for reason in planner.explain(answers, request, package).values()]
                rows.append(_judge(method, truth, package.venues).assign(chance=chances))
            yield pd.concat(rows).assign(group=" ".join(truth.index.sort_values()))


def _judge(method: str, truth: pd.DataFrame, venues: tuple[str, ...]) -> pd.DataFrame:
    """By the definition alone: a stop is in the top 5% when fewer than 5% of the venues beat it."""
    stops = truth[list(venues)]
    served = 20 * truth.gt(stops.max(axis=1), axis=0).sum(axis=1) < truth.shape[1]
    return pd.DataFrame({"method": method, "served": served, "disliked": stops.min(axis=1) <= 2})


def _close_pairs(catalog: Catalog, venues: pd.Index, walk: float) -> int:
    rows = catalog.rows(venues)
    north, east = catalog.latitudes[rows], catalog.longitudes[rows]
    return int(np.triu(geo.metres(north[:, None], east[:, None], north, east) <= walk, 1).sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("city", help="a folder with venues.csv and ratings.csv")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2], help="one draw of groups each")
    parser.add_argument("--groups", type=int, default=200, help="the most groups in a draw")
    parser.add_argument("--members", type=int, default=3, help="in a group")
    parser.add_argument("--shared", type=int, default=20, help="the fewest venues that a group has in common")
    parser.add_argument("--stops", type=int, default=2, help="in a package")
    parser.add_argument("--walk", type=float, default=1600, help="metres between any two stops")
    parser.add_argument("--rounds", type=int, nargs="+", default=[3, 2], help="the questions in each round")
    parser.add_argument("--no-accuracy", action="store_true", help="leave out the predictor's error")
    options = parser.parse_args()
    catalog, ratings = load_city(options.city)
    plans = [plan for seed in options.seeds for plan in outcomes(catalog, ratings, options, seed)]
    if not plans:
        raise SystemExit("No group has enough venues in common within a walk. Try a lower --shared or --members.")
    rows = pd.concat(plans).rename_axis("member").reset_index()
    # A group that several seeds drew counts once.
    by_group = rows.groupby(["method", "group"], sort=False)[["served", "disliked"]].mean().groupby(level=0, sort=False)
    table = by_group.mean().assign(error=by_group.sem()["served"])[["served", "error", "disliked"]]
    show(f"{rows['group'].nunique()} groups, from {rows['member'].nunique()} raters", table)
    for method, stated in rows.dropna(subset="chance").groupby("method"):
        show(f"The stated chance of being served: {method}", calibration(stated["chance"], stated["served"]))
    if not options.no_accuracy:
        accuracy.report(catalog, ratings, options.seeds)


if __name__ == "__main__":
    main()
