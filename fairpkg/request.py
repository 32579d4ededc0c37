"""What a group asks for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from numbers import Integral, Real

from fairpkg.errors import InvalidInput
from fairpkg.venue import NEEDS

FAIRNESS_KINDS = ("proportionality", "envy-freeness")
DEFAULT_SIZE = 4


@dataclass(frozen=True)
class Request:
    """The constraints on a package, and what makes it fair.

    `categories` gives the number of venues from each category; without it, `size` venues are chosen.
    `max_distance` bounds every pair of venues, in metres. `among` narrows both the candidates and the venues
    that a member's top `delta` is taken from. `exclude` only bars venues, and `include` forces them in.

    Only a `Planner` reads the rest. `start` is the arrival at the first stop, in the venues' own time zone; without
    it, hours are not checked. `needs` are names in `NEEDS`. `order` lists categories that must follow each other.
    `cheap` bars the venues that are dear, but for those included, and leans towards the cheap ones.
    """

    categories: Mapping[str, int] | None = None
    max_distance: float | None = None
    size: int | None = None
    fairness: str = "proportionality"
    delta: float = 0.05
    m: int = 1
    among: Sequence[str] | None = None
    include: Sequence[str] = ()
    exclude: Sequence[str] = ()
    start: datetime | None = None
    needs: Sequence[str] = ()
    order: Sequence[str] = ()
    cheap: bool = False

    def __post_init__(self) -> None:
        for name in ("among", "include", "exclude"):
            ids = getattr(self, name)
            if name == "among" and ids is None:
                continue
            if isinstance(ids, str) or not isinstance(ids, Iterable):
                raise InvalidInput(f"{name} must be a list of venue ids, not {ids!r}.")
            object.__setattr__(self, name, tuple(dict.fromkeys(map(str, ids))))
        if self.categories is not None and not _maps_names(self.categories):
            raise InvalidInput('categories must map names to counts, such as {"bar": 2}.')
        object.__setattr__(self, "categories", dict(self.categories) if self.categories else None)
        self._check_counts()
        self._check_fairness()
        self._check_outing()
        if self.max_distance is not None and not (_is_number(self.max_distance) and self.max_distance > 0):
            raise InvalidInput(f"max_distance must be a positive number of metres, not {self.max_distance!r}.")
        if both := set(self.include) & set(self.exclude):
            raise InvalidInput(f"Venue {min(both)!r} is both included and excluded.")

    @property
    def k(self) -> int:
        """The number of venues in the package."""
        return sum(self.categories.values()) if self.categories else self.size or DEFAULT_SIZE

    def _check_counts(self) -> None:
        for name, count in (self.categories or {}).items():
            _require_count(f"The count of category {name!r}", count)
        if self.size is not None:
            _require_count("size", self.size)
            if self.size != self.k:
                raise InvalidInput(f"size is {self.size}, but the categories add up to {self.k}. Give only one.")
        if len(self.include) > self.k:
            raise InvalidInput(f"{len(self.include)} venues are included, but the package holds {self.k}.")

    def _check_outing(self) -> None:
        if not (self.start is None or isinstance(self.start, datetime)):
            raise InvalidInput(f"start must be a datetime in the venues' time zone, not {self.start!r}.")
        if not isinstance(self.cheap, bool):
            raise InvalidInput(f"cheap must be True or False, not {self.cheap!r}.")
        for name, known in (("needs", NEEDS), ("order", self.categories or ())):
            given, spellings = getattr(self, name), {own.casefold(): own for own in known}
            if isinstance(given, str) or not isinstance(given, Iterable):
                raise InvalidInput(f"{name} must be a list of names, not {given!r}.")
            names = [own if own in [*known] else spellings.get(str(own).casefold(), own) for own in given]
            if unknown := [own for own in names if own not in [*known]]:
                raise InvalidInput(f"{name} cannot hold {unknown[0]!r}. Use: {', '.join(known) or 'categories first'}.")
            object.__setattr__(self, name, tuple(dict.fromkeys(names) if name == "needs" else names))

    def _check_fairness(self) -> None:
        if self.fairness not in FAIRNESS_KINDS:
            raise InvalidInput(f"Unknown fairness {self.fairness!r}. Use {' or '.join(FAIRNESS_KINDS)}.")
        if not (_is_number(self.delta) and 0 < self.delta <= 1):
            raise InvalidInput(f"delta must be in (0, 1], such as 0.05 for the top 5%, not {self.delta!r}.")
        _require_count("m", self.m)


def _maps_names(value: object) -> bool:
    return isinstance(value, Mapping) and all(isinstance(key, str) for key in value)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not math.isnan(value)


def _require_count(what: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise InvalidInput(f"{what} must be a whole number of 1 or more, not {value!r}.")
