"""When a plan's timed jobs fall due. They are named by kind, since the modules that declare them import this one."""

from datetime import datetime, time, timedelta

from bot.model import Area, Plan
from bot.render.card import notices
from bot.service.context import Context, JobCall

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_MORNING = time(10)
_SHORTEST_WAIT = 4 * _HOUR
_REMINDER_AHEAD = 2 * _HOUR
# How long before a weekly outing its card is posted.
CARD_AHEAD = timedelta(days=3)


def next_morning(since: float, area: Area, after: float | None = None) -> float:
    """The first 10:00 that is four hours or more later, or the moment `after` seconds later if that is given."""
    if after is not None:
        return since + after
    earliest = area.local(since + _SHORTEST_WAIT)
    day = earliest.date() + timedelta(days=earliest.time() > _MORNING)
    return datetime.combine(day, _MORNING, earliest.tzinfo).timestamp()


def in_time_to_book(start: float, now: float, promised: float | None) -> float:
    """When a plan makes itself: a day or two ahead, or for an outing that is nearer, within the hour.

    A time that was `promised` for this start stays.
    """
    left = start - now
    if promised in (start - _DAY, start - 2 * _DAY):
        return promised
    if left > _DAY + _HOUR:
        return start - (2 if left > 5 * _DAY else 1) * _DAY
    soon = (now + min(max(left / 3, 5 * _MINUTE), _HOUR)) // _MINUTE * _MINUTE
    return min(soon, promised or soon)


def reschedule(context: Context, plan: Plan) -> None:
    """Times the jobs afresh from the plan, which the caller saves."""
    if plan.status != "open":
        return
    keep_deadline(context, plan)
    is_on, start = plan.fixed_at is not None, plan.starts_at
    _set(context, plan, "remind_of_outing", start - _REMINDER_AHEAD if is_on and start else None)
    time_booking_reminder(context, plan)
    _time_follow_up(context, plan)
    if plan.weekly and not plan.weekly_slot and plan.start and (is_on or plan.package_id or not plan.is_voting):
        _start_series(context, plan, plan.start)


def next_card_at(context: Context, plan: Plan) -> float | None:
    """When the card after this one comes, if it is the last so far of a weekly series."""
    return context.store.jobs.due_at("next_week", plan.id) if plan.weekly else None


def keep_deadline(context: Context, plan: Plan) -> None:
    """A plan with a time has a deadline until it has stops, unless the group has chosen otherwise."""
    start, due = plan.starts_at, plan.deadline
    if plan.is_voting and not any(context.store.plans.votes(plan.id).values()):
        start = plan.moment(plan.vote_times[-1]).timestamp()  # No time leads yet, so there is no hurry.
    if not plan.deadline_chosen:
        is_needed = not (plan.package_id or plan.has_run_late(context.now))
        due = in_time_to_book(start, context.now, due) if start and is_needed else None
    if due != plan.deadline or bool(due) != context.store.jobs.has("deadline", plan.id):
        set_deadline(context, plan, due if (due or 0) > context.now else None)


def set_deadline(context: Context, plan: Plan, due: float | None) -> None:
    """Those who are not ready are called halfway there, or an hour ahead."""
    plan.deadline = due
    _set(context, plan, "remind", due and due - min((due - context.now) / 2, _HOUR))
    _set(context, plan, "deadline", due)


def time_booking_reminder(context: Context, plan: Plan) -> None:
    due = None
    if plan.fixed_at is not None and plan.booker_id and not plan.is_booked:
        due = next_morning(context.now, plan.area)
        if plan.starts_at and due > plan.starts_at - _HOUR:
            due = (context.now + plan.starts_at) / 2
    _set(context, plan, "remind_booker", due)


def _start_series(context: Context, plan: Plan, start: datetime) -> None:
    """It takes over from one at the same time. Of any other the group is told, in case this was meant to move it."""
    plan.weekly_slot = plan.chosen_time
    for other in context.store.plans.with_job("next_week", plan.address):
        if other.is_weekly_like(plan):
            context.store.jobs.cancel(other.id, "next_week")
        else:
            context.store.outbox.send(plan.address, notices.series(other))
    _set(context, plan, "next_week", (start + timedelta(weeks=1) - CARD_AHEAD).timestamp())


def _time_follow_up(context: Context, plan: Plan) -> None:
    package = context.store.packages.get(plan.package_id)
    if plan.followed_up_at is None:
        # Answers given ahead of the outing were about stops that have changed since.
        context.store.feedback.clear(plan.id)
    if package is None:
        context.store.jobs.cancel(plan.id, "follow_up")
    elif plan.followed_up_at is None or (plan.starts_at or 0) > context.now:
        due = next_morning(plan.starts_at or package.made_at, plan.area, context.settings.followup_after)
        context.queue(JobCall("follow_up", {}), plan, due_at=due, replacing=True, at=plan.address)


def _set(context: Context, plan: Plan, kind: str, due: float | None) -> None:
    context.store.jobs.cancel(plan.id, kind)
    if due and due > context.now:
        context.queue(JobCall(kind, {}), plan, due_at=due, at=plan.address)
