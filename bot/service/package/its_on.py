"""Confirming a plan, with its calendar file and its reminder, and reopening it."""

from bot.errors import Refusal
from bot.model import Message, Plan
from bot.model.callback_data import Tap
from bot.render.calendar_file import calendar_message
from bot.render.language import Text
from bot.render.package import its_on as render
from bot.render.replies import package as replies
from bot.service.context import Context, existing
from bot.service.declare import button, command, view
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing import status
from bot.service.outing.attendance import party_of
from bot.service.outing.booking import headcount_changed
from bot.service.package.shown import current_package, require_fits, tapped_current
from bot.service.recommend.redo import answers_changed

# A group that sets off within this many seconds of its plan needs no calendar file.
_RIGHT_AWAY = 15 * 60


@button("on", costly=True)
def tap_its_on(context: Context, tap: Tap) -> Text:
    plan, package = tapped_current(context, tap)
    if plan.state(context.now) in ("on", "on-untimed"):
        return replies.already_on()
    status.allow(context, plan, "confirm")
    require_fits(plan, package)
    if not party_of(context.store, plan).coming:
        raise Refusal(replies.nobody_can_come())
    plan.options, plan.offer_id, plan.card_page = [], None, ""
    plan.deadline = None
    status.make(context, plan, "confirm")
    context.redraw(plan, "map")
    headcount_changed(context, plan)
    return replies.its_on()


@button("reopen", costly=True)
def tap_reopen(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    if plan.state(context.now) != "proposed":
        status.make(context, plan, "reopen")
        answers_changed(context, plan)
    return replies.reopened()


@view("on")
def draw_its_on(context: Context, plan_id: int) -> Message:
    store, plan = context.store, context.stored_plan(plan_id)
    package = store.packages.get(plan.package_id)
    if package is None or plan.fixed_at is None or plan.status == "cancelled":
        return render.off(plan)
    confirmer, booker = store.members.get(plan.changed_by), store.members.get(plan.booker_id)
    return render.its_on(plan, package, party_of(store, plan), confirmer, booker, context.now)


@view("reopened")
def draw_reopened(context: Context, plan_id: int) -> Message:
    plan = context.stored_plan(plan_id)
    return render.reopened(plan, context.store.members.get(plan.changed_by))


@job("remind_of_outing")
def remind_of_outing(job: JobContext) -> Commit:
    """It comes late if the bot was down when it fell due, but not once the outing has begun."""

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        coming = {member.id for member in party_of(context.store, plan).coming}
        if coming - context.store.feedback.who_stayed_away(plan.id) and (plan.starts_at or 0) > context.now:
            plan.reminded_of = plan.fixed_at
            context.store.plans.save(plan, context.now)
            context.post(plan, "reminder")

    return commit


@view("reminder")
def draw_reminder(context: Context, plan_id: int) -> Message:
    plan = context.stored_plan(plan_id)
    package = context.store.packages.get(plan.package_id)
    stands = package and plan.fixed_at and plan.fixed_at == plan.reminded_of and plan.status != "cancelled"
    return render.reminder(plan, package) if package and stands else render.off(plan)


@command("calendar", replies.calendar_help(), order=150)
def calendar(context: Context, _: str) -> None:
    with_stops = (plan for plan in context.store.plans.all_open_at(context.address) if plan.package_id)
    context.queue(send_calendar(), next(with_stops, None) or context.open_plan(), replacing=True)


@button("calendar", costly=True)
def tap_calendar(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    if current_package(context, plan).stops[0].arrives_at is None:
        raise Refusal(replies.calendar_needs_time())
    context.queue(send_calendar(), plan, replacing=True)
    return replies.calendar_coming()


@job("calendar")
def send_calendar(job: JobContext) -> Commit:
    """It is a job so that it comes after a /go that is still under way."""

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        package = current_package(context, plan)
        require_fits(plan, package)
        if _is_ahead(context, plan):
            context.post(plan, "calendar")
        else:
            context.say(calendar_message(plan, package))

    return commit


@view("calendar")
def draw_calendar(context: Context, plan_id: int) -> Message | None:
    plan = context.stored_plan(plan_id)
    package = context.store.packages.get(plan.package_id)
    is_current = package and package.fits(plan) and plan.status == "open" and _is_ahead(context, plan)
    return calendar_message(plan, existing(package)) if is_current else None


def _is_ahead(context: Context, plan: Plan) -> bool:
    return (plan.starts_at or 0) > context.now + _RIGHT_AWAY
