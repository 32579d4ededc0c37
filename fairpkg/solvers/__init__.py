"""Every algorithm of the paper, behind `recommend`."""

from fairpkg.solvers.registry import ALGORITHMS
from fairpkg.solvers.strict import recommend, warm_up

__all__ = ["ALGORITHMS", "recommend", "warm_up"]
