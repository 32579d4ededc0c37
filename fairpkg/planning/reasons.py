"""Why a package does or does not suit each member, in facts that the stored answers bear out."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.estimates import Estimates
from fairpkg.planning.group import listed
from fairpkg.taste.model import LIKED
from fairpkg.weights import WEIGHTS

Basis = Literal["rated", "wanted", "chain", "similar", "tag", "mood", "saved", "popular", "flat", "unrated", "missed"]


@dataclass(frozen=True)
class Reason:
    """One member's part in a package. No rating below 4 ever appears here.

    Served, with `venue` as their best stop:
      "rated": they gave it `rating`.
      "wanted": they want to try it.
      "chain": they gave `rating` to `like`, which is another branch of its chain.
      "similar": a guess, driven by the venue `like`, which they gave `rating`.
      "tag": a guess from liked venues that share `tag` with it.
      "mood": a guess from their mood, `tag`.
      "saved": it rests on ratings that may not be quoted.
    Not served:
      "popular": they told us nothing, but other people like `venue`.
      "unrated": they told us nothing.
      "flat": their ratings are all alike, and not 5.
      "missed": too few of the stops are favourites of theirs.

    `favourites` are all the stops that count for them, best first. `guessed` is true when being served rests on a
    prediction. `chance` is the probability that they are served by their true taste.
    """

    basis: Basis
    served: bool = False
    venue: str | None = None
    rating: float | None = None
    like: str | None = None
    tag: str | None = None
    chance: float | None = None
    favourites: tuple[str, ...] = ()
    guessed: bool = False


def explain(
    estimates: Estimates, venues: Sequence[str], quotable: Mapping[Any, Collection[str]] | None
) -> dict[Hashable, Reason]:
    stops, m = estimates.columns(venues), estimates.request.m
    taste, found, chances = estimates.taste, estimates.favourites, estimates.chances.served(stops, m, estimates.known)
    ids = estimates.catalog.ids[estimates.rows]
    reasons = {}
    for member, name in enumerate(estimates.group.members):
        may_quote = taste.given[member] >= LIKED
        if quotable is not None:
            may_quote[may_quote] = ids[may_quote].isin(listed(quotable.get(name, ()), "quotable"))
        favourites = sorted(
            stops[found.any[member, stops]],
            key=lambda stop: (
                not found.sure[member, stop],
                -taste.said[member, stop],
                not taste.given[member, stop],
                not may_quote[stop],
                not found.by_mood[member, stop],
                -taste.appeal[member, stop],
                stop,
            ),
        )
        if len(favourites) >= m:
            reason = _why_served(estimates, member, favourites[0], may_quote)
            guessed = bool(np.count_nonzero(taste.given[member, favourites] + found.wanted[member, favourites]) < m)
            reason = replace(reason, served=True, venue=ids[favourites[0]], guessed=guessed)
        else:
            reason = _why_not(estimates, member, stops)
        reasons[name] = replace(
            reason, chance=round(float(chances[member]), 3), favourites=tuple(estimates.ids(favourites))
        )
    return reasons


def _why_served(estimates: Estimates, member: int, stop: int, may_quote: NDArray[np.bool_]) -> Reason:
    taste, found, tags = estimates.taste, estimates.favourites, estimates.tags
    if found.wanted[member, stop] and not (found.rated[member, stop] and may_quote[stop]):
        return Reason("wanted")
    if taste.given[member, stop]:
        return Reason("rated", rating=float(taste.given[member, stop])) if may_quote[stop] else Reason("saved")
    if found.rated[member, stop]:
        branches = np.flatnonzero((estimates.chains == estimates.chains[stop]) & may_quote)
        if not len(branches):
            return Reason("saved")
        return Reason("chain", like=estimates.ids(branches)[0], rating=float(taste.given[member, branches[0]]))
    own_tags = tags.of(estimates.rows[stop])
    if found.by_mood[member, stop]:
        return Reason("mood", tag=tags.names[next(t for t in estimates.group.profiles[member].moods if t in own_tags)])

    parts = np.where(taste.given[member] >= LIKED, taste.lift_parts(member, stop), 0).clip(0)
    half = parts.sum() / 2
    drivers = np.flatnonzero((parts > 0) & may_quote)
    if parts[drivers].sum() < half:
        return Reason("saved")
    strongest = drivers[parts[drivers].argmax()]
    if parts[strongest] <= half:
        carried = tags.carries[estimates.rows[drivers]][:, own_tags].toarray()
        telling = own_tags[(carried.sum(axis=0) > 1) & (parts[drivers] @ carried >= half)]
        if named := [tag for tag in telling if tags.presentable(tag)]:
            return Reason("tag", tag=tags.names[max(named, key=lambda tag: tags.rarity[tag])])
    return Reason("similar", like=estimates.ids([strongest])[0], rating=float(taste.given[member, strongest]))


def _why_not(estimates: Estimates, member: int, stops: NDArray[np.intp]) -> Reason:
    taste, profile = estimates.taste, estimates.group.profiles[member]
    if estimates.favourites.flat[member]:
        return Reason("flat")
    if profile.ratings or profile.moods or len(estimates.group.season.wanted[member]):
        return Reason("missed")
    popular = stops[
        (taste.rating_count[stops] >= WEIGHTS.popular_opinions) & (taste.quality[stops] >= WEIGHTS.popular_stars)
    ]
    if len(popular):
        return Reason("popular", venue=estimates.ids([popular[taste.quality[popular].argmax()]])[0])
    return Reason("unrated")
