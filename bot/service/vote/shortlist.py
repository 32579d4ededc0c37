"""Up to three packages side by side, and the vote on them."""

from bot.errors import Refusal
from bot.model import Message, Option, Urgency
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.package import shortlist as render
from bot.render.replies import package as replies
from bot.service.context import Context
from bot.service.declare import button, command, view
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.nearby import with_venues
from bot.service.outing import status
from bot.service.outing.attendance import QUIET_SECONDS, attending
from bot.service.outing.members import join
from bot.service.package.shown import require_fits, tapped_current, tapped_package
from bot.service.package.swap import ask_for_change, take
from bot.service.recommend import choose
from bot.service.recommend.go import require_a_time_to_go
from bot.service.recommend.inputs import gather_inputs
from bot.service.recommend.publish import STILL_WATCHED, adopt, publish_failure
from bot.service.vote.leader import leading_option, open_options
from fairpkg import NoPackage

MOST_OPTIONS = 3


@view("options")
def draw_options(context: Context, plan_id: int) -> Message:
    store, plan = context.store, context.stored_plan(plan_id)
    options = open_options(store, plan, context.now)
    if not options:
        return render.closed()
    credits = store.venues.credits([venue_id for option in options for venue_id in option.package.venue_ids])
    current, leader = store.packages.get(plan.package_id), leading_option(store, plan, context.now)
    return render.shortlist(plan, options, leader, current, store.plans.members(plan.id), credits)


@command("options", replies.options_help(), order=92)
def options(context: Context, _: str) -> None:
    ask_for_change(context, context.open_plan(), make_shortlist())


@button("options", costly=True)
def tap_options(context: Context, tap: Tap) -> Text:
    ask_for_change(context, context.tapped_plan(tap.id), make_shortlist())
    return replies.looking_for_options()


@job("shortlist")
@with_venues
def make_shortlist(job: JobContext) -> Commit:
    """What the group has seen stays on the list, unless it is of no more use."""
    require_a_time_to_go(job)
    inputs, shown = gather_inputs(job), [option.package for option in _shown(job) if not option.is_spent]
    try:
        added = choose.shortlist(inputs, shown, MOST_OPTIONS) if len(shown) < MOST_OPTIONS else []
    except NoPackage as error:
        return publish_failure(inputs, error, None)

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.plan.id)
        status.allow(context, plan, "make")
        if len(shown) + len(added) < 2:
            if added:
                adopt(context, plan, added[0])
            context.say(replies.no_other_package())
        elif added or context.seconds_since_posted(f"options:{plan.id}") > QUIET_SECONDS:
            plan.options = [package.id for package in shown]
            plan.options += [context.store.packages.add(package, context.now) for package in added]
            context.save(plan)
            context.post(plan, "options", "map")

    return commit


@button("another", costly=True)
def tap_another(context: Context, tap: Tap) -> Text:
    plan, package = tapped_current(context, tap)
    ask_for_change(context, plan, find_another())
    require_fits(plan, package)
    return replies.looking_for_another()


@job("another")
@with_venues
def find_another(job: JobContext) -> Commit:
    """The new package becomes the plan, and joins the shortlist. If that is full, one without votes makes room."""
    current, shown = job.store.packages.get(job.plan.package_id), _shown(job)
    if current is None:
        return nothing
    require_fits(job.plan, current)
    spare = [n for n, option in enumerate(shown) if not option.voters and option.package.venue_ids != current.venue_ids]
    if len(shown) == MOST_OPTIONS and not spare:
        raise Refusal(replies.shortlist_is_full())
    package, moved_on = choose.another(gather_inputs(job), current, job.store.packages.shown_in(job.plan.id))

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.plan.id)
        is_watched = plan.options and context.seconds_since_posted(f"options:{plan.id}") < STILL_WATCHED
        plan.passed = [venue_id for venue_id in moved_on if venue_id not in package.venue_ids]
        adopt(context, plan, package, in_place=True, announce=False)
        plan.options = [option.package.id for option in shown]
        place = min(spare, key=plan.options.__getitem__) if len(shown) == MOST_OPTIONS else len(shown)
        plan.options[place : place + 1] = [plan.package_id or 0]
        context.save(plan)
        if is_watched:
            context.redraw(plan, "options", urgency=Urgency.AWAITED)
        else:
            context.post(plan, "options")

    return commit


@button("choose", toggles=True)
def tap_option(context: Context, tap: Tap) -> Text:
    (plan, package), store = tapped_package(context, tap), context.store
    status.allow(context, plan, "set up")
    if package.id not in (option.package.id for option in open_options(store, plan, context.now)):
        context.redraw(plan, "options", urgency=Urgency.MARK)
        raise Refusal(replies.not_on_shortlist())
    member = join(context, plan)
    store.packages.toggle_vote(package.id, member.id)
    context.redraw(plan, "options", urgency=Urgency.MARK)
    context.queue(close_vote(), plan, due_at=context.now + QUIET_SECONDS, replacing=True, at=plan.address)
    return render.counted(store.packages.options(plan), member.id)


@job("close_options")
def close_vote(job: JobContext) -> Commit:
    """Once all have voted and a minute has passed, the package that leads is the plan."""

    def commit(context: Context) -> None:
        store, plan = context.store, context.stored_plan(job.queued.plan_id)
        voted = {voter for option in store.packages.options(plan) for voter in option.voters}
        leader = leading_option(store, plan, context.now)
        if leader and all(member.id in voted for member in attending(store, plan)):
            take(context, plan, leader.package, ends_vote=True)

    return commit


def _shown(job: JobContext) -> list[Option]:
    """The shortlist, with the plan's own package if there is room for it."""
    shown, current = open_options(job.store, job.plan, job.now), job.store.packages.get(job.plan.package_id)
    is_missing = current and current.fits(job.plan) and all(current.venue_ids != o.package.venue_ids for o in shown)
    return [*shown, *([Option(current, [])] if current and is_missing else [])][:MOST_OPTIONS]
