"""Starting a plan, replacing it, cancelling it and undoing that."""

from bot.errors import Refusal, UnknownButton
from bot.model import DEFAULT_PRESET, Area, Message, Plan
from bot.model.callback_data import Tap
from bot.render.card import notices
from bot.render.language import Text
from bot.render.replies import outing as replies
from bot.service.context import Context, JobCall
from bot.service.declare import button, command, view
from bot.service.location.find import locate, near
from bot.service.location.move import move_to
from bot.service.location.nearby import starting_area
from bot.service.outing import members, status
from bot.service.outing.attendance import note_activity
from bot.service.outing.request import read_request
from bot.service.outing.season import repeat_stops
from bot.service.outing.timers import next_card_at
from bot.service.vote.count import recount


@command("plan", replies.plan_help(), order=10, in_menu=True)
def start(context: Context, typed: str) -> None:
    """A plan that is on stays, and the new one stands beside it."""
    end_bygone(context)
    plan = context.store.plans.open_at(context.address)
    if plan is None or plan.fixed_at is not None:
        _begin(context, typed)
    elif plan.nearby.state != "unplaced":
        plan.proposed_place = typed
        context.store.plans.save(plan, context.now)
        context.post(plan, "second_plan")
    elif typed:
        context.queue(read_request(typed, starting=False), plan)
    else:
        near(context, "")


@button("plan", costly=True)
def tap_plan(context: Context, _: Tap) -> Text:
    if context.address.private:
        raise UnknownButton
    plan = context.store.plans.open_at(context.address)
    # Several people often tap the greeting together.
    if plan and not plan.package_id and (locate.is_queued(context, plan) or _card_is_fresh(context, plan)):
        return members.join_plan(context, plan)
    start(context, "")
    return replies.lets_plan()


@button("again", costly=True)
def tap_same_again(context: Context, tap: Tap) -> Text:
    """Pins the stops of an earlier outing: in the plan that is being made, or else in a new one."""
    earlier = context.tapped_plan(tap.id, even_ended=True)
    end_bygone(context)
    plan = context.store.plans.open_at(context.address)
    if plan is None or plan.fixed_at is not None:
        plan = _begin(context, "", earlier.area)
    if earlier.package_id is None:
        raise UnknownButton
    status.allow(context, plan, "change stops" if plan.package_id else "set up")
    package = repeat_stops(context.store, plan, earlier)
    status.changed(context, plan)
    if plan.area != earlier.area:
        context.queue(move_to(earlier.area, tapped=True), plan)
    if plan.package_id:
        context.queue(JobCall("go", {"tapped": True}), plan, replacing=True)
    return replies.same_again(package)


@view("second_plan")
def draw_second_plan(context: Context, plan_id: int) -> Message:
    return notices.second_plan(context.stored_plan(plan_id), context.now)


@button("keep", costly=True)
def tap_keep(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    _take_answer(context, plan)
    context.post(plan, "card")
    return replies.kept()


@button("replace", costly=True)
@button("beside", costly=True)
def tap_new_plan(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    typed, package = _take_answer(context, plan), context.store.packages.get(plan.package_id)
    if tap.action == "replace" and plan.fixed_at is None:
        if package and not plan.starts_at and package.has_begun(plan, context.now):
            status.make(context, plan, "end")
        else:
            status.make(context, plan, "cancel", quietly=not (package or plan.weekly))
    _begin(context, typed)
    return replies.new_plan_coming()


@command("cancel", replies.cancel_help(), order=200)
def cancel(context: Context, _: str) -> None:
    plans = context.store.plans
    if not plans.open_at(context.address) and (series := plans.with_job("next_week", context.address)):
        context.say(notices.series(series[0]))
    else:
        status.make(context, context.open_plan(), "cancel")


@button("cancel")
def tap_cancel(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    # A group that has its stops must not learn of this from a silent edit.
    status.make(context, plan, "cancel", quietly=not plan.package_id)
    return replies.cancelled()


@view("cancelled")
def draw_cancelled(context: Context, plan_id: int) -> Message:
    plan = context.stored_plan(plan_id)
    booker = context.store.members.get(plan.booker_id) if plan.is_booked else None
    return notices.cancelled(plan, booker, next_card_at(context, plan), context.now)


@button("restore", costly=True)
def tap_restore(context: Context, tap: Tap) -> Text:
    """Undoes a cancellation. Starting points stay erased."""
    plan = context.tapped_plan(tap.id, even_ended=True)
    if plan.status == "open":
        return replies.restored()
    if plan.has_run_late(context.now) or plan.has_been:
        raise Refusal(replies.too_late_to_undo())
    status.make(context, plan, "restore")
    if plan.fixed_at is not None:
        context.post(plan, *status.MOVES["confirm"].told)
    recount(context, plan)
    members.attendance_changed(context, plan)
    note_activity(context, plan)
    if not plan.nearby.venues and plan.nearby.state != "unplaced":
        context.queue(move_to(plan.area, tapped=True), plan)
    return replies.restored()


def end_bygone(context: Context) -> None:
    """Makes way for a new plan. One that has stops ends once the group is out, and any other once it is too late."""
    for plan in context.store.plans.all_open_at(context.address):
        state, is_out = plan.state(context.now), plan.is_under_way(context.now)
        was_asked_about = plan.followed_up_at and not context.store.jobs.has("follow_up", plan.id)
        if (
            state in ("passed", "finished")
            or was_asked_about
            or (is_out if plan.package_id else plan.has_run_late(context.now))
        ):
            status.make(context, plan, "end")


def create(context: Context, author_id: int | None, area: Area, like: Plan | None, *, is_weekly: bool = False) -> Plan:
    """A plan with the what and the walk of the one that it is `like`. The group's regulars are invited."""
    store = context.store
    store.chats.ensure(context.address.chat_id)
    plan = store.plans.create(context.address, author_id, area, context.now)
    plan.set_preset(DEFAULT_PRESET)
    if like:
        plan.carry_over(like, is_weekly=is_weekly)
        # Its card no longer offers the next outing.
        context.redraw(like, "card")
    store.plans.save(plan, context.now)
    store.plans.invite_regulars(plan)
    return plan


def _begin(context: Context, typed: str, area: Area | None = None) -> Plan:
    store, author_id = context.store, context.sender().id if context.member else None
    area = area or starting_area(store, context.address.chat_id)
    plan = create(context, author_id, area, store.plans.last_used_at(context.address))
    if author_id:
        store.plans.join(plan.id, author_id)
    context.queue(read_request(typed, starting=True) if typed else locate("", starting=True), plan)
    return plan


def _take_answer(context: Context, plan: Plan) -> str:
    """Settles the question after a second /plan, once. Returns the words of that /plan."""
    if (typed := plan.proposed_place) is None:
        raise Refusal(replies.answered_already())
    plan.proposed_place = None
    context.save(plan)
    context.redraw(plan, "second_plan")
    return typed


def _card_is_fresh(context: Context, plan: Plan) -> bool:
    return context.seconds_since_posted(f"card:{plan.id}") < 60
