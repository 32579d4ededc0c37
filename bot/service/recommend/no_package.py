"""Why a plan has no package, and a change that has been tried and works."""

from collections.abc import Iterator
from dataclasses import replace

from bot.model import Message
from bot.parsing.walk import LONGEST
from bot.render.language import Text
from bot.render.package import no_package as render
from bot.service.recommend.choose import TRIAL_SECONDS, has_package, searching
from bot.service.recommend.inputs import PlanInputs
from fairpkg import NoPackage


def explain_no_package(inputs: PlanInputs, error: NoPackage) -> Message:
    if not inputs.nearby.inside.any():
        return render.no_package(render.nothing_here(inputs.plan), inputs.plan, None)
    tried = (trial.plan for trial in _changes(inputs, error) if has_package(trial))
    return render.no_package(_cause(inputs, error), inputs.plan, next(tried, None))


def _supply(inputs: PlanInputs, category: str) -> int:
    rows = inputs.catalog.rows({*(venue.id for venue in inputs.candidates.venues), *inputs.candidates.pins})
    return int(inputs.nearby.in_category(category)[rows].sum())


def _cause(inputs: PlanInputs, error: NoPackage) -> Text:
    plan, candidates = inputs.plan, inputs.candidates
    for category, count in plan.categories.items():
        if (supply := _supply(inputs, category)) < count:
            fits = inputs.nearby.in_category(category)
            barred = [why for i, why in candidates.barred.items() if fits[inputs.catalog.rows([i])[0]]]
            return render.too_few(plan, category, supply, list(dict.fromkeys(barred)))
    if error.cause == "too-few-venues":
        return render.cannot_fill(plan, pinned=bool(candidates.pins))
    timed = bool(plan.start) and any(venue.opening_hours for venue in candidates.venues)
    return render.too_far_apart(plan, proven=error.cause == "too-far-apart", timed=timed, pinned=bool(candidates.pins))


def _changes(inputs: PlanInputs, error: NoPackage) -> Iterator[PlanInputs]:
    """The plan with one setting changed, the smallest changes first."""
    plan = inputs.plan
    if error.cause != "too-few-venues":
        with searching(inputs) as search:
            walk = search.better_walk(LONGEST, seconds=TRIAL_SECONDS * 2)
        if walk:
            yield inputs.changed(walk=walk)
    if plan.somewhere_new:
        yield inputs.changed(somewhere_new=False)
    if plan.pins:
        yield inputs.changed(pins=[])
    if plan.starts_at:
        yield inputs.changed(starts_at=None)
    stops = {name: min(count, _supply(inputs, name)) for name, count in plan.categories.items()}
    if stops != plan.categories:
        for radius in (radius for radius in (5000, 10_000) if radius > plan.area.radius):
            yield inputs.changed(area=replace(plan.area, radius=radius))
    stops = {name: count for name, count in stops.items() if count}
    while stops:
        if stops != plan.categories:
            yield inputs.changed(categories=stops)
        scarcest = min(stops, key=lambda name: _supply(inputs, name) / stops[name])
        stops = {name: left for name, count in stops.items() if (left := count - (name == scarcest))}
