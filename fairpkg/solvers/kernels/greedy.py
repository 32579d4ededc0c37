"""One greedy run from each cell of a grid."""

import math

from fairpkg.jit import kernel, step
from fairpkg.solvers.kernels.slots import open_categories
from fairpkg.solvers.kernels.state import Floats, Grid, Ints, Problem, Run
from fairpkg.solvers.kernels.steps import add, best_of, keep_near, rate, value_of


@kernel
def run_cells(
    problem: Problem,
    grid: Grid,
    run: Run,
    rewards: Floats,
    totals: Floats,
    pool: Ints,
    gains: Floats,
    packages: Ints,
    values: Floats,
) -> int:
    """Write the completed runs to `packages` and `values`, and return how many there are.

    `totals`, unless empty, is the running sum of the most that each of the grid's venues can add. A run is then
    left out if all its block together is worth less than the best so far.
    """
    pinned, completed = len(problem.pins), 0
    best_value = -math.inf
    unmet = (1 << len(problem.quotas)) - 1
    for depth in range(pinned):
        add(problem, run, depth, problem.pins[depth])
        unmet &= ~problem.fits[problem.pins[depth]]
    for cell in range(len(grid.blocks)):
        if len(totals) and value_of(problem, run, pinned) + _block_worth(grid, cell, totals) < best_value:
            continue
        if not _block_offers(problem, grid, cell, unmet):
            continue
        choice = grid.venues[grid.starts[cell] : grid.starts[cell + 1]]
        depth = pinned
        opened = open_categories(problem, run, depth)
        while depth < problem.k:
            rate(problem, run, depth, rewards, choice, gains)
            best = best_of(problem, opened, choice, gains)
            if best < 0:
                break
            venue = choice[best]
            add(problem, run, depth, venue)
            depth += 1
            opened = open_categories(problem, run, depth)
            size = 0
            if opened and depth == pinned + 1:
                for strip in range(grid.blocks.shape[1]):
                    block = grid.venues[grid.blocks[cell, strip, 0] : grid.blocks[cell, strip, 1]]
                    size = keep_near(problem, venue, opened, block, pool, size)
            elif opened:
                # What is near every chosen venue lies in cells next to them all, so the block shrinks by itself.
                size = keep_near(problem, venue, opened, choice, pool, size)
            choice = pool[:size]
        if depth == problem.k:
            for place in range(depth):
                packages[completed, place] = run.chosen[place]
            values[completed] = value_of(problem, run, depth)
            best_value = max(best_value, values[completed])
            completed += 1
    return completed


@step
def _block_worth(grid: Grid, cell: int, totals: Floats) -> float:
    worth = 1e-9 * totals[-1]  # allows for rounding
    for strip in range(grid.blocks.shape[1]):
        worth += totals[grid.blocks[cell, strip, 1]] - totals[grid.blocks[cell, strip, 0]]
    return worth


@step
def _block_offers(problem: Problem, grid: Grid, cell: int, categories: int) -> bool:
    """Whether a cell's block has a venue of each of some categories. Most of a city's outskirts do not."""
    for strip in range(grid.blocks.shape[1]):
        for index in range(grid.blocks[cell, strip, 0], grid.blocks[cell, strip, 1]):
            categories &= ~problem.fits[grid.venues[index]]
            if not categories:
                return True
    return not categories
