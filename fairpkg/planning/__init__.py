"""Plans that are fair by what members really think: which questions to ask, which package to take, and why."""

from fairpkg.planning.planner import Planner
from fairpkg.planning.reasons import Reason
from fairpkg.planning.wishes import Wishes, priority_from_history

__all__ = ["Planner", "Reason", "Wishes", "priority_from_history"]
