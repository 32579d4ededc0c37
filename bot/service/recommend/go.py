"""Making a plan's package."""

from bot.errors import Refusal
from bot.model import Plan
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.replies import package as replies
from bot.service.context import Context, JobCall
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.nearby import with_venues
from bot.service.outing.attendance import go_when_quiet, party_of
from bot.service.outing.status import allow
from bot.service.outing.walk import tap_walk
from bot.service.outing.when import set_when
from bot.service.recommend import choose
from bot.service.recommend.inputs import gather_inputs
from bot.service.recommend.publish import publish, publish_failure
from bot.service.vote.leader import leading_option
from fairpkg import NoPackage


@command("go", replies.go_help(), order=90, in_menu=True)
def go(context: Context, _: str) -> None:
    _ask_for_package(context, context.open_plan(), tapped=False)


@button("go", costly=True)
def tap_go(context: Context, tap: Tap) -> Text:
    _ask_for_package(context, context.tapped_plan(tap.id), tapped=True)
    return replies.making_plan()


@button("further", costly=True)
def tap_further(context: Context, tap: Tap) -> Text:
    """Takes the longer walk that was advised, and plans again."""
    tap_walk(context, tap)
    plan = context.tapped_plan(tap.id)
    _ask_for_package(context, plan, tapped=True)
    return replies.making_plan_with_walk(plan.walk)


@job("go")
@with_venues
def make_package(job: JobContext, tapped: bool = False) -> Commit:
    """Makes and posts the package. If the group has voted on a shortlist, that is the one that leads."""
    if job.plan.fixed_at:  # "It's on" was quicker.
        return nothing
    require_a_time_to_go(job)
    if leader := leading_option(job.store, job.plan, job.now):
        return job.next_step(JobCall("use", {"package_id": leader.package.id, "ends_vote": True}))
    inputs = gather_inputs(job)
    try:
        package = choose.best(inputs)
    except NoPackage as error:
        if job.plan.wishes:
            return lambda context: _give_up_wishes(job, context)
        return publish_failure(inputs, error, job.store.packages.get(job.plan.package_id))
    return publish(job, package, in_place=False, tapped=tapped)


def _give_up_wishes(job: JobContext, context: Context) -> None:
    """A cuisine in /plan is only a wish: where none is open or suits, another restaurant is better than no plan."""
    plan = context.stored_plan(job.plan.id)
    context.say(replies.wish_given_up(plan.wishes))
    plan.widen(plan.wishes)
    context.save(plan)
    job.run_again(context)


def require_a_time_to_go(job: JobContext) -> None:
    if job.plan.has_run_late(job.now):
        raise Refusal(replies.time_has_passed())
    party = party_of(job.store, job.plan)
    if party.absent and not party.coming:
        raise Refusal(replies.nobody_can_come())


def _ask_for_package(context: Context, plan: Plan, *, tapped: bool) -> None:
    if not (plan.state(context.now) == "passed" and set_when.is_queued(context, plan)):
        allow(context, plan, "make")
    go_when_quiet.cancel(context, plan)
    context.queue(make_package(tapped), plan, replacing=True)
