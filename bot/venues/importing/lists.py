"""Saving the operator's files of venues and ratings, each all or nothing."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from bot.store import Store
from bot.store.venues import EMBEDDED_SOURCE
from bot.store.venues.imports import Record, Stored
from bot.venues.importing.changes import Changes, Summary
from bot.venues.importing.committing import commit
from bot.venues.importing.identity import StoredLists, VenueKeys, add_ratings, identify, listings_of, universal_ids
from fairpkg.readers.options import Area
from fairpkg.text import name_key
from fairpkg.venue import Venue

if TYPE_CHECKING:
    import pandas as pd

# Reads a ratings file, keeping the ratings of the venues that it is given.
RatingsReader = Callable[[Container[str]], "pd.DataFrame"]


def save_venues(
    store: Store,
    venues: Iterable[Venue],
    source: str,
    *,
    retire: bool = False,
    within: Area | None = None,
    exact_source: bool = False,
    ratings: RatingsReader | None = None,
    credit: str | None = None,
) -> Summary:
    """Adds a list, or updates the stored one that it is a version of; `source` names a new one.

    `retire` takes the list's venues that are now missing out of future plans, only `within` an area if given.
    With `exact_source` the venues are the list called `source`, however little they resemble it.
    `credit` is `OVERTURE` for a file of Overture's. OpenStreetMap's are known by their ids.
    """
    rows = list(venues)
    table: pd.DataFrame | None = None

    def work_out() -> Changes:
        nonlocal table
        stored = store.imports.everything()
        name, known = _identify(rows, source, stored, exact_source)
        changes = Changes(name, stored)
        by_operator = name != EMBEDDED_SOURCE
        ids = {v.id: changes.put(known.get(v.id), Record(name, v, "open", by_operator, credit)) for v in rows}
        absent = _handle_absent(changes, ids, retire, within)
        changes.merge_duplicates(lambda: store.imports.named_in_plans(only_open=True))
        changes.finish()
        if ratings:
            listing = {key: changes.final_id(venue_id) for key, venue_id in (absent | ids).items()}
            after = {i: new for i, new in stored.items() if i not in changes.merged}
            after |= {new.venue.id: new for new in changes.venues}
            keys = VenueKeys(name, listing, after, universal_ids(after))
            table = ratings(keys) if table is None else table  # The first try is never under the lock.
            add_ratings(changes, store, table, keys)
        return changes

    return commit(store, work_out, store.venues.version, whole=True, new_cities=True)


def save_ratings(store: Store, ratings: RatingsReader, source: str | None = None) -> Summary:
    """Ratings of stored venues. Without `source`, they go to the list whose ids they use."""
    table: pd.DataFrame | None = None

    def work_out() -> Changes:
        nonlocal table
        stored = store.imports.everything()
        lists = StoredLists(stored, source)
        table = ratings(lists) if table is None else table
        best = lists.best_for(table["venue"].unique())
        changes = Changes(best, stored)
        add_ratings(changes, store, table, lists.keys[best])
        return changes

    return commit(store, work_out, store.venues.version, whole=True, new_cities=False)


def save_districts(store: Store, districts: Iterable[Venue]) -> None:
    """Lets chats name them without a geocoder."""
    rows = [
        (name_key(name), district.id, name, district.latitude, district.longitude)
        for district in districts
        for names in (*district.names.values(), district.name)
        for name in map(str.strip, names.split(";"))
    ]
    with store.atomic():
        store.imports.save_districts(rows)


def _identify(
    rows: Sequence[Venue], source: str, stored: Mapping[str, Stored], exact: bool
) -> tuple[str, Mapping[str, str]]:
    if source == EMBEDDED_SOURCE:
        return source, universal_ids(stored)
    return identify(rows, source, stored, listings_of(stored), exact)


def _handle_absent(changes: Changes, ids: Mapping[str, str], retire: bool, within: Area | None) -> dict[str, str]:
    """Retires or counts the list's venues that the file lacks. They stay listed, since they may come back."""
    absent, present = {}, set(ids.values())
    for venue_id, old in changes.stored.items():
        for record in old.records:
            if record.source != changes.summary.source or venue_id in present:
                continue
            new, venue = record, record.venue
            if venue.id in ids:  # Its id has gone to another.
                new = new._replace(venue=replace(venue, id=f"was:{venue_id}"))
            if record.state != "gone" and (within is None or within.holds((venue.latitude, venue.longitude))):
                new = new._replace(state="gone") if retire else new
                changes.summary.missing += not retire
            if new != record:
                changes.amend(venue_id, record, new)
            absent[new.venue.id] = venue_id
    return absent
