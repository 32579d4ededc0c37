"""A plan's life: the moves that each state allows, who may make them, and what the group is told."""

from dataclasses import dataclass
from typing import Literal

from bot.errors import Refusal
from bot.model import Plan, State, Urgency
from bot.render.replies import outing as replies
from bot.service.context import Context
from bot.service.outing.timers import reschedule

STALE_AFTER = 7 * 86400

Who = Literal["anyone", "member", "author", "bot"]
MoveName = Literal[
    "set up", "set time", "make", "change stops", "confirm", "book", "reopen", "cancel", "restore", "end"
]


@dataclass(frozen=True)
class Move:
    """`told` are the views that the group gets as new messages, since Telegram tells nobody of an edit.

    An "author" is also any admin. A move that `leads_to` nothing leaves the state to follow from the plan's settings.
    """

    states: tuple[State, ...]
    who: Who = "anyone"
    leads_to: Literal["on", "open", "cancelled", "ended"] | None = None
    told: tuple[str, ...] = ()


_UNSETTLED: tuple[State, ...] = ("planning", "proposed")
_ON: tuple[State, ...] = ("on", "on-untimed")

# Anyone may join or leave a plan until it has ended.
MOVES: dict[MoveName, Move] = {
    "set up": Move(_UNSETTLED),
    "set time": Move((*_UNSETTLED, "on-untimed", "passed")),
    "make": Move(_UNSETTLED),
    "change stops": Move(_UNSETTLED, "member"),
    "confirm": Move(("proposed",), "member", "on", told=("on", "calendar")),
    "book": Move(_ON, "member"),
    "reopen": Move(_ON, "member", "open", told=("reopened",)),
    "cancel": Move((*_UNSETTLED, *_ON, "passed"), "author", "cancelled", told=("cancelled",)),
    "restore": Move(("cancelled",), "author", "open", told=("card",)),
    "end": Move((*_UNSETTLED, *_ON, "passed", "finished"), "bot", "ended"),
}


def allow(context: Context, plan: Plan, name: MoveName) -> None:
    """Refuses a move that the plan's state or the sender's part in it rules out, and says what to do instead."""
    move, state = MOVES[name], plan.state(context.now)
    if state not in move.states:
        raise Refusal(replies.not_now(state))
    # A job or an anonymous admin is nobody, and cannot join.
    if move.who == "member" and context.member and not context.store.plans.has_member(plan.id, context.member.id):
        raise Refusal(replies.join_first())
    if move.who == "author":
        context.require_author(plan, replies.only_author())


def make(context: Context, plan: Plan, name: MoveName, *, quietly: bool = False) -> None:
    """Makes a move that leads to another state."""
    allow(context, plan, name)
    move = MOVES[name]
    if move.leads_to == "on":
        plan.fixed_at = context.now
    elif move.leads_to == "open":
        plan.fixed_at = plan.fixed_at if plan.status == "cancelled" else None
        plan.status = "open"
    else:
        _close(context, plan, is_cancelled=move.leads_to == "cancelled")
    if move.who == "member":
        plan.changed_by = context.sender().id if context.member else None
    changed(context, plan, Urgency.AWAITED)
    context.post(plan, *(() if quietly else move.told))


def changed(context: Context, plan: Plan, urgency: Urgency = Urgency.MARK, *, keeps_calendar: bool = False) -> None:
    """Call it when the plan's state, time, place or stops have changed. Its messages and timers then follow."""
    if plan.package_id is None:
        plan.take_occasions_stops()
    reschedule(context, plan)
    context.save(plan)
    context.refresh(plan, urgency)
    # A calendar file can't be edited, so it goes.
    if plan.status == "cancelled" or not (plan.fixed_at or keeps_calendar):
        context.retire(plan.address, f"calendar:{plan.id}")


def abandon(context: Context, plan: Plan) -> None:
    """Cancels a plan whose chat is out of reach."""
    _close(context, plan, is_cancelled=True)
    changed(context, plan)


def end_overdue(context: Context) -> None:
    """Ends the outings that were on and are over, and the plans that nobody has touched for a week."""
    for plan in context.store.plans.overdue(context.now, context.now - STALE_AFTER):
        make(context, plan, "end")


def _close(context: Context, plan: Plan, *, is_cancelled: bool) -> None:
    plan.status = "cancelled" if is_cancelled else "finished" if plan.package_id else "expired"
    plan.card_page, plan.is_halfway = "", False
    # Places that members named are theirs or the chat's, so those that still wait for the area are answered now.
    outliving = ["next_week", "named", "long_list", "add", *["follow_up"] * (plan.status == "finished")]
    context.store.jobs.cancel_all(plan.id, but=outliving)
    context.store.jobs.release(plan.id)
