"""What members fancy today."""

from bot.errors import Refusal
from bot.model import Origin, Plan
from bot.model.callback_data import Tap
from bot.parsing import parse_moods
from bot.render.language import Text
from bot.render.replies import rating as replies
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.rating.answers import note_answer, tapped_round
from bot.service.rating.questions import MOST_MOODS, moods_to_offer
from bot.service.rating.sender import ask, for_sender, join_from_here, origin_of, queue_for_sender, senders_plan
from bot.service.recommend.inputs import gather_inputs


@command("mood", replies.mood_help(), order=110, chats="both")
def mood(context: Context, typed: str) -> None:
    plan = senders_plan(context)
    if plan.status != "open":
        raise Refusal(replies.in_no_plan())
    if typed:
        queue_for_sender(context, set_moods(origin_of(context), typed), plan)
    else:
        ask(context, replies.ask_mood(context.sender()))


@button("mood")
def tap_mood(context: Context, tap: Tap) -> Text:
    """Only old polls have these buttons."""
    poll, plan = tapped_round(context, tap)
    tapped = poll.moods[tap.number(0, range(len(poll.moods)))]
    join_from_here(context, plan)
    return toggle_mood(context, plan, tapped)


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
