"""Starting a vote, and keeping the plan's time at the one that leads."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from bot.errors import Refusal
from bot.model import Plan, Urgency, local_time
from bot.render.card import vote as replies
from bot.service.context import Context, JobCall
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing import status
from bot.service.outing.attendance import absent_ids
from bot.service.outing.season import turn_of
from bot.service.outing.timers import keep_deadline
from bot.store import Store

# A time stays in the vote for this many seconds after it has come, so that "now" can be voted for.
_STILL_POSSIBLE = 900
_FAIR_NOTICE = 12 * 3600


def start_vote(context: Context, plan: Plan, moments: Sequence[datetime]) -> None:
    """Posts a vote. Votes for the times that stay are kept, and whoever has none left is asked afresh."""
    if plan.fixed_at is not None:
        raise Refusal(replies.one_time_only())
    plans, times = context.store.plans, [local_time(moment) for moment in moments]
    if not set(times) <= set(plan.vote_times):
        for member_id, voted in plans.votes(plan.id).items():
            plans.set_vote(plan.id, member_id, [time for time in voted if time in times] or None)
    plan.vote_times = times
    _take_leader(context, plan)
    time_changed(context, plan)
    context.post(plan, "vote")


def settle_vote(context: Context, plan: Plan) -> None:
    """Ends the vote, now that someone has set the time. If it was voted on, those whom it does not suit stay out."""
    if plan.vote_times:
        plan.vote_times = [time for time in plan.vote_times if time == plan.chosen_time]
        if not plan.vote_times:
            context.store.plans.clear_votes(plan.id)
        drop_passed_time.cancel(context, plan)


def recount(context: Context, plan: Plan) -> None:
    """Call it when a vote or a voter has come or gone. A plan that is on or under way keeps its time."""
    if not plan.vote_times:
        return
    context.redraw(plan, "vote", urgency=Urgency.MARK)
    is_under_way = plan.package_id and (plan.starts_at or 0) <= context.now
    if plan.is_voting and plan.fixed_at is None and not is_under_way:
        before = plan.starts_at
        _take_leader(context, plan)
        keep_deadline(context, plan)
        context.save(plan)
        if (plan.package_id or plan.options) and plan.starts_at != before:
            time_changed(context, plan)
        if plan.package_id and plan.starts_at != before:
            replace(context, address=plan.address, origin=None).say(replies.new_leader(plan, context.now))


def time_changed(context: Context, plan: Plan) -> None:
    """Keeps the stops, and times them afresh."""
    if plan.has_been:
        plan.has_been, plan.followed_up_at = False, None
    status.changed(context, plan)
    # By name, since the jobs that make a package import this module.
    for kind, is_needed in (("retime", plan.package_id), ("review_options", plan.options)):
        if is_needed:
            context.queue(JobCall(kind, {}), plan, replacing=True, at=plan.address)


def drop_near_times(context: Context, plan: Plan) -> None:
    """For a vote that nobody has answered by its deadline: a time that is about to come must not win by default."""
    if plan.is_voting and not any(context.store.plans.votes(plan.id).values()):
        later = [time for time in plan.vote_times if plan.moment(time).timestamp() > context.now + _FAIR_NOTICE]
        plan.vote_times = later or plan.vote_times
        _take_leader(context, plan)
        context.redraw(plan, "vote", urgency=Urgency.MARK)


@job("recount")
def drop_passed_time(job: JobContext) -> Commit:
    return lambda context: recount(context, context.stored_plan(job.queued.plan_id))


def _take_leader(context: Context, plan: Plan) -> None:
    ahead = [time for time in plan.vote_times if plan.moment(time).timestamp() + _STILL_POSSIBLE > context.now]
    plan.vote_times = ahead or plan.vote_times[-1:]
    plan.starts_at = plan.moment(_leader(context.store, plan)).timestamp()
    if plan.is_voting:
        first = plan.moment(plan.vote_times[0]).timestamp()
        context.queue(drop_passed_time(), plan, due_at=first + _STILL_POSSIBLE, replacing=True, at=plan.address)


def _leader(store: Store, plan: Plan) -> str:
    """The time that suits most. A tie goes to those who could not come last time, then to whoever's turn it is."""
    votes = store.plans.votes(plan.id)
    voters = {time: {member_id for member_id, times in votes.items() if time in times} for time in plan.vote_times}
    most = max(map(len, voters.values()))
    tied = [time for time in plan.vote_times if len(voters[time]) == most]
    if len(tied) == 1 or not most:
        return tied[0]
    last = store.plans.last_used_at(plan.address)
    could_not_come, turn = absent_ids(store, last) if last else set(), turn_of(store, plan, list(votes))
    return max(tied, key=lambda time: (len(voters[time] & could_not_come), turn in voters[time]))
