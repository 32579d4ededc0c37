"""Drawing the card, and its buttons for joining, nudging and typing a setting."""

from dataclasses import replace

from bot.errors import UnknownButton
from bot.model import Message
from bot.model.callback_data import Tap
from bot.render.card import choices, summary
from bot.render.language import Text
from bot.render.replies import outing as replies
from bot.render.replies import settings
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, view
from bot.service.outing import season
from bot.service.outing.attendance import progress_of
from bot.service.outing.members import say_yes
from bot.service.outing.questions import ask
from bot.service.outing.status import allow
from bot.service.outing.timers import next_card_at
from bot.service.rating.picks import open_picks


@view("card")
def draw_card(context: Context, plan_id: int) -> Message:
    store, plan = context.store, context.stored_plan(plan_id)
    if plan.state(context.now) in ("passed", "finished", "cancelled", "expired"):
        return summary.ended(plan, context.now, next_card_at(context, plan), is_latest=store.plans.is_latest(plan))
    progress, outings = progress_of(store, plan), season.outings_before(store, plan)
    expected = {member.id: member for member in (*progress.ready, *progress.waiting)}
    progress = replace(
        progress,
        turn=expected.get(season.turn_after(season.season_of(outings)[0], list(expected)) or 0),
        last_outing_id=outings[-1].plan_id if outings else None,
        starting_points=len(store.plans.starting_points(plan_id)),
        has_votes=plan.is_voting and any(store.plans.votes(plan_id).values()),
    )
    if plan.card_page and (plan.fixed_at is None or plan.card_page == "more"):
        return choices.open_card(plan, progress, context.now)
    return summary.card(plan, progress, context.now)


@button("join")
def tap_join(context: Context, tap: Tap) -> Text | None:
    plan = context.tapped_plan(tap.id)
    standing = say_yes(context, plan)
    shown = open_picks(context, plan)
    return standing or shown


@button("nudge", costly=True)
def tap_nudge(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    waiting_for = [member for member in progress_of(context.store, plan).waiting if member != context.member]
    if plan.nudged:
        return replies.nudged_already()
    if not waiting_for:
        return replies.nobody_to_nudge()
    plan.nudged = True
    go_back(context, plan)
    context.say(summary.nudge(plan, waiting_for, context.now))
    return replies.nudged()


@button("ask", costly=True)
def tap_ask(context: Context, tap: Tap) -> Text:
    plan, questions = context.tapped_plan(tap.id), {"when": settings.which_time, "deadline": settings.which_deadline}
    if tap.word(0) not in questions:
        raise UnknownButton
    allow(context, plan, "set time" if tap.word(0) == "when" else "set up")
    go_back(context, plan)
    ask(context, questions[tap.word(0)](), tap.word(0))
    return settings.reply_below()
