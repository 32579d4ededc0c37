"""How fair and how good any package is. These are the definitions; no solver is involved."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fairpkg.errors import InvalidInput
from fairpkg.package import Package
from fairpkg.request import Request

Venues = Package | Iterable[object]


def proportionality(scores: pd.DataFrame, package: Venues, request: Request | None = None) -> float:
    """The share of members who have m of the package's venues in their own top delta."""
    return _fairness(scores, package, replace(request or Request(), fairness="proportionality"))


def envy_freeness(scores: pd.DataFrame, package: Venues, request: Request | None = None) -> float:
    """The share of members who are in the group's top delta for m of the package's venues."""
    return _fairness(scores, package, replace(request or Request(), fairness="envy-freeness"))


def mean_rating(scores: pd.DataFrame, package: Venues) -> float:
    """The mean of the known scores, over members and the package's venues; NaN if there are none."""
    known = _known_scores(scores, package)
    return float(known.mean()) if known.size else np.nan


def least_misery(scores: pd.DataFrame, package: Venues) -> float:
    """The lowest known score of any member for any of the package's venues; NaN if there are none."""
    known = _known_scores(scores, package)
    return float(known.min()) if known.size else np.nan


def measure(scores: pd.DataFrame, package: Venues, request: Request | None = None) -> dict[str, float]:
    """All four measures, keyed by the names of their functions. `request` gives delta, m and `among`."""
    venues = _venue_ids(package)
    return {
        "proportionality": proportionality(scores, venues, request),
        "envy_freeness": envy_freeness(scores, venues, request),
        "mean_rating": mean_rating(scores, venues),
        "least_misery": least_misery(scores, venues),
    }


def satisfaction(scores: ArrayLike, request: Request, among: ArrayLike | None = None) -> NDArray[np.bool_]:
    """Whether each venue (a column) satisfies each member (a row), by the request's fairness and delta.

    A bare array has no ids, so `among` is a mask of the columns that a member's top delta is taken from.
    """
    values = np.asarray(scores, dtype=float)
    if request.fairness == "envy-freeness":
        return values >= _bars(values.T, request.delta, count_unknown=True)
    counted = values if among is None else values[:, np.asarray(among)]
    return values >= _bars(counted, request.delta, count_unknown=False)[:, None]


def score_array(scores: pd.DataFrame) -> NDArray[np.float64]:
    """A score table's numbers, with NaN for the unknown, once the table is found usable."""
    if not isinstance(scores, pd.DataFrame):
        raise InvalidInput("scores must be a DataFrame with one row a member and one column a venue id.")
    if not len(scores.index):
        raise InvalidInput("The group is empty: scores needs one row for each member.")
    if not scores.index.is_unique:
        raise InvalidInput(f"Member {scores.index[scores.index.duplicated()][0]!r} has two rows of scores.")
    try:
        values = scores.to_numpy()
        if values.dtype == object:
            values = np.where(pd.isna(values), np.nan, values)
        values = np.ascontiguousarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InvalidInput(f"Scores must be numbers, or NaN where unknown ({error}).") from None
    if np.isinf(values).any():
        raise InvalidInput("Scores must be finite. Use NaN where a score is unknown.")
    return values


def _bars(values: NDArray[np.float64], delta: float, *, count_unknown: bool) -> NDArray[np.float64]:
    """The lowest score in each row's top delta. With no score to set it, the bar is NaN, which nothing reaches."""
    width = values.shape[1]
    if not values.size:
        return np.full(len(values), np.nan)
    unknown = np.isnan(values)
    if not unknown.any():
        place = width - int(_top(delta, width))
        return np.partition(values, place, axis=1)[:, place]
    known = width - unknown.sum(axis=1)
    places = known - _top(delta, width if count_unknown else known)
    return np.sort(values, axis=1)[np.arange(len(values)), np.maximum(places, 0)]


def _top(delta: float, count: int | NDArray[np.intp]) -> NDArray[np.intp]:
    # 0.07 * 100 is a hair above 7 in floating point, and must not round up to 8.
    return np.maximum(np.ceil(float(delta) * count - 1e-9), 1).astype(np.intp)


def _fairness(scores: pd.DataFrame, package: Venues, request: Request) -> float:
    values = score_array(scores)
    among = None if request.among is None else scores.columns.astype(str).isin(request.among)
    hits = satisfaction(values, request, among)[:, _columns(scores, package)].sum(axis=1)
    return float((hits >= request.m).mean())


def _known_scores(scores: pd.DataFrame, package: Venues) -> NDArray[np.float64]:
    values = score_array(scores)[:, _columns(scores, package)]
    return values[~np.isnan(values)]


def _columns(scores: pd.DataFrame, package: Venues) -> NDArray[np.intp]:
    labels, venues = scores.columns.astype(str), _venue_ids(package)
    if not labels.is_unique:
        raise InvalidInput(f"Venue {labels[labels.duplicated()][0]!r} has two columns of scores.")
    columns = labels.get_indexer(pd.Index(venues))
    if (columns < 0).any():
        raise InvalidInput(f"Unknown venue id {venues[columns.argmin()]!r}: scores has no column for it.")
    return columns


def _venue_ids(package: Venues) -> list[str]:
    if isinstance(package, str):
        raise InvalidInput(f"A package is a list of venue ids, not the text {package!r}.")
    return list(dict.fromkeys(map(str, package.venues if isinstance(package, Package) else package)))
