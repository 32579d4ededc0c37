"""Which of two packages is the better."""

from typing import NamedTuple

from bot.model import Package
from bot.service.recommend.inputs import PlanInputs
from bot.service.recommend.rules import DOUBT_COSTS
from fairpkg.weights import WEIGHTS


class Compliance(NamedTuple):
    """How well a package keeps the rules. Each field is a count or a cost, negated so that higher is better."""

    barred: int
    ruled_out: int
    flaws: int


class Rank(NamedTuple):
    """Higher is better, and each field outweighs all that follow. `pleased` is `by_own_word`, less the dislikes."""

    rules: Compliance
    pleased: float
    by_own_word: int
    served: int

    @property
    def keeps_rules(self) -> bool:
        return not any(self.rules)


def rank(inputs: PlanInputs, package: Package) -> Rank:
    objections = list(inputs.objections(package.venue_ids).values())
    flaws = sum(
        inputs.rules.cost(stop.venue, stop.role, inputs.plan) + DOUBT_COSTS.get(stop.doubt, 0) for stop in package.stops
    )
    by_own_word = sum(explanation.served and not explanation.guessed for explanation in package.explanations.values())
    rules = Compliance(-len(barred_stops(inputs, package)), -objections.count("ruled-out"), -flaws)
    return Rank(rules, by_own_word - WEIGHTS.dislike * len(objections), by_own_word, package.served)


def barred_stops(inputs: PlanInputs, package: Package) -> list[str]:
    """The objection to each stop that may not be one."""
    found = (inputs.rules.objection(stop.venue, stop.role, inputs.plan) for stop in package.stops)
    return [why for why in found if why]
