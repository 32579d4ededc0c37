"""The poll after an outing: when it goes out, and its answers."""

from datetime import datetime, time, timedelta

from bot.errors import Refusal
from bot.model import Place, Plan, Rating
from bot.render import text
from bot.render.polls import STARS
from bot.service.plans import close
from bot.service.turn import NO_PLAN, Turn, existing
from bot.service.work import Commit, Work
from bot.taps import UNKNOWN_BUTTON, Tap

_MORNING = time(10)
_SHORTEST_WAIT = 4 * 3600


def due_time(since: float, place: Place, after: float | None) -> float:
    """`after` seconds later, or without it the first 10:00 that is four hours or more later."""
    if after is not None:
        return since + after
    earliest = place.local(since + _SHORTEST_WAIT)
    day = earliest.date() + timedelta(days=earliest.time() > _MORNING)
    return datetime.combine(day, _MORNING, earliest.tzinfo).timestamp()


def schedule(turn: Turn, plan: Plan) -> None:
    """Call whenever the plan's package, time or place has changed."""
    offer = turn.store.packages.get(plan.package_id)
    if offer is None:
        turn.store.jobs.cancel(plan.id, "follow_up")
    elif plan.followed_up_at is None or (plan.starts_at or 0) > turn.now:
        due = due_time(plan.starts_at or offer.made_at, plan.place, turn.settings.followup_after)
        turn.defer_anew("follow_up", plan, due_at=due)


def feedback(turn: Turn, _: str) -> None:
    """A job, so that it comes after a /go that is still under way."""
    turn.defer("feedback", None)


def send_now(work: Work) -> Commit:
    def commit(turn: Turn) -> None:
        plans = turn.store.plans
        plan, last = plans.open_at(turn.address), plans.last_finished_at(turn.address)
        if plan and not plan.package_id and not (last and turn.store.jobs.has("follow_up", last.id)):
            raise Refusal("There's no outing to ask about yet. Send /go to make the plan first.")
        plan = plan if plan and plan.package_id else last
        if plan is None:
            raise Refusal(NO_PLAN)
        # Asked for ahead of the outing, it comes again afterwards, unless everyone has answered by then.
        if (plan.starts_at or 0) <= turn.now:
            turn.store.jobs.cancel(plan.id, "follow_up")
        _send(turn, plan)

    return commit


def send_when_due(work: Work) -> Commit:
    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        answered = turn.store.feedback.who_answered(plan.id)
        if any(member.id not in answered for member in turn.store.plans.members(plan.id)):
            _send(turn, plan)

    return commit


def tap_fair(turn: Turn, tap: Tap) -> str:
    plan, stars = _asked_about(turn, tap.id), tap.number(0, STARS)
    if not turn.is_latest(f"fair:{plan.id}"):
        return "I kept your later answer."
    _, satisfied = turn.store.feedback.answer(plan.id, turn.sender().id, turn.now, score=(stars - 1) / 4)
    _has_happened(turn, plan)
    return f"Fairness {stars} of 5, saved. " + ("Did it have a stop you liked?" if satisfied is None else "Thanks!")


def tap_liked(turn: Turn, tap: Tap) -> str:
    plan, liked = _asked_about(turn, tap.id), bool(tap.number(0, range(2)))
    if not turn.is_latest(f"liked:{plan.id}"):
        return "I kept your later answer."
    score, _ = turn.store.feedback.answer(plan.id, turn.sender().id, turn.now, satisfied=liked)
    _has_happened(turn, plan)
    said = "Glad to hear it!" if liked else "Sorry! You come first next time."
    return said + (" How fair did it feel, 1 to 5?" if score is None else "")


def tap_absent(turn: Turn, tap: Tap) -> str:
    plan = _asked_about(turn, tap.id)
    if not all([turn.is_latest(f"fair:{plan.id}"), turn.is_latest(f"liked:{plan.id}")]):
        return "I kept your later answer."
    turn.store.feedback.mark_absent(plan.id, turn.sender().id, turn.now)
    return "Noted: you didn't go. Next time!"


def tap_later(turn: Turn, tap: Tap) -> str:
    plan = _asked_about(turn, tap.id)
    due = due_time(max(turn.now, plan.starts_at or 0), plan.place, turn.settings.followup_after)
    turn.defer_anew("follow_up", plan, due_at=due)
    return f"I'll ask again on {text.day_and_time(plan.place.local(due))}."


def tap_visited(turn: Turn, tap: Tap) -> str:
    offer = turn.store.packages.get(tap.id)
    if offer is None:
        raise Refusal(UNKNOWN_BUTTON)
    plan = _asked_about(turn, offer.plan_id)
    venue, stars = offer.visits[tap.number(0, range(len(offer.visits)))].venue, tap.number(1, STARS)
    if turn.is_latest(f"rate:{venue.id}"):
        # With no chat it is never quoted: the poll promises that the group doesn't see who said what.
        turn.store.tastes.rate(Rating(turn.sender().id, venue.id, stars, plan.id, None, "visit"), turn.now)
    return f"{text.tidy(venue.name)}: {stars} of 5. It will count in your next plan."


def _send(turn: Turn, plan: Plan) -> None:
    plan.followed_up_at = turn.now
    turn.store.plans.save(plan, turn.now)
    turn.post(plan, "follow_up")


def _asked_about(turn: Turn, plan_id: int) -> Plan:
    plan = turn.tapped_plan(plan_id, or_finished=True)
    if plan.followed_up_at is None:
        raise Refusal("The plan has changed since this poll. Send /feedback after the outing.")
    if not turn.store.plans.has_member(plan.id, existing(turn.member).id):
        raise Refusal("This poll is for those who were in the plan. Join the next one with /plan!")
    return plan


def _has_happened(turn: Turn, plan: Plan) -> None:
    """From the first answer on, the package that it is about must not change."""
    if plan.status == "open":
        close(turn, plan, "finished")
