"""Who is in a plan."""

from bot.errors import Refusal
from bot.model import Member, Plan
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.replies import outing as replies
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.location.halfway import keep_halfway
from bot.service.outing.attendance import absent_ids, note_activity
from bot.service.outing.booking import headcount_changed
from bot.service.outing.timers import keep_deadline
from bot.service.recommend.redo import answers_changed
from bot.service.study.comparison import tally
from bot.service.vote.count import recount

MOST_MEMBERS, MOST_GUESTS = 500, 9


@command("join", replies.join_help(), order=20)
def join_command(context: Context, _: str) -> Text:
    return join_plan(context, context.open_plan())


@command("leave", replies.leave_help(), order=30)
def leave(context: Context, _: str) -> Text:
    """Of several plans it means one that the sender is in, and the reply says which."""
    plans, member = context.store.plans, context.sender()
    open_plans = sorted(plans.all_open_at(context.address), key=lambda plan: plan.fixed_at is not None)
    plan = next((plan for plan in open_plans if plans.has_member(plan.id, member.id)), None) or context.open_plan()
    if not _leave(context, plan):
        return replies.not_in_plan()
    return replies.left_one(member, plan, context.now) if len(open_plans) > 1 and plan.start else replies.left(member)


@button("leave")
def tap_leave(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    if plan.card_page:
        go_back(context, plan)
    _leave(context, plan)
    return replies.not_coming()


@button("coming")
@button("guest", toggles=True)
def tap_coming(context: Context, tap: Tap) -> Text:
    """Each tap on +1 brings one more guest, and "I'm coming" goes back to none."""
    plan, plans = context.tapped_plan(tap.id), context.store.plans
    say_yes(context, plan)
    member_id = context.sender().id
    had = plans.guests(plan.id).get(member_id, 0)
    guests = min(had + 1, MOST_GUESTS) if tap.action == "guest" else 0
    plans.set_guests(plan.id, member_id, guests)
    headcount_changed(context, plan)
    return replies.coming(guests, had_guests=had > 0)


def join_plan(context: Context, plan: Plan) -> Text:
    member = context.sender()
    was_in = context.store.plans.has_member(plan.id, member.id)
    return say_yes(context, plan) or (replies.already_in(member) if was_in else replies.joined(member))


def say_yes(context: Context, plan: Plan) -> Text | None:
    """Joins in so many words. A member whom the time did not suit is told where they now stand.

    They are counted in at that time, unless the vote on it is still undecided.
    """
    store, member = context.store, join(context, plan)
    if plan.followed_up_at:
        store.feedback.unmark_absent(plan.id, member.id)
    if member.id not in absent_ids(store, plan):
        return None
    if plan.is_voting and not plan.package_id:
        return replies.leader_does_not_suit(member, plan)
    store.plans.set_vote(plan.id, member.id, [*store.plans.votes(plan.id)[member.id], plan.chosen_time])
    _show_members(context, plan)
    return replies.coming_after_all(member, plan)


def join(context: Context, plan: Plan) -> Member:
    """Puts the sender in the plan, unless they have left it since sending this."""
    member, plans = context.sender(), context.store.plans
    if context.is_latest(f"in:{plan.id}") and plans.join(plan.id, member.id):
        if plans.size(plan.id) > MOST_MEMBERS:
            raise Refusal(replies.plan_is_full(MOST_MEMBERS))
        if plan.weekly:
            plan.author_id = plan.author_id or member.id
        keep_deadline(context, plan)
        _show_members(context, plan)
    return member


def remove(context: Context, plan: Plan, member_id: int) -> None:
    """Takes out someone who is gone for good. If the plan was theirs, it passes to whoever joined next."""
    if plan.author_id == member_id:
        others = (member.id for member in context.store.plans.members(plan.id) if member.id != member_id)
        plan.author_id = next(others, None)
        context.save(plan)
    if plan.status == "open" and context.store.plans.leave(plan.id, member_id):
        _show_members(context, plan)


def _leave(context: Context, plan: Plan) -> bool:
    has_left = context.is_latest(f"in:{plan.id}") and context.store.plans.leave(plan.id, context.sender().id)
    if has_left:
        _show_members(context, plan)
    return has_left


def attendance_changed(context: Context, plan: Plan) -> None:
    answers_changed(context, plan)
    keep_halfway(context, plan)
    headcount_changed(context, plan)


def _show_members(context: Context, plan: Plan) -> None:
    context.save(plan)
    recount(context, plan)
    attendance_changed(context, plan)
    note_activity(context, plan)
    if context.store.packages.unrevealed_comparison(plan.id):
        # Whoever left may have done so outside the plan's topic, or in private.
        context.queue(tally(), plan, at=plan.address)
