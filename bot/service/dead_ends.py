"""Why a plan has no package, and a change that has been tried and works."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from bot.message import Message
from bot.model import Plan
from bot.parsing.walk import LONGEST
from bot.render import text
from bot.render.package import longer_walk_button
from bot.service.situation import Situation
from bot.service.solving import own_method, solve
from bot.service.work import Work
from fairpkg import InvalidInput, NoPackage

_TRIAL_SECONDS = 0.2
_BARRED_FOR = {"vetoed": "vetoed", "needs": "unsuited to someone's needs", "closed": "closed then"}


def explain_dead_end(work: Work, situation: Situation, error: NoPackage) -> Message:
    plan, cause = situation.plan, _cause(situation, error)
    for changed, advice in _changes(situation, error):
        trial = Situation(work, changed)
        try:
            solve(trial, own_method(trial, "grid-greedy", _TRIAL_SECONDS))
        except NoPackage:
            continue
        only_walk = changed.walk != plan.walk and replace(changed, walk=plan.walk) == plan
        buttons = [[longer_walk_button(plan, changed.walk)]] if only_walk else []
        return Message(text.escape(f"{cause}\nThis works: {advice}, then /go."), buttons)
    return Message(text.escape(f"{cause}\nTry another place with /near, or other stops with /categories."))


def longer_walk(situation: Situation, limit: float = 5000) -> float | None:
    try:
        request = situation.request()
        return situation.planner.better_walk(situation.answers, request, wishes=situation.wishes, limit=limit)
    except (InvalidInput, NoPackage):
        return None


def _supply(situation: Situation, category: str) -> int:
    rows = situation.catalog.rows({*(venue.id for venue in situation.candidates), *situation.pins})
    return int(situation.around.in_category(category)[rows].sum())


def _cause(situation: Situation, error: NoPackage) -> str:
    plan = situation.plan
    for category, count in plan.categories.items():
        if (supply := _supply(situation, category)) < count:
            fits = situation.around.in_category(category)
            barred = Counter(why for i, why in situation.barred.items() if fits[situation.catalog.rows([i])[0]])
            why = f" (the others are {' or '.join(_BARRED_FOR[why] for why in barred)})" if barred else ""
            found = f"{f'only {supply}' if supply else 'no'} {text.category_name(category, supply)}"
            return f"No plan yet: I find {found} within {text.distance(plan.place.radius)}{why}."
    stops, pins = text.stops(plan.categories), " with your pinned places" if situation.pins else ""
    if error.cause == "too-few-venues":
        return f"No plan yet: the places nearby can't fill these stops{pins}: {stops}."
    proven = "no such stops are" if error.cause == "too-far-apart" else "I found no such stops"
    hours = " and open then" if plan.start and any(venue.opening_hours for venue in situation.candidates) else ""
    return f"No plan yet for {stops}: {proven} within a {text.distance(plan.walk)} walk of each other{hours}{pins}."


def _changes(situation: Situation, error: NoPackage) -> Iterator[tuple[Plan, str]]:
    """The smallest changes first."""
    plan = situation.plan
    if error.cause != "too-few-venues" and (walk := longer_walk(situation, limit=LONGEST)):
        yield replace(plan, walk=walk), f"/walk {text.distance(walk)}"
    if plan.pins:
        yield replace(plan, pins=[]), "/unpin"
    if plan.starts_at:
        yield replace(plan, starts_at=None), "/when any (or try another time)"
    stops = {name: min(count, _supply(situation, name)) for name, count in plan.categories.items()}
    if stops != plan.categories:
        for radius in (radius for radius in (5000, 10_000) if radius > plan.place.radius):
            yield replace(plan, place=replace(plan.place, radius=radius)), f"/near here within {text.distance(radius)}"
    stops = {name: count for name, count in stops.items() if count}
    while stops:
        if stops != plan.categories:
            yield replace(plan, categories=stops), f"/categories {text.stops(stops)}"
        scarcest = min(stops, key=lambda name: _supply(situation, name) / stops[name])
        stops = {name: left for name, count in stops.items() if (left := count - (name == scarcest))}
