"""Which venues the planner is offered for a plan."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from bot.model import ANY_PLACE, OCCASIONS, Plan
from bot.service.location.nearby import Nearby
from bot.venues.styles import ON_REQUEST, bar_mismatch, plain_names, styles_of
from fairpkg import Planner, Request, Venue, Wishes, geo
from fairpkg.chains import chain_of
from fairpkg.hours.usual import is_winter
from fairpkg.needs import meets

# Members times candidates. A search needs about 200 bytes for each.
_MOST_SCORES = 100_000


@dataclass(frozen=True)
class Candidates:
    """`vetoes` are chains. A crowd is offered only the nearest venues, and those that are `known` to it."""

    plan: Plan
    nearby: Nearby
    planner: Planner
    needs: list[str]
    wishes: Wishes
    vetoes: set[str]
    members: int
    known: set[str]

    @cached_property
    def offered(self) -> list[str]:
        """The venues of the plan's kinds in its area that suit its occasions, whether or not they are barred."""
        catalog, rows, room = self.planner.catalog, self._rows, _MOST_SCORES // self.members
        if len(rows) > room:
            rows = rows[~catalog.ids[rows].isin(self.barred)]
            suited = [row for row in rows if any(meets(catalog.venues[row], need) for need in self.needs)]
            kept = self.known.union(self._nearest(rows, room), self._nearest(np.array(suited, dtype=int), room))
            rows = rows[catalog.ids[rows].isin(kept)]
        return catalog.ids[rows].tolist()

    @cached_property
    def barred(self) -> dict[str, str]:
        """Why each venue that can be no stop cannot: "vetoed", "needs", "closed" or, unless it is pinned, "dear"."""
        return self._objections([*self.planner.catalog.ids[self._rows], *self._pinned])

    @cached_property
    def venues(self) -> list[Venue]:
        catalog = self.planner.catalog
        return [catalog.venues[row] for row in catalog.rows(v for v in self.offered if v not in self.barred)]

    @cached_property
    def second_best(self) -> dict[str, int]:
        """In how many ways each venue on offer is not what the group would expect, unless it has asked for its like."""
        plan, catalog = self.plan, self.planner.catalog
        occasions = [OCCASIONS[name] for name in plan.occasions]
        unexpected = set(ON_REQUEST).union(*(occasion.second_best for occasion in occasions))
        unexpected.difference_update(*(occasion.welcome for occasion in occasions), [plan.bar_style])
        if plan.start and is_winter(plan.area.latitude, plan.start.month):
            unexpected.add("open air")
        unexpected -= plain_names((*plan.categories, *chain(*self.wishes.moods.values())))
        venues = [catalog.venues[row] for row in catalog.rows(self.offered).tolist()]
        ways = {venue.id: len(unexpected & styles_of(venue)) for venue in venues}
        if "chain" in unexpected:
            branches = Counter(map(chain_of, venues))
            for venue in venues:
                ways[venue.id] += bool(venue.brand or branches[chain_of(venue)] > 1)
        if plan.bar_style:
            bars = {venue.id: bar_mismatch(venue, plan.bar_style) for venue in venues if "bar" in venue.kinds}
            least = min(bars.values(), default=0)
            ways |= {bar: ways[bar] + mismatch - least for bar, mismatch in bars.items()}
        return {venue_id: count for venue_id, count in ways.items() if count}

    @cached_property
    def barred_pins(self) -> dict[str, str]:
        return {pin: self.barred[pin] for pin in self._pinned if pin in self.barred}

    @property
    def pins(self) -> list[str]:
        return [pin for pin in self._pinned if pin not in self.barred_pins]

    def branches(self, chains: set[str], venue_ids: Collection[str]) -> list[str]:
        """Those of some venues that belong to these chains."""
        catalog = self.planner.catalog
        venues = (catalog.venues[row] for row in catalog.rows(venue_ids if chains else ()))
        return [venue.id for venue in venues if chain_of(venue) in chains]

    @property
    def _pinned(self) -> list[str]:
        return [pin for pin in self.plan.pins if pin in self.planner.catalog]

    @cached_property
    def _rows(self) -> NDArray[np.intp]:
        fitting = self.nearby.inside & np.any([*map(self.nearby.in_category, self.plan.categories)], axis=0)
        rows, venues = np.flatnonzero(fitting), self.planner.catalog.venues
        unsuited = {name for occasion in self.plan.occasions for name in OCCASIONS[occasion].unsuited}
        return rows[[unsuited.isdisjoint(plain_names(venues[row].categories)) for row in rows]] if unsuited else rows

    def _objections(self, venue_ids: list[str]) -> dict[str, str]:
        plan = self.plan
        counts = {name: n for name, n in plan.categories.items() if self.nearby.in_category(name).any()}
        counts.pop(ANY_PLACE, None)
        order, size = [name for name in plan.order if name in counts], None if counts else plan.stop_count
        request = Request(counts, plan.walk, size, among=venue_ids, start=plan.start, needs=self.needs, order=order)
        barred = self.planner.barred(request, wishes=self.wishes) if plan.start or self.needs else {}
        if plan.cheap:
            unpinned = [venue_id for venue_id in venue_ids if venue_id not in plan.pins]
            barred = self.planner.barred(replace(request, among=unpinned, cheap=True), wishes=self.wishes) | barred
        return {**barred, **dict.fromkeys(self.branches(self.vetoes, venue_ids), "vetoed")}

    def _nearest(self, rows: NDArray[np.intp], count: int) -> set[str]:
        """As many of each kind."""
        plan, catalog = self.plan, self.planner.catalog
        rows = rows[geo.metres(*plan.area.position, catalog.latitudes[rows], catalog.longitudes[rows]).argsort()]
        kinds = (rows[self.nearby.in_category(name)[rows]] for name in plan.categories)
        return set().union(*(catalog.ids[own[: count // len(plan.categories)]] for own in kinds))
