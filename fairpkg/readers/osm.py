"""Venues from OpenStreetMap elements, with areas placed at their centre."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from fairpkg.readers.collector import Collector
from fairpkg.readers.fields import positions
from fairpkg.readers.options import Position, Skip
from fairpkg.readers.osm_elements import Element, Scan
from fairpkg.readers.osm_tags import venue_from_tags, with_size
from fairpkg.venue import Venue

_NOWHERE = (0, 0)
_LEVELS = 3  # a relation of relations of ways of nodes


def collect_elements(scan: Scan, collector: Collector, convert: Callable[..., Venue] = venue_from_tags) -> None:
    """Further passes fetch only the outlines of venues, so memory does not grow with the rest of the map."""
    unplaced: list[tuple[Venue, tuple[str, ...]]] = []
    for element in scan(None):
        if not element.tags:
            continue
        try:
            venue = convert(element.id, element.tags, _NOWHERE)
        except Skip as skip:
            collector.report.skip(skip.reason, element.id)
            continue
        if element.position:
            _add(with_size(venue, element.outline), element.position, collector)
        else:
            unplaced.append((venue, element.parts))

    known: dict[str, Element] = {}
    wanted = {part for _, parts in unplaced for part in parts}
    for _ in range(_LEVELS):
        found = {element.id: element._replace(tags={}) for element in scan(wanted)} if wanted else {}
        known |= found
        wanted = {part for element in found.values() if not element.position for part in element.parts} - known.keys()

    for venue, parts in unplaced:
        outline = list(_corners(parts, known))
        _add(with_size(venue, outline), positions.centre(outline) or _NOWHERE, collector)


def _add(venue: Venue, position: Position, collector: Collector) -> None:
    try:
        latitude, longitude = collector.placed(position)
    except Skip as skip:
        collector.report.skip(skip.reason, venue.id)
    else:
        collector.add(replace(venue, latitude=latitude, longitude=longitude), venue.id)


def _corners(parts: tuple[str, ...], known: dict[str, Element]) -> Iterator[Position]:
    seen, pending = set(), list(parts)
    while pending:
        if (part := pending.pop()) in known and part not in seen:
            seen.add(part)
            if position := known[part].position:
                yield position
            else:
                pending.extend(known[part].parts)
