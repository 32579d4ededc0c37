"""A plan's life: its start, who is in it, and its end."""

from bot.errors import Refusal
from bot.model import Member, Plan, Status
from bot.render import card, text
from bot.service.surroundings import starting_place
from bot.service.turn import Turn

MOST_MEMBERS = 500
STALE_AFTER = 7 * 86400
# An outing with no time is taken to have begun this long after its package.
_SURELY_OUT = 2 * 3600


def start(turn: Turn, place: str = "") -> None:
    plan = turn.store.plans.open_at(turn.address)
    if plan and not _is_followed_up(turn, plan):
        plan.proposed_place = place
        turn.store.plans.save(plan, turn.now)
        turn.say(card.already_open(plan))
        return
    if plan:
        close(turn, plan, "finished")
    _create(turn, place)


def start_by_tap(turn: Turn) -> str:
    plan = turn.store.plans.open_at(turn.address)
    # Several people often tap the greeting together.
    if plan and not plan.package_id and (turn.store.jobs.has("locate", plan.id) or _card_is_fresh(turn, plan)):
        return join(turn, plan)
    start(turn)
    return "Let's plan!"


def keep(turn: Turn, plan: Plan) -> str:
    turn.post(plan, "card")
    return "Kept. Here is its card again."


def replace(turn: Turn, plan: Plan) -> str:
    turn.require_author(plan, "replace it")
    close(turn, plan, "finished" if _has_begun(turn, plan) else "cancelled")
    _create(turn, plan.proposed_place)
    return "Here comes a new plan."


def cancel(turn: Turn, plan: Plan) -> str:
    turn.require_author(plan, "cancel it")
    close(turn, plan, "cancelled")
    return "The plan is cancelled. Send /plan for a new one."


def cancel_by_tap(turn: Turn, plan: Plan) -> str:
    """A group that has its package must not learn of this from a silent edit."""
    said = cancel(turn, plan)
    if plan.package_id:
        turn.say(said)
    return said


def require_not_over(turn: Turn, plan: Plan) -> None:
    """The morning after, a stray tap must not change what the follow-up asks about."""
    if _is_over(turn, plan):
        raise Refusal("This outing has been. Send /plan for a new one, or /when to move it.")


def check_needs(turn: Turn, plan: Plan, *, even_if_met: bool = False) -> None:
    """Redoes a package that breaks a member's need. `even_if_met` brings its marks up to date in any case."""
    offer = turn.store.packages.get(plan.package_id)
    if offer and not _is_over(turn, plan):
        needs = turn.store.members.needs_in(plan.id)
        if offer.breaks(needs) or (even_if_met and offer.fits(plan)):
            turn.store.jobs.add("redo", plan.address, plan.id, keep=True)


def join(turn: Turn, plan: Plan) -> str:
    member = turn.sender()
    was_in = turn.store.plans.has_member(plan.id, member.id)
    enrol(turn, plan)
    return f"{text.tidy(member.first_name)} is {'already ' if was_in else ''}in. Next: /rate a few places."


def enrol(turn: Turn, plan: Plan) -> Member:
    """Puts the sender in the plan, unless they have left it since sending this."""
    member, plans = turn.sender(), turn.store.plans
    if turn.is_latest(f"in:{plan.id}") and plans.join(plan.id, member.id):
        if plans.size(plan.id) > MOST_MEMBERS:
            raise Refusal(f"A plan has room for {MOST_MEMBERS} people. Start a second one in another chat or topic.")
        check_needs(turn, plan)
        _show_members(turn, plan)
    return member


def leave(turn: Turn, plan: Plan) -> str:
    member = turn.sender()
    if turn.is_latest(f"in:{plan.id}") and turn.store.plans.leave(plan.id, member.id):
        _show_members(turn, plan)
        return f"{text.tidy(member.first_name)} is out. Send /join to come back."
    return "You're not in this plan. Send /join to be."


def remove(turn: Turn, plan: Plan, member_id: int) -> None:
    """For someone who is gone for good. If the plan was theirs, it passes to whoever joined next."""
    was_in = turn.store.plans.leave(plan.id, member_id)
    if plan.author_id == member_id:
        plan.author_id = next((member.id for member in turn.store.plans.members(plan.id)), None)
        turn.save(plan)
    if was_in:
        _show_members(turn, plan)


def close(turn: Turn, plan: Plan, status: Status) -> None:
    """Only a finished plan keeps its follow-up."""
    plan.status = status
    turn.save(plan)
    turn.store.jobs.cancel_all(plan.id, but="follow_up" if status == "finished" else "")


def expire_stale(turn: Turn) -> None:
    for plan in turn.store.plans.idle_since(turn.now - STALE_AFTER):
        close(turn, plan, "finished" if plan.package_id else "expired")


def _create(turn: Turn, typed_place: str) -> None:
    store, chat_id = turn.store, turn.address.chat_id
    store.chats.ensure(chat_id)
    author_id = turn.sender().id if turn.member else None
    plan = store.plans.create(turn.address, author_id, starting_place(store, chat_id), turn.now)
    if author_id:
        store.plans.join(plan.id, author_id)
    turn.defer("locate", plan, typed=typed_place, starting=True)


def _card_is_fresh(turn: Turn, plan: Plan) -> bool:
    return turn.seconds_since_posted(f"card:{plan.id}") < 60


def _is_over(turn: Turn, plan: Plan) -> bool:
    return _is_followed_up(turn, plan) and _has_begun(turn, plan)


def _is_followed_up(turn: Turn, plan: Plan) -> bool:
    """Not if the poll was postponed, or was asked for ahead of the outing."""
    return plan.followed_up_at is not None and not turn.store.jobs.has("follow_up", plan.id)


def _has_begun(turn: Turn, plan: Plan) -> bool:
    offer = turn.store.packages.get(plan.package_id)
    return offer is not None and (plan.starts_at or offer.made_at + _SURELY_OUT) < turn.now


def _show_members(turn: Turn, plan: Plan) -> None:
    turn.save(plan)
    if turn.store.packages.unrevealed_comparison(plan.id):
        # Not `turn.defer`: whoever left may have done so outside the plan's topic, or in private.
        turn.store.jobs.add("tally", plan.address, plan.id)
