"""Plain item-based collaborative filtering, as the paper uses it. The planner has a more careful model."""

import numpy as np
import pandas as pd
from scipy import sparse

# A mean of one rating only repeats it.
FEWEST_NEIGHBOURS = 2
_VENUES_AT_ONCE = 256
# Sums of equal ratings must come out as ties, whatever their rounding.
_DECIMALS = 5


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
