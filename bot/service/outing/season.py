"""A chat's outings as the library takes them, and whose turn each was."""

from collections.abc import Sequence
from dataclasses import replace

from bot.model import Explanation, Package, PastOuting, Plan
from bot.service.context import existing
from bot.service.planner_cache import rater
from bot.store import Store
from fairpkg import Outing
from fairpkg.planning import whose_turn

# A year of a weekly group.
REMEMBERED = 52


def outings_before(store: Store, plan: Plan) -> list[PastOuting]:
    """Oldest first. One that is on counts already, so that next week's plan does not repeat it."""
    outings = store.feedback.outings(plan.address.chat_id, REMEMBERED)[::-1]
    own = next((n for n, outing in enumerate(outings) if outing.plan_id == plan.id), len(outings))
    return outings[:own]


def repeat_stops(store: Store, plan: Plan, earlier: Plan) -> Package:
    """Pins the stops of an earlier outing, and gives its package. The caller saves the plan."""
    package = existing(store.packages.get(earlier.package_id))
    plan.carry_over(replace(earlier, categories_chosen=True))
    plan.pins, plan.somewhere_new, plan.card_page = package.venue_ids, False, ""
    plan.occasions = [name for name in plan.occasions if name in earlier.occasions]
    return package


def season_of(outings: Sequence[PastOuting]) -> tuple[list[Outing], list[int | None]]:
    """The outings, oldest first, and the member whose turn each was.

    Who was served is what each plan showed, since a turn that followed a private answer would give it away.
    A member who lets their turn pass without naming any place has had it, so that the others get theirs.
    """
    past: list[Outing] = []
    turns: list[int | None] = []
    for outing in outings:
        turn = turn_after(past, list(outing.lines))
        served = [
            rater(member_id)
            for member_id, line in outing.lines.items()
            if (line.served and not line.guessed) or (member_id == turn and line.basis in ("unrated", "popular"))
        ]
        past.append(Outing([venue.id for venue in outing.stops], [*map(rater, outing.lines)], served))
        turns.append(turn)
    return past, turns


def past_of(store: Store, plan: Plan) -> list[Outing]:
    return season_of(outings_before(store, plan))[0]


def turn_of(store: Store, plan: Plan, member_ids: Sequence[int]) -> int | None:
    """Who of these has waited longest for a favourite, or None if all are level."""
    return turn_after(past_of(store, plan), member_ids)


def turn_and_next(store: Store, plan: Plan, package: Package, member_ids: Sequence[int]) -> list[int | None]:
    """Whose turn it is, and whose it will be if these members go out with this package."""
    lines = {member_id: package.explanations.get(member_id, Explanation("late")) for member_id in member_ids}
    outing = PastOuting(plan.id, 0, True, plan.area, [], lines, [])
    return season_of([*outings_before(store, plan), outing, outing])[1][-2:]


def turn_after(past: Sequence[Outing], member_ids: Sequence[int]) -> int | None:
    by_name = {rater(member_id): member_id for member_id in member_ids}
    name = whose_turn(past, list(by_name))
    return None if name is None else by_name[name]
