"""Changing the stops: swapping one, taking other stops that were shown, and undoing either."""

from bot.errors import Refusal
from bot.model import Package, Plan
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.package import changes
from bot.render.replies import package as replies
from bot.service.context import Context, JobCall, existing
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.outing.status import allow
from bot.service.package.shown import current_package, require_fits, tapped_current, tapped_package
from bot.service.recommend import choose
from bot.service.recommend.inputs import gather_inputs
from bot.service.recommend.publish import publish
from bot.service.recommend.redo import as_it_stands
from bot.venues import find_venue
from fairpkg import Venue

_CHANGES = ("swap", "another", "use", "shortlist")


@command("swap", replies.swap_help(), order=95)
def swap(context: Context, typed: str) -> None:
    plan = context.open_plan()
    allow(context, plan, "change stops")
    package = current_package(context, plan)
    require_fits(plan, package)
    if venue := _typed_stop(package, typed):
        ask_for_change(context, plan, swap_stop(venue.id))
    else:
        context.say(changes.which_stop(package))


@button("swap", costly=True)
@button("reject", costly=True)
def tap_swap(context: Context, tap: Tap) -> Text:
    plan, package = tapped_current(context, tap)
    venue = package.stops[tap.number(0, range(len(package.stops)))].venue
    ask_for_change(context, plan, swap_stop(venue.id))
    require_fits(plan, package)
    return replies.looking_instead_of(venue)


@button("which", costly=True)
def tap_which(context: Context, tap: Tap) -> Text:
    """Stands in for the Swap buttons where they would be too many."""
    plan, package = tapped_current(context, tap)
    allow(context, plan, "change stops")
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


@button("use", costly=True)
@button("undo", costly=True)
def tap_use(context: Context, tap: Tap) -> Text:
    """Takes stops that the group has been shown: an offer, one of the shortlist, or those before the last change."""
    plan, package = tapped_package(context, tap)
    allow(context, plan, "change stops")
    current = context.store.packages.get(plan.package_id)
    is_current = current is not None and current.venue_ids == package.venue_ids
    if package.id not in ([plan.previous_id] if tap.action == "undo" else [plan.offer_id, *plan.options]):
        if is_current:
            return replies.is_the_plan()
        raise Refusal(replies.newer_package())
    require_fits(plan, package.at(plan.starts_at))
    if tap.action == "undo":
        plan.pins = list(dict.fromkeys([*package.settings.get("pins", []), *plan.pins]))[: plan.stop_count]
        context.save(plan)
    take(context, plan, package, ends_vote=tap.action == "use" and package.id in plan.options)
    return replies.taking(package)


def take(context: Context, plan: Plan, package: Package, *, ends_vote: bool) -> None:
    context.store.packages.forget_swaps(package)
    ask_for_change(context, plan, use_package(package.id, ends_vote))


@job("use")
def use_package(job: JobContext, package_id: int, ends_vote: bool) -> Commit:
    """The stops are explained and timed afresh, since answers may have come after they were shown."""
    found = choose.reviewed(gather_inputs(job), existing(job.store.packages.get(package_id)).at(job.plan.starts_at))
    if found is None:
        raise Refusal(replies.outdated())
    return publish(job, as_it_stands(found), in_place=not ends_vote)


def ask_for_change(context: Context, plan: Plan, call: JobCall) -> None:
    """Two taps at once make one change, since the second was about stops that are on their way out."""
    allow(context, plan, "change stops")
    if any(context.store.jobs.has(kind, plan.id) for kind in _CHANGES):
        raise Refusal(replies.newer_package())
    if context.member:
        context.sender()  # Stores them, so that the job knows whose no it was.
    context.queue(call, plan)


def _typed_stop(package: Package, typed: str) -> Venue | None:
    venues = [stop.venue for stop in package.stops]
    if not typed:
        return venues[0] if len(venues) == 1 else None
    if (number := typed.strip("#. ")).isdecimal():
        return venues[int(number) - 1] if 1 <= int(number) <= len(venues) else None
    return find_venue(typed, venues)
