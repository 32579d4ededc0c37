"""Choosing what to ask, for the group's polls and one by one in private."""

import json
from functools import partial

from bot.errors import Refusal
from bot.model import Plan
from bot.service import plans
from bot.service.atlas import rater
from bot.service.moods import moods_to_offer
from bot.service.rating import tapped_round
from bot.service.situation import Situation
from bot.service.surroundings import with_venues
from bot.service.turn import Turn, existing
from bot.service.work import Commit, Work, nothing
from bot.taps import UNKNOWN_BUTTON, Tap, key
from fairpkg import InvalidInput, NoPackage

MOST_POLLS = 10
MOST_PRIVATE_QUESTIONS = 40
_VENUES_A_POLL = 5
# A poll this many seconds old has probably scrolled away.
_OUT_OF_SIGHT = 600
_NOTHING_LEFT = "I have nothing more to ask about with these settings. Send /go, or try other /categories."


def rate(turn: Turn, _: str) -> None:
    turn.defer_anew("poll", turn.open_plan())


def tap_poll(turn: Turn, plan: Plan) -> str:
    plans.enrol(turn, plan)
    turn.defer_anew("poll", plan, tapped=True)
    return "Rate the places in my poll. Can't see it? Send /rate."


def tap_more(turn: Turn, tap: Tap) -> str:
    poll, plan = tapped_round(turn, tap)
    if poll.member_id is not None:
        raise Refusal(UNKNOWN_BUTTON)
    if poll.id != turn.store.tastes.rounds(plan.id)[-1].id:
        return "The next round is below."
    if poll.number >= MOST_POLLS:
        raise Refusal(f"A plan has up to {MOST_POLLS} rounds. Rate more in private, or tap Go.")
    if not turn.store.jobs.has("more", plan.id):
        turn.defer("more", plan)
    return "More places are coming."


@with_venues
def show_poll(work: Work) -> Commit:
    """The latest round again, unless the settings have changed since it was chosen."""
    polls = work.store.tastes.rounds(work.plan.id)
    if not polls or (polls[-1].scope != _scope(work.plan) and len(polls) < MOST_POLLS):
        return next_poll(work)

    def commit(turn: Turn) -> None:
        view = f"poll:{polls[-1].id}"
        if not work.job.args.get("tapped") or turn.seconds_since_posted(view) > _OUT_OF_SIGHT:
            turn.store.outbox.post(turn.address, view)

    return commit


def next_poll(work: Work) -> Commit:
    plan, polls = work.plan, work.store.tastes.rounds(work.plan.id)
    situation = Situation(work, plan)
    asked = [venue_id for poll in polls for venue_id in poll.venue_ids]
    venue_ids = _questions(situation, _VENUES_A_POLL, asked)
    if not venue_ids and not polls:
        # Regulars in a small town have rated everything; they may still want to change their minds.
        venue_ids = [venue.id for venue in situation.candidates[:_VENUES_A_POLL]]
    if not venue_ids:
        raise Refusal(_NOTHING_LEFT)
    is_first = all(poll.scope != _scope(plan) for poll in polls)
    moods = moods_to_offer(situation) if is_first else []

    def commit(turn: Turn) -> None:
        round_id = turn.store.tastes.add_round(plan.id, None, venue_ids, moods, _scope(plan))
        turn.store.outbox.post(turn.address, f"poll:{round_id}")
        turn.store.plans.save(turn.stored_plan(plan.id), turn.now)  # Keeps it from going stale.

    return commit


def open_private(turn: Turn, token: str) -> None:
    """A link can be forwarded, so it works only for those who joined in the group."""
    plan = turn.store.plans.by_token(token)
    if plan is None or not turn.store.plans.has_member(plan.id, existing(turn.member).id):
        raise Refusal("That link is for a plan's members. Tap Join in your group, then open it again.")
    if plan.status != "open":
        raise Refusal("That plan is over. Send /plan in your group for a new one.")
    turn.defer("question", plan)


def rate_in_private(turn: Turn, _: str) -> None:
    open_plans = turn.store.plans.open_with(existing(turn.member).id)
    if not open_plans:
        raise Refusal("You're in no open plan. Send /plan in your group, then /rate here.")
    turn.defer("question", open_plans[0])


@with_venues
def ask_in_private(work: Work) -> Commit:
    plan, member_id, tastes = work.plan, work.job.address.chat_id, work.store.tastes
    earlier = tastes.rounds(plan.id, member_id)
    if not work.store.plans.has_member(plan.id, member_id):
        raise Refusal("You've left that plan. Tap Join in your group first.")
    if earlier and work.job.args.get("after", earlier[-1].id) != earlier[-1].id:
        return nothing
    if earlier and not tastes.stars(member_id, earlier[-1].venue_ids):
        return lambda turn: turn.store.outbox.post(turn.address, f"question:{earlier[-1].id}")
    asked = [question.venue_ids[0] for question in earlier]
    has_room = len(earlier) < MOST_PRIVATE_QUESTIONS
    venue_ids = _questions(Situation(work, plan), 1, asked, rater(member_id)) if has_room else []
    if not venue_ids:
        raise Refusal("That's all I need, thank you! Tap Go in your group to use your answers.")

    def commit(turn: Turn) -> None:
        round_id = turn.store.tastes.add_round(plan.id, member_id, venue_ids, [], _scope(plan))
        turn.store.outbox.post(turn.address, f"question:{round_id}")

    return commit


def _scope(plan: Plan) -> str:
    return key(json.dumps([plan.place.position, plan.place.radius, sorted(plan.categories)]))


def _questions(situation: Situation, count: int, asked: list[str], member: str | None = None) -> list[str]:
    """Branches of a chain would read as the same question twice, so one stands for all."""
    catalog = situation.catalog
    known = [venue_id for venue_id in asked if venue_id in catalog]
    try:
        ask = partial(situation.planner.questions, situation.answers, situation.request(), count)
        chosen = ask(wishes=situation.wishes, asked=known, member=member)
        first = {catalog[venue_id].name: venue_id for venue_id in reversed(chosen)}
        if len(first) == len(chosen):
            return chosen
        branches = [v.id for v in situation.candidates if first.get(v.name, v.id) != v.id]
        return ask(wishes=situation.wishes, asked=[*known, *branches], member=member)
    except (InvalidInput, NoPackage):
        raise Refusal("These settings leave too few places to ask about. Send /go to see what would work.") from None
