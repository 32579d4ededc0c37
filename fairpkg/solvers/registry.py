"""Every algorithm, by name."""

from collections.abc import Callable, Collection, Mapping
from types import MappingProxyType

from fairpkg.errors import InvalidInput
from fairpkg.solvers import baselines, exact, greedy
from fairpkg.solvers.feasibility import check_pins
from fairpkg.solvers.task import Found, Task

ALGORITHMS: Mapping[str, Callable[[Task], Found]] = MappingProxyType(
    {
        "greedy": greedy.greedy,
        "partition-greedy": greedy.partition_greedy,
        "grid-greedy": greedy.grid_greedy,
        "grid-optimal": exact.grid_optimal,
        "average": baselines.average,
        "least-misery": baselines.least_misery,
        "random": baselines.random,
    }
)


def solve(task: Task, algorithm: str, offered: Collection[str] = ALGORITHMS) -> Found:
    if algorithm not in offered:
        raise InvalidInput(f"Unknown algorithm {algorithm!r}. Use one of: {', '.join(offered)}.")
    check_pins(task)
    return ALGORITHMS[algorithm](task)
