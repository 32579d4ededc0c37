"""What an import will write, worked out before it takes the write lock: each venue, from its sources' records."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, product
from typing import Any, Literal

from scipy.spatial import KDTree

from bot.sources import DATA, OPENSTREETMAP
from bot.store.venues import EMBEDDED_SOURCE, is_osm_id
from bot.store.venues.imports import Record, Stored
from bot.venues.importing.matching import FARTHEST, find_matches
from fairpkg import geo
from fairpkg.kinds import EVERYDAY_KINDS, kind_of
from fairpkg.text import web_link
from fairpkg.venue import Venue

__all__ = ["BUILT_IN_SOURCES", "Changes", "Summary", "unused"]

FETCHED_SOURCES = tuple(DATA)
BUILT_IN_SOURCES = (*FETCHED_SOURCES, EMBEDDED_SOURCE)
# The lowest rank leads. The operator's lists have rank 0, and among them the latest change leads.
_RANK = {source: rank for rank, source in enumerate(BUILT_IN_SOURCES, 1)}
_CONTACT_RANK = _RANK | {OPENSTREETMAP: len(DATA) + 0.5}  # Other data have their addresses from the owners.


@dataclass
class Summary:
    """`source` is the name that the list is stored under. A venue that is back from retirement counts as updated."""

    source: str
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    retired: int = 0
    missing: int = 0  # no longer in the file, but not retired
    merged: int = 0  # found to be the same place as another
    ratings: Counter[str] = field(default_factory=Counter)  # added, updated, unchanged, of other lists


class Changes:
    """Put records in, call `merge_duplicates` and then `finish`. The results are `venues`, `merged` and `ratings`."""

    def __init__(self, source: str, stored: Mapping[str, Stored], *, is_fetch: bool = False) -> None:
        self.summary, self.stored, self._is_fetch = Summary(source), stored, is_fetch
        self.venues: list[Stored] = []
        self.merged: dict[str, str] = {}  # the id that each stored duplicate gives way to
        self.ratings: list[tuple[str, str, float]] = []
        self._records = {venue_id: old.records for venue_id, old in stored.items()}
        self._seen: dict[str, None] = {}  # the venues that the import has, in its order
        self._gave_way: dict[str, str] = {}

    def put(self, venue_id: str | None, record: Record) -> str:
        """Adds or updates a source's record of a venue, or of a new one. Returns the venue's id."""
        venue = record.venue
        if venue_id is None:
            venue_id = unused(f"{record.source}:{venue.id}", self._records) if venue.id in self._records else venue.id
        links = web_link(venue.website), web_link(venue.booking_link)
        if links != (venue.website, venue.booking_link):
            record = record._replace(venue=replace(venue, website=links[0], booking_link=links[1]))
        records = self._records.get(venue_id, ())
        old = next(
            (r for r in records if r.source == record.source and (is_list(r.source) or r.venue.id == venue.id)), None
        )
        if old:
            record = _updated(old, record)
        if record != old:
            self._records[venue_id] = (record, *(other for other in records if other is not old))
        self._seen[venue_id] = None
        return venue_id

    def amend(self, venue_id: str, old: Record, new: Record) -> None:
        """Changes a record that the import does not have."""
        self._records[venue_id] = tuple(new if record is old else record for record in self._records[venue_id])

    def merge_duplicates(self, in_open_plans: Callable[[], Container[str]]) -> None:
        """Joins each venue of the import to those that are the same place. A stored venue keeps its id."""
        owners, records = self._candidates()
        matches = find_matches([record.venue for record in records])
        matches.sort(key=lambda match: "unconfirmed" in (records[match.first].state, records[match.second].state))
        twins = {frozenset((id(records[m.first]), id(records[m.second]))) for m in matches if m.twins}
        in_use: Container[str] | None = None
        for match in matches:
            a, b = self.final_id(owners[match.first]), self.final_id(owners[match.second])
            if a == b or not (a in self._seen or b in self._seen) or not self._can_join(a, b, twins):
                continue
            if a in self.stored and b in self.stored:
                # An open plan's pins and polls go by id, so its venues wait for a later import.
                in_use = in_open_plans() if in_use is None else in_use
                if a in in_use and b in in_use:
                    continue
                a, b = (b, a) if b in in_use else (a, b)
            elif b in self.stored:
                a, b = b, a
            self._join(a, b)

    def final_id(self, venue_id: str) -> str:
        while venue_id in self._gave_way:
            venue_id = self._gave_way[venue_id]
        return venue_id

    def finish(self) -> None:
        """Combines the records of each venue that changed, and counts the outcomes."""
        self.merged = {old_id: self.final_id(old_id) for old_id in self._gave_way if old_id in self.stored}
        summary = self.summary
        for venue_id, records in self._records.items():
            old = self.stored.get(venue_id)
            if old and records is old.records:
                summary.unchanged += venue_id in self._seen and not old.retired
                continue
            if old is None and all(record.state == "unconfirmed" for record in records):
                continue
            new = combine(venue_id, records)
            self.venues.append(new)
            if new.retired:
                summary.retired += bool(old and not old.retired)
            elif old is None:
                summary.added += 1
            elif (new.venue, new.retired) != (old.venue, old.retired):
                summary.updated += 1
            else:
                summary.unchanged += venue_id in self._seen

    def _candidates(self) -> tuple[list[str], list[Record]]:
        """The records to compare, and the venue of each."""
        ids = [venue_id for venue_id, records in self._records.items() if records]
        if not self._is_fetch:
            # A list's rows are never joined to each other, so a whole country's need not be compared.
            others = [venue_id for venue_id in ids if venue_id not in self._seen]
            near = {*self._near(others, self._seen), *self._near(list(self._seen), others)}
            ids = [venue_id for venue_id in ids if venue_id in near]
        pairs = [(i, record) for i in ids for record in in_force(self._records[i]) or self._records[i]]
        return [venue_id for venue_id, _ in pairs], [record for _, record in pairs]

    def _near(self, ids: Sequence[str], others: Iterable[str]) -> list[str]:
        groups = [[self._records[venue_id][0].venue for venue_id in group] for group in (ids, others)]
        if not all(groups):
            return []
        points, other_points = (
            geo.unit_vectors([v.latitude for v in group], [v.longitude for v in group]) * geo.EARTH_RADIUS
            for group in groups
        )
        metres, _ = KDTree(other_points).query(points, distance_upper_bound=2 * FARTHEST)
        return [venue_id for venue_id, distance in zip(ids, metres, strict=True) if distance < 2 * FARTHEST]

    def _can_join(self, a: str, b: str, twins: Container[frozenset[int]]) -> bool:
        """What one source tells apart stays apart, which keeps a chain's branches from joining through a third."""
        first, second = self._records[a], self._records[b]
        if any(x.source == y.source and x.source not in FETCHED_SOURCES for x, y in product(first, second)):
            return False
        rivals = [
            frozenset((id(x), id(y)))
            for x, y in product(in_force(first), in_force(second))
            if x.venue.id != y.venue.id and (x.source == y.source or (is_osm_id(x.venue.id) and is_osm_id(y.venue.id)))
        ]
        return all(pair in twins for pair in rivals)

    def _join(self, kept: str, other: str) -> None:
        first, second = self._records[kept], self._records.pop(other)
        # The import's own list is the latest, and so leads the other lists.
        self._records[kept] = tuple(sorted(first + second, key=lambda record: record.source != self.summary.source))
        self._gave_way[other] = kept
        self._seen[kept] = None
        self.summary.merged += 1


def unused(name: str, used: Container[str]) -> str:
    return next(option for n in count(1) if (option := name if n == 1 else f"{name}-{n}") not in used)


def _updated(old: Record, new: Record) -> Record:
    venue = new.venue
    if not venue.categories and old.venue.categories:
        venue = replace(venue, categories=old.venue.categories)
    if new.source == OPENSTREETMAP and old.venue.address and not venue.address:
        venue = replace(venue, address=old.venue.address)  # Overpass has addresses, and Layercake has none.
    # The embedded snapshot is too old to bring anything back.
    state = old.state if new.source == EMBEDDED_SOURCE else new.state
    return Record(new.source, venue, state, new.by_operator or old.by_operator, new.credit or old.credit)


def is_list(source: str) -> bool:
    """Whether the source is one of the operator's files."""
    return source not in _RANK


def in_force(records: Sequence[Record]) -> Sequence[Record]:
    """Without the records that are gone, and without the embedded one once OpenStreetMap itself has spoken."""
    refreshed = any(record.source == OPENSTREETMAP for record in records)
    return [r for r in records if r.state != "gone" and not (refreshed and r.source == EMBEDDED_SOURCE)]


def combine(venue_id: str, records: Sequence[Record]) -> Stored:
    """`records` has the latest change first."""
    current = in_force(records)
    ranked = sorted(current or records, key=lambda record: (record.state != "open", _RANK.get(record.source, 0)))
    if len(records) == 1:
        venue = ranked[0].venue if ranked[0].venue.id == venue_id else replace(ranked[0].venue, id=venue_id)
    else:
        venue = _combined(venue_id, ranked, records)
    return Stored(venue, ranked[0].source, _is_retired(records, current), _origin(records), tuple(records))


def _combined(venue_id: str, ranked: Sequence[Record], records: Sequence[Record]) -> Venue:
    venues = [record.venue for record in ranked]
    contacts = [record.venue for record in sorted(ranked, key=lambda record: _CONTACT_RANK.get(record.source, 0))]
    # A house keeps its address, and one source of OpenStreetMap's data has none.
    embedded = [record.venue for record in records if record.source == EMBEDDED_SOURCE]
    starred = next((venue for venue in venues if venue.stars is not None), venues[0])
    return Venue(
        id=venue_id,
        name=venues[0].name,
        latitude=venues[0].latitude,
        longitude=venues[0].longitude,
        categories=_categories(ranked),
        cuisines=_first("cuisines", venues) or (),
        opening_hours=_first("opening_hours", venues),
        needs=_needs(venues),
        stars=starred.stars,
        star_count=starred.star_count,
        address=_first("address", contacts + embedded),
        website=_first("website", contacts),
        phone=_first("phone", venues),
        booking_link=_first("booking_link", venues),
        brand=_first("brand", venues),
        price=_first("price", venues),
        wiki=_first("wiki", venues),
        square_metres=_first("square_metres", venues),
        names={language: name for venue in reversed(venues) for language, name in venue.names.items()},
    )


def _first(field: str, venues: Iterable[Venue]) -> Any:
    for venue in venues:
        if value := getattr(venue, field):
            return value
    return None


def _categories(ranked: Sequence[Record]) -> tuple[str, ...]:
    """Those of every list, since a place may be among both the bars and the cafés, and every thing to do there.

    Other categories come from the next source only until one is an everyday kind.
    """
    categories: list[str] = []
    for record in ranked:
        takes_all = is_list(record.source) or not any(kind_of(name) in EVERYDAY_KINDS for name in categories)
        categories += (n for n in record.venue.categories if takes_all or kind_of(n) not in (None, *EVERYDAY_KINDS))
    return tuple(dict.fromkeys(categories))


def _needs(venues: Sequence[Venue]) -> dict[str, bool]:
    needs: dict[str, bool] = {}
    for venue in venues:
        if needs.get("vegetarian") is False:
            needs.setdefault("vegan", False)
        needs = {**venue.needs, **needs}
    return needs


def _is_retired(records: Sequence[Record], current: Sequence[Record]) -> bool:
    """The operator has the last word. After that, a source's closure stands unless it also has the place as open."""
    if any(is_list(record.source) for record in records):
        return not any(is_list(record.source) for record in current)
    is_open, is_closed = ({r.source for r in current if r.state == state} for state in ("open", "closed"))
    return not is_open or not is_closed <= is_open


def _origin(records: Sequence[Record]) -> Literal["operator", "embedded", "fetched"]:
    if any(record.by_operator for record in records):
        return "operator"
    return "embedded" if any(record.source == EMBEDDED_SOURCE for record in records) else "fetched"
