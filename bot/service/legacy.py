"""Buttons and jobs that only the messages and databases of earlier releases hold."""

from bot.model.callback_data import Tap
from bot.render.follow_up import stop_rated
from bot.render.language import Text
from bot.render.replies import package as replies
from bot.service.context import Context
from bot.service.declare import button
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.outing import status
from bot.service.outing.attendance import attending
from bot.service.outing.follow_up import STARS, package_asked_about, rate_stop
from bot.service.outing.members import join
from bot.service.package.shown import tapped_stop
from bot.service.recommend import choose
from bot.service.recommend.inputs import gather_inputs
from bot.service.recommend.publish import publish
from bot.service.recommend.redo import review, start_again


@button("confirm", costly=True)
def tap_confirm(context: Context, tap: Tap) -> Text:
    plan, venue = tapped_stop(context, tap)
    member = join(context, plan)
    if context.is_latest(f"rate:{venue.id}"):
        context.store.tastes.set_verdict(plan.id, member.id, venue.id, "confirmed")
        context.queue(redo(), plan, replacing=True)
    return replies.confirmed(venue)


@button("veto", costly=True)
def tap_veto(context: Context, tap: Tap) -> Text:
    plan, venue = tapped_stop(context, tap)
    context.store.tastes.set_verdict(plan.id, context.sender().id, venue.id, "vetoed")
    context.queue(redo(), plan, replacing=True)
    return replies.vetoed(venue)


@job("redo")
def redo(job: JobContext, keep: bool = False, unless_fairer: bool = False) -> Commit:
    """A review that a tap asked for, so it takes the better stops at once."""
    current = job.store.packages.get(job.plan.package_id)
    if current is None or job.plan.fixed_at or not attending(job.store, job.plan):
        return review.work(job)
    inputs = gather_inputs(job)
    found = choose.reviewed(inputs, current)
    if found and found.best:
        return publish(job, found.best, in_place=True)
    return (
        start_again(job, inputs, current)
        if current.fits(job.plan) or choose.must_withdraw(inputs, current)
        else nothing
    )


@job("announce")
def announce(job: JobContext, will_remind: bool) -> Commit:
    return lambda context: context.post(job.plan, *status.MOVES["confirm"].told)


@button("visited")
def tap_visited(context: Context, tap: Tap) -> Text:
    """The stars on a poll that version 0.1 sent."""
    plan, package = package_asked_about(context, tap.id)
    venue, stars = package.stops[tap.number(0, range(len(package.stops)))].venue, tap.number(1, STARS)
    if context.is_latest(f"rate:{venue.id}"):
        rate_stop(context, plan, venue.id, stars)
    return stop_rated(venue, stars)
