"""Making a plan's package, and making it again."""

from contextlib import suppress
from dataclasses import replace

from bot.errors import Refusal
from bot.model import Offer, Plan
from bot.service import followup
from bot.service.dead_ends import explain_dead_end, longer_walk
from bot.service.situation import Situation
from bot.service.solving import Solution, make_offer, own_method, solve
from bot.service.surroundings import with_venues
from bot.service.turn import Turn
from bot.service.work import Commit, Work, nothing
from fairpkg import NoPackage

# Within this many seconds, a second /go by someone else, or a second tap on Go, is the same wish.
_TOGETHER, _TAPPED_TOGETHER = 5, 60
# Later than this, a changed package is a new message, so that those who saw the old one notice.
_STILL_WATCHED = 600


def go(turn: Turn, plan: Plan, *, tapped: bool = False) -> str | None:
    turn.defer_anew("go", plan, tapped=tapped)
    return "Making the plan…" if tapped else None


@with_venues
def make(work: Work) -> Commit:
    """Venues that the group moved on from stay out, unless someone's favourite is among them."""
    situation = Situation(work, work.plan)
    try:
        solution = _fairest(situation, [frozenset(work.plan.passed), frozenset()])
    except NoPackage as error:
        return _no_package(work, situation, error)
    return _show(work, _advised(situation, solution), in_place=False)


def redo(work: Work) -> Commit:
    if work.plan.package_id is None:
        return nothing
    situation = Situation(work, work.plan)
    try:
        try:
            solution = _fairest(situation, [frozenset(work.plan.passed)])
        except NoPackage:
            solution = _fairest(situation, [frozenset()])
    except NoPackage as error:
        return _no_package(work, situation, error)
    return _show(work, _advised(situation, solution), in_place=True)


def another(work: Work) -> Commit:
    """The fairest package not shown yet; among equals, the one that changes most."""
    plan, current = work.plan, work.store.packages.get(work.plan.package_id)
    if current is None:
        return nothing
    situation, passed = Situation(work, plan), frozenset(plan.passed)
    stops = [venue_id for venue_id in current.venue_ids if venue_id not in situation.pins]
    favourites = {line.stop for line in current.lines.values() if line.served}
    fillers = [
        venue_id
        for venue_id in stops
        if venue_id in situation.catalog and situation.catalog[venue_id].name not in favourites
    ]
    changes = [change for change in (stops, fillers, *([stop] for stop in stops)) if change]
    shown = work.store.packages.shown_in(plan.id)
    for earlier in dict.fromkeys([passed, frozenset()]):
        with suppress(NoPackage):
            solution = _fairest(situation, [earlier.union(change) for change in changes], unlike=shown)
            moved_on = sorted((earlier | set(stops)).difference(solution.package.venues))
            return _show(work, _advised(situation, solution), in_place=True, passed=moved_on)
    raise Refusal("I have no other package with these settings. Try a longer /walk or other /categories.")


def adopt(turn: Turn, plan: Plan, offer: Offer, *, in_place: bool = False) -> None:
    """Log an offer as the plan's package, show it, and time its follow-up."""
    current = turn.store.packages.get(plan.package_id)
    moved = current is None or current.venue_ids != offer.venue_ids
    if not is_same(current, offer):
        plan.package_id = turn.store.packages.add(offer, turn.now)
        plan.followed_up_at = None if moved else plan.followed_up_at
        followup.schedule(turn, plan)
    turn.save(plan)
    if in_place and not (moved and turn.seconds_since_posted(f"package:{plan.id}") > _STILL_WATCHED):
        turn.redraw(plan, "package", "map")
    else:
        turn.post(plan, "package", *(["map"] if moved else []))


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


def _advised(situation: Situation, solution: Solution) -> Offer:
    offer = make_offer(situation, solution)
    missed = any(line.basis == "missed" for line in offer.lines.values())
    if missed and situation.preferences.algorithm.startswith("grid"):
        return replace(offer, better_walk=longer_walk(situation, frozenset(solution.request.exclude)))
    return offer


def is_same(current: Offer | None, offer: Offer) -> bool:
    return (
        current is not None
        and replace(offer, id=current.id, made_at=current.made_at, asked_by=current.asked_by) == current
    )


def _show(work: Work, offer: Offer, *, in_place: bool, passed: list[str] | None = None) -> Commit:
    job = work.job

    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(job.plan_id)
        if turn.store.tastes.vetoed(plan).intersection(offer.venue_ids):
            work.run_again(turn)
            return
        current = turn.store.packages.get(plan.package_id)
        if not in_place and current and is_same(current, offer):
            together = _TAPPED_TOGETHER if job.args.get("tapped") else _TOGETHER * (current.asked_by != job.member_id)
            if turn.seconds_since_posted(f"package:{plan.id}") < together:
                return
        plan.passed = [v for v in (plan.passed if passed is None else passed) if v not in offer.venue_ids]
        # Who caused a redo is not kept: it may have been a veto.
        adopt(turn, plan, offer if in_place else replace(offer, asked_by=job.member_id), in_place=in_place)

    return commit


def _no_package(work: Work, situation: Situation, error: NoPackage) -> Commit:
    message, current = explain_dead_end(work, situation, error), work.store.packages.get(work.plan.package_id)
    spoilt = current and any(situation.objection(visit.venue) in ("vetoed", "needs") for visit in current.visits)

    def commit(turn: Turn) -> None:
        if spoilt:
            plan = turn.stored_plan(work.job.plan_id)
            plan.package_id = plan.followed_up_at = None
            turn.save(plan)
            turn.redraw(plan, "package")
            followup.schedule(turn, plan)
        turn.say(message)

    return commit
