"""A group's answers and wishes, checked and keyed by catalog row."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput
from fairpkg.planning.season import Season
from fairpkg.planning.wishes import Wishes
from fairpkg.taste.model import Profile, TasteModel
from fairpkg.venue import NEEDS

Answers = Mapping[Any, Mapping[str, float]]


@dataclass(frozen=True)
class Group:
    """`profiles`, `skipped` and `priority` follow `members`; the rest, the catalog's rows."""

    members: tuple[Hashable, ...]
    profiles: tuple[Profile, ...]
    skipped: tuple[NDArray[np.intp], ...]
    priority: NDArray[np.float64]
    preferred: NDArray[np.float64]
    somewhere_new: bool
    avoided: NDArray[np.float64]
    season: Season
    passed: NDArray[np.bool_]
    second_best: NDArray[np.float64]
    suits: Mapping[str, Mapping[int, bool]]
    prices: Mapping[int, int]

    @classmethod
    def read(cls, model: TasteModel, answers: Answers, wishes: Wishes | None) -> "Group":
        if not isinstance(answers, Mapping) or not all(isinstance(given, Mapping) for given in answers.values()):
            raise InvalidInput('answers must map each member to their ratings, such as {"ann": {"17": 5}, "bo": {}}.')
        if not answers:
            raise InvalidInput("The group is empty. Give each member an entry in answers, even an empty one.")
        catalog, wishes = model.catalog, _checked_wishes(wishes)
        profiles = []
        for member, given in answers.items():
            stars = [checked_rating(rating, member, venue) for venue, rating in given.items()]
            moods = model.tags.columns(listed(wishes.moods.get(member, ()), "moods"))
            profiles.append(Profile(str(member), dict(zip(catalog.rows(given).tolist(), stars, strict=True)), moods))
        preferred = np.zeros(len(catalog))
        preferred[catalog.rows(wishes.preferred)] = [
            _within(weight, 0, 1, "A preferred venue's weight must be from 0 to 1")
            for weight in wishes.preferred.values()
        ]
        avoided = np.zeros(len(catalog))
        avoided[catalog.rows(wishes.avoided)] = [
            round(_within(cost, 1, 100, "An avoided venue's cost must be from 1 to 100"))
            for cost in wishes.avoided.values()
        ]
        priority = [
            _within(wishes.priority.get(member, 0), 0, math.inf, "A priority must be a finite number of 0 or more")
            for member in answers
        ]
        skipped = tuple(catalog.rows(listed(wishes.skipped.get(member, ()), "skipped")) for member in answers)
        members = tuple(answers)
        season = Season.read(catalog, model.chains, members, wishes)
        passed = np.zeros(len(catalog), dtype=bool)
        passed[catalog.rows(filter(catalog.__contains__, listed(wishes.passed, "passed")))] = True
        second_best = np.zeros(len(catalog))
        second_best[catalog.rows(wishes.second_best)] = [
            _within(ways, 1, 100, "A venue is second best in 1 to 100 ways") for ways in wishes.second_best.values()
        ]
        return cls(
            *(members, tuple(profiles), skipped, np.array(priority), preferred, wishes.somewhere_new, avoided, season),
            passed=passed,
            second_best=second_best,
            suits=word_on_needs(catalog, wishes),
            prices=word_on_prices(catalog, wishes),
        )

    def index(self, member: Hashable) -> int:
        if member not in self.members:
            raise InvalidInput(f"{member!r} is not in the group. Give them an entry in answers, even an empty one.")
        return self.members.index(member)


def word_on_needs(catalog: Catalog, wishes: Wishes | None) -> dict[str, dict[int, bool]]:
    """`Wishes.suits` by catalog row, without the venues that have gone."""
    suits = _checked_wishes(wishes).suits
    for need, answers in suits.items():
        if (
            need not in NEEDS
            or not isinstance(answers, Mapping)
            or not all(a in (True, False) for a in answers.values())
        ):
            raise InvalidInput('Wishes.suits must map needs to answers, such as {"vegan": {"17": True}}.')
    return {
        need: {int(catalog.rows([venue])[0]): answer for venue, answer in answers.items() if venue in catalog}
        for need, answers in suits.items()
    }


def word_on_prices(catalog: Catalog, wishes: Wishes | None) -> dict[int, int]:
    """`Wishes.prices` by catalog row, without the venues that have gone."""
    return {
        int(catalog.rows([venue])[0]): round(_within(level, 1, 4, "A price must be a level from 1 to 4"))
        for venue, level in _checked_wishes(wishes).prices.items()
        if venue in catalog
    }


def checked_rating(rating: object, member: object, venue: object) -> float:
    if isinstance(rating, int | float) and rating is not True and 1 <= rating <= 5:  # spares wording the error
        return float(rating)
    return _within(rating, 1, 5, f"The rating of venue {venue!r} by {member!r} must be a number from 1 to 5")


def listed(names: Collection[str], what: str) -> list[str]:
    """Guards against a single string, which would be read letter by letter."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InvalidInput(f"{what} takes a list, not {names!r}.")
    return [str(name) for name in names]


def _checked_wishes(wishes: Wishes | None) -> Wishes:
    if wishes is None:
        return Wishes()
    if not isinstance(wishes, Wishes):
        raise InvalidInput(f"wishes must be a Wishes, not {type(wishes).__name__}.")
    if not isinstance(wishes.somewhere_new, bool):
        raise InvalidInput(f"Wishes.somewhere_new must be True or False, not {wishes.somewhere_new!r}.")
    for name in ("moods", "skipped", "preferred", "priority", "avoided", "suits", "prices", "second_best"):
        if not isinstance(entries := getattr(wishes, name), Mapping):
            raise InvalidInput(f"Wishes.{name} must be a mapping, not {type(entries).__name__}.")
    return wishes


def _within(value: object, low: float, high: float, rule: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InvalidInput(f"{rule}, not {value!r}.")
    if not low <= float(value) <= high:
        raise InvalidInput(f"{rule}, not {value!r}.")
    return float(value)
