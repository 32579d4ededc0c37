"""Making a package the plan's own: logged, shown, and with its follow-up timed."""

from dataclasses import replace

from bot.model import Package, Plan
from bot.render.package import changes
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext
from bot.service.outing.attendance import attending
from bot.service.outing.follow_up_time import schedule_follow_up
from bot.service.outing.status import require_not_fixed
from bot.service.recommend import choose
from bot.service.recommend.inputs import PlanInputs
from bot.service.recommend.no_package import explain_no_package
from fairpkg import NoPackage

# Within this many seconds, a second /go by someone else, or a second tap on Go, is the same wish.
_TOGETHER, _TAPPED_TOGETHER = 5, 60
# Later than this, a changed package is posted again, as the old message has scrolled away.
_STILL_WATCHED = 600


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
        if not in_place and current and is_same(current, package) and current.fits(plan):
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
        require_not_fixed(plan)
        if is_withdrawn:
            plan.package_id = plan.followed_up_at = None
            context.save(plan)
            context.redraw(plan, "package")
            schedule_follow_up(context, plan)
        context.say(message)

    return commit


def adopt(context: Context, plan: Plan, package: Package, *, in_place: bool = False) -> None:
    """Makes it the plan's package. Telegram tells nobody of an edit, so a change `in_place` is also announced."""
    current = context.store.packages.get(plan.package_id)
    moved = current is None or current.venue_ids != package.venue_ids
    if moved:
        require_not_fixed(plan)
    if not (current and is_same(current, package) and current.fits(plan)):
        plan.package_id = context.store.packages.add(package, context.now)
        plan.followed_up_at = None if moved else plan.followed_up_at
        schedule_follow_up(context, plan)
    context.save(plan)
    if in_place and not (moved and context.seconds_since_posted(f"package:{plan.id}") > _STILL_WATCHED):
        context.redraw(plan, "map")
    else:
        context.post(plan, "package", *(["map"] if moved else []))
    if in_place and moved and current:
        context.say(changes.what_changed(current, package, attending(context.store, plan)))


def is_ruled_out(context: Context, plan: Plan, package: Package) -> bool:
    """Whether a veto or a need that is newer than the package bars a stop."""
    needs = context.store.members.needs([member.id for member in attending(context.store, plan)])
    newer = needs.difference(*(stop.needs for stop in package.stops))
    is_unsuited = any(stop.venue.needs.get(need) is False for stop in package.stops for need in newer)
    return is_unsuited or not _vetoed(context, plan).isdisjoint(package.venue_ids)


def is_same(current: Package | None, package: Package) -> bool:
    if current is None:
        return False
    return replace(package, id=current.id, made_at=current.made_at, asked_by=current.asked_by) == current


def _vetoed(context: Context, plan: Plan) -> set[str]:
    return context.store.tastes.vetoed(plan, [member.id for member in attending(context.store, plan)])
