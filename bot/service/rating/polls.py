"""The group's rating poll."""

from bot.errors import Refusal, UnknownButton
from bot.model import Message, Round
from bot.model.callback_data import Tap
from bot.render import polls as render
from bot.render.language import Text
from bot.render.replies import rating as replies
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command, view
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.nearby import with_venues
from bot.service.outing.members import join
from bot.service.rating.answers import tapped_round
from bot.service.rating.picks import rate_in_private
from bot.service.rating.questions import choose_questions, own_unanswered, scope
from bot.service.recommend.inputs import gather_inputs
from bot.store.venues import is_own_id

MOST_POLLS = 10
_VENUES_A_POLL = 5
# A poll this many seconds old has probably scrolled away.
_OUT_OF_SIGHT = 600


@view("poll")
def draw_poll(context: Context, round_id: int) -> Message | None:
    poll = context.store.tastes.round(round_id)
    if poll is None:
        return None
    venues = context.store.venues
    shown = [venue_id for venue_id in poll.venue_ids if not is_own_id(venue_id) or venues.owners(venue_id)]
    return render.rating_poll(poll, venues.get(shown), venues.credits(shown))


@command("rate", replies.rate_help(), order=80, chats="both")
def rate(context: Context, _: str) -> None:
    if context.address.private:
        rate_in_private(context)
    else:
        context.queue(show_poll(), context.open_plan(), replacing=True)


@button("poll", costly=True)
def tap_poll(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    join(context, plan)
    go_back(context, plan)
    context.queue(show_poll(tapped=True), plan, replacing=True)
    return replies.poll_coming()


@button("more", costly=True)
def tap_more(context: Context, tap: Tap) -> Text:
    poll, plan = tapped_round(context, tap)
    if poll.member_id is not None:
        raise UnknownButton
    if poll.id != context.store.tastes.rounds(plan.id)[-1].id:
        return replies.next_round_below()
    if poll.number >= MOST_POLLS:
        raise Refusal(replies.too_many_rounds(MOST_POLLS))
    if not next_poll.is_queued(context, plan):
        context.queue(next_poll(), plan)
    return replies.more_coming()


@job("poll")
@with_venues
def show_poll(job: JobContext, tapped: bool = False) -> Commit:
    """Shows the latest round again, unless the settings have changed or the group has added a place since."""
    polls = job.store.tastes.rounds(job.plan.id)
    if not polls or (len(polls) < MOST_POLLS and (polls[-1].scope != scope(job.plan) or _misses_own_place(job, polls))):
        return next_poll.work(job)

    def commit(context: Context) -> None:
        poll = f"poll:{polls[-1].id}"
        if not tapped or context.seconds_since_posted(poll) > _OUT_OF_SIGHT:
            context.store.outbox.post(context.address, poll)

    return commit


@job("more")
def next_poll(job: JobContext) -> Commit:
    plan, polls, inputs = job.plan, job.store.tastes.rounds(job.plan.id), gather_inputs(job)
    asked = [venue_id for poll in polls for venue_id in poll.venue_ids]
    venue_ids = choose_questions(inputs, _VENUES_A_POLL, asked)
    if not venue_ids and not polls:
        # Regulars in a small town have rated everything; they may still want to change their minds.
        venue_ids = [venue.id for venue in inputs.candidates.venues[:_VENUES_A_POLL]]
    if not venue_ids:
        raise Refusal(replies.nothing_left_to_ask())

    def commit(context: Context) -> None:
        round_id = context.store.tastes.add_round(plan.id, None, venue_ids, [], scope(plan))
        context.store.outbox.post(context.address, f"poll:{round_id}")
        context.store.plans.save(context.stored_plan(plan.id), context.now)  # Keeps it from going stale.

    return commit


def _misses_own_place(job: JobContext, polls: list[Round]) -> bool:
    asked = {venue_id for poll in polls for venue_id in poll.venue_ids}
    chat_id = job.plan.address.chat_id
    has_own = job.store.venues.own(chat_id) or job.store.wants.of(chat_id)
    return bool(has_own) and not asked.issuperset(own_unanswered(gather_inputs(job), None))
