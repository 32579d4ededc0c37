"""What a stop costs in flaws, given the stops before it and the clock.

Flaws are whole numbers in which each rule has a digit of its own, so their sums compare strictly.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg.jit import kernel, step
from fairpkg.solvers.kernels.state import Floats, Ints


class Timetable(NamedTuple):
    """What comes of reaching a venue at each minute after the start. Venues with the same hours share a *line*."""

    lines: Ints  # [role, venue]
    stays: NDArray[np.int16]  # [line, minute]: how long the group stays
    doubts: NDArray[np.int8]  # [line, minute]: 0 for none, and higher for worse
    least_doubts: NDArray[np.int8]  # [line, minute]: the least from then on
    nights: Ints  # [line]: the minute that the group waits for, if that is within `longest_wait`
    longest_wait: int
    points: Floats  # [venue, 3] on the unit sphere
    pace: float  # minutes on foot for each radian, which estimates the walks that are not measured
    measured: Ints  # [venue]: its place in `walks`, or 0
    walks: Ints  # [place, place]: minutes on foot, or -1


class Costs(NamedTuple):
    flaws: Ints  # [role, venue]: those that depend on nothing else
    doubts: Ints  # what each of the timetable's doubts costs
    chains: Ints  # [venue]
    second_branch: int
    shown: NDArray[np.bool_]  # [package, venue]: sharing more than `most_shared` stops with one costs `barred`
    most_shared: int
    barred: int


@kernel
def route_flaws(costs: Costs, times: Timetable, routes: Ints, roles: Ints, totals: Ints) -> None:
    """Write the flaws of each row of `routes`, whose stops fill these roles in this order, to `totals`."""
    for row in range(len(routes)):
        stops, total, clock = routes[row], 0, 0
        for depth in range(len(roles)):
            line = times.lines[roles[depth], stops[depth]]
            minute = arrival(times, stops, depth, stops[depth], line, clock)
            total += joining(costs, stops, depth, stops[depth], roles[depth]) + costs.doubts[times.doubts[line, minute]]
            clock = minute + times.stays[line, minute]
        totals[row] = total


@step
def joining(costs: Costs, stops: Ints, depth: int, venue: int, role: int) -> int:
    """The flaws that a venue adds to `stops[:depth]`, whatever the time."""
    is_branch = is_shown = False
    for place in range(depth):
        is_branch |= costs.chains[stops[place]] == costs.chains[venue]
    for package in range(len(costs.shown)):
        if costs.shown[package, venue]:
            shared = 1
            for place in range(depth):
                shared += costs.shown[package, stops[place]]
            is_shown |= shared > costs.most_shared
    return costs.flaws[role, venue] + costs.second_branch * is_branch + costs.barred * is_shown


@step
def arrival(times: Timetable, stops: Ints, depth: int, venue: int, line: int, clock: int) -> int:
    """The minute at which a group that leaves `stops[depth - 1]` at `clock` reaches a venue."""
    last = times.stays.shape[1] - 1
    if depth == 0 or last == 0:
        return 0
    origin, points = stops[depth - 1], times.points
    walk = times.walks[times.measured[origin], times.measured[venue]]
    if walk < 0:
        chord = 0.0
        for axis in range(3):
            chord += (points[origin, axis] - points[venue, axis]) ** 2
        walk = math.ceil(times.pace * 2 * math.asin(min(1.0, math.sqrt(chord) / 2)))
    minute = clock + walk
    if minute < times.nights[line] <= minute + times.longest_wait:
        minute = times.nights[line]
    return min(minute, last)
