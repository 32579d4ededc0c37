"""Whether a partial package can still reach the target, and which venue to try next."""

from typing import NamedTuple

import numpy as np

from fairpkg.jit import step
from fairpkg.solvers.kernels.slots import open_categories, seat
from fairpkg.solvers.kernels.state import Floats, Ints, Problem, Run
from fairpkg.solvers.kernels.steps import best_of, value_of


class Node(NamedTuple):
    """Scratch space for a survey of one pool."""

    options: Ints  # for each member, the pooled venues that might satisfy them
    top_chances: Floats  # for each member, the best of those chances
    hopes: Floats  # for each member, the most that they can still add
    tally: Floats


def new_node(problem: Problem) -> Node:
    members = len(problem.weights)
    return Node(np.zeros(members, dtype=np.int64), np.zeros(members), np.zeros(members), np.zeros(problem.m + 1))


@step
def next_branch(
    problem: Problem,
    run: Run,
    node: Node,
    depth: int,
    pool: Ints,
    gains: Floats,
    size: int,
    target: float,
    grants: Floats,
) -> tuple[int, int]:
    """The index of the venue to try, or -1 if none can help; and the pool's size once the hopeless have left."""
    left, missing = problem.k - depth, target - value_of(problem, run, depth)
    to_gain = missing
    for member in range(len(problem.weights)):
        for hits in range(problem.m):
            to_gain -= problem.weights[member] * run.tallies[depth, member, hits] * grants[hits]
    # Slots form a matroid, so filling them greedily gives the highest sum of gains, or shows that it cannot be done.
    total = 0.0
    for place in range(left):
        opened = open_categories(problem, run, depth + place)
        best = best_of(problem, opened, pool[place:size], gains[place:size])
        if best < 0:
            return -1, size
        swap(pool, gains, place, place + best)
        seat(problem, run, depth + place, pool[place])
        total += gains[place]
        if total + (left - 1 - place) * gains[place] < to_gain:
            return -1, size
    if left == 1:
        return 0, size
    least, kept = to_gain - total + gains[left - 1], left
    for index in range(left, size):
        pool[kept], gains[kept] = pool[index], gains[index]
        kept += gains[index] >= least
    slack = ceiling(problem, run, node, depth, pool[:kept]) - missing
    if slack < 0:
        return -1, kept
    return _scarcest(problem, run, node, depth, pool[:kept], gains, to_gain / left, slack), kept


@step
def swap(pool: Ints, gains: Floats, one: int, other: int) -> None:
    pool[one], pool[other] = pool[other], pool[one]
    gains[one], gains[other] = gains[other], gains[one]


@step
def ceiling(problem: Problem, run: Run, node: Node, depth: int, pool: Ints) -> float:
    """The most that could be added if every member had all the remaining slots to themselves."""
    left, top_bonus = problem.k - depth, -np.inf
    for member in range(len(problem.weights)):
        node.options[member], node.top_chances[member] = 0, 0.0
    for index in range(len(pool)):
        venue = pool[index]
        top_bonus = max(top_bonus, problem.bonus[venue])
        for entry in range(problem.starts[venue], problem.starts[venue + 1]):
            member = problem.members[entry]
            node.options[member] += 1
            node.top_chances[member] = max(node.top_chances[member], problem.chances[entry])
    most = left * top_bonus
    for member in range(len(problem.weights)):
        for hits in range(problem.m):
            node.tally[hits] = run.tallies[depth, member, hits]
        node.tally[problem.m] = 0.0
        for _ in range(min(left, node.options[member])):
            for hits in range(problem.m - 1, -1, -1):
                moved = node.tally[hits] * node.top_chances[member]
                node.tally[hits] -= moved
                node.tally[hits + 1] += moved
        node.hopes[member] = problem.weights[member] * node.tally[problem.m]
        most += node.hopes[member]
    return most


@step
def _scarcest(
    problem: Problem, run: Run, node: Node, depth: int, pool: Ints, gains: Floats, fair_share: float, slack: float
) -> int:
    """The best venue of the smallest set that a better package must draw on, as that set runs out soonest.

    The sets are: venues that gain their share of what is missing, those of a category that is short of venues,
    and those that may satisfy a member who cannot be spared.
    """
    fewest, choice = 0, 0
    for index in range(len(pool)):
        fewest += gains[index] >= fair_share
    for category in range(len(problem.quotas)):
        chosen, options = 0, 0
        for place in range(depth):
            chosen += problem.fits[run.chosen[place]] >> category & 1
        if chosen < problem.quotas[category]:
            for index in range(len(pool)):
                options += problem.fits[pool[index]] >> category & 1
            if options < fewest:
                fewest, choice = options, best_of(problem, 1 << category, pool, gains)
    needed = -1
    for member in range(len(problem.weights)):
        if node.hopes[member] > slack and node.options[member] < fewest:
            fewest, needed = node.options[member], member
    if needed < 0:
        return choice
    choice = -1
    for index in range(len(pool)):
        if choice < 0 or gains[index] > gains[choice]:
            for entry in range(problem.starts[pool[index]], problem.starts[pool[index] + 1]):
                if problem.members[entry] == needed:
                    choice = index
    return choice
