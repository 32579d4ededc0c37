"""Means over groups, with their intervals."""

from pathlib import Path

import pandas as pd
from scipy import stats

from fairpkg.experiments.figures import FOUR_MEASURES

MEASURES = (*FOUR_MEASURES, "found", "milliseconds")
_POINT = ["figure", "varied", "value"]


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
