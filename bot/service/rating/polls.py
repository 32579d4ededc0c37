"""The group's rating poll."""

from bot.errors import Refusal, UnknownButton
from bot.model import Address, Message, Picks, Plan, Round
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.rating import polls as render
from bot.render.replies import common
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command, view
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.nearby import with_venues
from bot.service.outing.members import join
from bot.service.rating import page
from bot.service.rating.answers import record_answer, toggle_mood
from bot.service.rating.picks import rate_in_private
from bot.service.rating.questions import choose_questions, own_unanswered, scope
from bot.service.rating.sender import join_from_here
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


@command("rate", render.rate_help(), order=80, chats="both")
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
    return render.poll_coming()


@button("more", costly=True)
def tap_more(context: Context, tap: Tap) -> Text:
    poll, plan = tapped_round(context, tap)
    if poll.member_id is not None:
        raise UnknownButton
    if poll.id != context.store.tastes.rounds(plan.id)[-1].id:
        return render.next_round_below()
    if poll.number >= MOST_POLLS:
        raise Refusal(render.too_many_rounds(MOST_POLLS))
    if not next_poll.is_queued(context, plan):
        context.queue(next_poll(), plan)
    return render.more_coming()


@button("rate")
def tap_rate(context: Context, tap: Tap) -> Text:
    poll, plan = tapped_round(context, tap)
    venue_id, stars = poll.venue_ids[tap.number(0, range(len(poll.venue_ids)))], tap.number(1, range(6)) or None
    private = poll.member_id is not None
    member = context.sender() if private else join_from_here(context, plan)
    (venue,), before = context.store.venues.get([venue_id]), context.store.tastes.stars(member.id, [venue_id])
    if not context.is_latest(f"rate:{venue_id}"):
        return render.kept_later_rating(venue)
    record_answer(context, plan, venue_id, stars, "private" if private else "poll")
    if private:
        context.queue(continue_in_picks(after=poll.id), plan)
    return render.rated(venue, stars, had_stars=bool(before.get(venue_id)))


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


@button("mood")
def tap_mood(context: Context, tap: Tap) -> Text:
    """Only old polls have these buttons."""
    poll, plan = tapped_round(context, tap)
    tapped = poll.moods[tap.number(0, range(len(poll.moods)))]
    join_from_here(context, plan)
    return toggle_mood(context, plan, tapped)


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
        raise Refusal(render.nothing_left_to_ask())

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


# The one-by-one questions that came before My picks. An old database may still have one queued.


@view("question")
def draw_question(context: Context, round_id: int) -> Message | None:
    question, venues = context.store.tastes.round(round_id), context.store.venues
    if question is None:
        return None
    return render.rating_poll(question, venues.get(question.venue_ids), venues.credits(question.venue_ids))


@job("question")
def continue_in_picks(job: JobContext, after: int | None = None) -> Commit:
    """Opens the member's page in place of the next question, unless they have one. Old jobs carry `after`."""
    plan, member_id = job.plan, job.queued.address.chat_id
    if not job.store.plans.has_member(plan.id, member_id):
        raise Refusal(render.left_that_plan())

    def commit(context: Context) -> None:
        if context.store.picks.get(plan.id, member_id) is None:
            picks = Picks(plan.id, member_id)
            page.turn(context, plan, picks)
            page.post(context, plan, picks)

    return commit
