"""Saving the areas that were fetched, and evicting those that nobody uses."""

import threading
import time
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bot.sources import OPENSTREETMAP
from bot.store import Store
from bot.store.venues import EMBEDDED_SOURCE, FetchedArea
from bot.store.venues.imports import Record
from bot.venues.importing.changes import FETCHED_SOURCES, Changes, Summary
from bot.venues.importing.committing import BATCH, commit, let_others_write
from bot.venues.importing.identity import universal_ids
from bot.venues.importing.matching import FARTHEST
from bot.venues.streets import evict_streets
from fairpkg import geo
from fairpkg.readers.options import Places
from fairpkg.venue import Venue

# Servers measure on a slightly different globe, so a venue on the very rim may be missing without being gone.
_INSIDE_RIM = 0.995
# Neighbouring areas that were saved together would each keep making the other start again.
_SAVING = threading.Lock()
_STATES: tuple[Literal["open", "closed", "unconfirmed"], ...] = ("open", "closed", "unconfirmed")  # as in `Places`


def save_area(
    store: Store,
    venues: Mapping[str, Places | Sequence[Venue]] | Sequence[Venue],
    latitude: float,
    longitude: float,
    radius: float,
    *,
    by_operator: bool = False,
    now: float | None = None,
) -> Summary:
    """Saves each source's whole answer for a circle. A plain sequence is OpenStreetMap's.

    A place is retired once no source has it. A source that is left out, or that has nothing at all, retires nothing.
    Only an area fetched `by_operator` becomes a city. Call this outside a transaction: it writes in batches.
    """
    given = venues if isinstance(venues, Mapping) else {OPENSTREETMAP: venues}
    answers = {source: found if isinstance(found, Places) else Places(list(found)) for source, found in given.items()}
    if unknown := answers.keys() - FETCHED_SOURCES:
        raise ValueError(f"Unknown sources: {sorted(unknown)}")
    sources = [source for source in FETCHED_SOURCES if source in answers]
    records = {
        (source, venue.id): Record(source, venue, state, by_operator)
        for source in sources
        for state, found in zip(_STATES, answers[source], strict=True)
        for venue in found
    }
    circle, surroundings = (latitude, longitude, radius), (latitude, longitude, radius + 2 * FARTHEST)

    def work_out() -> Changes:
        stored = store.imports.around(*surroundings)
        stored |= store.imports.with_ids([key for _, key in records if key not in stored])
        changes = Changes(" and ".join(sources), stored, is_fetch=True)
        _mark_gone(changes, records, {source for source in sources if answers[source].venues}, *circle)
        known = {(r.source, r.venue.id): venue_id for venue_id, old in stored.items() for r in old.records}
        universal = universal_ids(stored)
        for key, record in records.items():
            changes.put(known.get(key) or universal.get(key[1]), record)
        changes.merge_duplicates(lambda: store.imports.named_in_plans(only_open=True))
        changes.finish()
        return changes

    with _SAVING:
        summary = commit(
            store, work_out, lambda: store.venues.version_around(*surroundings), whole=False, new_cities=by_operator
        )
    if sources:
        now = time.time() if now is None else now
        count = summary.added + summary.updated + summary.unchanged
        size = sum(row[3] for row in _fetched_in(store, *circle))
        _record(store, FetchedArea(*circle, now, dict.fromkeys(sources, now), count, size, now, by_operator))
    return summary


def evict_areas(store: Store, most_bytes: int) -> list[FetchedArea]:
    """Drops the least recently used areas that chats fetched, with their streets, until the rest fit. Returns them.

    An area with an open plan stays, and so does any venue that was rated, vetoed, pinned, asked about or suggested.
    """
    areas = [area for area in store.imports.areas_by_use() if not area.by_operator]
    total, dropped = sum(area.size for area in areas), []

    def is_over() -> bool:
        return total + store.streets.evictable_bytes() > most_bytes

    in_plans = store.imports.named_in_plans(only_open=False) if is_over() else set()
    for area in areas:
        if not is_over():
            break
        if _evict(store, area, in_plans):
            total -= area.size
            dropped.append(area)
    return dropped


def _mark_gone(
    changes: Changes,
    records: Mapping[tuple[str, str], Record],
    answered: set[str],
    latitude: float,
    longitude: float,
    radius: float,
) -> None:
    def is_absent(record: Record) -> bool:
        source = OPENSTREETMAP if record.source == EMBEDDED_SOURCE else record.source
        return source in answered and record.state != "gone" and (source, record.venue.id) not in records

    stored = changes.stored
    absent = [(venue_id, record) for venue_id, old in stored.items() for record in old.records if is_absent(record)]
    positions = [(record.venue.latitude, record.venue.longitude) for _, record in absent]
    inside = _inside(positions, latitude, longitude, radius * _INSIDE_RIM)
    for (venue_id, record), is_inside in zip(absent, inside, strict=True):
        # Overture drops a closed place in the end, which does not open it again.
        if is_inside and record.state != "closed":
            changes.amend(venue_id, record, record._replace(state="gone"))


def _record(store: Store, area: FetchedArea) -> None:
    """A source that did not answer this time keeps its earlier date."""
    with store.atomic():
        if old := _stored_area(store, area):
            area = area._replace(
                sources=old.sources | area.sources,
                venues=area.venues
                if area.venues and area.sources.keys() >= old.sources.keys()
                else max(area.venues, old.venues),
                by_operator=area.by_operator or old.by_operator,
            )
        store.imports.save_area(area)


def _evict(store: Store, area: FetchedArea, in_plans: set[str]) -> bool:
    """Gives up as soon as someone plans there or fetches it again."""
    rows = [row for row in _fetched_in(store, *area[:3]) if row[0] not in in_plans]
    leaving = area._replace(sources={})
    with store.atomic():
        if _stored_area(store, area) != area or _has_open_plan(store, area):
            return False
        store.imports.save_area(leaving)
    for start in range(0, len(rows), BATCH):
        let_others_write()
        with store.atomic():
            if _stored_area(store, area) != leaving or _has_open_plan(store, area):
                return False
            batch = rows[start : start + BATCH]
            positions = [row[1:3] for row in batch]
            shared = np.zeros(len(batch), dtype=bool)
            for other in store.venues.areas():
                if other.metres_to(*area[:2]) <= other.radius + area.radius + FARTHEST:
                    shared |= _inside(positions, *other[:3])
            store.imports.delete_unused([row[0] for row, stays in zip(batch, shared, strict=True) if not stays])
            store.imports.bump_version(positions)
    with store.atomic():
        if _stored_area(store, area) == leaving:
            store.imports.delete_area(area)
            evict_streets(store, area)
    return True


def _stored_area(store: Store, area: FetchedArea) -> FetchedArea | None:
    return next((stored for stored in store.imports.areas_by_use() if stored[:3] == area[:3]), None)


def _has_open_plan(store: Store, area: FetchedArea) -> bool:
    return any(area.metres_to(*plan[:2]) <= area.radius + plan[2] for plan in store.imports.open_plan_circles())


def _fetched_in(store: Store, latitude: float, longitude: float, radius: float) -> list[tuple[str, float, float, int]]:
    """A merged venue may lie just outside the circle that it was fetched with."""
    rows = store.imports.fetched_around(latitude, longitude, radius + FARTHEST)
    inside = _inside([row[1:3] for row in rows], latitude, longitude, radius + FARTHEST)
    return [row for row, is_inside in zip(rows, inside, strict=True) if is_inside]


def _inside(
    positions: Sequence[tuple[float, float]], latitude: float, longitude: float, radius: float
) -> NDArray[np.bool_]:
    latitudes, longitudes = np.reshape(positions, (-1, 2)).T
    return geo.metres(latitude, longitude, latitudes, longitudes) <= radius
