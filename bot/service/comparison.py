"""The blind comparison: the paper's user study, for one group."""

import random
from contextlib import suppress
from dataclasses import replace
from functools import partial

from bot.errors import Refusal
from bot.model import Comparison, Line, Offer, Plan
from bot.render import comparison as render
from bot.service import publishing
from bot.service.dead_ends import explain_dead_end
from bot.service.situation import Situation
from bot.service.solving import Method, make_offer, own_method, solve
from bot.service.surroundings import with_venues
from bot.service.turn import Turn, existing
from bot.service.work import Commit, Work
from bot.taps import UNKNOWN_BUTTON, Tap
from fairpkg import NoPackage, recommend

# The paper's methods by their name in the log, and the algorithm that runs each once per grid cell.
PAPER_METHODS = {"random": "random", "average": "average", "least-misery": "least-misery", "spc-greedy": "grid-greedy"}
_SECONDS_A_METHOD = 1.0


def compare(turn: Turn, plan: Plan) -> None:
    if turn.store.packages.unrevealed_comparison(plan.id):
        raise Refusal("A comparison is under way. Score its packages, or ask the plan's author to /reveal.")
    turn.defer_anew("compare", plan)


@with_venues
def make(work: Work) -> Commit:
    situation = Situation(work, work.plan)
    try:
        own = make_offer(situation, solve(situation, own_method(situation, "grid-greedy")))
    except NoPackage as error:
        message = explain_dead_end(work, situation, error)
        return lambda turn: turn.say(message)
    scores = situation.planner.predict(situation.answers, wishes=situation.wishes, among=situation.request().among)
    run = partial(recommend, scores, situation.catalog, time_limit=_SECONDS_A_METHOD, seed=random.getrandbits(31))
    made = [
        _offer(situation, name, algorithm, partial(run, algorithm=algorithm))
        for name, algorithm in PAPER_METHODS.items()
    ]
    made.append(own)
    order = list({frozenset(offer.venue_ids) for offer in made if offer.visits})
    random.shuffle(order)

    def commit(turn: Turn) -> None:
        packages = turn.store.packages
        comparison_id = packages.add_comparison(work.plan.id)
        for offer in made:
            position = order.index(frozenset(offer.venue_ids)) if offer.visits else None
            packages.add(replace(offer, comparison_id=comparison_id, position=position), turn.now)
        show(turn, existing(packages.comparison(comparison_id)))

    return commit


def show(turn: Turn, comparison: Comparison) -> None:
    turn.store.outbox.post(turn.address, f"comparison:{comparison.id}")
    for position in range(len(comparison.options)):
        turn.store.outbox.post(turn.address, f"option:{comparison.id}:{position}")


def tap_score(turn: Turn, tap: Tap) -> str:
    plan, comparison = _tapped(turn, tap)
    position, percent = tap.number(0, range(len(comparison.options))), tap.number(1, render.PERCENTAGES)
    if comparison.revealed:
        raise Refusal("Scoring ended with the reveal. Send /compare for a new round.")
    member = turn.sender()
    if not turn.store.plans.has_member(plan.id, member.id):
        raise Refusal("Scores are for those in the plan. Send /join, then tap again.")
    if turn.is_latest(f"score:{comparison.id}:{position}"):
        turn.store.packages.score(comparison.id, position, member.id, percent / 100, turn.now)
        comparison.scores[position][member.id] = percent / 100
    left = [render.letter(n) for n, scores in enumerate(comparison.scores) if member.id not in scores]
    if not left:
        _tally(turn, comparison)
    return f"{render.letter(position)}: {percent}%. " + (f"Still to score: {', '.join(left)}." if left else "Thanks!")


def tally(work: Work) -> Commit:
    """After someone has joined or left."""

    def commit(turn: Turn) -> None:
        if comparison := turn.store.packages.unrevealed_comparison(work.plan.id):
            _tally(turn, comparison)

    return commit


def reveal(turn: Turn, plan: Plan) -> None:
    comparison = turn.store.packages.unrevealed_comparison(plan.id)
    if comparison is None:
        raise Refusal("No comparison is waiting. Send /compare to start one.")
    turn.require_author(plan, "reveal early")
    _reveal(turn, comparison)


def tap_reveal(turn: Turn, tap: Tap) -> str:
    plan, comparison = _tapped(turn, tap)
    if not comparison.revealed:
        reveal(turn, plan)
    return "The results are below."


def tap_take(turn: Turn, tap: Tap) -> str:
    plan, comparison = _tapped(turn, tap)
    position = tap.number(0, range(len(comparison.options)))
    if not comparison.revealed or position not in comparison.winners:
        raise Refusal(UNKNOWN_BUTTON)
    if not turn.store.plans.has_member(plan.id, turn.sender().id):
        raise Refusal("That's for those in the plan. Send /join, then tap again.")
    # The last maker is the bot's own method if it is among them.
    offer = replace(comparison.options[position][-1], comparison_id=None, position=None)
    if publishing.is_ruled_out(turn, plan, offer) or not offer.fits(plan):
        raise Refusal("The plan has changed since this comparison. Send /go or /compare again.")
    if not publishing.is_same(turn.store.packages.get(plan.package_id), offer):
        publishing.adopt(turn, plan, offer)
    return f"Package {render.letter(position)} is your plan."


def _offer(situation: Situation, name: str, algorithm: str, method: Method) -> Offer:
    """With no visits if the method finds no package."""
    with suppress(NoPackage):
        return make_offer(situation, solve(situation, method), name)
    lines = dict.fromkeys(situation.member_ids, Line("missed"))
    return Offer(situation.plan.id, name, algorithm, situation.settings(), [], lines)


def _tally(turn: Turn, comparison: Comparison) -> None:
    members = turn.store.plans.members(comparison.plan_id)
    if members and all(member.id in scores for member in members for scores in comparison.scores):
        _reveal(turn, comparison)
    else:
        turn.store.outbox.redraw(turn.address, f"comparison:{comparison.id}")


def _reveal(turn: Turn, comparison: Comparison) -> None:
    turn.store.packages.reveal(comparison.id, turn.now)
    turn.store.outbox.redraw(turn.address, f"comparison:{comparison.id}")
    turn.say(render.results(comparison))


def _tapped(turn: Turn, tap: Tap) -> tuple[Plan, Comparison]:
    comparison = turn.store.packages.comparison(tap.id)
    if comparison is None:
        raise Refusal(UNKNOWN_BUTTON)
    return turn.tapped_plan(comparison.plan_id), comparison
