"""An outing every week. The series is one queued job, which each card hands on to the next."""

from dataclasses import replace
from datetime import timedelta

from bot.errors import Refusal
from bot.model import Urgency, local_time
from bot.model.callback_data import Tap
from bot.render.card import notices
from bot.render.language import Text
from bot.render.replies import outing as replies
from bot.service.context import Context
from bot.service.declare import button
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.find import locate
from bot.service.outing.lifecycle import create, end_bygone
from bot.service.outing.timers import CARD_AHEAD

_MOST_EMPTY_CARDS = 2
# After downtime, a card with fewer seconds than this to go is not posted.
_SHORTEST_NOTICE = 3 * 3600
# Added to a local time, it keeps the hour through a change of clocks.
_WEEK = timedelta(weeks=1)


@job("next_week")
def post_next_card(job: JobContext, empty_cards: int = 0) -> Commit:
    """`empty_cards` counts those in a row that nobody joined, before this plan's."""

    def commit(context: Context) -> None:
        last = context.stored_plan(job.queued.plan_id)
        start = planned = last.moment(last.weekly_slot) + _WEEK
        while start.timestamp() < context.now + _SHORTEST_NOTICE:
            start += _WEEK
        if start != planned and (due := (start - CARD_AHEAD).timestamp()) > context.now:
            context.queue(post_next_card(empty_cards), last, due_at=due)
        else:
            # A week that was skipped says nothing about the series.
            empty = 0 if context.store.plans.size(last.id) else empty_cards + (last.status != "cancelled")
            end_bygone(context)
            if empty >= _MOST_EMPTY_CARDS:
                context.say(notices.series_stopped(last))
            else:
                plan = create(context, last.author_id, last.area, last, is_weekly=True)
                plan.weekly_slot, plan.starts_at = local_time(start), start.timestamp()
                context.store.plans.save(plan, context.now)
                context.queue(locate("", starting=True), plan)
                context.queue(post_next_card(empty), plan, due_at=(start + _WEEK - CARD_AHEAD).timestamp())
        context.refresh(context.stored_plan(last.id), Urgency.LATER)

    return commit


@button("stop_weekly")
def tap_stop(context: Context, tap: Tap) -> Text:
    """This week's plan stays. A button on an earlier card of the series works too."""
    tapped = context.tapped_plan(tap.id, even_ended=True)
    series = context.store.plans.with_job(post_next_card.kind, tapped.address)
    plan = next((plan for plan in series if tapped.weekly_slot and plan.is_weekly_like(tapped)), tapped)
    if not (plan.weekly and (plan in series or not plan.weekly_slot)):
        raise Refusal(replies.series_has_stopped())
    context.require_author(plan, replies.only_author())
    post_next_card.cancel(context, plan)
    plan.weekly, plan.card_page = False, ""
    context.save(plan)
    context.refresh(plan, Urgency.AWAITED)
    replace(context, origin=None).say(replies.series_has_stopped())
    return replies.series_has_stopped()
