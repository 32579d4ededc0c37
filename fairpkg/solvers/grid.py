"""Square cells over the globe, so that a venue's neighbours are found without looking at every venue."""

import math

import numpy as np

from fairpkg.geo import EARTH_RADIUS
from fairpkg.solvers.kernels.state import Floats, Grid, Ints

# A cell may always be larger than asked. This floor keeps cell numbers within 64 bits, and the slack absorbs rounding.
SMALLEST_SIDE = 0.1
SIDE_SLACK = 1e-6


def one_cell(venues: Ints) -> Grid:
    starts = np.array([0, len(venues)], dtype=np.int64)
    return Grid(venues, starts, starts.reshape(1, 1, 2))


def square_cells(venues: Ints, latitudes: Floats, longitudes: Floats, side: float) -> Grid:
    """Cells at least `side` metres across, so that what lies within `side` of a venue is in its 3 × 3 block."""
    if not len(venues) or side >= math.pi * EARTH_RADIUS:
        return one_cell(venues)
    height = (max(side, SMALLEST_SIDE) + SIDE_SLACK) / EARTH_RADIUS
    columns = _columns_round_the_globe(height, float(np.abs(latitudes).max()))
    row = ((latitudes + 90) / math.degrees(height)).astype(np.int64)
    column = np.minimum(((longitudes + 180) * (columns / 360)).astype(np.int64), columns - 1)
    # An empty row at each end keeps a block from running into the next column.
    row -= row.min() - 1
    rows = int(row.max()) + 2
    keys = column * rows + row
    # A city's keys fit in 16 bits, which NumPy sorts in linear time.
    offsets = keys - keys.min()
    order = np.argsort(offsets.astype(np.min_scalar_type(offsets.max())), kind="stable")
    keys = keys[order]
    starts = np.concatenate(([0], np.flatnonzero(keys[1:] != keys[:-1]) + 1, [len(keys)]))
    cells = keys[starts[:-1]]
    # Each column of a block is one range of keys. Columns wrap at the 180th meridian.
    middles = (cells + rows * np.arange(-1, min(columns, 3) - 1)[:, None]) % (columns * rows)
    blocks = starts[np.searchsorted(cells, (middles - 1, middles + 2))]
    return Grid(venues[order], starts, np.ascontiguousarray(blocks.T))


def walled(grid: Grid) -> Grid:
    """The same cells, where a run never leaves its own."""
    return grid._replace(blocks=np.column_stack((grid.starts[:-1], grid.starts[1:])).reshape(-1, 1, 2))


def block(grid: Grid, cell: int) -> Ints:
    """The venues in a cell and around it."""
    return np.concatenate([grid.venues[start:stop] for start, stop in grid.blocks[cell]])


def largest_block(grid: Grid) -> int:
    return int((grid.blocks[:, :, 1] - grid.blocks[:, :, 0]).sum(axis=1).max())


def cell_numbers(grid: Grid, venues: int) -> Ints:
    """Each venue's cell, or 0 for one that is not in the grid."""
    cells = np.zeros(venues, dtype=np.int64)
    cells[grid.venues] = np.repeat(np.arange(len(grid.blocks)), np.diff(grid.starts))
    return cells


def _columns_round_the_globe(height: float, furthest_latitude: float) -> int:
    """As many as fit where the meridians are closest. At a pole that is one."""
    half_chord, radius = math.sin(height / 2), math.cos(math.radians(furthest_latitude))
    return int(math.pi / math.asin(half_chord / radius)) if half_chord < radius else 1
