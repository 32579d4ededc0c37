"""Choosing which venues and moods to ask about."""

import json
from collections.abc import Sequence
from dataclasses import replace

from bot.errors import Refusal
from bot.model import Plan
from bot.model.callback_data import key
from bot.render.rating import polls as replies
from bot.service.outing.season import turn_after
from bot.service.planner_cache import rater
from bot.service.recommend.inputs import PlanInputs
from bot.store import Store
from bot.store.venues import is_own_id
from fairpkg import InvalidInput, NoPackage

MOST_MOODS = 6
_PLACES_A_NEED = 3


def scope(plan: Plan) -> str:
    """A key for the settings that questions depend on."""
    return key(json.dumps([plan.area.position, plan.area.radius, sorted(plan.categories)]))


def with_member(inputs: PlanInputs, store: Store, member_id: int) -> PlanInputs:
    """Someone who cannot come at the leading time does not steer the plan, but is still asked: the time may change."""
    name, answers = rater(member_id), inputs.answers
    if name in answers.stars:
        return inputs
    given = [rating for rating in store.tastes.ratings([member_id]) if rating.venue_id in inputs.catalog]
    stars = {**answers.stars, name: {rating.venue_id: float(rating.stars) for rating in given if rating.stars}}
    skipped = {**answers.skipped, name: [rating.venue_id for rating in given if not rating.stars]}
    return replace(inputs, answers=replace(answers, stars=stars, skipped=skipped))


def choose_questions(inputs: PlanInputs, count: int, asked: list[str], member_id: int | None = None) -> list[str]:
    """The ids of the next venues, for the group or for one member. The chat's own places take up to half."""
    own = [venue_id for venue_id in own_unanswered(inputs, member_id) if venue_id not in asked][: count // 2]
    wanted = inputs.answers.wanted.get(rater(member_id), []) if member_id else []
    try:
        return own + inputs.planner.questions(
            inputs.answers.stars,
            inputs.request(),
            count - len(own),
            wishes=inputs.wishes,
            asked=[venue_id for venue_id in (*asked, *own, *wanted) if venue_id in inputs.catalog],
            member=None if member_id is None else rater(member_id),
        )
    except (InvalidInput, NoPackage):
        raise Refusal(replies.too_few_to_ask()) from None


def is_worth_asking(inputs: PlanInputs, member_id: int) -> bool:
    if own_unanswered(inputs, member_id):
        return True
    try:
        stars = inputs.answers.stars
        return inputs.planner.worth_asking(stars, inputs.request(), rater(member_id), wishes=inputs.wishes)
    except (InvalidInput, NoPackage):
        raise Refusal(replies.too_few_to_ask()) from None


def lacks_favourite_for_turn(inputs: PlanInputs, store: Store, member_id: int) -> bool:
    expected = [*inputs.member_ids, *(member.id for member in store.plans.invited(inputs.plan.id))]
    if turn_after(inputs.past, expected) != member_id:
        return False
    try:
        fresh = inputs.planner.fresh_favourites(inputs.answers.stars, inputs.request(), wishes=inputs.wishes)
    except (InvalidInput, NoPackage):
        return False
    return not fresh[rater(member_id)]


def needs_to_confirm(inputs: PlanInputs, store: Store, member_ids: Sequence[int]) -> dict[int, list[tuple[str, str]]]:
    """For those of some members who have needs: (venue id, need) of the next few places to ask them about."""
    needs = {member_id: own for member_id in member_ids if (own := store.members.needs([member_id]))}
    if not needs:
        return {}
    # Whoever has the need may have put their page away by the time that the other regulars join.
    for regular in store.plans.invited(inputs.plan.id):
        inputs = with_member(inputs, store, regular.id)
    try:
        doubts = inputs.planner.unconfirmed(inputs.answers.stars, inputs.request(), wishes=inputs.wishes)
    except (InvalidInput, NoPackage):
        doubts = {}
    earlier = store.tastes.need_questions(list(needs))
    unsure = {(q.member_id, q.venue_id, q.need) for q in earlier if q.answer and q.plan_id == inputs.plan.id}
    found: dict[int, list[tuple[str, str]]] = {member_id: [] for member_id in needs}
    for member_id, own in needs.items():
        for need in filter(own.__contains__, doubts):
            left = [(venue_id, need) for venue_id in doubts[need] if (member_id, venue_id, need) not in unsure]
            found[member_id] += left[:_PLACES_A_NEED]
    return found


def moods_to_offer(inputs: PlanInputs) -> list[str]:
    try:
        moods = inputs.planner.moods(inputs.request(), MOST_MOODS + 1)
    except InvalidInput:
        return []
    # Common in the data, but nobody fancies one.
    return [mood for mood in moods if mood != "canteen"][:MOST_MOODS]


def own_unanswered(inputs: PlanInputs, member_id: int | None) -> list[str]:
    """The candidates that the chat added or listed, newest first, that this member or else anybody has yet to see."""
    answers, candidates = inputs.answers, [venue.id for venue in inputs.candidates.venues]
    names = list(answers.stars) if member_id is None else [rater(member_id)]
    seen = [{*answers.stars[name], *answers.skipped.get(name, ()), *answers.wanted.get(name, ())} for name in names]
    allowed = set(candidates)
    own = dict.fromkeys([*answers.listed, *filter(is_own_id, reversed(candidates))])
    return [venue_id for venue_id in own if venue_id in allowed and not all(venue_id in ids for ids in seen)]
