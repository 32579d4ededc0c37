"""The paper's kinds of group, what each figure varies, its trials, and their means with intervals."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from fairpkg.catalog import Catalog
from fairpkg.errors import NoPackage
from fairpkg.experiments.city import GROUP_SIZE, City
from fairpkg.measures import measure, satisfaction
from fairpkg.request import DEFAULT_SIZE, Request
from fairpkg.solvers import recommend, warm_up

KINDS = ("correlated", "random", "anti-correlated", "disjoint")
_LEAST_VARIANCE = 1e-4

Table = NDArray[np.float32]

FOUR_MEASURES = ("proportionality", "envy_freeness", "mean_rating", "least_misery")

Progress = Callable[[str, int, int], None]

MEASURES = (*FOUR_MEASURES, "found", "milliseconds")
_POINT = ["figure", "varied", "value"]


class GroupMaker:
    """Makes groups from the rows of a score table."""

    def __init__(self, scores: NDArray[np.floating]) -> None:
        self._scores = np.asarray(scores, dtype=np.float32)

    def groups(self, kind: str, size: int, count: int, seed: int) -> list[list[int]]:
        """Each starts from a random user. With one seed, all kinds share first members, and sizes nest."""
        users, generator = len(self._scores), np.random.default_rng(seed)
        firsts = np.resize(generator.permutation(users), count)
        return [self._grow(kind, int(first), size, generator.random(users)) for first in firsts]

    def _grow(self, kind: str, first: int, size: int, luck: NDArray[np.float64]) -> list[int]:
        """Add the user whose worst match with those already in is best. Luck settles ties."""
        group, worst = [first], np.full(len(luck), -np.inf)
        outside = np.argsort(luck)
        while len(group) < size:
            worst = np.maximum(worst, np.nan_to_num(self._mismatch(kind, group[-1]), nan=np.inf))
            outside = outside[outside != group[-1]]
            group.append(int(outside[worst[outside].argmin()]))
        return group

    def _mismatch(self, kind: str, user: int) -> Table:
        """How badly each user would suit this one in a kind of group. NaN, for no telling, is a last resort."""
        if kind == "random":
            return np.zeros(len(self._scores), dtype=np.float32)
        if kind == "disjoint":
            return self._overlaps[user]
        return {"anti-correlated": 1, "correlated": -1}[kind] * self._correlations[user]

    @cached_property
    def _correlations(self) -> Table:
        return pearson(self._scores)

    @cached_property
    def _overlaps(self) -> Table:
        """The Jaccard index of each two users' top 5%."""
        tops = np.array([satisfaction(row[None], Request())[0] for row in self._scores], dtype=np.float32)
        shared, sizes = tops @ tops.T, tops.sum(axis=1)
        return shared / np.maximum(sizes + sizes[:, None] - shared, 1)


def pearson(scores: Table) -> Table:
    """Each two rows' correlation over the columns that both have. It is NaN where either is constant there."""
    known = (~np.isnan(scores)).astype(np.float32)
    # Centring first keeps the differences below from cancelling in single precision.
    centred = np.nan_to_num(scores - np.nanmean(scores, axis=1, keepdims=True), copy=False)
    shared = np.maximum(known @ known.T, 1)
    means = centred @ known.T / shared
    variances = centred**2 @ known.T / shared - means**2
    variances[variances < _LEAST_VARIANCE] = np.nan
    return (centred @ centred.T / shared - means * means.T) / np.sqrt(variances * variances.T)


@dataclass(frozen=True)
class Method:
    """One of the paper's names, and the call behind it. `changes` alter the request that it solves, not the measure."""

    name: str
    algorithm: str = "greedy"
    weights: str = "arithmetic"
    changes: dict[str, object] = field(default_factory=dict)

    def request_for(self, request: Request) -> Request:
        return replace(request, **{"size": request.k, **self.changes})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Point:
    value: float | str
    request: Request = field(default_factory=Request)
    kind: str = "anti-correlated"
    members: int = GROUP_SIZE


@dataclass(frozen=True)
class Sweep:
    """One row of a figure's panels. The first method is the one that the others are compared with."""

    figure: int
    varied: str
    points: Sequence[Point]
    methods: Sequence[Method]


_ENVY: dict[str, object] = {"fairness": "envy-freeness"}
_YARDSTICKS = (Method("AVRGreedy", "average"), Method("LMGreedy", "least-misery"), Method("Random", "random"))
_SINGLE = (Method("SPGreedy", changes={"m": 1}), Method("EFGreedy", changes=_ENVY | {"m": 1}), *_YARDSTICKS)
_MULTIPLE = (
    Method("MPGreedy"),
    Method("MPGreedy, geometric", weights="geometric"),
    Method("MEFGreedy", changes=_ENVY),
    Method("MEFGreedy, geometric", weights="geometric", changes=_ENVY),
    *_SINGLE,
)
_BY_CATEGORY = (
    Method("SPCGreedy"),
    Method("EFCGreedy", changes=_ENVY),
    *_YARDSTICKS,
    Method("SPGreedy, no categories", changes={"categories": None}),
)
_BY_DISTANCE = (
    Method("GridOptimal", "grid-optimal"),
    Method("GridGreedy", "grid-greedy"),
    Method("PartitionGreedy", "partition-greedy"),
    Method("Distance filter"),
)


def sweeps(city: City) -> list[Sweep]:
    """Every sweep that the city has the users and the categories for."""
    names = city.categories
    # A rare category is seldom within a walk of the others, and then no method has a package to compare.
    largest = sorted(names, key=lambda name: -city.catalog.in_category(name).sum())[:DEFAULT_SIZE]
    sizes = [Point(size, members=size) for size in (2, 4, 8, 12, 16) if size <= len(city.scores)]
    counts = [Point(count, Request(dict.fromkeys(names[:count], 1))) for count in range(1, len(names) + 1)]
    walks = [Point(metres, Request(dict.fromkeys(largest, 1), metres)) for metres in (700, 1000, 1300, 1600)]
    every = [
        Sweep(2, "group size", sizes, _SINGLE),
        Sweep(2, "K", [Point(k, Request(size=k)) for k in (2, 3, 4, 6, 8)], _SINGLE),
        Sweep(2, "delta (%)", [Point(top, Request(delta=top / 100)) for top in (1, 5, 10, 15, 20)], _SINGLE),
        Sweep(3, "kind of group", [Point(kind, kind=kind) for kind in KINDS], _SINGLE),
        Sweep(4, "m", [Point(m, Request(m=m)) for m in (1, 2, 3, 4)], _MULTIPLE),
        Sweep(5, "categories", counts, _BY_CATEGORY),
        Sweep(6, "distance (m)", walks, _BY_DISTANCE),
    ]
    return [sweep for sweep in every if sweep.points]


def run_figures(city: City, *, groups: int = 50, seed: int = 0, progress: Progress | None = None) -> pd.DataFrame:
    """One row for each figure, point, group and method. `progress` gets a label, the groups done and their total."""
    warm_up()
    maker = GroupMaker(city.scores.to_numpy())
    steps = [(sweep, point) for sweep in sweeps(city) for point in sweep.points]
    rows = []
    for step, (sweep, point) in enumerate(steps):
        for number, members in enumerate(maker.groups(point.kind, point.members, groups, seed)):
            scores = city.group_scores(members)
            setting = {"figure": sweep.figure, "varied": sweep.varied, "value": str(point.value), "group": number}
            for method in sweep.methods:
                outcome = _trial(scores, city.catalog, point.request, method, seed * groups + number)
                rows.append(setting | {"candidates": scores.shape[1], "method": method.name} | outcome)
            if progress:
                progress(f"Figure {sweep.figure}: {sweep.varied}", step * groups + number + 1, len(steps) * groups)
    return pd.DataFrame(rows)


def _trial(scores: pd.DataFrame, catalog: Catalog, request: Request, method: Method, seed: int) -> dict[str, float]:
    """A method that finds no package satisfies nobody, and has no ratings to measure."""
    solved = method.request_for(request)
    catalog.column_rows(scores.columns)  # or the first method alone would pay for looking up the ids
    start = time.thread_time()
    try:
        venues = recommend(scores, catalog, solved, method.algorithm, seed=seed, weights=method.weights).venues
    except NoPackage:
        venues = ()
    milliseconds = 1e3 * (time.thread_time() - start)
    return {"found": int(bool(venues)), **measure(scores, venues, request), "milliseconds": milliseconds}


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """One row for each point, method and measure: the mean, and the half-width of its 95% t interval.

    `gap` is the mean difference from the point's first method on the same groups, which has its own interval.
    """
    long = trials.melt([*_POINT, "group", "method"], list(MEASURES), var_name="measure", value_name="amount")
    leader = long.groupby([*_POINT, "group", "measure"])["amount"].transform("first", skipna=False)
    cells = long.assign(gap=long["amount"] - leader).groupby([*_POINT, "method", "measure"], sort=False)
    columns = {"groups": cells["amount"].count()}
    for name, amounts in (("mean", cells["amount"]), ("gap", cells["gap"])):
        columns[name] = amounts.mean()
        columns[f"{name}_margin"] = amounts.sem() * stats.t.ppf(0.975, amounts.count() - 1)
    return pd.DataFrame(columns).reset_index()


def write_tables(trials: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Write trials.csv and a figure-N.csv for each figure, and return the summary."""
    summary = summarise(trials)
    trials.to_csv(folder / "trials.csv", index=False, float_format="%.4f")
    for figure, rows in summary.groupby("figure"):
        rows.to_csv(folder / f"figure-{figure}.csv", index=False, float_format="%.4f")
    return summary
