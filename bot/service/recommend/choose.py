"""The packages that the bot asks the planner for. Each function returns them ready to show, and writes nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

import fairpkg
from bot.errors import Refusal
from bot.model import OWN_METHOD, Package, Remark
from bot.render.replies import package as replies
from bot.service.recommend.explain import explained
from bot.service.recommend.inputs import PlanInputs
from fairpkg import InvalidInput, NoPackage, Request
from fairpkg.chains import chain_of
from fairpkg.planning import Search

# Of exact search: for a package, and for each trial of other settings. No answer should take two seconds.
SECONDS, TRIAL_SECONDS = 0.6, 0.15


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
    """Raises `NoPackage`."""
    with searching(inputs) as search:
        return _with_walk_advice(inputs, search, search.plan())


def another(inputs: PlanInputs, current: Package, shown: list[set[str]]) -> tuple[Package, list[str]]:
    """The best package not `shown` yet, and the venues that the group has then moved on from.

    Raises `Refusal` if there is none, or sooner than bring in a place that got a 1.
    """
    with suppress(NoPackage), searching(inputs, current) as search:
        chosen = search.another([*shown, current.venue_ids])
        if chosen.flaws.ruled_out <= search.judge(_as_chosen(current)).flaws.ruled_out:
            moved_on = {*inputs.plan.passed, *current.venue_ids}.difference(chosen.venues)
            return _with_walk_advice(inputs, search, chosen), sorted(moved_on)
    raise Refusal(replies.no_other_package())


def shortlist(inputs: PlanInputs, shown: list[Package], count: int) -> list[Package]:
    """The packages that fill up those `shown` to `count`, as far as there are any. Raises `NoPackage`."""
    with searching(inputs, seconds=SECONDS * 2 / count) as search:
        added = search.shortlist(max(0, count - len(shown)), [package.venue_ids for package in shown])
        return [explained(inputs, search, chosen) for chosen in added]


def swapped(inputs: PlanInputs, current: Package, venue_id: str) -> Package:
    """The package with another venue in one stop's place, even if that stop is pinned.

    Raises `Refusal` if that takes a 1, or breaks a rule that a wholly different package would keep.
    """
    inputs = inputs.changed(pins=[pin for pin in inputs.plan.pins if pin != venue_id])
    number = current.venue_ids.index(venue_id) + 1
    with suppress(NoPackage), searching(inputs, current) as search:
        had = search.judge(_as_chosen(current))
        chosen = search.swap(had, venue_id)
        if chosen.flaws.rules > had.flaws.rules:
            with suppress(NoPackage), searching(inputs, exclude=[*inputs.plan.passed, venue_id]) as afresh:
                if afresh.plan().flaws.rules < chosen.flaws.rules:
                    raise Refusal(replies.no_swap(number, is_alone=False))
        if chosen.flaws.ruled_out <= had.flaws.ruled_out:
            return _with_walk_advice(inputs, search, chosen)
    raise Refusal(replies.no_swap(number, is_alone=len(current.stops) == 1))


def same_stops(inputs: PlanInputs, current: Package) -> Package | None:
    """The same stops explained afresh, or None if they no longer fit the plan."""
    with suppress(NoPackage), searching(inputs, current) as search:
        if current.fits(inputs.plan):
            return replace(explained(inputs, search, search.judge(_as_chosen(current))), method=current.method)
    return None


def reviewed(inputs: PlanInputs, current: Package) -> Review | None:
    """None if the package no longer fits the plan. A pin that came after it waits for the next /go."""
    if not current.fits(inputs.plan):
        return None
    late = set(inputs.candidates.pins).difference(current.venue_ids)
    inputs = inputs.changed(pins=[pin for pin in inputs.plan.pins if pin not in late]) if late else inputs
    with suppress(NoPackage), searching(inputs, current) as search:
        had = search.judge(_as_chosen(current))
        kept = replace(explained(inputs, search, had), method=current.method)
        try:
            # Stops that another method chose are the study's, and only a rule changes them.
            chosen = search.review(had, rules_only=current.method != OWN_METHOD)
        except NoPackage:
            return Review(kept, None, is_unsuited=True)
        better = _with_walk_advice(inputs, search, chosen)
        if chosen.venues == had.venues and chosen.slots == had.slots:
            kept = better = replace(better, method=current.method)
        return Review(kept, better, is_unsuited=chosen.flaws.rules < had.flaws.rules)
    return None


def must_withdraw(inputs: PlanInputs, package: Package) -> bool:
    """Whether a veto or a need bars one of its stops."""
    for stop in package.stops:
        alone = Request({stop.role: 1} if stop.role else None, among=[stop.venue.id], needs=inputs.needs)
        with suppress(InvalidInput):  # It or its kind has been retired.
            if inputs.planner.barred(alone, wishes=inputs.wishes):
                return True
    return any(chain_of(stop.venue) in inputs.vetoes for stop in package.stops)


def has_package(inputs: PlanInputs) -> bool:
    with suppress(NoPackage), searching(inputs, algorithm="grid-greedy", seconds=TRIAL_SECONDS) as search:
        search.plan()
        return True
    return False


@contextmanager
def searching(
    inputs: PlanInputs,
    current: Package | None = None,
    *,
    exclude: Sequence[str] = (),
    algorithm: str | None = None,
    seconds: float = SECONDS,
) -> Iterator[Search]:
    """The planner's search for a plan. Whatever makes its request impossible is raised as `NoPackage`."""
    held = current.venue_ids if current else []
    try:
        yield inputs.planner.search(
            inputs.answers.stars,
            inputs.request(exclude, held),
            wishes=inputs.wishes,
            algorithm=algorithm or inputs.preferences.algorithm,
            time_limit=seconds,
            held=held,
        )
    except NoPackage:
        raise
    except InvalidInput as error:
        # Pins that fit no stop, or a venue or a kind that has been retired since it was chosen.
        raise NoPackage(str(error), "too-few-venues") from error


def _as_chosen(package: Package) -> fairpkg.Package:
    """A package as the planner takes it."""
    slots = {stop.venue.id: stop.role for stop in package.stops if stop.role}
    return fairpkg.Package(tuple(package.venue_ids), 0, False, package.algorithm, {}, (), (), slots)


def _with_walk_advice(inputs: PlanInputs, search: Search, chosen: fairpkg.Package) -> Package:
    """The package, with a longer walk that keeps more rules or serves more members, once that has been tried."""

    def by_own_word(package: Package) -> int:
        return sum(line.served and not line.guessed for line in package.explanations.values())

    package = explained(inputs, search, chosen)
    if search.was_cut_short or not inputs.preferences.algorithm.startswith("grid"):
        return package
    if walk := search.better_walk(package=chosen, seconds=TRIAL_SECONDS * 2):
        with suppress(NoPackage):
            trial = search.with_walk(walk, TRIAL_SECONDS)
            better = explained(inputs, trial, then := trial.plan())
            if (then.flaws, -by_own_word(better)) < (chosen.flaws, -by_own_word(package)):
                loved = [Remark("walk-loved")] * (better.has("all-loved") and not package.has("all-loved"))
                return replace(package, better_walk=walk, notes=[*package.notes, *loved])
    return package
