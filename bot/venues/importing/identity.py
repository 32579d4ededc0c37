"""Which stored venue each row of a file of venues or ratings is.

A file's name says little, and its ids may be 1, 2, 3 like any other's, so a list is recognised by its venues.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from typing import TYPE_CHECKING, NamedTuple

from bot.sources import OVERTURE
from bot.store import Store
from bot.store.venues.imports import Stored
from bot.venues.importing.changes import BUILT_IN_SOURCES, Changes, is_list, unused
from fairpkg import geo
from fairpkg.errors import InvalidInput
from fairpkg.readers.collector import DERIVED_ID_PREFIX
from fairpkg.text import fold
from fairpkg.venue import Venue

if TYPE_CHECKING:
    import pandas as pd

Listing = Mapping[str, str]

_UNIVERSAL_ID = re.compile(rf"(node|way|relation)/\d+|{DERIVED_ID_PREFIX}[0-9a-f]+")
_SAME_SPOT, _SAME_BLOCK, _SAME_CITY = 10, 150, 25_000  # metres

# The embedded and fetched venues count as one list. Stored raters carry its name, so the name stays.
_OPEN_DATA = "openstreetmap"
_CLOSE_SECOND = 0.9


class Identity(NamedTuple):
    """The list that a file is a version of, and the stored id for each of the file's ids that has one."""

    source: str
    ids: dict[str, str]


class _Overlap(NamedTuple):
    """The venues that a file shares with a stored list: under the same id, and under another."""

    by_id: dict[str, str]
    by_place: dict[str, str]


def is_universal(venue_id: str) -> bool:
    """Whether the id means the same venue in every file."""
    return bool(_UNIVERSAL_ID.fullmatch(venue_id))


def universal_ids(stored: Mapping[str, Stored]) -> dict[str, str]:
    """The stored id for each id that means the same venue everywhere, under whichever id that venue is stored."""
    return {
        record.venue.id: venue_id
        for venue_id, old in stored.items()
        for record in old.records
        if record.source == OVERTURE or is_universal(record.venue.id)
    }


def listings_of(stored: Mapping[str, Stored]) -> dict[str, Listing]:
    """For each of the operator's lists, the stored id of each id that its file uses."""
    listings: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for venue_id, old in stored.items():
        for record in old.records:
            if is_list(record.source):
                listings[record.source][record.venue.id] = venue_id
    return dict(listings)


def identify(
    venues: Sequence[Venue], name: str, stored: Mapping[str, Stored], listings: Mapping[str, Listing], exact: bool
) -> Identity:
    """With `exact`, the file is the list called `name`, whatever it holds."""
    overlaps = {
        source: _overlap(venues, listing, _as_listed(source, listing, stored)) for source, listing in listings.items()
    }
    source = name if exact else _recognised(name, len(venues), overlaps, listings)
    source = source or unused(name, {*listings, *BUILT_IN_SOURCES})
    own = overlaps.get(source, _Overlap({}, {}))
    # Once a file has been renumbered, an id alone no longer says which venue a row is.
    ids_hold = len(own.by_id) >= sum(not is_universal(venue_id) for venue_id in own.by_place)
    claims = [
        {key: venue_id for key, venue_id in universal_ids(stored).items() if is_universal(key)},
        own.by_id,
        own.by_place,
        *(overlap.by_id for overlap in overlaps.values()),
        listings.get(source, {}) if ids_hold else {},
    ]
    ids, taken = {}, set()
    for claim in claims:
        for venue in venues:
            if venue.id not in ids and venue.id in claim and claim[venue.id] not in taken:
                ids[venue.id] = claim[venue.id]
                taken.add(claim[venue.id])
    return Identity(source, ids)


def _as_listed(source: str, listing: Listing, stored: Mapping[str, Stored]) -> dict[str, Venue]:
    """The venues as this list gave them, by stored id. Another source may have changed the combined ones."""
    return {i: record.venue for i in listing.values() for record in stored[i].records if record.source == source}


def _overlap(venues: Sequence[Venue], listing: Listing, listed: Mapping[str, Venue]) -> _Overlap:
    by_id = {v.id: listing[v.id] for v in venues if v.id in listing and _agrees(v, listed[listing[v.id]])}
    rest: defaultdict[object, list[str]] = defaultdict(list)
    for stored_id in sorted(set(listing.values()) - set(by_id.values())):
        for key in _place_keys(listed[stored_id]):
            rest[key].append(stored_id)
    by_place = {}
    for venue in venues:
        # OpenStreetMap's ids are never guessed at.
        if rest and venue.id not in by_id and (venue.id.startswith(DERIVED_ID_PREFIX) or not is_universal(venue.id)):
            alike = [i for key in _place_keys(venue) for i in rest.get(key, ()) if _is_same_place(venue, listed[i])]
            if alike:
                by_place[venue.id] = min((_metres(venue, listed[i]), i) for i in alike)[1]
    return _Overlap(by_id, by_place)


def _recognised(name: str, size: int, overlaps: Mapping[str, _Overlap], listings: Mapping[str, Listing]) -> str | None:
    def is_version_of(source: str) -> bool:
        by_id, by_place = overlaps[source]
        enough = 0.2 if re.fullmatch(rf"{re.escape(name)}(-\d+)?", source) else 0.5
        smaller, larger = sorted((size, len(listings[source])))
        # A short list of favourites shares its places with a city's full list, but not its ids.
        return len(by_id) >= enough * smaller or len(by_id) + len(by_place) > 0.5 * larger

    def likeness(source: str) -> tuple[int, int, bool]:
        return len(overlaps[source].by_id), len(overlaps[source].by_place), source == name

    return max(filter(is_version_of, overlaps), key=likeness, default=None)


def _agrees(new: Venue, old: Venue) -> bool:
    """Whether two rows with one id are one venue, perhaps renamed or moved."""
    if is_universal(new.id) or (new.latitude, new.longitude) == (old.latitude, old.longitude):
        return True
    return _metres(new, old) <= (_SAME_CITY if fold(new.name) == fold(old.name) else _SAME_SPOT)


def _place_keys(venue: Venue) -> Collection[object]:
    """A venue is looked for by its name in its district, and by its exact spot."""
    return (fold(venue.name), round(venue.latitude, 1)), (round(venue.latitude, 5), round(venue.longitude, 5))


def _is_same_place(new: Venue, old: Venue) -> bool:
    return _metres(new, old) <= _SAME_BLOCK and SequenceMatcher(None, fold(new.name), fold(old.name)).ratio() >= 0.7


def _metres(a: Venue, b: Venue) -> float:
    return float(geo.metres(a.latitude, a.longitude, b.latitude, b.longitude))


class VenueKeys:
    """What a ratings file may call the venues of one list: an id there, a universal id, or a name that only one has."""

    def __init__(self, source: str, listing: Listing, stored: Mapping[str, Stored], universal: Listing) -> None:
        named = {
            (fold(record.venue.name), stored_id)
            for stored_id in listing.values()
            for record in stored[stored_id].records
            if record.source == source or source == _OPEN_DATA
        }
        uses = Counter(name for name, _ in named)
        self._by_name = {name: stored_id for name, stored_id in named if uses[name] == 1}
        self._by_id, self._universal = listing, universal

    def find(self, key: str) -> str | None:
        """The stored id."""
        return self._by_id.get(key) or self._universal.get(key) or self._by_name.get(fold(key))

    def __contains__(self, key: object) -> bool:
        return self.find(str(key)) is not None


class StoredLists:
    """The keys of every stored list, for ratings that come without their venues."""

    def __init__(self, stored: Mapping[str, Stored], only: str | None) -> None:
        lists, universal = listings_of(stored), universal_ids(stored)
        built_in = {r.venue.id: i for i, old in stored.items() for r in old.records if r.source in BUILT_IN_SOURCES}
        if built_in:
            lists[_OPEN_DATA] = {**built_in, **lists.get(_OPEN_DATA, {})}
        if not lists:
            raise InvalidInput("No venues are stored yet. Name their file too: fair-outing import FILE --ratings FILE")
        if only and only not in lists:
            raise InvalidInput(f"No list is called {only!r}. The stored ones are: {', '.join(lists)}.")
        self.keys = {name: VenueKeys(name, lists[name], stored, universal) for name in ([only] if only else lists)}

    def __contains__(self, key: object) -> bool:
        return any(key in keys for keys in self.keys.values())

    def best_for(self, rated: Iterable[str]) -> str:
        """The list that has most of the rated venues, if no other could be meant."""
        distinct = set(rated)
        found = {source: {key: keys.find(key) for key in distinct if key in keys} for source, keys in self.keys.items()}
        best = max(found, key=lambda source: len(found[source]))
        rivals = [
            source
            for source, ids in found.items()
            if len(ids) >= _CLOSE_SECOND * len(found[best]) and not ids.items() <= found[best].items()
        ]
        if rivals:
            raise InvalidInput(
                f"These ratings fit several stored lists: {', '.join([best, *rivals])}. Name their venue file too,"
                f" or choose one with --source, such as --source {best}"
            )
        return best


def add_ratings(changes: Changes, store: Store, ratings: "pd.DataFrame", keys: VenueKeys) -> None:
    """A rater's name is prefixed with the list's, so that two files' rater 1 stay two people."""
    ids = {key: stored_id for key in ratings["venue"].unique() if (stored_id := keys.find(key))}
    raters = {user: f"{changes.summary.source}:{user}" for user in ratings["user"].unique()}
    rows = zip(*(ratings[column].tolist() for column in ("venue", "user", "rating")), strict=True)
    given = {(ids[key], raters[user]): rating for key, user, rating in rows if key in ids}
    known = store.imports.ratings(list(ids.values()))
    counts = changes.summary.ratings
    counts["of other lists"] = int((~ratings["venue"].isin(ids)).sum())
    for pair, rating in given.items():
        counts["added" if pair not in known else "unchanged" if known[pair] == rating else "updated"] += 1
    # In key order, SQLite writes them several times as fast.
    changes.ratings = sorted((*pair, rating) for pair, rating in given.items() if known.get(pair) != rating)
