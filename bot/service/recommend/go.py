"""Making a plan's package."""

from bot.errors import Refusal
from bot.model import Plan
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.replies import recommend as replies
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.nearby import with_venues
from bot.service.outing.activity import go_when_quiet
from bot.service.outing.status import require_not_fixed, require_not_over
from bot.service.outing.walk import tap_walk
from bot.service.outing.when import set_when
from bot.service.recommend import choose
from bot.service.recommend.inputs import gather_inputs
from bot.service.recommend.publish import publish, publish_failure
from fairpkg import NoPackage

# A group that is this many seconds late may still want its plan.
RUNNING_LATE = 3 * 3600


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
    if job.plan.fixed_at:  # as when a deadline passes after "It's on"
        return nothing
    if job.plan.starts_at and job.plan.starts_at < job.now - RUNNING_LATE:
        raise Refusal(replies.time_has_passed())
    inputs = gather_inputs(job)
    try:
        package = choose.best(inputs)
    except NoPackage as error:
        return publish_failure(inputs, error, job.store.packages.get(job.plan.package_id))
    return publish(job, package, in_place=False, tapped=tapped)


def _ask_for_package(context: Context, plan: Plan, *, tapped: bool) -> None:
    require_not_fixed(plan)
    if not set_when.is_queued(context, plan):
        require_not_over(context, plan)
    go_when_quiet.cancel(context, plan)
    context.queue(make_package(tapped), plan, replacing=True)
