"""A planner for each region in use, kept in step with the database."""

import threading
from array import array
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
import pandas as pd
from cachetools import LRUCache

from bot.model import Area, Plan
from bot.service.walk_cache import WalkCache
from bot.store import Store
from fairpkg import geo
from fairpkg.catalog import Catalog
from fairpkg.planning import Planner

REGION_RADIUS = 60_000
# A region's centre is rounded.
_LOADED_RADIUS = REGION_RADIUS + 1000
# Regions are dropped, least recently used first, while there are more of them or of their venues than this.
_MOST_REGIONS, _MOST_VENUES = 32, 30_000

Centre = tuple[float, float]


def rater(member_id: int) -> str:
    """A member's name in a planner, apart from the names of imported raters."""
    return f"telegram:{member_id}"


@dataclass
class _Region:
    lock: threading.Lock = field(default_factory=threading.Lock)
    planner: Planner | None = None
    catalog_version: int = -1
    revision: int = 0


class PlannerCache:
    """One planner for each region in use, rebuilt when its venues change. Safe to use from several threads."""

    def __init__(self) -> None:
        self._regions: LRUCache[Centre, _Region] = LRUCache(_MOST_VENUES, _weight)
        self._lock = threading.Lock()
        self.walks = WalkCache()

    def planner(self, store: Store, area: Area) -> Planner:
        """The area's planner. It knows the venues well beyond its radius, and every rating so far."""
        centre = _centre(store, area)
        with self._lock:
            region = self._regions.setdefault(centre, _Region())
        with region.lock:
            version = store.venues.version_around(*centre, _LOADED_RADIUS)
            if region.planner is None or region.catalog_version != version:
                region.planner = None  # Frees the old one before the new one is built.
                region.planner, region.revision = _load(store, centre)
                region.catalog_version = version
                with self._lock:
                    self._regions[centre] = region  # It is weighed again.
            for revision, member_id, venue_id, stars in store.tastes.revisions_after(region.revision):
                region.planner.observe(rater(member_id), venue_id, stars)
                region.revision = revision
            return region.planner

    def for_plan(self, store: Store, plan: Plan) -> Planner:
        """The planner of the plan's area, with the chat's own places that lie in it."""
        planner, area = self.planner(store, plan.area), plan.area
        own = store.venues.own(plan.address.chat_id)
        own = [venue for venue in own if geo.metres(*area.position, venue.latitude, venue.longitude) <= area.radius]
        return planner.with_catalog(Catalog([*planner.catalog, *own])) if own else planner

    def on_foot(self, store: Store, planner: Planner, area: Area, *, step_free: bool) -> Planner:
        """The same planner, with each distance a walk."""
        return planner.with_catalog(self.walks.on_foot(store, planner.catalog, area, step_free=step_free))

    def forget(self, member_id: int) -> None:
        with self._lock:
            regions = list(self._regions.values())
        for region in regions:
            with region.lock:
                if region.planner:
                    region.planner.forget(rater(member_id))


def _weight(region: _Region) -> int:
    """Its venues, but so that two regions always fit, and never more than the most."""
    venues = len(region.planner.catalog) if region.planner else 0
    return min(max(venues, _MOST_VENUES // _MOST_REGIONS), _MOST_VENUES // 2)


def _centre(store: Store, area: Area) -> Centre:
    """The centre of the area's region: the same for all of a city's plans, so that they share one planner."""
    for _, latitude, longitude in store.venues.cities():
        reach = REGION_RADIUS - area.radius
        if abs(latitude - area.latitude) < 1 and geo.metres(latitude, longitude, *area.position) <= reach:
            return round(latitude, 2), round(longitude, 2)
    return round(area.latitude * 4) / 4, round(area.longitude * 4) / 4


def _load(store: Store, centre: Centre) -> tuple[Planner, int]:
    """A planner, and the last revision of members' ratings that it knows."""
    catalog = Catalog(store.venues.around(*centre, _LOADED_RADIUS))
    given = store.tastes.revisions_after(0)
    own = ((rater(member), venue, stars) for _, member, venue, stars in given if stars and venue in catalog)
    # By columns and with each name once: as rows, a city's ratings leave tens of megabytes behind.
    users, venues, ratings, names = [], [], array("d"), dict[str, str]()
    for user, venue, stars in chain(store.venues.ratings_around(*centre, _LOADED_RADIUS), own):
        users.append(names.setdefault(user, user))
        venues.append(names.setdefault(venue, venue))
        ratings.append(stars)
    history = pd.DataFrame({"user": users, "venue": venues, "rating": np.array(ratings)}) if users else None
    return Planner(catalog, history), given[-1][0] if given else 0
