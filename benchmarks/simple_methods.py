"""What the planner's benchmarks share: a city's files, the simple predictors, and the check of stated chances."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import fairpkg

# A venue's mean is shrunk as if it also had this many average ratings, which makes it a stronger rival.
SHRINKAGE = 5


def load_city(folder: str) -> tuple[fairpkg.Catalog, pd.DataFrame]:
    try:
        catalog = fairpkg.read_venues(Path(folder, "venues.csv"))
        ratings = fairpkg.read_ratings(Path(folder, "ratings.csv"), venues=catalog)
    except (fairpkg.FairpkgError, OSError) as error:
        raise SystemExit(str(error)) from None
    return catalog, ratings.drop_duplicates(["user", "venue"], keep="last")


class History:
    """Other people's ratings, as each venue's mean and as the cosine between two venues' ratings."""

    def __init__(self, catalog: fairpkg.Catalog, ratings: pd.DataFrame) -> None:
        self._catalog = catalog
        rows, stars = catalog.rows(ratings["venue"]), ratings["rating"].to_numpy(float)
        totals, counts = np.bincount(rows, stars, len(catalog)), np.bincount(rows, minlength=len(catalog))
        self.means = pd.Series((totals + SHRINKAGE * stars.mean()) / (counts + SHRINKAGE), catalog.ids)
        raters, names = pd.factorize(ratings["user"])
        lengths = np.sqrt(np.bincount(rows, stars**2))
        self._units = sparse.csr_array((stars / lengths[rows], (rows, raters)), shape=(len(catalog), len(names)))

    def item_cf(self, told: pd.DataFrame, venues: pd.Index) -> pd.DataFrame:
        """The cosine-weighted mean of each member's told ratings; the venue's mean where no rater links them."""
        cosines = (self._units[self._catalog.rows(told.columns)] @ self._units[self._catalog.rows(venues)].T).toarray()
        weights = cosines.sum(axis=0)
        guesses = told.to_numpy() @ cosines / np.where(weights > 0, weights, 1)
        return pd.DataFrame(np.where(weights > 0, guesses, self.means[venues]), told.index, venues)


def calibration(chances: pd.Series, outcomes: pd.Series) -> pd.DataFrame:
    """By stated chance: how often it came true, and the standard error of that if the chances were right."""
    cases = pd.DataFrame({"stated": chances.to_numpy(float), "true": outcomes.to_numpy(float)})
    bands = pd.cut(cases["stated"], [0, 0.2, 0.4, 0.6, 0.8, 0.999, 1], include_lowest=True)
    bands = bands.cat.rename_categories(["to 0.2", "to 0.4", "to 0.6", "to 0.8", "below 1", "1"])
    rows = {
        band: {
            "cases": len(own),
            **own.mean(),
            "error": np.sqrt((own["stated"] * (1 - own["stated"])).sum()) / len(own),
            "Brier": ((own["stated"] - own["true"]) ** 2).mean(),
        }
        for band, own in [*cases.groupby(bands, observed=True), ("all", cases)]
    }
    return pd.DataFrame.from_dict(rows, "index")
