"""GridGreedy as one would first write it: a Python loop over cells, with NumPy inside each run."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fairpkg import Catalog, Request, geo

Mask = NDArray[np.bool_]


def slot_masks(catalog: Catalog, request: Request) -> Mask:
    """[slot, venue]: whether the venue may fill the slot."""
    if not request.categories:
        return np.ones((request.k, len(catalog)), dtype=bool)
    return np.repeat([catalog.in_category(name) for name in request.categories], [*request.categories.values()], axis=0)


def grid_greedy(satisfied: Mask, slots: Mask, catalog: Catalog, metres: float) -> float:
    """The fairness of the best run, for m = 1, away from the poles and the 180th meridian."""
    usable = np.flatnonzero(slots.any(axis=0))
    north = np.radians(catalog.latitudes[usable])
    east = np.radians(catalog.longitudes[usable]) * np.cos(north).min()
    places = pd.DataFrame({"row": north, "column": east}) * geo.EARTH_RADIUS // metres
    cells = {cell: usable[inside] for cell, inside in places.groupby(["row", "column"]).indices.items()}
    best = 0.0
    for (row, column), own in cells.items():
        touching = product((row - 1, row, row + 1), (column - 1, column, column + 1))
        block = np.concatenate([cells[cell] for cell in touching if cell in cells])
        best = max(best, _run(satisfied, slots, catalog, metres, own, block))
    return best


def _run(satisfied: Mask, slots: Mask, catalog: Catalog, metres: float, options: NDArray, block: NDArray) -> float:
    waiting, empty = np.ones(len(satisfied), dtype=bool), np.ones(len(slots), dtype=bool)
    latitudes, longitudes = catalog.latitudes, catalog.longitudes
    for _ in slots:
        options = options[slots[:, options][empty].any(axis=0)]
        if not options.size:
            return 0.0
        venue = options[np.count_nonzero(satisfied[:, options][waiting], axis=0).argmax()]
        empty[(empty & slots[:, venue]).argmax()] = False
        waiting[satisfied[:, venue]] = False
        apart = geo.metres(latitudes[venue], longitudes[venue], latitudes[block], longitudes[block])
        options = block = block[(apart <= metres) & (block != venue)]
    return 1 - waiting.mean()
