"""Who can come at a plan's time, and who has told us enough for it to be made."""

from bot.model import Member, Party, Plan
from bot.store import Store


def party_of(store: Store, plan: Plan) -> Party:
    members, absent = store.plans.members(plan.id), absent_ids(store, plan)
    return Party(
        coming=[member for member in members if member.id not in absent],
        absent=[member for member in members if member.id in absent],
        guests=store.plans.guests(plan.id),
    )


def attending(store: Store, plan: Plan) -> list[Member]:
    """The members who steer the plan, in the order in which they joined. If nobody can come, that is all of them."""
    party = party_of(store, plan)
    return party.coming or party.absent


def absent_ids(store: Store, plan: Plan) -> set[int]:
    """Those who voted, and not for the plan's time. Whoever has not voted is expected."""
    if not plan.vote_times:
        return set()
    return {member_id for member_id, times in store.plans.votes(plan.id).items() if plan.chosen_time not in times}


def ready_ids(store: Store, plan: Plan) -> set[int]:
    """The members who have answered for this plan or tapped Done, or whose taste is known from earlier outings."""
    return store.tastes.who_rated(plan.id) | store.picks.who_is_done(plan.id) | store.tastes.known_before(plan)
