"""The thumbs-up and the veto, which only older messages show, and a member's own line in a crowd."""

from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.replies import package as replies
from bot.service.context import Context, existing
from bot.service.declare import button
from bot.service.outing.members import join
from bot.service.package.shown import current_package, tapped_package, tapped_stop
from bot.service.recommend.redo import redo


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


@button("mine")
def tap_mine(context: Context, tap: Tap) -> Text:
    plan, _ = tapped_package(context, tap)
    member = existing(context.member)
    return replies.own_stop(member, current_package(context, plan))
