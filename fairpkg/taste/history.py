"""Everyone's past ratings, in flat arrays that one rating can change without a rebuild."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.errors import InvalidInput

# A rater's leniency is shrunk as if they had also given this many ordinary ratings.
LENIENCY_SHRINKAGE = 5.0

_NO_SLOTS = np.empty(0, dtype=np.intp)


class Ratings(NamedTuple):
    """Parallel arrays. `leniency` is how far the entry's rater usually lies above other people."""

    raters: NDArray[np.int32]
    rows: NDArray[np.int32]
    stars: NDArray[np.float64]
    leniency: NDArray[np.float64]

    def where(self, keep: NDArray[np.bool_]) -> "Ratings":
        return Ratings._make(column[keep] for column in self)


class History:
    """Each rating has a slot, and freed slots are used again. The caller does the locking."""

    def __init__(self, catalog: Catalog, ratings: pd.DataFrame | None) -> None:
        users, rows, stars = _checked(catalog, ratings)
        raters, names = pd.factorize(users)
        self._vacant_row = len(catalog)
        order = np.argsort(rows, kind="stable")  # Sums by venue are quicker so.
        raters, rows, stars = raters[order], rows[order], stars[order]
        self._raters, self._rows, self._stars = raters.astype(np.int32), rows.astype(np.int32), stars
        self._leniency = np.zeros(len(stars))
        self._expected = np.zeros(len(catalog))
        by_rater = np.split(np.argsort(raters, kind="stable"), np.cumsum(np.bincount(raters))[:-1])
        self._slots = dict(zip(names, by_rater, strict=False))
        self._free: list[int] = []
        self._free_raters: list[int] = []

    def __contains__(self, user: str) -> bool:
        return user in self._slots

    def users(self) -> set[str]:
        return set(self._slots)

    @property
    def slots(self) -> Ratings:
        """The arrays themselves. A free slot has the row that follows the catalog's last."""
        return Ratings(self._raters, self._rows, self._stars, self._leniency)

    def select(self) -> Ratings:
        """A copy of all the ratings."""
        return self.slots.where(self._rows != self._vacant_row)

    def others(self, users: Iterable[str]) -> NDArray[np.bool_]:
        """By rater: whether they are none of these users."""
        is_other = np.ones(len(self._slots) + len(self._free_raters) + 1, dtype=bool)
        is_other[[self._raters[self._slots[user][0]] for user in users if user in self._slots]] = False
        return is_other

    def anchor(self, expected: NDArray[np.float64]) -> None:
        """Measure leniency against these ratings, one a venue, from now on."""
        self._expected = expected
        used = self._rows != self._vacant_row
        raters = self._raters[used]
        self._leniency[used] = leniencies(raters, self._stars[used] - expected[self._rows[used]])[raters]

    def put(self, user: str, row: int, stars: float) -> None:
        """Add or change a rating."""
        self.withdraw(user, row)
        slots = self._slots.get(user, _NO_SLOTS)
        if len(slots):
            rater = self._raters[slots[0]]
        else:
            rater = self._free_raters.pop() if self._free_raters else len(self._slots)
        if not self._free:
            self._grow()
        slot = self._free.pop()
        self._raters[slot], self._rows[slot], self._stars[slot] = rater, row, stars
        self._keep(user, np.append(slots, slot))

    def withdraw(self, user: str, row: int | None = None) -> None:
        """Remove a user's rating of one venue, or of all."""
        slots = self._slots.get(user, _NO_SLOTS)
        going = np.ones(len(slots), dtype=bool) if row is None else self._rows[slots] == row
        if not going.any():
            return
        if going.all():
            self._free_raters.append(int(self._raters[slots[0]]))
            del self._slots[user]
        else:
            self._keep(user, slots[~going])
        freed = slots[going]
        self._rows[freed] = self._vacant_row
        self._raters[freed] = self._stars[freed] = self._leniency[freed] = 0
        self._free.extend(freed.tolist())

    def _keep(self, user: str, slots: NDArray[np.intp]) -> None:
        self._slots[user] = slots
        surplus = self._stars[slots] - self._expected[self._rows[slots]]
        self._leniency[slots] = surplus.sum() / (len(slots) + LENIENCY_SHRINKAGE)

    def _grow(self) -> None:
        size = len(self._rows)
        extra = max(256, size // 8)
        self._rows = np.pad(self._rows, (0, extra), constant_values=self._vacant_row)
        self._raters, self._stars = np.pad(self._raters, (0, extra)), np.pad(self._stars, (0, extra))
        self._leniency = np.pad(self._leniency, (0, extra))
        self._free.extend(range(size + extra - 1, size - 1, -1))


def leniencies(raters: NDArray[np.int32], surplus: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each rater's shrunk mean surplus over what the venues usually get."""
    return np.bincount(raters, surplus) / (np.bincount(raters) + LENIENCY_SHRINKAGE)


def _checked(catalog: Catalog, ratings: pd.DataFrame | None) -> tuple[NDArray, NDArray[np.intp], NDArray[np.float64]]:
    """Users, rows and stars. Unknown venues and blanks are dropped; of repeats, the last one counts."""
    columns = ["user", "venue", "rating"]
    if ratings is None:
        ratings = pd.DataFrame(columns=columns)
    if not isinstance(ratings, pd.DataFrame) or not set(columns) <= set(ratings.columns):
        raise InvalidInput("ratings must be a DataFrame with the columns user, venue and rating: see read_ratings.")
    table = ratings[columns].dropna()
    stars = pd.to_numeric(table["rating"], errors="coerce").astype(float)
    if len(bad := table["rating"][~stars.between(1, 5)]):
        raise InvalidInput(f"Ratings must be numbers from 1 to 5, not {bad.tolist()[0]!r}.")
    table = table.assign(
        user=table["user"].astype(str),
        venue=catalog.ids.get_indexer(pd.Index(table["venue"].astype(str))),
        rating=stars,
    )
    table = table[table["venue"] >= 0].drop_duplicates(["user", "venue"], keep="last")
    return table["user"].to_numpy(object), table["venue"].to_numpy(np.intp), table["rating"].to_numpy(float, copy=True)
