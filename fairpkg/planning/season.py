"""What a group's past outings mean for the next: which venues rest, and whose turn it is.

The functions need no planner, and are cheap enough to call for every message.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.chains import chain_of
from fairpkg.errors import InvalidInput

Member = TypeVar("Member", bound=Hashable)

# An assumption: about a month, for a weekly group.
RESTING_OUTINGS = 4

# In members served: what each outing of a member's wait adds to their worth.
_WAIT_WORTH = 0.2


@dataclass(frozen=True)
class Outing:
    """An outing that took place: its stops, who came, and which of them had a favourite among the stops."""

    venues: Sequence[str]
    members: Sequence[Hashable] = ()
    served: Sequence[Hashable] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "venues", tuple(map(str, _distinct(self.venues, "Outing.venues"))))
        object.__setattr__(self, "members", _distinct(self.members, "Outing.members"))
        object.__setattr__(self, "served", _distinct(self.served, "Outing.served"))
        if absent := [member for member in self.served if member not in self.members]:
            raise InvalidInput(f"{absent[0]!r} is in Outing.served, so list them in Outing.members too.")


def resting(
    past: Sequence[Outing], catalog: Catalog, among: Iterable[str] | None = None, *, again: Collection[str] = ()
) -> set[str]:
    """The stops of the last four outings and the other branches of their chains, but for the venues in `again`.

    `past` is oldest first. `among` narrows the answer to some venues, which spares a pass over the catalog.
    """
    stops = [stop for outing in past[-RESTING_OUTINGS:] for stop in outing.venues if stop in catalog]
    chains = {chain_of(catalog[stop]) for stop in stops}
    venues = catalog if among is None else [catalog[venue] for venue in among if venue in catalog]
    return {venue.id for venue in venues if chain_of(venue) in chains}.difference(again)


def waits(past: Sequence[Outing], members: Iterable[Member]) -> dict[Member, int]:
    """How many outings each member has come to since their last favourite. Those that they missed do not count."""
    counts: Counter[Hashable] = Counter()
    for outing in past:
        for member in outing.members:
            counts[member] = 0 if member in outing.served else counts[member] + 1
    return {member: counts[member] for member in members}


def turn_order(past: Sequence[Outing], members: Iterable[Member]) -> list[Member]:
    """Those who have waited longer than someone else, the longest wait first.

    Of equal waits, whoever has gone without most often comes first, and then the lower name as text.
    """
    wait = waits(past, members)
    misses = Counter(member for outing in past for member in outing.members if member not in outing.served)
    shortest = min(wait.values(), default=0)
    waiting = [member for member in wait if wait[member] > shortest]
    return sorted(waiting, key=lambda member: (-wait[member], -misses[member], str(member)))


def whose_turn(past: Sequence[Outing], members: Iterable[Member]) -> Member | None:
    """The first of `turn_order`, or None when all have waited equally long."""
    return next(iter(turn_order(past, members)), None)


@dataclass(frozen=True)
class Season:
    """The past and the wanted venues, for one group and one catalog.

    By catalog row, `rests` counts the outings for which a venue has yet to rest, and `visited` marks the chains that
    the group has been to. By member, `waits` counts outings and `wanted` lists rows. `order` is `turn_order`, as places
    among the members.
    """

    rests: NDArray[np.intp]
    visited: NDArray[np.bool_]
    waits: NDArray[np.intp]
    order: tuple[int, ...]
    wanted: tuple[NDArray[np.intp], ...]

    @classmethod
    def read(
        cls,
        catalog: Catalog,
        chains: NDArray[np.intp],
        members: Sequence[Hashable],
        past: Sequence[Outing],
        wanted: Mapping[Hashable, Collection[str]],
        again: Collection[str],
    ) -> "Season":
        """Venues that the catalog does not hold are ignored, since places close."""

        def rows(venue_ids: Collection[str], what: str) -> NDArray[np.intp]:
            return catalog.rows(venue for venue in map(str, _distinct(venue_ids, what)) if venue in catalog)

        if not isinstance(past, Sequence) or not all(isinstance(outing, Outing) for outing in past):
            raise InvalidInput("Wishes.past must be a list of Outing, oldest first.")
        if not isinstance(wanted, Mapping):
            raise InvalidInput(f"Wishes.wanted must be a mapping, not {type(wanted).__name__}.")
        last_visit = np.zeros(chains.max(initial=0) + 1, dtype=np.intp)
        for number, outing in enumerate(past, 1):
            last_visit[chains[rows(outing.venues, "Outing.venues")]] = number
        visited = last_visit[chains] > 0
        rests = (last_visit[chains] + RESTING_OUTINGS - len(past)).clip(0) * visited
        repeated = rows(again, "Wishes.again")
        rests[repeated], visited[repeated] = 0, False
        return cls(
            rests,
            visited,
            np.array(list(waits(past, members).values())),
            tuple(map(members.index, turn_order(past, members))),
            tuple(rows(wanted.get(member, ()), "Wishes.wanted") for member in members),
        )

    @property
    def weights(self) -> NDArray[np.float64]:
        """What serving each member is worth, once the turn is settled. The mean is 1."""
        weights = 1 + _WAIT_WORTH * self.waits.clip(max=RESTING_OUTINGS)
        return weights / weights.mean()

    def turns(self, favourites: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """From members by venues: a row for each place in `order`, marking the favourites of that member or an earlier.

        So the earlier the first member whom a package serves, the more rows it covers.
        """
        waiting = favourites[list(self.order)]
        return np.logical_or.accumulate(waiting[waiting.any(axis=1)])


def _distinct(items: Iterable[Member], what: str) -> tuple[Member, ...]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InvalidInput(f"{what} takes a list, not {items!r}.")
    return tuple(dict.fromkeys(items))
