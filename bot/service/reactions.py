"""What members do with a package: confirm or reject a stop, veto it, or ask for another."""

from bot.errors import Refusal
from bot.model import Offer, Plan
from bot.parsing.walk import LONGEST, SHORTEST
from bot.render import reasons, text
from bot.service import offers, plans, setup
from bot.service.turn import Turn, existing
from bot.taps import UNKNOWN_BUTTON, Tap
from fairpkg import Venue


def tap_confirm(turn: Turn, tap: Tap) -> str:
    plan, venue = tapped_stop(turn, tap)
    member = plans.enrol(turn, plan)
    if turn.is_latest(f"rate:{venue.id}"):
        turn.store.tastes.set_verdict(plan.id, member.id, venue.id, "confirmed")
        turn.defer("redo", plan, keep=True, unless_fairer=True)
    return f"👍 {text.tidy(venue.name)}: noted. I'm updating the plan."


def tap_reject(turn: Turn, tap: Tap) -> str:
    """Like a veto it does not join the plan, which would give away who tapped."""
    (plan, venue), member = tapped_stop(turn, tap), turn.sender()
    if not turn.store.plans.has_member(plan.id, member.id):
        raise Refusal("That's for those in the plan. Send /join first, or use Veto.")
    if turn.is_latest(f"rate:{venue.id}"):
        turn.store.tastes.set_verdict(plan.id, member.id, venue.id, "rejected")
        turn.defer_anew("redo", plan)
    return f"👎 {text.tidy(venue.name)}: noted. I'm redoing the plan."


def tap_veto(turn: Turn, tap: Tap) -> str:
    plan, venue = tapped_stop(turn, tap)
    turn.store.tastes.set_verdict(plan.id, turn.sender().id, venue.id, "vetoed")
    turn.defer_anew("redo", plan)
    return f"{text.tidy(venue.name)} is out, and nobody sees that it was you. To undo it, send me /me in private."


def tap_another(turn: Turn, tap: Tap) -> str:
    plan, offer = _tapped_offer(turn, tap)
    if offer.venue_ids != current_offer(turn, plan).venue_ids:
        raise Refusal("There is a newer package already. Have a look at it first.")
    if not turn.store.jobs.has("another", plan.id):
        turn.defer("another", plan)
    return "Looking for another…"


def tap_further(turn: Turn, tap: Tap) -> str:
    plan = turn.tapped_plan(tap.id)
    setup.set_walk(turn, plan, tap.number(0, range(SHORTEST, LONGEST + 1)))
    offers.go(turn, plan, tapped=True)
    return f"Making the plan with a {text.distance(plan.walk)} walk…"


def tap_mine(turn: Turn, tap: Tap) -> str:
    plan, _ = _tapped_offer(turn, tap)
    member = existing(turn.member)
    line = current_offer(turn, plan).lines.get(member.id)
    if line is None:
        return "This package was made without you. Rate a few places, then tap Go."
    return text.tidy(member.first_name) + reasons.reason(line)


def current_offer(turn: Turn, plan: Plan) -> Offer:
    offer = turn.store.packages.get(plan.package_id)
    if offer is None:
        raise Refusal("There's no package now. Send /go for a new one.")
    return offer


def _tapped_offer(turn: Turn, tap: Tap) -> tuple[Plan, Offer]:
    """Possibly an earlier package of the plan, since a tap can cross with a redraw. Never a blind one."""
    offer = turn.store.packages.get(tap.id)
    if offer is None or offer.comparison_id is not None:
        raise Refusal(UNKNOWN_BUTTON)
    plan = turn.tapped_plan(offer.plan_id)
    plans.require_not_over(turn, plan)
    return plan, offer


def tapped_stop(turn: Turn, tap: Tap) -> tuple[Plan, Venue]:
    plan, offer = _tapped_offer(turn, tap)
    return plan, offer.visits[tap.number(0, range(len(offer.visits)))].venue
