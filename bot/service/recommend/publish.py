"""Making a package the plan's own: logged, shown, and with its follow-up timed."""

from dataclasses import replace

from bot.model import Package, Plan, Urgency
from bot.render.package import changes
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext
from bot.service.outing import status
from bot.service.outing.attendance import attending
from bot.service.outing.booking import headcount_changed
from bot.service.recommend import choose
from bot.service.recommend.inputs import PlanInputs
from bot.service.recommend.no_package import explain_no_package
from fairpkg import NoPackage

# Within this many seconds, a second /go by someone else, or a second tap on Go, is the same wish.
_TOGETHER, _TAPPED_TOGETHER = 5, 60
# Later than this, a changed package is posted again, as the old message has scrolled away.
STILL_WATCHED = 600


def publish(
    job: JobContext, package: Package, *, in_place: bool, tapped: bool = False, passed: list[str] | None = None
) -> Commit:
    asked_by = job.queued.member_id

    def commit(context: Context) -> None:
        plan = context.stored_plan(package.plan_id)
        current = context.store.packages.get(plan.package_id)
        # A veto may have come while the job ran. One of a stop that is there already has its own job.
        if _vetoed(context, plan).intersection(package.venue_ids).difference(current.venue_ids if current else ()):
            job.run_again(context)
            return
        if not (in_place or plan.options) and current and is_same(current, package) and current.fits(plan):
            together = _TAPPED_TOGETHER if tapped else _TOGETHER * (current.asked_by != asked_by)
            if context.seconds_since_posted(f"package:{plan.id}") < together:
                return
        plan.passed = [v for v in (plan.passed if passed is None else passed) if v not in package.venue_ids]
        # Who caused a change is not kept: it may have been an objection.
        adopt(context, plan, package if in_place else replace(package, asked_by=asked_by), in_place=in_place)

    return commit


def publish_failure(inputs: PlanInputs, error: NoPackage, current: Package | None) -> Commit:
    """Says why there is no package. The `current` one stays, unless one of its stops is barred."""
    message = explain_no_package(inputs, error)
    is_withdrawn = current is not None and choose.must_withdraw(inputs, current)

    def commit(context: Context) -> None:
        plan = context.stored_plan(inputs.plan.id)
        status.allow(context, plan, "make")
        if is_withdrawn:
            plan.package_id = plan.followed_up_at = None
            status.changed(context, plan)
            context.retire(plan.address, f"map:{plan.id}")
        context.say(message)

    return commit


def adopt(context: Context, plan: Plan, package: Package, *, in_place: bool = False, announce: bool = True) -> None:
    """Makes it the plan's package. A change `in_place` is also announced, since Telegram tells nobody of an edit.

    Any other is the group's decision, and so ends a vote on a shortlist and the wait for a deadline.
    """
    current = context.store.packages.get(plan.package_id)
    moved = current is None or current.venue_ids != package.venue_ids
    retimed = current is not None and current.stops[0].arrives_at != package.stops[0].arrives_at
    had_options = bool(plan.options)
    if moved:
        status.allow(context, plan, "make")
        plan.previous_id, plan.offer_id, plan.followed_up_at = plan.package_id, None, None
    if not in_place:
        plan.options, plan.deadline = [], None
    if not (current and is_same(current, package) and current.fits(plan)):
        plan.package_id = context.store.packages.add(package, context.now)
    if moved or retimed or not in_place:
        status.changed(context, plan, keeps_calendar=not (moved or retimed))
    else:
        context.save(plan)
    if in_place and not (moved and context.seconds_since_posted(f"package:{plan.id}") > STILL_WATCHED):
        context.redraw(plan, "package", "map", urgency=Urgency.AWAITED if moved or retimed else Urgency.LATER)
    else:
        context.post(plan, "package", *(["map"] if moved or had_options else []))
    if announce and in_place and moved and current:
        context.say(changes.what_changed(current, package, attending(context.store, plan)))
    if retimed and plan.fixed_at:
        context.post(plan, *status.MOVES["confirm"].told)
        headcount_changed(context, plan)


def is_same(current: Package | None, package: Package) -> bool:
    if current is None:
        return False
    return replace(package, id=current.id, made_at=current.made_at, asked_by=current.asked_by) == current


def _vetoed(context: Context, plan: Plan) -> set[str]:
    return context.store.tastes.vetoed(plan, [member.id for member in attending(context.store, plan)])
