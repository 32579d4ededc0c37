"""Starting a plan, replacing it, cancelling it and undoing that."""

from functools import partial

from bot.errors import Refusal, UnknownButton
from bot.model import DEFAULT_PRESET, Plan, Urgency
from bot.model.callback_data import Tap
from bot.parsing import parse_plan
from bot.render.card import summary
from bot.render.language import Text
from bot.render.replies import outing as replies
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.find import is_place, locate, near
from bot.service.location.move import move_to
from bot.service.location.nearby import starting_area
from bot.service.outing import members, status
from bot.service.outing.activity import note_activity
from bot.service.outing.categories import take_stops
from bot.service.outing.deadline import schedule_deadline
from bot.service.outing.follow_up_time import schedule_follow_up
from bot.service.outing.when import set_when
from bot.service.package.its_on import schedule_reminder
from bot.service.vote.count import recount

# A due time behind every step of finding the place, and ahead of all else that the chat has queued.
_AFTER_THE_PLACE = -0.75


@command("plan", replies.plan_help(), order=10, in_menu=True)
def start(context: Context, typed: str) -> None:
    plan = context.store.plans.open_at(context.address)
    if plan and plan.nearby.state == "unplaced":
        if typed:
            context.queue(read_request(typed, starting=False), plan)
        else:
            near(context, "")
        return
    if plan and not status.is_followed_up(context, plan):
        plan.proposed_place = typed
        context.store.plans.save(plan, context.now)
        context.say(summary.already_open(plan))
        return
    if plan:
        status.close(context, plan, "finished")
    _create(context, typed)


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


@job("read_request")
def read_request(job: JobContext, typed: str, starting: bool) -> Commit:
    """Takes the what from the words after /plan, and hands on the where, and then the when."""
    request = parse_plan(typed, partial(is_place, job))

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        if request.stops:
            take_stops(plan, request.stops)
            context.save(plan)
        job.next_step(locate(request.where, starting))(context)
        if request.when:
            context.queue(set_when(request.when, echo=False), plan, due_at=_AFTER_THE_PLACE)

    return commit


@button("keep", costly=True)
def tap_keep(context: Context, tap: Tap) -> Text:
    context.post(context.tapped_plan(tap.id), "card")
    return replies.kept()


@button("replace", costly=True)
def tap_replace(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    context.require_author(plan, replies.only_author_replaces())
    status.close(context, plan, "finished" if status.has_begun(context, plan) else "cancelled")
    _create(context, plan.proposed_place)
    return replies.new_plan_coming()


@command("cancel", replies.cancel_help(), order=200)
def cancel(context: Context, _: str) -> None:
    _cancel(context, context.open_plan(), announce=True)


@button("cancel")
def tap_cancel(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    # A group that has its package must not learn of this from a silent edit.
    _cancel(context, plan, announce=bool(plan.package_id))
    return replies.cancelled()


@button("restore", costly=True)
def tap_restore(context: Context, tap: Tap) -> Text:
    """Undoes a cancellation, and times again the jobs that it dropped. Starting points stay erased."""
    plan = context.store.plans.get(tap.id)
    if plan is None or plan.address.chat_id != context.address.chat_id:
        raise UnknownButton
    if plan.status == "open":
        return replies.restored()
    if plan.status != "cancelled" or not context.store.plans.is_latest(plan):
        raise Refusal(replies.too_late_to_undo())
    context.require_author(plan, replies.only_author_restores())
    context.address = plan.address
    plan.status = "open"
    schedule_deadline(context, plan, plan.deadline if (plan.deadline or 0) > context.now else None)
    schedule_follow_up(context, plan)
    schedule_reminder(context, plan)
    recount(context, plan)
    note_activity(context, plan)
    if not plan.nearby.venues and plan.nearby.state != "unplaced":
        context.queue(move_to(plan.area, tapped=True), plan)
    context.post(plan, "card")
    return replies.restored()


def _cancel(context: Context, plan: Plan, *, announce: bool) -> None:
    context.require_author(plan, replies.only_author_cancels())
    context.redraw(plan, "card", urgency=Urgency.AWAITED)
    status.close(context, plan, "cancelled")
    if announce:
        context.say(summary.cancelled(plan))


def _create(context: Context, typed: str) -> None:
    store, chat_id = context.store, context.address.chat_id
    store.chats.ensure(chat_id)
    author_id = context.sender().id if context.member else None
    last = store.plans.last_finished_at(context.address)
    plan = store.plans.create(context.address, author_id, starting_area(store, chat_id), context.now)
    plan.set_preset(DEFAULT_PRESET)
    if last:
        plan.carry_over(last)
    store.plans.save(plan, context.now)
    if author_id:
        store.plans.join(plan.id, author_id)
    context.queue(read_request(typed, starting=True) if typed else locate("", starting=True), plan)


def _card_is_fresh(context: Context, plan: Plan) -> bool:
    return context.seconds_since_posted(f"card:{plan.id}") < 60
