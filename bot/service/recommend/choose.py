"""The packages that the bot asks for. Each function returns one that is ready to show, and writes nothing."""

from contextlib import suppress
from dataclasses import dataclass

from bot.errors import Refusal
from bot.model import OWN_METHOD, Package
from bot.render.replies import package as replies
from bot.service.recommend import alternatives
from bot.service.recommend.advice import with_walk_advice
from bot.service.recommend.inputs import PlanInputs
from bot.service.recommend.ranking import Compliance, barred_stops, rank
from bot.service.recommend.solve import fairest, solve
from fairpkg import NoPackage
from fairpkg.solvers.registry import is_baseline


@dataclass(frozen=True)
class Review:
    """A package seen again, after new answers, needs or members.

    `kept` has the same stops, explained afresh. `best` changes as few as it takes to keep more rules or to please more
    members, and is None if a stop is barred and nothing can replace it. `is_unsuited` means that `kept` has a barred
    stop, or breaks a rule that `best` keeps.
    """

    kept: Package
    best: Package | None
    is_unsuited: bool


def best(inputs: PlanInputs) -> Package:
    """Venues that the group moved on from stay out, unless that serves fewer. Raises `NoPackage`."""
    package = fairest(inputs, [frozenset(inputs.plan.passed), frozenset()])
    if set(package.venue_ids) in inputs.turned_down:
        with suppress(NoPackage):
            other, _ = alternatives.another(inputs, package, inputs.turned_down)
            package = other if rank(inputs, other).rules >= rank(inputs, package).rules else package
    return with_walk_advice(inputs, package)


def another(inputs: PlanInputs, current: Package, shown: list[set[str]]) -> tuple[Package, list[str]]:
    """The best package not `shown` yet, and the venues that the group has then moved on from. Raises `Refusal`."""
    try:
        package, moved_on = alternatives.another(inputs, current, shown)
    except NoPackage:
        raise Refusal(replies.no_other_package()) from None
    return with_walk_advice(inputs, package), moved_on


def swapped(inputs: PlanInputs, current: Package, venue_id: str) -> Package:
    """The package with another venue in one stop's place, even if that stop is pinned.

    Raises `Refusal` if that takes a 1, or breaks a rule that a wholly different package would keep.
    """
    inputs = inputs.changed(pins=[pin for pin in inputs.plan.pins if pin != venue_id])
    passed = frozenset(inputs.plan.passed)
    number, had = current.venue_ids.index(venue_id) + 1, rank(inputs, current).rules
    try:
        package = alternatives.swapped(inputs, current, venue_id, passed)
    except NoPackage:
        raise Refusal(replies.no_swap(number, is_alone=len(current.stops) == 1)) from None
    if (rules := rank(inputs, package).rules) < had:
        with suppress(NoPackage):
            if rank(inputs, solve(inputs, exclude=passed | {venue_id})).rules > rules:
                raise Refusal(replies.no_swap(number, is_alone=False))
        if rules.ruled_out < had.ruled_out:
            raise Refusal(replies.no_swap(number, is_alone=len(current.stops) == 1))
    return with_walk_advice(inputs, package)


def same_stops(inputs: PlanInputs, current: Package) -> Package | None:
    """The same stops explained afresh, or None if they no longer fit the plan."""
    return alternatives.same_stops(inputs, current)


def reviewed(inputs: PlanInputs, current: Package) -> Review | None:
    """None if the package no longer fits the plan."""
    kept = same_stops(inputs, current)
    if kept is None:
        return None
    better = _improved(inputs, kept)
    is_unsuited = bool(barred_stops(inputs, kept)) or rank(inputs, better).rules > rank(inputs, kept).rules
    return Review(kept, None if barred_stops(inputs, better) else with_walk_advice(inputs, better), is_unsuited)


def must_withdraw(inputs: PlanInputs, package: Package) -> bool:
    """Whether a veto or a need bars one of its stops."""
    return not {"vetoed", "needs"}.isdisjoint(barred_stops(inputs, package))


def _improved(inputs: PlanInputs, kept: Package) -> Package:
    # Stops that another method chose are the study's, and only a rule changes them.
    is_own = kept.method == OWN_METHOD and not is_baseline(kept.algorithm)

    def worth(package: Package) -> tuple[Compliance, float]:
        standing = rank(inputs, package)
        return standing.rules, standing.pleased * is_own

    rules, pleased = worth(kept)
    if not any(rules) and (pleased == len(inputs.member_ids) or not is_own):
        return kept
    passed, found = frozenset(inputs.plan.passed), [kept]
    for venue_id in kept.venue_ids:
        if venue_id not in inputs.candidates.pins:
            with suppress(NoPackage):
                found.append(alternatives.swapped(inputs, kept, venue_id, passed))
    with suppress(NoPackage):
        found.append(fairest(inputs, [passed]))
    if passed and any(best := max(map(worth, found))[0]):
        with suppress(NoPackage):
            if worth(anew := fairest(inputs, [frozenset()]))[0] > best:
                return anew
    return max(found, key=worth)


def shortlist(inputs: PlanInputs, shown: list[Package], count: int) -> list[Package]:
    """The packages that fill up those `shown` to `count`, as far as there are any. Raises `NoPackage`."""
    packages = list(shown) or [best(inputs)]
    with suppress(NoPackage):
        while len(packages) < count:
            seen = [set(package.venue_ids) for package in packages]
            passed = sorted(set().union(*seen))
            packages.append(alternatives.another(inputs.changed(passed=passed), packages[-1], seen)[0])
    return packages[len(shown) :]
