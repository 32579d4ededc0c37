"""Branch and bound for the fewest flaws and then the highest value, in slices, so that Python can watch the clock.

An *option* is a venue in one role. A *timed* search adds stops in visiting order, and so knows when each is reached.
Otherwise it meets each set of options once, and takes each to be reached at its best time.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg.jit import kernel, step
from fairpkg.solvers.kernels.bounds import Node, ceiling
from fairpkg.solvers.kernels.flaws import Costs, Timetable, arrival, joining
from fairpkg.solvers.kernels.state import Floats, Grid, Ints, Problem, Run
from fairpkg.solvers.kernels.steps import keep_near, rate, tally, value_of

Options = NDArray[np.void]

# `hope` is the least flaws that it adds as any later stop, and `price` those as the next. `gain` bounds its value.
OPTION = np.dtype([("venue", "i8"), ("role", "i8"), ("hope", "i8"), ("price", "i8"), ("gain", "f8"), ("tried", "i8")])

# A tree's state: the next anchor, the depth, the most branches a node, whether one had more, and the flaws to beat.
ANCHOR, DEPTH, WIDTH, WAS_CUT, FLAWS = range(5)


class Tree(NamedTuple):
    """A search that can be resumed.

    `anchors` are the first stops to try, by rising `hope` and then falling `gain`. Their `hope` is the excess over the
    least of their role, and a package with no excess has `floor` flaws.
    """

    anchors: Options
    floor: int
    cells: Ints  # each venue's
    is_timed: bool
    turns: Ints  # roles that must follow each other
    shares: Floats  # [depth, j]: the rewards that make gains upper bounds
    margin: float  # the least gain in value that counts
    state: Ints
    value: Floats  # one number: the value that a package with just the flaws to beat must reach
    best: Ints  # [2, place]: its venues, and their roles
    retired: NDArray[np.bool_]  # [role, venue]: anchors whose packages have all been seen
    # By depth: the branch that is being searched.
    spent: Ints  # flaws so far
    clocks: Ints
    branches: Ints  # how many have been tried
    sizes: Ints
    pools: Options  # [depth, index]: those that may still join
    # Scratch space.
    venues: Ints
    rated: Floats
    leaders: Options  # [role, place]: the best options for its open slots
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
            if state[ANCHOR] == len(tree.anchors) or not _may_start(problem, tree, tree.anchors[state[ANCHOR]]):
                return True
            option = tree.anchors[state[ANCHOR]]
            state[ANCHOR] += 1
            if not _due_roles(problem, run, tree, 0) >> option["role"] & 1:
                continue
            tree.retired[option["role"], option["venue"]] = not tree.is_timed
        else:
            index = _next_option(problem, run, node, tree, depth)
            if index < 0:
                depth -= 1
                continue
            option = tree.pools[depth, index]
        _visit(problem, run, costs, times, tree, depth, option["venue"], option["role"])
        if depth + 1 < problem.k:
            depth += 1
            budget -= _fill_pool(problem, grid, run, tree, depth)
            _rate_pool(problem, run, costs, times, tree, depth)
        elif _beats(tree, tree.spent[problem.k], value_of(problem, run, problem.k)):
            state[FLAWS], tree.value[0] = tree.spent[problem.k], value_of(problem, run, problem.k) + tree.margin
            for place in range(problem.k):
                tree.best[0, place], tree.best[1, place] = run.chosen[place], run.slots[place]
    state[DEPTH] = depth
    return False


@step
def _beats(tree: Tree, flaws: int, value: float) -> bool:
    return flaws < tree.state[FLAWS] or (flaws == tree.state[FLAWS] and value >= tree.value[0])


@step
def _may_start(problem: Problem, tree: Tree, anchor: np.void) -> bool:
    """Whether a better package may start with this anchor or a later one. Untimed, it holds no earlier one."""
    if tree.is_timed:
        return _beats(tree, tree.floor + anchor["hope"], math.inf)
    return _beats(tree, tree.floor + problem.k * anchor["hope"], problem.k * anchor["gain"])


@step
def _open_roles(problem: Problem, run: Run, tree: Tree, depth: int) -> int:
    """The bits of the roles that have open slots, whose numbers go in `tree.counts`."""
    opened = 0
    for role in range(len(problem.quotas)):
        tree.counts[role, 0] = problem.quotas[role]
        for place in range(depth):
            tree.counts[role, 0] -= run.slots[place] == role
        opened |= (tree.counts[role, 0] > 0) << role
    return opened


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
    return _open_roles(problem, run, tree, depth) & ~waiting


@step
def _visit(
    problem: Problem, run: Run, costs: Costs, times: Timetable, tree: Tree, depth: int, venue: int, role: int
) -> None:
    line = times.lines[role, venue]
    doubt = times.least_doubts[line, 0]
    if tree.is_timed:
        minute = arrival(times, run.chosen, depth, venue, line, tree.clocks[depth])
        doubt, tree.clocks[depth + 1] = times.doubts[line, minute], minute + times.stays[line, minute]
    tree.spent[depth + 1] = tree.spent[depth] + joining(costs, run.chosen, depth, venue, role) + costs.doubts[doubt]
    run.chosen[depth], run.slots[depth] = venue, role
    tally(problem, run, depth, venue)


@step
def _fill_pool(problem: Problem, grid: Grid, run: Run, tree: Tree, depth: int) -> int:
    """Pool the options that may join the stops so far, and return how many venues were looked at."""
    last, opened, pool = run.chosen[depth - 1], _open_roles(problem, run, tree, depth), tree.pools[depth]
    venues, size, near = tree.venues, 0, 0
    if depth == 1:
        for strip in range(grid.blocks.shape[1]):
            first, stop = grid.blocks[tree.cells[last], strip, 0], grid.blocks[tree.cells[last], strip, 1]
            near = keep_near(problem, last, opened, grid.venues[first:stop], venues, near)
        for index in range(near):
            for role in range(len(problem.quotas)):
                if (problem.fits[venues[index]] & opened) >> role & 1 and not tree.retired[role, venues[index]]:
                    pool[size]["venue"], pool[size]["role"] = venues[index], role
                    size += 1
    else:
        above = tree.pools[depth - 1, : tree.sizes[depth - 1]]
        for index in range(len(above)):
            venues[index] = above[index]["venue"]
        near, matched = keep_near(problem, last, opened, venues[: len(above)], venues, 0), 0
        for index in range(len(above)):
            option = above[index]
            if matched < near and venues[matched] == option["venue"]:
                matched += 1
                if opened >> option["role"] & 1 and (tree.is_timed or not option["tried"]):
                    pool[size] = option
                    size += 1
    tree.sizes[depth], tree.branches[depth] = size, 0
    return near


@step
def _rate_pool(problem: Problem, run: Run, costs: Costs, times: Timetable, tree: Tree, depth: int) -> None:
    pool, clock = tree.pools[depth, : tree.sizes[depth]], min(tree.clocks[depth], times.stays.shape[1] - 1)
    for index in range(len(pool)):
        tree.venues[index] = pool[index]["venue"]
    rate(problem, run, depth, tree.shares[depth], tree.venues[: len(pool)], tree.rated)
    for index in range(len(pool)):
        option = pool[index]
        venue, role = option["venue"], option["role"]
        line, flaws = times.lines[role, venue], joining(costs, run.chosen, depth, venue, role)
        hope = price = flaws + costs.doubts[times.least_doubts[line, clock]]
        if tree.is_timed:
            price = flaws + costs.doubts[times.doubts[line, arrival(times, run.chosen, depth, venue, line, clock)]]
        option["hope"], option["price"] = price if depth + 1 == problem.k else hope, price
        option["gain"], option["tried"] = tree.rated[index], False


@step
def _next_option(problem: Problem, run: Run, node: Node, tree: Tree, depth: int) -> int:
    """The index of the most promising option that is yet to be tried, or -1. The hopeless leave the pool."""
    pool, due = tree.pools[depth], _due_roles(problem, run, tree, depth)
    if not _find_leaders(tree, pool[: tree.sizes[depth]]):
        return -1
    flaws, value = tree.spent[depth], value_of(problem, run, depth)
    at_most = value
    for role in range(len(problem.quotas)):
        tree.counts[role, 1] = 0
        for place in range(tree.counts[role, 0]):
            flaws += tree.leaders[role, place]["hope"]
            at_most += tree.leaders[role, place]["gain"]
    if not _beats(tree, flaws, at_most):
        return -1

    size = 0
    for index in range(tree.sizes[depth]):
        option = pool[index]
        rival = tree.leaders[option["role"], tree.counts[option["role"], 0] - 1]
        is_hopeful = _beats(tree, flaws - rival["hope"] + option["hope"], at_most - rival["gain"] + option["gain"])
        if is_hopeful and (tree.is_timed or not option["tried"]):
            tree.counts[option["role"], 1] += 1
            tree.venues[size] = option["venue"]
            pool[size] = option
            size += 1
    tree.sizes[depth] = size
    if not _beats(tree, flaws, value + ceiling(problem, run, node, depth, tree.venues[:size])):
        return -1

    # Favourites and scarce roles go first, as they are what may not fit together.
    choice, least = -1, (0, 0.0, 0)
    for index in range(size):
        option = pool[index]
        role = option["role"]
        if not option["tried"] and due >> role & 1:
            rival = tree.leaders[role, tree.counts[role, 0] - 1]
            key = (option["price"] - tree.leaders[role, 0]["hope"], -option["gain"], tree.counts[role, 1])
            if (choice < 0 or key < least) and _beats(tree, flaws - rival["hope"] + option["price"], at_most):
                choice, least = index, key
    if choice >= 0 and tree.branches[depth] == tree.state[WIDTH]:
        tree.state[WAS_CUT] = True
        return -1
    if choice >= 0:
        pool[choice]["tried"] = True
        tree.branches[depth] += 1
    return choice


@step
def _find_leaders(tree: Tree, pool: Options) -> bool:
    """Rank each role's best options, as many as it has open slots. False if a role has too few."""
    counts, is_enough = tree.counts, True
    for role in range(len(counts)):
        counts[role, 1] = 0
    for index in range(len(pool)):
        option = pool[index]
        if option["tried"] and not tree.is_timed:
            continue
        role = option["role"]
        place = min(counts[role, 1], counts[role, 0])
        while place:
            ahead = tree.leaders[role, place - 1]
            if (ahead["hope"], -ahead["gain"]) <= (option["hope"], -option["gain"]):
                break
            tree.leaders[role, place] = ahead
            place -= 1
        if place < counts[role, 0]:
            tree.leaders[role, place] = option
        counts[role, 1] += 1
    for role in range(len(counts)):
        is_enough &= counts[role, 1] >= counts[role, 0]
    return is_enough
