"""Who can come and who is ready, and making the package unasked once all are and the chat has gone quiet."""

from bot.model import Member, Party, Plan, Progress
from bot.service.context import Context, JobCall
from bot.service.jobs import Commit, JobContext, job
from bot.store import Store

QUIET_SECONDS = 60


def party_of(store: Store, plan: Plan) -> Party:
    members, absent = store.plans.members(plan.id), absent_ids(store, plan)
    return Party(
        coming=[member for member in members if member.id not in absent],
        absent=[member for member in members if member.id in absent],
        guests=store.plans.guests(plan.id),
    )


def attending(store: Store, plan: Plan) -> list[Member]:
    """The members who steer the plan, in the order in which they joined. If nobody can come, that is all of them."""
    party = party_of(store, plan)
    return party.coming or party.absent


def absent_ids(store: Store, plan: Plan) -> set[int]:
    """Those who voted, and not for the plan's time. Whoever has not voted is expected."""
    if not plan.vote_times:
        return set()
    return {member_id for member_id, times in store.plans.votes(plan.id).items() if plan.chosen_time not in times}


def ready_ids(store: Store, plan: Plan) -> set[int]:
    """The members who have answered for this plan or tapped Done, or whose taste is known from earlier outings."""
    return store.tastes.who_rated(plan.id) | store.picks.who_is_done(plan.id) | store.tastes.known_before(plan)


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
