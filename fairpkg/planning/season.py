"""What a group's past outings mean for the next: which venues rest, and whose turn it is.

Turns follow Lackner's perpetual voting (AAAI 2020): those who lost weigh more next time. Weights alone let a majority
win for long, and a strict queue serves fewer members, so the queue takes over only from a wait of three outings.

The guarantee: a member who has waited that long, or was promised the turn, and whose favourite some package with the
fewest `Flaws` holds, is passed over only for someone who has waited at least as long or was promised. So if that holds
for all n members, and only the longest wait gets a promise, nobody waits more than n + 2 outings.

The functions need no planner, and are cheap enough to call for every message.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from fairpkg.catalog import Catalog
from fairpkg.chains import chain_of
from fairpkg.errors import InvalidInput
from fairpkg.weights import WEIGHTS

if TYPE_CHECKING:
    from fairpkg.planning.wishes import Wishes

Member = TypeVar("Member", bound=Hashable)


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
    stops = [stop for outing in past[-WEIGHTS.resting_outings :] for stop in outing.venues if stop in catalog]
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
    """Those who have waited longer than someone else, the longest wait first."""
    queue = _queue(past, members)
    shortest = min(queue.values(), default=0)
    return [member for member, wait in queue.items() if wait > shortest]


def whose_turn(past: Sequence[Outing], members: Iterable[Member]) -> Member | None:
    """The first of `turn_order`, or None when all have waited equally long."""
    return next(iter(turn_order(past, members)), None)


@dataclass(frozen=True)
class Season:
    """The past and the wanted venues, for one group and one catalog.

    By catalog row, `rests` counts the outings for which a venue has yet to rest, and `visited` marks the chains that
    the group has been to. By member, `weights` is what serving them is worth, with a mean of 1, and `wanted` lists
    rows. The member who is `promised` a turn, if any, and then the `overdue` come before any number of others.
    """

    rests: NDArray[np.intp]
    visited: NDArray[np.bool_]
    weights: NDArray[np.float64]
    promised: list[int]
    overdue: list[int]
    wanted: tuple[NDArray[np.intp], ...]

    @classmethod
    def read(
        cls, catalog: Catalog, chains: NDArray[np.intp], members: Sequence[Hashable], wishes: "Wishes"
    ) -> "Season":
        """Venues that the catalog does not hold are ignored, since places close."""

        def rows(venue_ids: Collection[str], what: str) -> NDArray[np.intp]:
            return catalog.rows(venue for venue in map(str, _distinct(venue_ids, what)) if venue in catalog)

        past = wishes.past
        if not isinstance(past, Sequence) or not all(isinstance(outing, Outing) for outing in past):
            raise InvalidInput("Wishes.past must be a list of Outing, oldest first.")
        if not isinstance(wishes.wanted, Mapping):
            raise InvalidInput(f"Wishes.wanted must be a mapping, not {type(wishes.wanted).__name__}.")
        last_visit = np.zeros(chains.max(initial=0) + 1, dtype=np.intp)
        for number, outing in enumerate(past, 1):
            last_visit[chains[rows(outing.venues, "Outing.venues")]] = number
        last_visit = last_visit.take(chains)
        visited, rests = last_visit > 0, np.maximum(last_visit + (WEIGHTS.resting_outings - len(past)), 0)
        rests *= visited
        repeated = rows(wishes.again, "Wishes.again")
        rests[repeated], visited[repeated] = 0, False

        queue, first = _queue(past, members), whose_turn(past, members)
        weights = np.array([WEIGHTS.behind ** _behind(past, member) for member in members])
        if first is not None:
            weights[members.index(first)] *= WEIGHTS.turn
        return cls(
            rests,
            visited,
            weights / weights.mean(),
            [members.index(wishes.turn)] if wishes.turn in members else [],
            [members.index(member) for member, wait in queue.items() if wait >= WEIGHTS.patience],
            tuple(rows(wishes.wanted.get(member, ()), "Wishes.wanted") for member in members),
        )

    def turns(self, sure: NDArray[np.bool_], told: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Rows of venues, of which a package covers more, the earlier the first promised or overdue member it serves.

        A 4 or a mood, which are only `told`, ends the wait of a member who has no `sure` favourite, or a promise.
        """
        best = np.where(sure.any(axis=1, keepdims=True), sure, told)
        rows = np.concatenate([sure[self.promised], told[self.promised], best[self.overdue]])
        return np.logical_or.accumulate(rows[rows.any(axis=1)])


def _queue(past: Sequence[Outing], members: Iterable[Member]) -> dict[Member, int]:
    """Everyone's wait, the longest first. Of equal waits, whoever is furthest behind, and then by name."""
    wait = waits(past, members)
    order = sorted(wait, key=lambda member: (-wait[member], -round(_behind(past, member), 9), str(member)))
    return {member: wait[member] for member in order}


def _behind(past: Sequence[Outing], member: Hashable) -> float:
    """How many favourites fewer than the average companion a member had, in the last outings that they came to."""
    if not past:
        return 0
    attended = islice((outing for outing in reversed(past) if member in outing.members), WEIGHTS.remembered_outings)
    return sum(len(outing.served) / len(outing.members) - (member in outing.served) for outing in attended)


def _distinct(items: Iterable[Member], what: str) -> tuple[Member, ...]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InvalidInput(f"{what} takes a list, not {items!r}.")
    return tuple(dict.fromkeys(items))
