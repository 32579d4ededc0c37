"""A time to be ready by: one reminder before it, and the package at it, with whoever is in."""

from bot.model import Plan
from bot.model.callback_data import Tap
from bot.parsing import means_none, parse_deadline
from bot.render.card import summary
from bot.render.language import Text
from bot.render.replies import settings as replies
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing.attendance import progress_of
from bot.service.outing.questions import ask, asking_again
from bot.service.outing.status import allow
from bot.service.outing.timers import set_deadline
from bot.service.recommend.go import make_package
from bot.service.vote.count import drop_near_times

_MINUTES_IN_A_DAY = 24 * 60


@command("deadline", replies.deadline_help(), order=140)
def deadline(context: Context, typed: str) -> None:
    plan = context.open_plan()
    allow(context, plan, "set up")
    if not typed:
        ask(context, replies.which_deadline(), "deadline")
    elif context.is_latest(f"deadline:{plan.id}", for_group=True):
        context.queue(read_deadline(typed), plan)


@job("set_deadline")
@asking_again("deadline")
def read_deadline(job: JobContext, typed: str) -> Commit:
    due = None if means_none(typed) else parse_deadline(typed, job.plan.area.local(job.now)).timestamp()
    return lambda context: context.say(_choose(context, context.stored_plan(job.plan.id), due))


@button("deadline")
def tap_deadline(context: Context, tap: Tap) -> Text:
    plan, minutes = context.tapped_plan(tap.id), tap.number(0, range(_MINUTES_IN_A_DAY))
    if not context.is_latest(f"deadline:{plan.id}", for_group=True):
        return replies.kept_later_choice()
    return _choose(context, plan, context.now + 60 * minutes if minutes else None)


def _choose(context: Context, plan: Plan, due: float | None) -> Text:
    allow(context, plan, "set up")
    plan.deadline_chosen = True
    set_deadline(context, plan, due)
    go_back(context, plan)
    return replies.deadline_set(plan, context.now)


@job("remind")
def remind(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        waiting_for = progress_of(context.store, plan).waiting
        if waiting_for and (plan.deadline or 0) > context.now and context.store.plans.size(plan.id):
            context.say(summary.nudge(plan, waiting_for, context.now))

    return commit


@job("deadline")
def pass_deadline(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        if plan.deadline and context.store.plans.size(plan.id) and not plan.has_run_late(context.now):
            if not plan.deadline_chosen:
                drop_near_times(context, plan)
            context.queue(make_package(), plan, replacing=True)
        plan.deadline = None
        context.save(plan)

    return commit
