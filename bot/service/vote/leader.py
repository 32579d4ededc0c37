"""Which packages of a shortlist can still be voted for, and which one leads."""

from bot.model import Option, Plan
from bot.service.outing.attendance import attending
from bot.service.outing.season import turn_of
from bot.store import Store


def open_options(store: Store, plan: Plan, now: float) -> list[Option]:
    """Nothing once the plan is settled, or has other stops, another area or another walk. A new time keeps them."""
    options = store.packages.options(plan) if plan.state(now) in ("planning", "proposed") else []
    return options if all(option.package.at(plan.starts_at).fits(plan) for option in options) else []


def leading_option(store: Store, plan: Plan, now: float) -> Option | None:
    """The one with most votes. A tie goes to whoever's turn it is, then to the first. Without votes none leads."""
    voted = [option for option in open_options(store, plan, now) if option.voters]
    turn = turn_of(store, plan, [member.id for member in attending(store, plan)]) if len(voted) > 1 else None

    def support(option: Option) -> tuple[int, bool, bool]:
        line = option.package.explanations.get(turn or 0)
        return len(option.voters), turn in option.voters, bool(line and line.served)

    return max(voted, key=support, default=None)
