"""Fair package-to-group recommendation, after Serbos et al., WWW 2017."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fairpkg.errors import FairpkgError, InvalidInput, NoPackage
from fairpkg.package import Flaws, Package, Visit
from fairpkg.request import Request
from fairpkg.venue import NEEDS, Venue

if TYPE_CHECKING:
    from fairpkg.catalog import Catalog
    from fairpkg.measures import envy_freeness, least_misery, mean_rating, measure, proportionality
    from fairpkg.planning import Outing, Planner, Reason, Wishes
    from fairpkg.planning.planner import warm_up
    from fairpkg.readers import read_ratings, read_venues
    from fairpkg.solvers import ALGORITHMS, recommend
    from fairpkg.streets import Streets
    from fairpkg.streets.reading import read_streets

# These pull in pandas, scipy or numba, so they load on first use.
_LAZY_NAMES = {
    "fairpkg.catalog": ("Catalog",),
    "fairpkg.measures": ("envy_freeness", "least_misery", "mean_rating", "measure", "proportionality"),
    "fairpkg.planning": ("Outing", "Planner", "Reason", "Wishes"),
    "fairpkg.planning.planner": ("warm_up",),
    "fairpkg.readers": ("read_ratings", "read_venues"),
    "fairpkg.solvers": ("ALGORITHMS", "recommend"),
    "fairpkg.streets": ("Streets",),
    "fairpkg.streets.reading": ("read_streets",),
}

__all__ = [
    "ALGORITHMS",
    "NEEDS",
    "Catalog",
    "FairpkgError",
    "Flaws",
    "InvalidInput",
    "NoPackage",
    "Outing",
    "Package",
    "Planner",
    "Reason",
    "Request",
    "Streets",
    "Venue",
    "Visit",
    "Wishes",
    "envy_freeness",
    "least_misery",
    "mean_rating",
    "measure",
    "proportionality",
    "read_ratings",
    "read_streets",
    "read_venues",
    "recommend",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    for module, names in _LAZY_NAMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'fairpkg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
