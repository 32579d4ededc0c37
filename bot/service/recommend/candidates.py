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
from bot.venues.styles import ON_REQUEST, PUBS, plain_names, styles_of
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
    def second_best(self) -> list[str]:
        """Those on offer that the group would not expect of this outing, unless it has asked for their like."""
        plan, catalog = self.plan, self.planner.catalog
        styles = {*ON_REQUEST, *(name for occasion in plan.occasions for name in OCCASIONS[occasion].second_best)}
        styles.update(PUBS if plan.bar_style else ())
        if plan.start and is_winter(plan.area.latitude, plan.start.month):
            styles.add("open air")
        styles -= plain_names((*plan.categories, *chain(*self.wishes.moods.values())))
        venues = [catalog.venues[row] for row in catalog.rows(self.offered).tolist()]
        found = [venue.id for venue in venues if not styles.isdisjoint(styles_of(venue))]
        bars = [venue for venue in venues if "bar" in venue.kinds] if plan.bar_style else []
        if any(plan.bar_style in styles_of(bar) for bar in bars):
            found += [bar.id for bar in bars if plan.bar_style not in styles_of(bar)]
        if "chain" in styles:
            branches = Counter(map(chain_of, venues))
            found += [venue.id for venue in venues if venue.brand or branches[chain_of(venue)] > 1]
        return found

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
