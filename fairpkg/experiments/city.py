"""A city's ratings, prepared as the paper prepares Phoenix's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput
from fairpkg.experiments.item_cf import complete

PAPER_CATEGORIES = ("Restaurants", "Shopping", "Beauty & Spas", "Health & Medical", "Nightlife")
GROUP_SIZE = 8
# The paper's members have scores for 3,000 or more of its 17,000 venues.
LEAST_COVERAGE = 3_000 / 17_000
# Bounds the tables of users × venues and users × users.
MOST_USERS = 5_000


@dataclass(frozen=True)
class City:
    """`scores` has a row for each user who may join a group, and a column for each venue of the categories."""

    catalog: Catalog
    categories: tuple[str, ...]
    scores: pd.DataFrame

    def describe(self) -> str:
        users, venues = self.scores.shape
        kinds = f" in {', '.join(self.categories)}" if self.categories else ""
        return f"{venues:,} venues{kinds}; {users:,} users have enough scores to join a group."

    def group_scores(self, members: Sequence[int]) -> pd.DataFrame:
        """Some rows' scores for their candidates: the venues that every one of them has a score for."""
        values = self.scores.to_numpy()[list(members)].astype(float)
        shared = ~np.isnan(values).any(axis=0)
        return pd.DataFrame(values[:, shared], columns=self.scores.columns[shared])


def prepare_city(catalog: Catalog, ratings: pd.DataFrame, categories: Sequence[str] | None = None) -> City:
    """Without `categories`, the paper's five are taken if the city has them all, or else its commonest."""
    names = tuple(dict.fromkeys(categories or default_categories(catalog)))
    venues = catalog.ids[np.any([catalog.in_category(name) for name in names], axis=0)] if names else catalog.ids
    scores = complete(ratings, venues, MOST_USERS)
    scores = scores[scores.notna().sum(axis=1) >= LEAST_COVERAGE * len(venues)]
    if len(scores) < GROUP_SIZE:
        raise InvalidInput(
            f"Too few ratings: a group needs {GROUP_SIZE} users with given or predicted scores for "
            f"{LEAST_COVERAGE:.0%} of the {len(venues):,} venues, and there are {len(scores)}. "
            "Use more ratings, or categories whose venues are rated more often."
        )
    return City(catalog, names, scores)


def default_categories(catalog: Catalog) -> tuple[str, ...]:
    counts = catalog.category_counts()
    if {name.casefold() for name in PAPER_CATEGORIES} <= {name.casefold() for name in counts}:
        return PAPER_CATEGORIES
    return tuple(counts)[: len(PAPER_CATEGORIES)]
