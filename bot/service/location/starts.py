"""Where members start from. It is taken only in the private chat, blurred, and erased when the plan ends."""

import math

from bot.errors import Refusal
from bot.model import Address, Message, Plan
from bot.model.callback_data import Tap
from bot.render.card import starts as render
from bot.render.language import Text
from bot.render.replies import common
from bot.service.account.personal import require_private
from bot.service.context import Context, existing
from bot.service.declare import button, view
from bot.service.location.halfway import keep_halfway, meet_halfway
from bot.service.outing.members import join
from bot.service.outing.status import allow
from bot.venues import read_place
from fairpkg.geo import Position

# About 450 m. Only a cell's centre is stored, so no choice of meeting point can give away more than the cell.
_CELL_DEGREES = 0.004


@view("start")
def draw_question(context: Context, plan_id: int, member_id: int) -> Message:
    points = context.store.plans.starting_points(plan_id)
    return render.ask_for_start(context.stored_plan(plan_id), is_shared=member_id in points, shared=len(points))


@button("halfway")
def tap_halfway(context: Context, tap: Tap) -> None:
    """A tap, unlike a link, shows that they are in the group. So it may join them."""
    plan = context.tapped_plan(tap.id)
    allow(context, plan, "set up")
    join(context, plan)
    context.opens = render.start_link(plan, context.bot_name)


def open_link(context: Context, token: str) -> None:
    """Asks where the member starts. A link can be forwarded, so it works only for the plan's members."""
    plan, member_id = context.store.plans.by_token(token), existing(context.member).id
    if plan is None or not context.store.plans.has_member(plan.id, member_id):
        raise Refusal(render.join_first())
    if plan.status != "open":
        raise Refusal(common.plan_over())
    allow(context, plan, "set up")
    context.store.outbox.post(context.address, _view(plan, member_id))


def take_start(context: Context, typed: str) -> bool:
    """Takes a private message as the answer to the last such question. False if it is none."""
    member_id, plans = context.address.chat_id, context.store.plans
    posts = ((context.store.outbox.last_post(_view(plan, member_id)), plan) for plan in plans.open_with(member_id))
    asked = {post.message_id: plan for post, plan in posts if post}
    if not asked:
        return False
    plan, position = asked[max(asked)], read_place(typed).position
    if position is None:
        if member_id in plans.starting_points(plan.id):
            return False
        raise Refusal(render.needs_a_position())
    allow(context, plan, "set up")
    if context.is_latest(f"start:{plan.id}"):
        plans.set_starting_point(plan.id, member_id, _blurred(position))
        context.redraw(plan, "card")
        context.queue(meet_halfway(), plan, replacing=True, at=plan.address)
    context.store.outbox.post(context.address, _view(plan, member_id))
    return True


def warn_if_collecting(context: Context) -> bool:
    """While a plan gathers starting points, a location in the group may be someone's home. It must not move there."""
    plan = context.store.plans.open_at(context.address)
    if plan is None or plan.package_id:
        return False
    asked = (context.store.outbox.last_post(_view(plan, m.id)) for m in context.store.plans.members(plan.id))
    # The card's Where page offers to meet halfway.
    if not (plan.card_page == "where" or context.store.plans.starting_points(plan.id) or any(asked)):
        return False
    context.say(render.not_in_the_group(plan))
    return True


@button("unshare")
def tap_erase(context: Context, tap: Tap) -> Text:
    require_private(context)
    member_id = context.address.chat_id
    if plan := next((plan for plan in context.store.plans.open_with(member_id) if plan.id == tap.id), None):
        context.store.plans.set_starting_point(plan.id, member_id, None)
        context.store.outbox.redraw(Address(member_id), _view(plan, member_id))
        context.redraw(plan, "card")
        keep_halfway(context, plan)
    return render.erased()


def _view(plan: Plan, member_id: int) -> str:
    return f"start:{plan.id}:{member_id}"


def _blurred(position: Position) -> Position:
    latitude = round(position[0] / _CELL_DEGREES) * _CELL_DEGREES
    width = _CELL_DEGREES / max(math.cos(math.radians(latitude)), _CELL_DEGREES)
    longitude = round(position[1] / width) * width
    return round(latitude, 4), round((longitude + 180) % 360 - 180, 4)
