"""Asking every venue source about an area at once. Any one of them is enough."""

import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

from bot.maps.client import Budget
from bot.maps.errors import MapServiceError
from bot.settings import Settings
from bot.store import Store
from bot.store.venues import OPENSTREETMAP, OVERTURE
from bot.threads import in_thread
from bot.venues.importing import Summary, save_area
from fairpkg.readers.options import Area
from fairpkg.readers.overture import Places

# For each source, so that a greedy or slow one takes nothing from the other.
MOST_BYTES, MOST_SECONDS = 100_000_000, 180.0

# The downloads that a plan did not wait for, and since when.
_left_running: dict[tuple[Settings, str, Area], tuple[Future[Places], float]] = {}


@dataclass
class Fetched:
    """What each source answered, or why it did not."""

    answers: dict[str, Places] = field(default_factory=dict)
    failures: dict[str, MapServiceError] = field(default_factory=dict)

    @property
    def has_venues(self) -> bool:
        return any(places.venues for places in self.answers.values())

    def save(self, store: Store, area: Area, *, by_operator: bool = False) -> Summary:
        venues = {source: places.venues for source, places in self.answers.items()}
        _, closed, unconfirmed = self.answers.get(OVERTURE, Places([], [], []))
        return save_area(store, venues, *area, closed=closed, unconfirmed=unconfirmed, by_operator=by_operator)


def sources_of(settings: Settings) -> list[str]:
    urls = {OPENSTREETMAP: settings.overpass_url or settings.layercake_url, OVERTURE: settings.overture_url}
    return [source for source, url in urls.items() if url]


def fetch_area(
    settings: Settings,
    area: Area,
    sources: Collection[str],
    *,
    patience: float | None = None,
    most_bytes: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Fetched:
    """Blocks until all have answered or failed, or for `patience` seconds after the first has given venues.

    A source that is not waited for goes on, and the next call for that area takes it up.
    `progress` is told the bytes downloaded so far, and those known to be needed.
    """

    def report() -> None:
        progress(sum(b.spent for b in budgets.values()), sum(max(b.spent, b.expected) for b in budgets.values()))

    budgets = {source: Budget(most_bytes or MOST_BYTES, MOST_SECONDS, report) for source in sources}
    waiting = {
        _take_up(settings, name, area) or in_thread(fetch_source, settings, name, area, budgets[name]): name
        for name in sources
    }
    fetched = Fetched()
    while waiting and (done := wait(waiting, patience if fetched.has_venues else None, FIRST_COMPLETED).done):
        for download in done:
            source = waiting.pop(download)
            try:
                fetched.answers[source] = download.result()
            except MapServiceError as error:
                fetched.failures[source] = error
    for download, source in waiting.items():
        fetched.failures[source] = MapServiceError(f"{source} is slow, so its venues will be added later.")
        _left_running[settings, source, area] = download, time.monotonic()
    return fetched


def _take_up(settings: Settings, source: str, area: Area) -> Future[Places] | None:
    for key, (_, left_at) in _left_running.copy().items():
        if time.monotonic() - left_at > MOST_SECONDS:
            _left_running.pop(key, None)
    return _left_running.pop((settings, source, area), (None, 0))[0]


def fetch_source(settings: Settings, source: str, area: Area, budget: Budget) -> Places:
    """Raises `MapServiceError`. Each source's module is loaded here, since pyarrow is large."""
    if source == OVERTURE:
        from bot.venues.sources import overture

        return overture.fetch_places(settings.overture_url or "", area, budget)
    if settings.overpass_url:
        from bot.venues.sources import overpass

        return Places(overpass.fetch_venues(settings.overpass_url, *area, budget), [], [])
    from bot.venues.sources import layercake

    return Places(layercake.fetch_venues(settings.layercake_url or "", area, budget), [], [])
