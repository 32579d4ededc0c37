"""Who is ready, and making the package unasked once everyone is and the chat has gone quiet."""

from bot.model import Plan, Progress
from bot.service.context import Context, JobCall
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing.attendance import absent_ids, ready_ids
from bot.store import Store

QUIET_SECONDS = 60


def progress_of(store: Store, plan: Plan) -> Progress:
    """Until there is a package, the plan waits for the regulars too, and during a vote, for each member's vote."""
    members, absent, ready_now = store.plans.members(plan.id), absent_ids(store, plan), ready_ids(store, plan)
    if plan.is_voting and not plan.package_id:
        ready_now &= set(store.plans.votes(plan.id))
    coming = [member for member in members if member.id not in absent]
    ready = [member for member in coming if member.id in ready_now]
    waiting = [member for member in coming if member.id not in ready_now]
    waiting += [] if plan.package_id else store.plans.invited(plan.id)
    is_about_to_go = (
        len(ready) >= 2
        and not (waiting or plan.package_id or plan.options or plan.went_unasked)
        and plan.nearby.venues > 0
        # A package would give away which of a blind comparison's is ours.
        and not store.packages.unrevealed_comparison(plan.id)
    )
    return Progress(ready, waiting, [member for member in members if member.id in absent], is_about_to_go)


def note_activity(context: Context, plan: Plan) -> None:
    """Call it after anything that may change who is ready. It redraws the card, and starts the quiet minute afresh."""
    context.store.plans.touch(plan.id, context.now)
    context.redraw(plan, "card")
    if go_when_quiet.is_queued(context, plan):  # It checks again who is ready, so each tap need not.
        context.store.jobs.postpone(go_when_quiet.kind, plan.address, context.now + QUIET_SECONDS)
    elif progress_of(context.store, plan).is_about_to_go:
        context.queue(go_when_quiet(), plan, due_at=context.now + QUIET_SECONDS, at=plan.address)


def break_quiet(context: Context) -> None:
    """Call it for every tap and command. The group's own talk never reaches the bot."""
    context.store.jobs.postpone(go_when_quiet.kind, context.address, context.now + QUIET_SECONDS)


@job("go_when_quiet")
def go_when_quiet(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        if progress_of(context.store, plan).is_about_to_go:
            plan.went_unasked = True
            context.save(plan)
            # By name, since the jobs that make a package import this module.
            context.queue(JobCall("go", {}), plan, replacing=True)

    return commit
