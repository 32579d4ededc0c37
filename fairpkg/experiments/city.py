"""A city's ratings, completed by plain item-based collaborative filtering, as the paper prepares Phoenix's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput

PAPER_CATEGORIES = ("Restaurants", "Shopping", "Beauty & Spas", "Health & Medical", "Nightlife")
GROUP_SIZE = 8
# The paper's members have scores for 3,000 or more of its 17,000 venues.
LEAST_COVERAGE = 3_000 / 17_000
# Bounds the tables of users × venues and users × users.
MOST_USERS = 5_000

# A mean of one rating only repeats it.
FEWEST_NEIGHBOURS = 2
_VENUES_AT_ONCE = 256
# Sums of equal ratings must come out as ties, whatever their rounding.
_DECIMALS = 5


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


def complete(ratings: pd.DataFrame, venues: pd.Index, most_users: int) -> pd.DataFrame:
    """Scores of the most active users, one column a venue, with NaN where nothing can be said.

    A score is the user's own rating, or else the mean of their ratings weighted by each rated venue's cosine
    similarity to this one. Everyone's ratings count towards similarity. Of repeated ratings, the last counts.
    """
    ratings = ratings.astype({"venue": str}).drop_duplicates(["user", "venue"], keep="last")
    ratings = ratings[ratings["venue"].isin(venues)]
    rows, users = pd.factorize(ratings["user"], sort=True)
    places = rows, venues.get_indexer(pd.Index(ratings["venue"]))
    stars = sparse.csr_array((ratings["rating"].to_numpy(float), places), shape=(len(users), len(venues)))
    lengths = np.sqrt(stars.power(2).sum(axis=0))
    unit = (stars * (1 / np.where(lengths > 0, lengths, 1))).tocsc()

    active = np.argsort(-np.diff(stars.indptr), kind="stable")[:most_users]
    given = stars[active]
    rated = given.sign()
    scores = np.full(given.shape, np.nan, dtype=np.float32)
    for start in range(0, len(venues), _VENUES_AT_ONCE):
        batch = slice(start, start + _VENUES_AT_ONCE)
        similarity = (unit.T @ unit[:, batch]).toarray(order="C")
        known = rated @ np.sign(similarity) >= FEWEST_NEIGHBOURS
        scores[:, batch][known] = ((given @ similarity)[known] / (rated @ similarity)[known]).round(_DECIMALS)
    own = given.tocoo()
    scores[own.row, own.col] = own.data
    return pd.DataFrame(scores, index=users[active], columns=venues, copy=False)
