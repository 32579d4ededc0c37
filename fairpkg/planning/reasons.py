"""Why a package does or does not suit each member, in facts that the stored answers bear out."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.group import listed
from fairpkg.planning.outlook import Outlook
from fairpkg.taste.model import LIKED

Basis = Literal["rated", "similar", "tag", "mood", "saved", "popular", "flat", "unrated", "missed"]

# "Popular" needs this many opinions, and this many stars above the average venue.
_POPULAR_OPINIONS, _POPULAR_MERIT = 4, 0.15


@dataclass(frozen=True)
class Reason:
    """One member's part in a package. No rating below 4 ever appears here.

    Served, with `venue` as their best stop:
      "rated": they gave it `rating`.
      "similar": a guess, driven by the venue `like`, which they gave `rating`.
      "tag": a guess from liked venues that share `tag` with it.
      "mood": a guess from their mood, `tag`.
      "saved": it rests on ratings that may not be quoted.
    Not served:
      "popular": they told us nothing, but other people like `venue`.
      "unrated": they told us nothing.
      "flat": their ratings are all alike.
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
    outlook: Outlook, venues: Sequence[str], quotable: Mapping[Any, Collection[str]] | None
) -> dict[Hashable, Reason]:
    stops, m = outlook.columns(venues), outlook.request.m
    taste, claims, chances = outlook.taste, outlook.claims, outlook.chances.served(stops, m)
    ids = outlook.catalog.ids[outlook.rows]
    reasons = {}
    for member, name in enumerate(outlook.group.members):
        may_quote = taste.given[member] >= LIKED
        if quotable is not None:
            may_quote[may_quote] = ids[may_quote].isin(listed(quotable.get(name, ()), "quotable"))
        favourites = sorted(
            stops[claims.any[member, stops]],
            key=lambda stop: (-taste.given[member, stop], not may_quote[stop], -taste.appeal[member, stop], stop),
        )
        if len(favourites) >= m:
            reason = _why_served(outlook, member, favourites[0], may_quote)
            guessed = bool(claims.rated[member, stops].sum() < m)
            reason = replace(reason, served=True, venue=ids[favourites[0]], guessed=guessed)
        else:
            reason = _why_not(outlook, member, stops)
        reasons[name] = replace(
            reason, chance=round(float(chances[member]), 3), favourites=tuple(outlook.ids(favourites))
        )
    return reasons


def _why_served(outlook: Outlook, member: int, stop: int, may_quote: NDArray[np.bool_]) -> Reason:
    taste, claims, tags = outlook.taste, outlook.claims, outlook.tags
    if claims.rated[member, stop]:
        return Reason("rated", rating=float(taste.given[member, stop])) if may_quote[stop] else Reason("saved")
    own_tags = tags.of(outlook.rows[stop])
    if claims.by_mood[member, stop]:
        return Reason("mood", tag=tags.names[next(t for t in outlook.group.voices[member].moods if t in own_tags)])

    parts = np.where(taste.given[member] >= LIKED, taste.lift_parts(member, stop), 0).clip(0)
    half = parts.sum() / 2
    drivers = np.flatnonzero((parts > 0) & may_quote)
    if parts[drivers].sum() < half:
        return Reason("saved")
    strongest = drivers[parts[drivers].argmax()]
    if parts[strongest] <= half:
        carried = tags.carries[outlook.rows[drivers]][:, own_tags].toarray()
        telling = own_tags[(carried.sum(axis=0) > 1) & (parts[drivers] @ carried >= half)]
        if named := [tag for tag in telling if tags.presentable(tag)]:
            return Reason("tag", tag=tags.names[max(named, key=lambda tag: tags.rarity[tag])])
    return Reason("similar", like=outlook.ids([strongest])[0], rating=float(taste.given[member, strongest]))


def _why_not(outlook: Outlook, member: int, stops: NDArray[np.intp]) -> Reason:
    taste, voice = outlook.taste, outlook.group.voices[member]
    if outlook.claims.flat[member]:
        return Reason("flat")
    if voice.ratings or voice.moods:
        return Reason("missed")
    popular = stops[(taste.opinions[stops] >= _POPULAR_OPINIONS) & (taste.merit[stops] >= _POPULAR_MERIT)]
    if len(popular):
        return Reason("popular", venue=outlook.ids([popular[taste.merit[popular].argmax()]])[0])
    return Reason("unrated")
