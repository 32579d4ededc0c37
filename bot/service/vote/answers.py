"""The vote's message, and the taps on it."""

from bot.errors import Refusal
from bot.model import Message, Plan
from bot.model.callback_data import Tap, key
from bot.parsing import MAX_TIMES
from bot.render.card import vote as render
from bot.render.language import Text
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, view
from bot.service.outing.attendance import absent_ids, note_activity
from bot.service.outing.members import attendance_changed, join
from bot.service.outing.status import allow
from bot.service.vote.count import recount, start_vote


@view("vote")
def draw_vote(context: Context, plan_id: int) -> Message:
    plans = context.store.plans
    return render.vote(context.stored_plan(plan_id), plans.members(plan_id), plans.votes(plan_id), context.now)


@button("poll_times", costly=True)
def tap_start_vote(context: Context, tap: Tap) -> Text:
    """Starts a vote among the coming days, or shows the one that is running."""
    plan = context.tapped_plan(tap.id)
    allow(context, plan, "set time")
    go_back(context, plan)
    if plan.is_voting:
        context.post(plan, "vote")
    else:
        start_vote(context, plan, plan.suitable_times(context.now, MAX_TIMES))
        note_activity(context, plan)
    return render.vote_below()


@button("vote", toggles=True)
def tap_time(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    tapped = next((time for time in plan.vote_times if key(time) == tap.word(0)), None)
    if tapped is None:
        raise Refusal(render.not_in_vote())
    chosen = {tapped}.symmetric_difference(context.store.plans.votes(plan.id).get(context.sender().id, ()))
    return _record(context, plan, [time for time in plan.vote_times if time in chosen] or None)


@button("unable", toggles=True)
def tap_none(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    if not plan.vote_times:
        raise Refusal(render.not_in_vote())
    voted = context.store.plans.votes(plan.id).get(context.sender().id)
    return _record(context, plan, None if voted is not None and not set(voted) & set(plan.vote_times) else [])


def _record(context: Context, plan: Plan, times: list[str] | None) -> Text:
    allow(context, plan, "set up")
    member, absent = join(context, plan), absent_ids(context.store, plan)
    context.store.plans.set_vote(plan.id, member.id, times)
    recount(context, plan)
    if absent_ids(context.store, plan) != absent:
        attendance_changed(context, plan)
    note_activity(context, plan)
    return render.counted(plan, times)
