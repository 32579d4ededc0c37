"""The walking distances of the areas in use, within a fixed amount of memory."""

import hashlib
import threading
from collections.abc import Hashable
from dataclasses import dataclass, field

from cachetools import LRUCache

from bot.model import Area
from bot.store import Store
from bot.venues.streets import coverage, load_streets
from fairpkg.catalog import Catalog
from fairpkg.streets.edges import Circle
from fairpkg.streets.metric import StreetMetric

MOST_BYTES = 30_000_000  # of shrunk metrics
_KEPT_WHOLE = 2
# Plans whose centres round to the same spot share their distances. No centre moves further than the slack.
_SPOTS_PER_DEGREE, _SLACK = 400, 200
_MOST_RADIUS = 10_000


def walked_circle(area: Area) -> Circle:
    """The circle in which an area's walks follow streets."""
    latitude, longitude = (round(degrees * _SPOTS_PER_DEGREE) / _SPOTS_PER_DEGREE for degrees in area.position)
    return Circle(latitude, longitude, min(area.radius, _MOST_RADIUS) + _SLACK)


@dataclass
class _Entry:
    lock: threading.Lock = field(default_factory=threading.Lock)
    metric: StreetMetric | None = None

    @property
    def nbytes(self) -> int:
        return self.metric.nbytes if self.metric else 1_000_000  # It is still being built.


class WalkCache:
    """Keeps the latest metrics whole, and older ones shrunk. Safe to use from several threads."""

    def __init__(self) -> None:
        self._whole: LRUCache[Hashable, _Entry] = LRUCache(_KEPT_WHOLE)
        self._shrunk: LRUCache[Hashable, _Entry] = LRUCache(MOST_BYTES, lambda entry: min(entry.nbytes, MOST_BYTES))
        self._lock = threading.Lock()

    def on_foot(self, store: Store, catalog: Catalog, area: Area, *, step_free: bool) -> Catalog:
        """The catalog, measured along the area's streets as far as they are stored, and by the usual detour beyond."""
        if (covered := coverage(store, walked_circle(area))) is None:
            return catalog.with_detours()
        positions = hashlib.blake2b(catalog.latitudes.tobytes() + catalog.longitudes.tobytes()).digest()
        entry = self._entry((covered, positions, step_free))
        with entry.lock:
            if entry.metric is None and (streets := load_streets(store, covered)):
                entry.metric = streets.tidied().metric(catalog.latitudes, catalog.longitudes, step_free)
        return catalog.measured_by(entry.metric) if entry.metric else catalog.with_detours()

    def _entry(self, key: Hashable) -> _Entry:
        with self._lock:
            entry = self._whole.pop(key, None) or self._shrunk.pop(key, None) or _Entry()
            if len(self._whole) == _KEPT_WHOLE:
                older_key, older = self._whole.popitem()
                if older.metric:
                    older.metric.shrink()
                self._shrunk[older_key] = older
            self._whole[key] = entry
            return entry
