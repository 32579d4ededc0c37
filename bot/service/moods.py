"""What members are in the mood for."""

from bot.errors import Refusal
from bot.render import text
from bot.service import plans
from bot.service.rating import tapped_round
from bot.service.situation import Situation
from bot.service.surroundings import Surroundings, with_venues
from bot.service.turn import Turn
from bot.service.work import Commit, Work
from bot.taps import Tap
from fairpkg import InvalidInput
from fairpkg.text import stem

MOST_MOODS = 6
_NO_TAGS = "I don't know what kind of places these are, so moods can't help. Send /rate instead."


def tap_mood(turn: Turn, tap: Tap) -> str:
    poll, plan = tapped_round(turn, tap)
    mood, member = poll.moods[tap.number(0, range(len(poll.moods)))], plans.enrol(turn, plan)
    moods = turn.store.plans.moods(plan.id).get(member.id, [])
    moods = [other for other in moods if other != mood] if mood in moods else [*moods, mood][-MOST_MOODS:]
    turn.store.plans.set_moods(plan.id, member.id, moods)
    return _mood_said(moods) + (" Tap again to undo." if mood in moods else "")


def mood(turn: Turn, typed: str) -> None:
    plan = turn.open_plan()
    plans.enrol(turn, plan)
    turn.defer("mood", plan, typed=typed)


@with_venues
def set_moods(work: Work) -> Commit:
    plan, member_id = work.plan, work.job.member_id
    nearby = Surroundings(work, plan.place).venues
    tags = {stem(tag): tag for venue in nearby for tag in (*venue.categories, *venue.cuisines)}
    typed = [stem(word) for word in work.job.args["typed"].split(",") if word.strip()][:MOST_MOODS]
    if typed in (["none"], ["anything"], ["off"]):
        typed = []
    elif not typed or any(word not in tags for word in typed):
        ideas = ", ".join(map(text.tidy, moods_to_offer(Situation(work, plan)) or list(tags.values())[:MOST_MOODS]))
        raise Refusal(f"Send /mood with something nearby, such as: {ideas}." if ideas else _NO_TAGS)
    moods = [tags[word] for word in typed]

    def commit(turn: Turn) -> None:
        if member_id:
            turn.store.plans.set_moods(plan.id, member_id, moods)
            turn.say(_mood_said(moods))

    return commit


def _mood_said(moods: list[str]) -> str:
    return f"😋 In the mood for {text.listing([text.tidy(mood, 20) for mood in moods]) or 'anything'}."


def moods_to_offer(situation: Situation) -> list[str]:
    try:
        return situation.planner.moods(situation.request(), MOST_MOODS)
    except InvalidInput:
        return []
