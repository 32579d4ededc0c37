"""How far apart a plan's stops may lie."""

from bot.errors import Refusal
from bot.model import Plan
from bot.model.callback_data import Tap
from bot.parsing import parse_walk
from bot.parsing.walk import LONGEST, SHORTEST
from bot.render.language import Text
from bot.render.replies import settings as replies
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.outing.questions import ask
from bot.service.outing.status import allow


@command("walk", replies.walk_help(), order=60)
def walk(context: Context, typed: str) -> Text | None:
    plan = context.open_plan()
    allow(context, plan, "set up")
    try:
        metres = parse_walk(typed)
    except Refusal as refusal:
        ask(context, refusal.text if typed else replies.which_walk(), "walk")
        return None
    return _set_walk(context, plan, metres)


@button("walk")
def tap_walk(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    allow(context, plan, "set up")
    return _set_walk(context, plan, tap.number(0, range(SHORTEST, LONGEST + 1)))


def _set_walk(context: Context, plan: Plan, metres: int) -> Text:
    if context.is_latest(f"walk:{plan.id}", for_group=True):
        plan.walk = metres
        go_back(context, plan)
    return replies.walk_set(plan)
