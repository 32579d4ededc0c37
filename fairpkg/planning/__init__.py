"""Plans that are fair by what members really think: which questions to ask, which package to take, and why."""

from fairpkg.planning.planner import Planner
from fairpkg.planning.reasons import Reason
from fairpkg.planning.search import Search
from fairpkg.planning.season import Outing, resting, turn_order, waits, whose_turn
from fairpkg.planning.wishes import Wishes, priority_from_history

__all__ = [
    "Outing",
    "Planner",
    "Reason",
    "Search",
    "Wishes",
    "priority_from_history",
    "resting",
    "turn_order",
    "waits",
    "whose_turn",
]
