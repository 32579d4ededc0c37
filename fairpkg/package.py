"""What a solver returns."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Package:
    """`satisfies` maps each venue to the members that it satisfies; `served` have at least m such venues.

    `slots` maps each venue to the requested category that it fills, and is empty without categories.
    `proven_optimal` is true only when no valid package is fairer.
    """

    venues: tuple[str, ...]
    fairness: float
    proven_optimal: bool
    algorithm: str
    satisfies: Mapping[str, tuple[Hashable, ...]]
    served: tuple[Hashable, ...]
    unserved: tuple[Hashable, ...]
    slots: Mapping[str, str]
