"""Asking every venue source about an area at once. Any one of them is enough."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

from cachetools import TTLCache

from bot.errors import MapServiceError
from bot.sources import Server
from bot.sources.client import Budget
from bot.store import Store
from bot.threads import in_thread
from bot.venues.importing import Summary, save_area
from fairpkg.readers.options import Area, Places

# For each source, so that a greedy or slow one takes nothing from the other.
MOST_BYTES, MOST_SECONDS = 100_000_000, 180.0

# The downloads that a plan did not wait for.
_left_running: TTLCache[tuple[Server, Area], Future[Places]] = TTLCache(1000, MOST_SECONDS)
_lock = threading.Lock()


@dataclass
class Fetched:
    """What each source answered, or why it did not."""

    answers: dict[str, Places] = field(default_factory=dict)
    failures: dict[str, MapServiceError] = field(default_factory=dict)

    @property
    def has_venues(self) -> bool:
        return any(places.venues for places in self.answers.values())

    def save(self, store: Store, area: Area, *, by_operator: bool = False) -> Summary:
        return save_area(store, self.answers, *area, by_operator=by_operator)


def fetch_area(
    servers: Mapping[str, Server],
    area: Area,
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

    def start(source: str) -> Future[Places]:
        server = servers[source]
        with _lock:
            left = _left_running.pop((server, area), None)
        return left or in_thread(server.source.module.fetch_places, server.url, area, budgets[source])

    budgets = {source: Budget(most_bytes or MOST_BYTES, MOST_SECONDS, report) for source in servers}
    waiting = {start(source): source for source in servers}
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
        with _lock:
            _left_running[servers[source], area] = download
    return fetched
