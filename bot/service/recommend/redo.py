"""Keeping a package in step with the answers, needs, members and time that come after it.

Stops that the group has seen do not change by themselves: better ones are offered.
"""

import random
from dataclasses import replace

from bot.model import Message, Package, Plan, Remark
from bot.render.package import changes
from bot.render.replies import package as replies
from bot.service.context import Context
from bot.service.declare import view
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.outing.attendance import attending
from bot.service.recommend import choose
from bot.service.recommend.go import make_package
from bot.service.recommend.inputs import PlanInputs, gather_inputs
from bot.service.recommend.publish import publish, publish_failure
from bot.service.vote.leader import open_options
from fairpkg import NoPackage


def answers_changed(context: Context, plan: Plan) -> None:
    """Call it after any change to a rating, a need or the members. It does nothing until stops have been shown.

    Good news and bad wait the same random while, so that a change does not follow on anyone's tap.
    """
    calls = [review()] if (plan.package_id or make_package.is_queued(context, plan)) and not plan.has_been else []
    calls += [review_options()] if plan.options else []
    delay = context.settings.change_delay * random.uniform(1, 2.5)
    for call in calls:
        context.queue(call, plan, due_at=delay and context.now + delay, at=plan.address, replacing=True)


@job("review")
def review(job: JobContext) -> Commit:
    """Explains and times the stops afresh, and offers others if they keep more rules or please more members."""
    plan, current = job.plan, job.store.packages.get(job.plan.package_id)
    if current is None or not attending(job.store, plan):
        return nothing
    inputs = gather_inputs(job)
    if plan.is_under_way(job.now):
        kept = choose.same_stops(inputs, current)
        return publish(job, replace(current, stops=kept.stops), in_place=True) if kept else nothing
    found = choose.reviewed(inputs, current.at(plan.starts_at))
    if found is None:
        # A package that is merely outdated waits for the group's /go. One that fits has lost a stop from the data.
        return start_again(job, inputs, current) if current.fits(plan) else nothing
    show = publish(job, as_it_stands(found), in_place=True)
    better = found.best if found.best and found.best.venue_ids != current.venue_ids else None

    def commit(context: Context) -> None:
        show(context)
        now = context.stored_plan(plan.id)
        if now.fixed_at is None and (better or now.offer_id):
            _offer(context, now, better)
        if found.is_unsuited and not current.has("unsuited") and not (better and now.fixed_at is None):
            context.say(replies.no_longer_suits(is_on=now.fixed_at is not None))

    return commit


@job("retime")
def retime(job: JobContext) -> Commit:
    """A review for a new time. It is a job of its own, so that no later answer puts it off."""
    return review.work(job)


@job("review_options")
def review_options(job: JobContext) -> Commit:
    """Explains and times the shortlist afresh, so that members vote on what is true now."""
    plan, options = job.plan, open_options(job.store, job.plan, job.now)
    if not (options and attending(job.store, plan)):
        return nothing
    inputs = gather_inputs(job)
    found = {option.package.id: choose.reviewed(inputs, option.package.at(plan.starts_at)) for option in options}

    def commit(context: Context) -> None:
        now = context.stored_plan(plan.id)
        for package_id in now.options:
            # The plan's own package has its own review.
            if package_id != now.package_id and (seen := found.get(package_id)):
                context.store.packages.rewrite(package_id, as_it_stands(seen))
        context.redraw(now, "options")

    return commit


@view("offer")
def draw_offer(context: Context, plan_id: int) -> Message:
    store, plan = context.store, context.stored_plan(plan_id)
    current, better = store.packages.get(plan.package_id), store.packages.get(plan.offer_id)
    if current and better and plan.state(context.now) == "proposed" and better.at(plan.starts_at).fits(plan):
        return changes.offer(current, better, attending(store, plan))
    return changes.offer_over()


def as_it_stands(found: choose.Review) -> Package:
    """The same stops, with a warning if they no longer suit."""
    return replace(found.kept, notes=[*found.kept.notes, *[Remark("unsuited")] * found.is_unsuited])


def _offer(context: Context, plan: Plan, better: Package | None) -> None:
    """The same stops are offered once."""
    offered = context.store.packages.get(plan.offer_id)
    if better and offered and offered.venue_ids == better.venue_ids:
        return
    plan.offer_id = context.store.packages.add(better, context.now) if better else None
    context.save(plan)
    (context.post if better else context.redraw)(plan, "offer")


def start_again(job: JobContext, inputs: PlanInputs, current: Package) -> Commit:
    if job.plan.fixed_at:
        return nothing
    try:
        return publish(job, choose.best(inputs), in_place=True)
    except NoPackage as error:
        return publish_failure(inputs, error, current)
