"""When an outing starts."""

import math

from bot.model import Message, Plan
from bot.model.callback_data import Tap
from bot.parsing import means_none, parse_times
from bot.parsing.plan import without_repeat
from bot.render.language import Text
from bot.render.replies import settings as replies
from bot.render.text import escape
from bot.render.typed import only_weekly
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing.attendance import note_activity
from bot.service.outing.questions import ask, asking_again
from bot.service.outing.status import allow
from bot.service.vote.count import settle_vote, start_vote, time_changed

_YEAR = 366 * 86400
_FIVE_MINUTES = 300


@command("when", replies.when_help(), order=70)
def when(context: Context, typed: str) -> None:
    # Unlike other settings, a time can be meant for a plan that is on.
    timeable = (
        plan for plan in context.store.plans.all_open_at(context.address) if not (plan.fixed_at and plan.starts_at)
    )
    plan = next(timeable, None) or context.open_plan()
    allow(context, plan, "set time")
    if not typed:
        ask(context, replies.which_time(), "when")
    elif context.is_latest(f"when:{plan.id}", for_group=True):
        context.queue(set_when(typed), plan)
        if plan.nearby.state == "unplaced":
            context.say(replies.place_first())


@job("when")
@asking_again("when")
def set_when(job: JobContext, typed: str, echo: bool = True) -> Commit:
    """Reads one time, a weekly one, or several for a vote. As a job, it can wait for the place's time zone."""
    if job.plan.nearby.state == "unplaced":
        return lambda context: context.store.jobs.hold(job.queued)
    once, is_weekly, other_repeat = without_repeat(typed)
    if (is_weekly or other_repeat) and not once.strip(" ,") and job.plan.start:
        times = [job.plan.start]
    else:
        times = [] if means_none(typed) else parse_times(once, job.plan.area.local(job.now), job.plan.usual_hour)

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.plan.id)
        allow(context, plan, "set time")
        if other_repeat:
            context.say(Message(escape(only_weekly(other_repeat))))
        elif is_weekly:  # A series that it already has starts afresh, at the new time.
            context.store.jobs.cancel(plan.id, "next_week")
            plan.weekly, plan.weekly_slot = True, ""
        if len(times) > 1:
            start_vote(context, plan, times)
            note_activity(context, plan)
            return
        said = _set_start(context, plan, times[0].timestamp() if times else None)
        if echo:
            context.say(said)

    return commit


@button("when")
def tap_when(context: Context, tap: Tap) -> Text:
    plan, start = context.tapped_plan(tap.id), tap.number(0, range(int(context.now) + _YEAR))
    if 0 < start < context.now:
        context.redraw(plan, "card")
        return replies.time_has_passed()
    return _tap_start(context, plan, start or None)


@button("now")
def tap_now(context: Context, tap: Tap) -> Text:
    return _tap_start(context, context.tapped_plan(tap.id), context.now)


def _tap_start(context: Context, plan: Plan, start: float | None) -> Text:
    allow(context, plan, "set time")
    if not context.is_latest(f"when:{plan.id}", for_group=True):
        return replies.kept_later_choice()
    set_when.cancel(context, plan)
    return _set_start(context, plan, start)


def _set_start(context: Context, plan: Plan, start: float | None) -> Text:
    if start is not None and start <= context.now:
        # "Now". Nobody agrees to meet at 11:52.
        start = math.ceil(start / _FIVE_MINUTES) * _FIVE_MINUTES
    plan.starts_at = start
    settle_vote(context, plan)
    go_back(context, plan)
    time_changed(context, plan)
    note_activity(context, plan)
    return replies.time_set(plan, context.now)
