"""A mean with an interval whose unit is the group, not the answer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from bot.errors import SetupError

CONFIDENCE = 0.95
MIN_GROUPS = 10  # below this a figure is shown, but nothing is concluded from it


@dataclass(frozen=True)
class Estimate:
    mean: float
    low: float
    high: float
    groups: int
    answers: int

    @property
    def has_enough_groups(self) -> bool:
        return self.groups >= MIN_GROUPS


def estimate(values: pd.Series, groups: pd.Series, lowest: float = 0.0) -> Estimate | None:
    """The mean of the groups' means, for values from `lowest` to 1. None if every value is missing."""
    given = values.notna()
    if not given.any():
        return None
    if not values[given].between(lowest, 1).all():
        raise SetupError(f"The log has a {values.name} outside {lowest:g} to 1. Look for it in the feedback export.")
    means = values[given].groupby(groups[given]).mean().to_numpy(dtype=float)
    tail = (1 - CONFIDENCE) / 2
    # Each end allows for one unseen group at that extreme, so that a few groups who agree prove little.
    return Estimate(
        mean=float(means.mean()),
        low=_reweighted_quantile(np.append(means, lowest), tail),
        high=_reweighted_quantile(np.append(means, 1.0), 1 - tail),
        groups=len(means),
        answers=int(given.sum()),
    )


def _reweighted_quantile(values: np.ndarray, level: float) -> float:
    """A quantile of the mean of `values` under flat Dirichlet weights (the Bayesian bootstrap).

    A beta distribution with the same range, mean and variance stands in for sampling. It is exact
    when there are only two distinct values.
    """
    least, most = values.min(), values.max()
    if least == most:
        return float(least)
    scaled = (values - least) / (most - least)
    mean = scaled.mean()
    variance = scaled.var() / (len(scaled) + 1)
    strength = mean * (1 - mean) / variance - 1
    quantile = least + (most - least) * betaincinv(mean * strength, (1 - mean) * strength, level)
    return float(min(quantile, most))
