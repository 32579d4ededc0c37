"""Changing one stop, or asking for another plan."""

from bot.errors import Refusal
from bot.model import Package, Plan
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.package import changes
from bot.render.replies import package as replies
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.nearby import with_venues
from bot.service.outing.status import require_not_fixed, require_not_over
from bot.service.package.tapped import current_package, require_fits, tapped_current, tapped_stop
from bot.service.recommend import choose
from bot.service.recommend.inputs import gather_inputs
from bot.service.recommend.publish import publish
from bot.venues import find_venue
from fairpkg import Venue


@command("swap", replies.swap_help(), order=95)
def swap(context: Context, typed: str) -> None:
    plan = context.open_plan()
    require_not_fixed(plan)
    require_not_over(context, plan)
    package = current_package(context, plan)
    if venue := _typed_stop(package, typed):
        _ask_for_swap(context, plan, venue)
    else:
        context.say(changes.which_stop(package))


@button("swap", costly=True)
@button("reject", costly=True)
def tap_swap(context: Context, tap: Tap) -> Text:
    """It does not join the plan, which would give away who tapped."""
    plan, venue = tapped_stop(context, tap)
    _ask_for_swap(context, plan, venue)
    return replies.looking_instead_of(venue)


@button("which", costly=True)
def tap_which(context: Context, tap: Tap) -> Text:
    """Stands in for the Swap buttons where they would be too many."""
    plan, package = tapped_current(context, tap)
    require_not_fixed(plan)
    context.say(changes.which_stop(package))
    return replies.choose_below()


@job("swap")
def swap_stop(job: JobContext, venue_id: str) -> Commit:
    plan, current = job.plan, job.store.packages.get(job.plan.package_id)
    if current is None or venue_id not in current.venue_ids:  # Someone else was quicker.
        return nothing
    require_fits(plan, current)
    package = choose.swapped(gather_inputs(job), current, venue_id)
    show = publish(job, package, in_place=True, passed=[*plan.passed, venue_id])

    def commit(context: Context) -> None:
        now = context.stored_plan(plan.id)
        now.pins = [pin for pin in now.pins if pin != venue_id]
        context.store.plans.save(now, context.now)
        # Only now: after a swap that failed, their line in the package would change, and show who had asked.
        if member_id := job.queued.member_id:
            context.store.tastes.set_verdict(plan.id, member_id, venue_id, "rejected")
        show(context)

    return commit


@button("another", costly=True)
def tap_another(context: Context, tap: Tap) -> Text:
    plan, package = tapped_current(context, tap)
    require_not_fixed(plan)
    require_fits(plan, package)
    if not find_another.is_queued(context, plan):
        context.queue(find_another(), plan)
    return replies.looking_for_another()


@job("another")
@with_venues
def find_another(job: JobContext) -> Commit:
    current = job.store.packages.get(job.plan.package_id)
    if current is None:
        return nothing
    require_fits(job.plan, current)
    package, moved_on = choose.another(gather_inputs(job), current, job.store.packages.shown_in(job.plan.id))
    return publish(job, package, in_place=True, passed=moved_on)


def _typed_stop(package: Package, typed: str) -> Venue | None:
    venues = [stop.venue for stop in package.stops]
    if not typed:
        return venues[0] if len(venues) == 1 else None
    if (number := typed.strip("#. ")).isdecimal():
        return venues[int(number) - 1] if 1 <= int(number) <= len(venues) else None
    return find_venue(typed, venues)


def _ask_for_swap(context: Context, plan: Plan, venue: Venue) -> None:
    package = current_package(context, plan)
    if venue.id not in package.venue_ids:
        raise Refusal(replies.newer_package())
    require_fits(plan, package)
    if context.member:
        context.sender()  # Stores them, so that the job knows whose no it was.
    context.queue(swap_stop(venue.id), plan)
