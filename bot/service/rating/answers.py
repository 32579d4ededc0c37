"""Storing what a member says about a place, and what they fancy today."""

from bot.errors import Refusal
from bot.model import Origin, Plan, Rating
from bot.model.rating import Source
from bot.parsing import parse_moods
from bot.render.language import Text
from bot.render.rating import polls as replies
from bot.service.context import Context
from bot.service.declare import command
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing.attendance import note_activity
from bot.service.rating import page
from bot.service.rating.questions import MOST_MOODS, moods_to_offer
from bot.service.rating.sender import ask, for_sender, in_group, origin_of, queue_for_sender, senders_plan
from bot.service.recommend.inputs import gather_inputs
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
        page.favourites_changed(context, plan)
        if shows_on_page:
            page.refresh(context, plan.id, context.sender().id)


@command("mood", replies.mood_help(), order=110, chats="both")
def mood(context: Context, typed: str) -> None:
    plan = senders_plan(context)
    if plan.status != "open":
        raise Refusal(replies.in_no_plan())
    if typed:
        queue_for_sender(context, set_moods(origin_of(context), typed), plan)
    else:
        ask(context, replies.ask_mood(context.sender()))


def toggle_mood(context: Context, plan: Plan, tapped: str) -> Text:
    moods = context.store.plans.moods(plan.id).get(context.sender().id, [])
    dropped = [] if tapped in moods else moods[: 1 - MOST_MOODS]
    moods = [other for other in moods if other != tapped] if tapped in moods else [*moods, tapped][-MOST_MOODS:]
    context.store.plans.set_moods(plan.id, context.sender().id, moods)
    note_answer(context, plan)
    return replies.moods_set(moods, dropped or [tapped] * (tapped not in moods), can_undo=tapped in moods)


@job("fancy", pool="pages")
@for_sender
def set_moods(job: JobContext, origin: Origin, typed: str) -> Commit:
    plan, inputs = job.plan, gather_inputs(job)
    tags = dict.fromkeys(tag for venue in inputs.nearby.venues for tag in (*venue.categories, *venue.cuisines))
    typed_moods = parse_moods(typed, tags)
    moods = typed_moods[:MOST_MOODS]
    if not inputs.nearby.has_all(moods):
        raise Refusal(replies.which_mood(moods_to_offer(inputs) or list(tags)[:MOST_MOODS]))

    def commit(context: Context) -> None:
        before = context.store.plans.moods(plan.id).get(origin.member_id, [])
        context.store.plans.set_moods(plan.id, origin.member_id, moods)
        note_answer(context, context.stored_plan(plan.id))
        context.say(replies.moods_set(moods, [mood for mood in (*before, *typed_moods) if mood not in moods]))

    return commit


@job("mood")
def set_moods_queued_earlier(job: JobContext, typed: str) -> Commit:
    """The form in which an old database holds this job."""
    address = job.queued.address
    return job.next_step(set_moods(Origin(job.queued.member_id or 0, address.chat_id, address.thread_id), typed))
