"""Combining the sources' records of one place into a venue, field by field."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

from bot.sources import DATA, OPENSTREETMAP
from bot.store.venues import EMBEDDED_SOURCE
from bot.store.venues.imports import Record, Stored
from fairpkg.kinds import EVERYDAY_KINDS, kind_of
from fairpkg.venue import Venue

FETCHED_SOURCES = tuple(DATA)
BUILT_IN_SOURCES = (*FETCHED_SOURCES, EMBEDDED_SOURCE)
# The lowest rank leads. The operator's lists have rank 0, and among them the latest change leads.
_RANK = {source: rank for rank, source in enumerate(BUILT_IN_SOURCES, 1)}
_CONTACT_RANK = _RANK | {OPENSTREETMAP: len(DATA) + 0.5}  # Other data have their addresses from the owners.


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
