"""A plan's package as the group sees it: drawing it, and finding the package or the stop that a button names."""

from bot.errors import Refusal, UnknownButton
from bot.model import Message, Package, Plan
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.package import message as render
from bot.render.replies import package as replies
from bot.service.context import Context, existing
from bot.service.declare import button, view
from bot.service.outing.attendance import party_of
from bot.service.outing.season import turn_and_next
from bot.service.outing.status import allow
from fairpkg import Venue


@view("package")
def draw_package(context: Context, plan_id: int) -> Message:
    store, plan = context.store, context.stored_plan(plan_id)
    package = store.packages.get(plan.package_id)
    if package is None:
        return render.withdrawn()
    party, credits = party_of(store, plan), store.venues.credits(package.venue_ids)
    turns = turn_and_next(store, plan, package, [member.id for member in party.coming])
    return render.package_message(plan, package, party, turns, credits, context.now)


@view("replaced")
def draw_replaced(_: Context, *__: int) -> Message:
    return render.replaced()


@view("removed")
def draw_removed(_: Context, *__: int) -> Message:
    return render.removed()


def current_package(context: Context, plan: Plan) -> Package:
    package = context.store.packages.get(plan.package_id)
    if package is None:
        raise Refusal(replies.no_package_now())
    return package


def require_fits(plan: Plan, package: Package) -> None:
    if not package.fits(plan):
        raise Refusal(replies.outdated())


def tapped_package(context: Context, tap: Tap) -> tuple[Plan, Package]:
    """The package that a button names: maybe an earlier one, as a tap can cross with a redraw, but no blind one."""
    package = context.store.packages.get(tap.id)
    if package is None or package.comparison_id is not None:
        raise UnknownButton
    return context.tapped_plan(package.plan_id), package


def tapped_current(context: Context, tap: Tap) -> tuple[Plan, Package]:
    """The plan's package, provided that the member who tapped was looking at its stops."""
    plan, seen = tapped_package(context, tap)
    package = current_package(context, plan)
    if seen.venue_ids != package.venue_ids:
        raise Refusal(replies.newer_package())
    return plan, package


def tapped_stop(context: Context, tap: Tap) -> tuple[Plan, Venue]:
    """A stop that is to be changed."""
    plan, package = tapped_package(context, tap)
    allow(context, plan, "set up")
    return plan, package.stops[tap.number(0, range(len(package.stops)))].venue


@button("mine")
def tap_mine(context: Context, tap: Tap) -> Text:
    plan, _ = tapped_package(context, tap)
    member = existing(context.member)
    return replies.own_stop(member, current_package(context, plan))
