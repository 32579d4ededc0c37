"""The answers to a rating poll or a private question."""

from bot.errors import Refusal
from bot.model import Address, Plan, Rating, Round
from bot.render import text
from bot.service import plans
from bot.service.turn import PLAN_OVER, Turn
from bot.taps import UNKNOWN_BUTTON, Tap


def tap_rate(turn: Turn, tap: Tap) -> str:
    poll, plan = tapped_round(turn, tap)
    venue_id, stars = poll.venue_ids[tap.number(0, range(len(poll.venue_ids)))], tap.number(1, range(6)) or None
    private, tastes = poll.member_id is not None, turn.store.tastes
    member = turn.sender() if private else plans.enrol(turn, plan)
    name, before = text.tidy(turn.store.venues.name(venue_id)), tastes.stars(member.id, poll.venue_ids)
    if not turn.is_latest(f"rate:{venue_id}"):
        return f"{name}: I kept your later answer."
    chat_id = None if private else plan.address.chat_id
    tastes.rate(Rating(member.id, venue_id, stars, plan.id, chat_id, "private" if private else "poll"), turn.now)
    if stars is None or not any(before.values()):
        turn.save(plan)
    said = f"{stars} of 5" if stars else "taken back" if before.get(venue_id) else "skipped"
    if private:
        turn.defer("question", plan, after=poll.id)
        return f"{name}: {said}."
    left = len(poll.venue_ids) - len({*before, venue_id})
    return f"{name}: {said}. " + (
        f"{left} to go." if left else "Tap Go to use it." if plan.package_id else "That's all!"
    )


def tapped_round(turn: Turn, tap: Tap) -> tuple[Round, Plan]:
    poll = turn.store.tastes.round(tap.id)
    if poll is None:
        raise Refusal(UNKNOWN_BUTTON)
    if poll.member_id is None:
        return poll, turn.tapped_plan(poll.plan_id)
    if turn.address != Address(poll.member_id):
        raise Refusal(UNKNOWN_BUTTON)
    plan = turn.stored_plan(poll.plan_id)
    if plan.status != "open" or not turn.store.plans.has_member(plan.id, poll.member_id):
        raise Refusal(PLAN_OVER)
    return poll, plan
