"""Every method on every group of every figure."""

import time
from collections.abc import Callable

import pandas as pd

from fairpkg.catalog import Catalog
from fairpkg.errors import NoPackage
from fairpkg.experiments.city import City
from fairpkg.experiments.figures import Method, sweeps
from fairpkg.experiments.groups import GroupMaker
from fairpkg.measures import measure
from fairpkg.request import Request
from fairpkg.solvers import recommend, warm_up

Progress = Callable[[str, int, int], None]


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
