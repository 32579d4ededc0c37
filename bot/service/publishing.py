"""Making an offer the plan's package: logged, shown, and with its follow-up timed."""

from dataclasses import replace

from bot.model import Offer, Plan
from bot.service import followup
from bot.service.dead_ends import explain_dead_end
from bot.service.situation import Situation
from bot.service.turn import Turn
from bot.service.work import Commit, Work
from fairpkg import NoPackage

# Within this many seconds, a second /go by someone else, or a second tap on Go, is the same wish.
_TOGETHER, _TAPPED_TOGETHER = 5, 60
# Later than this, a changed package is a new message, so that those who saw the old one notice.
_STILL_WATCHED = 600


def publish(work: Work, offer: Offer, *, in_place: bool, passed: list[str] | None = None) -> Commit:
    job = work.job

    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(job.plan_id)
        if is_ruled_out(turn, plan, offer):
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


def publish_failure(work: Work, situation: Situation, error: NoPackage) -> Commit:
    """An earlier package stays, unless one of its stops has been ruled out."""
    message = explain_dead_end(work, situation, error)

    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        current = turn.store.packages.get(plan.package_id)
        if current and is_ruled_out(turn, plan, current):
            plan.package_id = plan.followed_up_at = None
            turn.save(plan)
            turn.redraw(plan, "package")
            followup.schedule(turn, plan)
        turn.say(message)

    return commit


def adopt(turn: Turn, plan: Plan, offer: Offer, *, in_place: bool = False) -> None:
    current = turn.store.packages.get(plan.package_id)
    moved = current is None or current.venue_ids != offer.venue_ids
    if not is_same(current, offer):
        plan.package_id = turn.store.packages.add(offer, turn.now)
        plan.followed_up_at = None if moved else plan.followed_up_at
        followup.schedule(turn, plan)
    turn.save(plan)
    if in_place and not (moved and turn.seconds_since_posted(f"package:{plan.id}") > _STILL_WATCHED):
        turn.redraw(plan, "map")
    else:
        turn.post(plan, "package", *(["map"] if moved else []))


def is_ruled_out(turn: Turn, plan: Plan, offer: Offer) -> bool:
    """By a veto or a need, either of which may be newer than the offer."""
    needs = turn.store.members.needs_in(plan.id)
    return offer.breaks(needs) or not turn.store.tastes.vetoed(plan).isdisjoint(offer.venue_ids)


def is_same(current: Offer | None, offer: Offer) -> bool:
    if current is None:
        return False
    return replace(offer, id=current.id, made_at=current.made_at, asked_by=current.asked_by) == current
