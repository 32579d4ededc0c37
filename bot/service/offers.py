"""Making a plan's package, and making it again."""

from contextlib import suppress
from dataclasses import replace

from bot.errors import Refusal
from bot.model import Offer, Plan
from bot.service import plans
from bot.service.dead_ends import longer_walk
from bot.service.publishing import publish, publish_failure
from bot.service.situation import Situation
from bot.service.solving import Solution, make_offer, own_method, solve
from bot.service.surroundings import with_venues
from bot.service.turn import Turn
from bot.service.work import Commit, Work, nothing
from fairpkg import NoPackage

# A group that is this many seconds late may still want its plan.
_RUNNING_LATE = 3 * 3600


def go(turn: Turn, plan: Plan, *, tapped: bool = False) -> str | None:
    if not turn.store.jobs.has("when", plan.id):
        plans.require_not_over(turn, plan)
    turn.defer_anew("go", plan, tapped=tapped)
    return "Making the plan…" if tapped else None


@with_venues
def make(work: Work) -> Commit:
    """Venues that the group moved on from stay out, unless someone's favourite is among them."""
    if work.plan.starts_at and work.plan.starts_at < work.now - _RUNNING_LATE:
        raise Refusal("The plan's time has passed. Choose a new one with /when, then /go.")
    situation = Situation(work, work.plan)
    try:
        solution = _fairest(situation, [frozenset(work.plan.passed), frozenset()])
    except NoPackage as error:
        return publish_failure(work, situation, error)
    return publish(work, _advised(work, situation, solution), in_place=False)


def redo(work: Work) -> Commit:
    """With `keep`, valid stops stay and are only explained afresh; with `unless_fairer` too, a fairer package wins."""
    current, args = work.store.packages.get(work.plan.package_id), work.job.args
    if current is None or not work.store.plans.size(work.plan.id):
        return nothing
    situation = Situation(work, work.plan)
    kept = _same_stops(situation, current) if args.get("keep") else None
    if kept and not (args.get("unless_fairer") and kept.served < len(kept.lines)):
        return publish(work, kept, in_place=True)
    try:
        try:
            solution = _fairest(situation, [frozenset(work.plan.passed)])
        except NoPackage:
            solution = _fairest(situation, [frozenset()])
    except NoPackage as error:
        return publish(work, kept, in_place=True) if kept else publish_failure(work, situation, error)
    fresh = _advised(work, situation, solution)
    if kept and kept.served >= fresh.served:
        fresh = replace(kept, better_walk=fresh.better_walk)
    return publish(work, fresh, in_place=True)


def another(work: Work) -> Commit:
    """The fairest package not shown yet; among equals, the one that changes most."""
    plan, current = work.plan, work.store.packages.get(work.plan.package_id)
    if current is None:
        return nothing
    situation, passed = Situation(work, plan), frozenset(plan.passed)
    stops = [visit.venue for visit in current.visits if visit.venue.id not in situation.pins]
    favourites = {line.stop for line in current.lines.values() if line.served}
    fillers = [stop for stop in stops if stop.name not in favourites]
    changes = [{stop.id for stop in change} for change in (stops, fillers, *([stop] for stop in stops)) if change]
    shown = work.store.packages.shown_in(plan.id)
    for earlier in dict.fromkeys([passed, frozenset()]):
        with suppress(NoPackage):
            solution = _fairest(situation, [earlier | change for change in changes], unlike=shown)
            moved_on = sorted((earlier | changes[0]).difference(solution.package.venues))
            return publish(work, _advised(work, situation, solution), in_place=True, passed=moved_on)
    raise Refusal("I have no other package with these settings. Try a longer /walk or other /categories.")


def _fairest(situation: Situation, exclusions: list[frozenset[str]], unlike: list[set[str]] | None = None) -> Solution:
    """The first solution that serves most members, with one try for each set of venues to leave out."""
    best, failure = None, NoPackage("Every package has been shown.")
    for exclude in dict.fromkeys(exclusions):
        try:
            solution = solve(situation, own_method(situation), exclude)
        except NoPackage as error:
            failure = error
            continue
        if set(solution.package.venues) in (unlike or ()):
            continue
        if best is None or solution.package.fairness > best.package.fairness:
            best = solution
        if not best.package.unserved:
            break
    if best is None:
        raise failure
    return best


def _same_stops(situation: Situation, current: Offer) -> Offer | None:
    """None if they no longer fit the plan."""
    stops = set(current.venue_ids)
    others = {venue.id for venue in situation.candidates} - stops
    try:
        solution = solve(situation, own_method(situation, "grid-optimal"), frozenset(others))
    except NoPackage:
        return None
    if set(solution.package.venues) != stops:
        return None
    return replace(make_offer(situation, solution, current.method), algorithm=current.algorithm)


def _advised(work: Work, situation: Situation, solution: Solution) -> Offer:
    """A longer walk is promised only once it has been tried, opening hours and all."""
    offer = make_offer(situation, solution)
    missed = sum(line.basis == "missed" for line in offer.lines.values())
    if missed and situation.preferences.algorithm.startswith("grid") and (walk := longer_walk(situation)):
        trial = Situation(work, replace(situation.plan, walk=walk))
        with suppress(NoPackage):
            if make_offer(trial, solve(trial, own_method(trial))).served >= offer.served + missed:
                return replace(offer, better_walk=walk)
    return offer
