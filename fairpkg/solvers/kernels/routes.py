"""Branch and bound for the fewest flaws and then the highest value, in slices, so that Python can watch the clock.

The problem's venues are *options*: a real venue in one role. A *timed* search adds stops in visiting order, and so
knows when each is reached. Otherwise it meets each set of options once, and takes each to be reached at its best time.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg.jit import kernel, step
from fairpkg.solvers.kernels.bounds import Node, ceiling
from fairpkg.solvers.kernels.flaws import Costs, Timetable, arrival, joining
from fairpkg.solvers.kernels.slots import open_categories
from fairpkg.solvers.kernels.state import Floats, Grid, Ints, Problem, Run
from fairpkg.solvers.kernels.steps import add, keep_near, rate, value_of

ANCHOR, DEPTH, WIDTH, WAS_CUT, FLAWS = range(5)


class Tree(NamedTuple):
    """A search that can be resumed. Options are sorted by their `excess`, and then by their falling `worths`."""

    venues: Ints
    roles: Ints
    cells: Ints
    excess: Ints  # flaws above the least of their role
    worths: Floats  # the most that each adds to the value
    floor: int  # the flaws of a package with no excess
    is_timed: bool
    turns: Ints  # roles that must follow each other
    shares: Floats  # [depth, j]: the rewards that make gains upper bounds
    margin: float  # the least gain in value that counts
    state: Ints  # the next first stop, the depth, the most branches a node, whether one had more, the flaws to beat
    value: Floats  # one number: the value that a package with just those flaws must reach
    best: Ints
    # By depth: the branch that is being searched.
    stops: Ints
    spent: Ints  # flaws so far
    clocks: Ints
    branches: Ints  # how many have been tried
    sizes: Ints
    pools: Ints  # [depth, index]: the options that may still join
    # By depth and option.
    hopes: Ints  # the least flaws that it adds, as any later stop
    prices: Ints  # the flaws that it adds as the next stop
    gains: Floats
    tried: NDArray[np.bool_]
    # Scratch space.
    rated: Floats
    leaders: Ints  # [role, place]: the best options for its open slots
    counts: Ints  # [role, 2]: its open slots, and its options


@kernel
def search_routes(
    problem: Problem, grid: Grid, run: Run, node: Node, costs: Costs, times: Timetable, tree: Tree, budget: int
) -> bool:
    """Look at about `budget` options, and return whether the search is over."""
    state, depth = tree.state, tree.state[DEPTH]
    while budget > 0:
        budget -= tree.sizes[depth] + len(problem.weights) + 1
        if depth == 0:
            option = state[ANCHOR]
            if option == len(tree.venues) or not _may_start(problem, tree, option):
                return True
            state[ANCHOR] += 1
            if not _due_roles(problem, run, tree, 0) >> tree.roles[option] & 1:
                continue
        else:
            option = _next_option(problem, run, node, tree, depth)
            if option < 0:
                depth -= 1
                continue
        _visit(problem, run, costs, times, tree, depth, option)
        if depth + 1 < problem.k:
            budget -= _fill_pool(problem, grid, run, costs, times, tree, depth + 1)
            depth += 1
        elif _beats(tree, tree.spent[problem.k], value_of(problem, run, problem.k)):
            state[FLAWS], tree.value[0] = tree.spent[problem.k], value_of(problem, run, problem.k) + tree.margin
            for place in range(problem.k):
                tree.best[place] = run.chosen[place]
    state[DEPTH] = depth
    return False


@step
def _beats(tree: Tree, flaws: int, value: float) -> bool:
    return flaws < tree.state[FLAWS] or (flaws == tree.state[FLAWS] and value >= tree.value[0])


@step
def _may_start(problem: Problem, tree: Tree, option: int) -> bool:
    """Whether a better package may start with this option or a later one. Untimed, it holds no earlier one."""
    if tree.is_timed:
        return _beats(tree, tree.floor + tree.excess[option], math.inf)
    return _beats(tree, tree.floor + problem.k * tree.excess[option], problem.k * tree.worths[option])


@step
def _due_roles(problem: Problem, run: Run, tree: Tree, depth: int) -> int:
    """The bits of the roles that the next stop may fill."""
    waiting, taken = 0, 0
    for turn in range(len(tree.turns)):
        waiting |= 1 << tree.turns[turn]
    for place in range(depth):
        taken += waiting >> run.slots[place] & 1
    if taken < len(tree.turns):
        waiting &= ~(1 << tree.turns[taken])
    return open_categories(problem, run, depth) & ~waiting


@step
def _visit(problem: Problem, run: Run, costs: Costs, times: Timetable, tree: Tree, depth: int, option: int) -> None:
    venue, role = tree.venues[option], tree.roles[option]
    line = times.lines[role, venue]
    doubt = times.least_doubts[line, 0]
    if tree.is_timed:
        minute = arrival(times, tree.stops, depth, venue, line, tree.clocks[depth])
        doubt, tree.clocks[depth + 1] = times.doubts[line, minute], minute + times.stays[line, minute]
    tree.spent[depth + 1] = tree.spent[depth] + joining(costs, tree.stops, depth, venue, role) + costs.doubts[doubt]
    tree.stops[depth] = venue
    add(problem, run, depth, option)


@step
def _fill_pool(problem: Problem, grid: Grid, run: Run, costs: Costs, times: Timetable, tree: Tree, depth: int) -> int:
    """Pool and rate what may join the stops so far, and return how many options were looked at."""
    last, opened, pool, near = run.chosen[depth - 1], open_categories(problem, run, depth), tree.pools[depth], 0
    if depth == 1:
        for strip in range(grid.blocks.shape[1]):
            first, stop = grid.blocks[tree.cells[last], strip, 0], grid.blocks[tree.cells[last], strip, 1]
            near = keep_near(problem, last, opened, grid.venues[first:stop], pool, near)
    else:
        near = keep_near(problem, last, opened, tree.pools[depth - 1, : tree.sizes[depth - 1]], pool, near)
    clock, size = min(tree.clocks[depth], times.stays.shape[1] - 1), 0
    for index in range(near):
        option = pool[index]
        venue, role = tree.venues[option], tree.roles[option]
        is_met_before = option < last if depth == 1 else tree.tried[depth - 1, option]
        if venue == tree.venues[last] or (is_met_before and not tree.is_timed):
            continue
        line, flaws = times.lines[role, venue], joining(costs, tree.stops, depth, venue, role)
        hope = price = flaws + costs.doubts[times.least_doubts[line, clock]]
        if tree.is_timed:
            price = flaws + costs.doubts[times.doubts[line, arrival(times, tree.stops, depth, venue, line, clock)]]
        tree.hopes[depth, option] = price if depth + 1 == problem.k else hope
        tree.prices[depth, option], tree.tried[depth, option] = price, False
        pool[size] = option
        size += 1
    rate(problem, run, depth, tree.shares[depth], pool[:size], tree.rated)
    for index in range(size):
        tree.gains[depth, pool[index]] = tree.rated[index]
    tree.sizes[depth], tree.branches[depth] = size, 0
    return near


@step
def _next_option(problem: Problem, run: Run, node: Node, tree: Tree, depth: int) -> int:
    """The most promising option that is yet to be tried, or -1 if none can help. The hopeless leave the pool."""
    pool, hopes, gains, tried = tree.pools[depth], tree.hopes[depth], tree.gains[depth], tree.tried[depth]
    if not _find_leaders(problem, run, tree, depth):
        return -1
    flaws, value = tree.spent[depth], value_of(problem, run, depth)
    at_most = value
    for role in range(len(problem.quotas)):
        tree.counts[role, 1] = 0
        for place in range(tree.counts[role, 0]):
            flaws += hopes[tree.leaders[role, place]]
            at_most += gains[tree.leaders[role, place]]
    if not _beats(tree, flaws, at_most):
        return -1

    size = 0
    for index in range(tree.sizes[depth]):
        option = pool[index]
        role = tree.roles[option]
        rival = tree.leaders[role, tree.counts[role, 0] - 1]
        is_open = tree.is_timed or not tried[option]
        if is_open and _beats(tree, flaws - hopes[rival] + hopes[option], at_most - gains[rival] + gains[option]):
            pool[size] = option
            size += 1
            tree.counts[role, 1] += 1
    tree.sizes[depth] = size
    if not _beats(tree, flaws, value + ceiling(problem, run, node, depth, pool[:size])):
        return -1

    # Favourites and scarce roles go first, as they are what may not fit together.
    due, choice, least = _due_roles(problem, run, tree, depth), -1, (0, 0.0, 0)
    for index in range(size):
        option = pool[index]
        role, price = tree.roles[option], tree.prices[depth, option]
        if tried[option] or not due >> role & 1:
            continue
        rival = tree.leaders[role, tree.counts[role, 0] - 1]
        key = (price - hopes[tree.leaders[role, 0]], -gains[option], tree.counts[role, 1])
        if (choice < 0 or key < least) and _beats(tree, flaws - hopes[rival] + price, at_most):
            choice, least = option, key
    if choice >= 0 and tree.branches[depth] == tree.state[WIDTH]:
        tree.state[WAS_CUT] = True
        return -1
    if choice >= 0:
        tried[choice] = True
        tree.branches[depth] += 1
    return choice


@step
def _find_leaders(problem: Problem, run: Run, tree: Tree, depth: int) -> bool:
    """Rank each role's best options, as many as it has open slots. False if a role has too few."""
    hopes, gains, counts = tree.hopes[depth], tree.gains[depth], tree.counts
    for role in range(len(problem.quotas)):
        counts[role, 0], counts[role, 1] = problem.quotas[role], 0
    for place in range(depth):
        counts[run.slots[place], 0] -= 1
    for index in range(tree.sizes[depth]):
        option = tree.pools[depth, index]
        if tree.tried[depth, option] and not tree.is_timed:
            continue
        role = tree.roles[option]
        place = min(counts[role, 1], counts[role, 0])
        while place:
            ahead = tree.leaders[role, place - 1]
            if (hopes[ahead], -gains[ahead]) <= (hopes[option], -gains[option]):
                break
            tree.leaders[role, place] = ahead
            place -= 1
        tree.leaders[role, place] = option
        counts[role, 1] += 1
    is_enough = True
    for role in range(len(problem.quotas)):
        is_enough &= counts[role, 1] >= counts[role, 0]
    return is_enough
