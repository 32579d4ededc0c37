"""Keeping a package in step with the answers, needs and members that come after it."""

import random
from dataclasses import replace

from bot.model import Package, Plan, Remark
from bot.render.replies import package as replies
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.outing.attendance import attending
from bot.service.outing.status import is_over
from bot.service.recommend import choose
from bot.service.recommend.go import make_package
from bot.service.recommend.inputs import PlanInputs, gather_inputs
from bot.service.recommend.publish import publish, publish_failure
from fairpkg import NoPackage

# This many seconds after its start, the group is out, and its stops stay as they are.
_UNDER_WAY = 1800


def answers_changed(context: Context, plan: Plan) -> None:
    """Call it after any change to a rating, a need or the members. It does nothing unless there is a package.

    Good news and bad wait the same random while, so that a change does not follow on anyone's tap.
    """
    if (plan.package_id or make_package.is_queued(context, plan)) and not is_over(context, plan):
        delay = context.settings.change_delay * random.uniform(1, 2.5)
        context.queue(review(), plan, due_at=delay and context.now + delay, replacing=True, at=plan.address)


@job("review")
def review(job: JobContext) -> Commit:
    """Explains the stops afresh, and changes as few as it takes to keep more rules or to please more members."""
    plan, current = job.plan, job.store.packages.get(job.plan.package_id)
    if current is None or not attending(job.store, plan):
        return nothing
    inputs = gather_inputs(job)
    if plan.starts_at and plan.starts_at + _UNDER_WAY < job.now:
        kept = choose.same_stops(inputs, current)
        return publish(job, replace(current, stops=kept.stops), in_place=True) if kept else nothing
    found = choose.reviewed(inputs, current)
    if found and plan.fixed_at:
        return _keep_fixed(job, current, found.kept, is_unsuited=found.is_unsuited)
    if found is None or found.best is None:
        return _start_again(job, inputs, current)
    return publish(job, found.best, in_place=True)


@job("redo")
def redo(job: JobContext, keep: bool = False, unless_fairer: bool = False) -> Commit:
    """A review that does not wait. Its arguments are those that an earlier release queued."""
    return review.work(job)


def _start_again(job: JobContext, inputs: PlanInputs, current: Package) -> Commit:
    """Replaces a package that has a barred stop. One that is merely outdated waits for the group's /go."""
    if job.plan.fixed_at or not (current.fits(job.plan) or choose.must_withdraw(inputs, current)):
        return nothing
    try:
        package = choose.best(inputs)
    except NoPackage as error:
        return publish_failure(inputs, error, current)
    return publish(job, package, in_place=True)


def _keep_fixed(job: JobContext, current: Package, kept: Package, *, is_unsuited: bool) -> Commit:
    """A fixed plan keeps its stops. The group is told once if they no longer suit."""
    show = publish(job, replace(kept, notes=[*kept.notes, *[Remark("unsuited")] * is_unsuited]), in_place=True)

    def commit(context: Context) -> None:
        show(context)
        if is_unsuited and not current.has("unsuited"):
            context.say(replies.no_longer_suits())

    return commit
