"""Groups and requests for the solver benchmarks, from a folder with venues.csv and ratings.csv."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fairpkg
from fairpkg.experiments.city import complete
from fairpkg.experiments.figures import GroupMaker

ACTIVE_USERS = 300
DISTANCES = (700, 1000, 1600)


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("city", type=Path, help="a folder with venues.csv and ratings.csv")
    parser.add_argument("--category", action="append", help="one for each stop; default: the four commonest")
    parser.add_argument("--seed", type=int, default=0)
    return parser


class Workload:
    """The most active users' item-CF scores, made complete and free of ties, so that every peer reads them alike."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.seed = options.seed
        try:
            self.catalog = fairpkg.read_venues(options.city / "venues.csv")
            ratings = fairpkg.read_ratings(options.city / "ratings.csv", venues=self.catalog)
        except (fairpkg.FairpkgError, OSError) as error:
            raise SystemExit(str(error)) from None
        names = options.category or list(self.catalog.category_counts())[:4]
        self.categories = {name: names.count(name) for name in names}
        scores = complete(ratings, self.catalog.ids, ACTIVE_USERS).to_numpy(float)
        scores = np.where(np.isnan(scores), np.nanmean(scores, axis=1, keepdims=True), scores)
        self.scores = scores + np.random.default_rng(self.seed).uniform(0, 1e-6, scores.shape)
        fairpkg.warm_up()

    def groups(self, size: int, count: int) -> list[pd.DataFrame]:
        """Anti-correlated groups, which are the hardest to be fair to."""
        groups = GroupMaker(self.scores).groups("anti-correlated", min(size, len(self.scores)), count, self.seed)
        return [pd.DataFrame(self.scores[members], columns=self.catalog.ids) for members in groups]


def timed(call: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, float]:
    """A call's result, and its CPU time in milliseconds, over all threads."""
    start = time.process_time()
    result = call(*args, **options)
    return result, 1e3 * (time.process_time() - start)


def fairness(scores: pd.DataFrame, catalog: fairpkg.Catalog, request: fairpkg.Request, algorithm: str) -> float:
    """No package satisfies nobody."""
    try:
        return fairpkg.recommend(scores, catalog, request, algorithm).fairness
    except fairpkg.NoPackage:
        return 0.0


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)
