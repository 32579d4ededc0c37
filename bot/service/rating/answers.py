"""Storing what a member says about a place, and the answers to the poll."""

from bot.errors import Refusal, UnknownButton
from bot.model import Address, Plan, Rating, Round
from bot.model.callback_data import Tap
from bot.model.rating import Source
from bot.render.language import Text
from bot.render.replies import common
from bot.render.replies import rating as replies
from bot.service.context import Context
from bot.service.declare import button
from bot.service.outing.activity import note_activity
from bot.service.rating import page
from bot.service.rating.private_questions import continue_in_picks
from bot.service.rating.sender import in_group, join_from_here
from bot.service.recommend.redo import answers_changed


def record_answer(context: Context, plan: Plan, venue_id: str, stars: int | None, source: Source = "private") -> None:
    """Stores the sender's rating from 1 to 5, or with None takes it back. The group is not told."""
    rating = Rating(context.sender().id, venue_id, stars, plan.id, plan.address.chat_id, source)
    context.store.tastes.rate(rating, context.now)
    # An edit of their page for each rating in the poll would take calls from what they are looking at.
    note_answer(context, plan, shows_on_page=source != "poll")


def note_answer(context: Context, plan: Plan, *, shows_on_page: bool = True) -> None:
    """Brings the card, the package and the sender's page up to date with something that they said."""
    if plan.status == "open":
        note_activity(in_group(context, plan), plan)
        answers_changed(in_group(context, plan), plan)
        if shows_on_page:
            page.refresh(context, plan.id, context.sender().id)


@button("rate")
def tap_rate(context: Context, tap: Tap) -> Text:
    poll, plan = tapped_round(context, tap)
    venue_id, stars = poll.venue_ids[tap.number(0, range(len(poll.venue_ids)))], tap.number(1, range(6)) or None
    private = poll.member_id is not None
    member = context.sender() if private else join_from_here(context, plan)
    (venue,), before = context.store.venues.get([venue_id]), context.store.tastes.stars(member.id, [venue_id])
    if not context.is_latest(f"rate:{venue_id}"):
        return replies.kept_later_rating(venue)
    record_answer(context, plan, venue_id, stars, "private" if private else "poll")
    if private:
        context.queue(continue_in_picks(after=poll.id), plan)
    return replies.rated(venue, stars, had_stars=bool(before.get(venue_id)))


def tapped_round(context: Context, tap: Tap) -> tuple[Round, Plan]:
    poll = context.store.tastes.round(tap.id)
    if poll is None:
        raise UnknownButton
    if poll.member_id is None:
        return poll, context.tapped_plan(poll.plan_id)
    if context.address != Address(poll.member_id):
        raise UnknownButton
    plan = context.stored_plan(poll.plan_id)
    if plan.status != "open" or not context.store.plans.has_member(plan.id, poll.member_id):
        raise Refusal(common.plan_over())
    return poll, plan
