"""Opening one of the card's settings, and going back."""

from bot.errors import Refusal, UnknownButton
from bot.model import Plan, Urgency
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.replies import settings as replies
from bot.service.context import Context
from bot.service.declare import button
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing.status import allow

_PAGES = ("", "what", "stops", "when", "where", "walk", "more", "deadline")
# Everyone sees the same card, so a setting that is left open closes this many seconds after it was shown.
_LEFT_OPEN = 45


@button("card")
def tap_page(context: Context, tap: Tap) -> Text:
    plan, page = context.tapped_plan(tap.id), tap.word(0) if tap.args else ""
    if page not in _PAGES:
        raise UnknownButton
    if page not in ("", "more"):
        allow(context, plan, "set up")
    if page in ("when", "deadline") and plan.nearby.state == "unplaced":
        raise Refusal(replies.place_first())
    turn_to(context, plan, page)
    return replies.page_turned(is_open=bool(page))


def turn_to(context: Context, plan: Plan, page: str) -> None:
    """Saves the plan with this page open."""
    if page or plan.card_page:
        context.redraw(plan, "card", urgency=Urgency.AWAITED)
    plan.card_page = page
    context.save(plan)
    keep_open(context, plan)


def keep_open(context: Context, plan: Plan) -> None:
    """Gives the open page, if there is one, its whole time from now."""
    close_when_left.cancel(context, plan)
    if plan.card_page:
        context.queue(close_when_left(), plan, due_at=context.now + _LEFT_OPEN)


def go_back(context: Context, plan: Plan) -> None:
    """Saves the plan, with the card back at its summary."""
    turn_to(context, plan, "")


@job("close_card_page")
def close_when_left(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        is_shown = not context.store.outbox.is_awaited(f"card:{plan.id}")
        (go_back if is_shown else keep_open)(context, plan)

    return commit
