"""Who fills which slot, and why a request cannot be met."""

import numpy as np

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput, NoPackage
from fairpkg.request import Request
from fairpkg.solvers.kernels.slots import open_categories, seat, seat_all
from fairpkg.solvers.kernels.state import Ints, Run, new_run
from fairpkg.solvers.task import Task, near_all


class _TooLarge(NoPackage, InvalidInput):
    """Asking for more venues than there are is bad input, and also proof that no package exists."""


def check_size(request: Request, venue_count: int) -> None:
    if request.k > venue_count:
        reason = f"Too few venues: the package needs {request.k}, but there are only {venue_count} to choose from."
        raise _TooLarge(reason, "too-few-venues")


def check_pins(task: Task) -> None:
    """Raise unless the included venues can share a package."""
    pins = task.problem.pins
    if not len(pins):
        return
    _seated(task, pins)
    for place, pin in enumerate(pins):
        if far := set(pins[:place]) - set(near_all(task.problem, pins[:place], pins[place : place + 1])):
            raise _pins_too_far_apart(task.catalog, task.request, task.rows[min(far)], task.rows[pin])


def check_supply(task: Task) -> None:
    """Raise if the slots cannot be filled even when distance is ignored."""
    problem, spare = task.problem, task.candidates
    check_size(task.request, len(task.rows))
    run = _seated(task, problem.pins)
    for depth in range(len(problem.pins), problem.k):
        opened = open_categories(problem, run, depth)
        fitting = np.flatnonzero(problem.fits[spare] & opened)
        if not len(fitting):
            raise _too_few(task, opened)
        seat(problem, run, depth, spare[fitting[0]])
        spare = np.delete(spare, fitting[0])


def slot_names(task: Task, venues: Ints) -> tuple[str, ...]:
    """The category that each venue of a valid package fills; empty without categories."""
    names = list(task.request.categories or ())
    return tuple(names[slot] for slot in slot_numbers(task, venues)) if names else ()


def slot_numbers(task: Task, venues: Ints) -> Ints:
    return _seated(task, venues).slots


def _seated(task: Task, venues: Ints) -> Run:
    run = new_run(task.problem)
    if (seated := seat_all(task.problem, run, venues)) < len(venues):
        included, fits = task.catalog.venues[task.rows[venues[seated]]], task.problem.fits[venues[seated]]
        why = "other included venues fill its categories" if fits else "it is in none of them"
        raise InvalidInput(f"{included.name} ({included.id!r}) cannot be included in these categories: {why}.")
    return run


def _too_few(task: Task, short: int) -> NoPackage:
    """`short` has the bits of categories that have, between them, fewer venues than slots."""
    fits = task.problem.fits[np.concatenate((task.problem.pins, task.candidates))]
    quotas, names = task.problem.quotas, list(task.request.categories or ())
    bits = [bit for bit in range(len(quotas)) if short >> bit & 1]
    bits = [bit for bit in bits if np.count_nonzero(fits >> bit & 1) < quotas[bit]][:1] or bits
    supply = np.count_nonzero(fits & sum(1 << bit for bit in bits))
    source = f" from {' and '.join(repr(names[bit]) for bit in bits)}" if names else ""
    reason = f"Too few venues: the package needs {quotas[bits].sum()}{source}, but only {supply} can be chosen."
    return NoPackage(reason, "too-few-venues")


def _pins_too_far_apart(catalog: Catalog, request: Request, row: int, other_row: int) -> NoPackage:
    one, other = catalog.venues[row], catalog.venues[other_row]
    metres = catalog.distances([one.id, other.id])[0, 1]
    apart = f"{metres:.0f} m" if np.isfinite(metres) else "no street joins them"
    reason = f"The included venues {one.name} and {other.name} are too far apart: {apart}"
    return NoPackage(f"{reason}, and the largest distance is {request.max_distance:g} m.", "too-far-apart")
