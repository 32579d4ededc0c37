"""Who has been where: how well known each venue is, and the chance that a member knows it."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.special import expit, log_softmax

from fairpkg.catalog import Catalog
from fairpkg.geo import EARTH_RADIUS
from fairpkg.taste.rating_styles import only_named
from fairpkg.weights import WEIGHTS

Floats = NDArray[np.float64]

# How many signs each detail of a listing counts as. `names` are those in other languages.
_SIGNS = {"names": 1.0, "website": 1.0, "opening_hours": 1.0, "address": 0.5, "needs": 0.5}

# How central a venue is: its nearest others, each counted less by a factor of e for every so many metres.
_NEIGHBOURS, _NEARBY_METRES = 32, 300

# Where a venue's visitors also go is shrunk as if they had made this many more visits, to places outside the choice.
VISIT_SHRINKAGE = 50

# A member's visits to the places on offer: about 20, give or take a factor of 3, until their answers say more.
_VISITS = np.geomspace(0.5, 2000, 24)
_VISITS_LOG_PRIOR = log_softmax(-0.5 * (np.log(_VISITS / 20) / np.log(3)) ** 2)

# A short list is often the group's own. At this length it is even odds that a member knows every place on it.
_SHORT_LIST = 25


def listed_popularity(catalog: Catalog, is_branch: NDArray[np.bool_]) -> Floats:
    """How well known each venue is before anyone here rates it, counted in raters.

    That is its reviews elsewhere, plus about one for the signs in its listing: people fill in the places they go to.
    """
    if not len(catalog):
        return np.empty(0)
    filled = np.array([[bool(getattr(venue, detail)) for detail in _SIGNS] for venue in catalog])
    chords = KDTree(catalog.points).query(catalog.points, _NEIGHBOURS)[0]
    centrality = np.exp(-chords * EARTH_RADIUS / _NEARBY_METRES).sum(axis=1).round(6)
    signs = filled @ list(_SIGNS.values()) + is_branch + 2 * pd.Series(centrality).rank(pct=True).to_numpy()
    reviews = np.nan_to_num(np.array([venue.star_count for venue in catalog], dtype=float), posinf=0).clip(0)
    return reviews + WEIGHTS.sign ** (signs - signs.mean())


def chance_known(rates: NDArray, offered: NDArray[np.bool_], given: Floats, skipped: NDArray[np.bool_]) -> Floats:
    """Each member's chance of having been to each venue. The odds are their visits × its share of the `offered` ones.

    Answers and skips tell how many visits a member has made. Places that they only named do not: anyone can name some.
    """
    shares, known = rates / (rates @ offered.astype(rates.dtype)).clip(1e-9)[:, None], given > 0
    seen = np.flatnonzero((is_seen := known | skipped).any(axis=0))
    was_asked = (has_skipped := skipped[:, seen].any(axis=1)) | ~only_named(given[:, seen])
    members, columns = np.nonzero(is_seen[:, seen] & offered[seen] & was_asked[:, None])
    odds = shares[members, seen[columns], None] * _VISITS
    fit = np.tile(_VISITS_LOG_PRIOR, (len(shares), 1))
    np.add.at(fit, members, np.log(np.where(known[members, seen[columns], None], odds, 1) / (1 + odds)))
    evidence = np.logaddexp.reduce(fit, axis=1)
    odds = np.exp(np.exp(fit - evidence[:, None]) @ np.log(_VISITS)).astype(rates.dtype)[:, None] * shares
    knows_all = expit(2 * np.log(_SHORT_LIST / max(1, offered.sum())) - evidence) * ~has_skipped
    chances = (odds + knows_all.astype(rates.dtype)[:, None]) / (1 + odds)
    chances[:, seen] = np.where(is_seen[:, seen], known[:, seen], chances[:, seen])
    return chances
