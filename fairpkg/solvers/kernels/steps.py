"""The moves that the greedy runs and the exact search share."""

import math

from fairpkg.distance import BATCH, Reach
from fairpkg.jit import kernel, step
from fairpkg.solvers.kernels.slots import seat
from fairpkg.solvers.kernels.state import Floats, Ints, Problem, Run


@step
def add(problem: Problem, run: Run, depth: int, venue: int) -> None:
    seat(problem, run, depth, venue)
    tally(problem, run, depth, venue)


@step
def tally(problem: Problem, run: Run, depth: int, venue: int) -> None:
    """Count a venue's members, leaving the tallies of lower depths as they were."""
    before, after = run.tallies[depth], run.tallies[depth + 1]
    for member in range(len(problem.weights)):
        for hits in range(problem.m + 1):
            after[member, hits] = before[member, hits]
    for entry in range(problem.starts[venue], problem.starts[venue + 1]):
        member = problem.members[entry]
        for hits in range(problem.m):
            moved = before[member, hits] * problem.chances[entry]
            after[member, hits] -= moved
            after[member, hits + 1] += moved


@step
def value_of(problem: Problem, run: Run, depth: int) -> float:
    value = 0.0
    for member in range(len(problem.weights)):
        value += problem.weights[member] * run.tallies[depth, member, problem.m]
    for place in range(depth):
        value += problem.bonus[run.chosen[place]]
    return value


@step
def keep_near(problem: Problem, venue: int, opened: int, source: Ints, pool: Ints, size: int) -> int:
    """Append to `pool[:size]` those of `source` that may join a venue, and return the new size."""
    reach, old_size = problem.reach, size
    points = reach.points
    x, y, z = points[venue, 0], points[venue, 1], points[venue, 2]
    for index in range(len(source)):
        other, chord = source[index], 0.0
        if reach.chord < math.inf:
            chord = (points[other, 0] - x) ** 2 + (points[other, 1] - y) ** 2 + (points[other, 2] - z) ** 2
        # Writing first and counting after spares a branch that cannot be predicted.
        pool[size] = other
        size += (chord <= reach.chord) & (other != venue) & (problem.fits[other] & opened != 0)
    if len(reach.doors):
        in_line, size = size, old_size
        for index in range(old_size, in_line):
            other = pool[index]
            pool[size] = other
            if reach.doors[venue] >= 0 and reach.doors[other] >= 0:
                size += _walkable(reach, reach.doors[venue], reach.doors[other])
            else:
                chord = (points[other, 0] - x) ** 2 + (points[other, 1] - y) ** 2 + (points[other, 2] - z) ** 2
                size += chord <= reach.doorless_chord
    return size


@kernel
def keep_all_near(problem: Problem, stops: Ints, venues: Ints) -> int:
    """Move those of `venues` that may join all the stops to its front, and return how many they are."""
    size = len(venues)
    for stop in stops:
        size = keep_near(problem, stop, -1, venues[:size], venues, 0)
    return size


@step
def _walkable(reach: Reach, door: int, other: int) -> int:
    own, batch = door // BATCH, other // BATCH
    if batch < reach.windows[own, 0] or batch >= reach.windows[own, 1]:
        return 0
    return reach.bits[reach.blocks[reach.windows[own, 2] + batch], other % BATCH] >> door % BATCH & 1


@step
def rate(problem: Problem, run: Run, depth: int, rewards: Floats, pool: Ints, gains: Floats) -> None:
    """Fill in each pooled venue's gain, where a member's (j + 1)-th satisfying venue earns `rewards[j]`."""
    anyone_waits = False
    for member in range(len(problem.weights)):
        worth = 0.0
        for hits in range(problem.m):
            worth += run.tallies[depth, member, hits] * rewards[hits]
        run.worth[member] = worth * problem.weights[member]
        anyone_waits |= worth > 0
    for index in range(len(pool)):
        venue = pool[index]
        gain = problem.bonus[venue]
        if anyone_waits:
            for entry in range(problem.starts[venue], problem.starts[venue + 1]):
                gain += run.worth[problem.members[entry]] * problem.chances[entry]
        gains[index] = gain


@step
def best_of(problem: Problem, categories: int, pool: Ints, gains: Floats) -> int:
    """The index in the pool of the best venue in any of some categories, or -1."""
    best, top = -1, 0.0
    for index in range(len(pool)):
        if (best < 0 or gains[index] >= top) and problem.fits[pool[index]] & categories:  # noqa: SIM102
            if best < 0 or gains[index] > top or _wins_tie(problem.ties, pool[index], pool[best]):
                best, top = index, gains[index]
    return best


@step
def _wins_tie(ties: Floats, venue: int, other: int) -> bool:
    for key in range(len(ties)):
        if ties[key, venue] != ties[key, other]:
            return ties[key, venue] < ties[key, other]
    return False
