"""The figures as pictures. Needs the `plot` extra."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fairpkg.experiments.figures import FOUR_MEASURES

_PANELS = {6: ("proportionality", "found", "milliseconds")}
_TITLES = {
    "proportionality": "Proportionality",
    "envy_freeness": "Envy-freeness",
    "mean_rating": "Mean rating",
    "least_misery": "Least misery",
    "found": "Share of groups with a package",
    "milliseconds": "CPU time (ms)",
}
_SHARES = ("proportionality", "envy_freeness", "found")
# Okabe and Ito's colours, which colour-blind readers can tell apart. A variant, after a comma, is dashed.
_STYLES = {
    "SPGreedy": ("#0072B2", "o"),
    "SPCGreedy": ("#0072B2", "o"),
    "EFGreedy": ("#D55E00", "s"),
    "EFCGreedy": ("#D55E00", "s"),
    "MPGreedy": ("#000000", "P"),
    "MEFGreedy": ("#E69F00", "X"),
    "AVRGreedy": ("#009E73", "^"),
    "LMGreedy": ("#CC79A7", "v"),
    "Random": ("#888888", "D"),
    "GridOptimal": ("#000000", "P"),
    "GridGreedy": ("#0072B2", "o"),
    "PartitionGreedy": ("#009E73", "^"),
    "Distance filter": ("#D55E00", "s"),
}


def write_plots(summary: pd.DataFrame, folder: Path) -> None:
    """Write a figure-N.png for each figure: a row of panels for each thing varied, a column for each measure."""
    for number in summary["figure"].unique():
        rows = summary[summary["figure"] == number]
        sweeps, measures = rows.groupby("varied", sort=False), _PANELS.get(number, FOUR_MEASURES)
        figure = Figure(figsize=(13, 0.8 + 2.9 * len(sweeps)), layout="constrained")
        panels = figure.subplots(len(sweeps), len(measures), squeeze=False)
        for row, (varied, sweep) in zip(panels, sweeps, strict=True):
            for axes, measure in zip(row, measures, strict=True):
                _draw(axes, sweep[sweep["measure"] == measure])
                axes.set(xlabel=varied, title=_TITLES[measure])
                if measure in _SHARES:
                    axes.set_ylim(-0.03, 1.03)
                elif measure == "milliseconds":
                    axes.set_ylim(bottom=0)
        figure.suptitle(f"Figure {number}: means over {rows['groups'].max()} groups, with 95% intervals")
        figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
        figure.savefig(folder / f"figure-{number}.png", dpi=100)


def _draw(axes: Axes, rows: pd.DataFrame) -> None:
    labels, methods = rows["value"].unique(), rows.groupby("method", sort=False)
    numeric = all(label.isdigit() for label in labels)
    places = np.array(labels, dtype=float) if numeric else np.arange(len(labels), dtype=float)
    # Methods stand a little apart, or equal means would hide each other.
    nudge = (np.ptp(places) or 1) * (0.008 if numeric else 0.04)
    for index, (method, points) in enumerate(methods):
        name, _, variant = str(method).partition(",")
        colour, marker = _STYLES[name]
        axes.errorbar(
            places + nudge * (index - (len(methods) - 1) / 2),
            points["mean"].to_numpy(),
            points["mean_margin"].to_numpy(),
            label=str(method),
            color=colour,
            marker=marker,
            markersize=5,
            markerfacecolor="white" if variant else colour,
            linestyle="none" if not numeric else "--" if variant else "-",
            linewidth=1.2,
            capsize=2,
        )
    axes.set_xticks(places, labels, fontsize=None if numeric else 8)
    axes.grid(axis="y", alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
