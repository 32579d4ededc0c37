"""The venues of one file: checked, cut to the area, given ids, and without repeats."""

import hashlib
from dataclasses import replace

from fairpkg import geo
from fairpkg.errors import InvalidInput
from fairpkg.hours import is_readable
from fairpkg.readers import limits
from fairpkg.readers.fields import hours, positions, values
from fairpkg.readers.fields.values import are_average_stars, to_stars
from fairpkg.readers.formats.records import will_pass
from fairpkg.readers.formats.source import Source
from fairpkg.readers.options import (
    LOST_COORDINATE,
    NO_POSITION,
    OUT_OF_RANGE,
    OUTSIDE,
    REPEAT,
    Options,
    Position,
    Report,
    Skip,
)
from fairpkg.venue import Venue

DERIVED_ID_PREFIX = "auto-"

_SAME_SPOT = 50  # metres
_SWAP_SAMPLE = 1000
_STRAY_SUMS = 0.1  # of a file's prices


class Collector:
    def __init__(self, options: Options, report: Report, source: Source | None = None) -> None:
        self.options, self.report, self._source = options, report, source
        self._skipped_before = report.skipped.total()
        self._venues: dict[str, Venue] = {}
        self._written: list[Position] = []

    def placed(self, position: Position) -> Position:
        """A position from the file, the right way round. Raises `Skip` if it is unusable or outside the area."""
        if self.options.swap_coordinates:
            position = position[1], position[0]
        if position == (0, 0):
            raise Skip(NO_POSITION)
        if len(self._written) < _SWAP_SAMPLE:
            self._written.append(position)
        if not positions.in_range(position):
            raise Skip(OUT_OF_RANGE)
        if self.options.area and not self.options.area.holds(position):
            raise Skip(OUTSIDE)
        return position

    def add(self, venue: Venue, where: str) -> None:
        """Takes a `placed` venue as the file has it: its id may be empty, and its stars are on the file's scale."""
        if not venue.categories and self.options.category:
            venue = replace(venue, categories=values.names(self.options.category))
        self._keep(venue if venue.id else replace(venue, id=_derived_id(venue)), where)

    def check_order(self) -> None:
        """Stops at coordinates that seem swapped, unless the caller has said which way round they are."""
        if self.options.swap_coordinates is None and (sign := positions.sign_of_swap(self._written)):
            raise InvalidInput(
                f"Latitude and longitude seem swapped: {sign}. Pass --swap-coordinates to swap them, or"
                " --no-swap-coordinates if they are right (in Python, swap_coordinates=True or False)."
            )

    def check_strays(self) -> None:
        """Leaves out the venues that lost a coordinate, and points out those that lie far from all the rest."""
        venues = list(self._venues.values())
        for row in positions.with_lost_coordinate([(venue.latitude, venue.longitude) for venue in venues]):
            self.report.skip(LOST_COORDINATE, repr(self._venues.pop(venues[row].id).name))
        venues = list(self._venues.values())
        if far := positions.far_from_the_rest([(venue.latitude, venue.longitude) for venue in venues]):
            first = venues[far[0]]
            self.report.note(
                f"Venues far from all the rest: {len(far):,} (first: {first.name!r}, at {first.latitude:g},"
                f" {first.longitude:g}). They were kept. Check them for swapped coordinates or a lost sign."
            )

    def venues(self) -> list[Venue]:
        venues = self._without_sums(self._with_hours_counted())
        if bare := sum(not venue.categories for venue in venues):
            self.report.note(f"Venues without a category: {bare:,}. Pass --category to give them one, such as bar.")
        if venues and all(venue.latitude % 1 == venue.longitude % 1 == 0 for venue in venues):
            self.report.note("Every position is in whole degrees. Check that decimal commas are in quotes.")
        scale = self.options.scale or (1, 5)
        given = [venue.stars for venue in venues if venue.stars is not None]
        if not self.options.scale and not are_average_stars(given):
            self.report.note(
                f"Stars run from {min(given):g} to {max(given):g}, not 1 to 5, so they were left out."
                " Name their scale with --stars-scale, such as 0-10."
            )
            return [replace(venue, stars=None, star_count=None) for venue in venues]
        return [
            venue if venue.stars is None else replace(venue, stars=to_stars(venue.stars, scale)) for venue in venues
        ]

    def _will_pass_limit(self) -> bool:
        """Asked once, early, so that a file of too many venues is refused before they fill the memory."""
        if len(self._venues) != limits.FORECAST_FROM or self._source is None or self.options.area:
            return False
        left_out = self.report.skipped.total() - self._skipped_before
        return will_pass(limits.VENUES, len(self._venues), left_out, self._source)

    def _with_hours_counted(self) -> list[Venue]:
        venues = list(self._venues.values())
        verdicts = {text: is_readable(text) for text in {venue.opening_hours for venue in venues} if text}
        if unread := [venue for venue in venues if venue.opening_hours and not verdicts[venue.opening_hours]]:
            self.report.note(
                f"Venues whose opening hours could not be read: {len(unread):,} (first: {unread[0].name!r})."
                " Their hours count as unknown. Write them as in Mo-Fr 11:00-23:00."
            )
        return [replace(v, opening_hours=None) if v.opening_hours == hours.UNREADABLE else v for v in venues]

    def _without_sums(self, venues: list[Venue]) -> list[Venue]:
        """Among many sums of money, a 4 is one too, and no price level."""
        prices = [venue.price for venue in venues if venue.price]
        if not (sums := prices.count(values.A_SUM)):
            return venues
        self.report.note("Prices that are sums of money were left out. Write levels: 1 to 4, or $ to $$$$.")
        lowest = 1 if sums > _STRAY_SUMS * len(prices) else values.A_SUM
        return [replace(venue, price=None) if (venue.price or 0) >= lowest else venue for venue in venues]

    def _keep(self, venue: Venue, where: str) -> None:
        earlier = self._venues.get(venue.id)
        if earlier is None:
            if len(self._venues) >= limits.VENUES or self._will_pass_limit():
                raise InvalidInput(f"It has over the limit of {limits.VENUES:,} venues. Cut it with --area.")
            self._venues[venue.id] = venue
        elif _is_same_place(earlier, venue):
            self._venues[venue.id] = _merged(earlier, venue)
            self.report.skip(REPEAT, where)
        else:
            self.report.note(
                "Different venues share an id. The first keeps it and its ratings; the others got new ids."
            )
            self._keep(replace(venue, id=_derived_id(venue)), where)


def _derived_id(venue: Venue) -> str:
    """From the name and the position to a metre, so that it outlasts sorting, other columns and other formats."""
    identity = f"{venue.name.casefold()}|{venue.latitude:.5f}|{venue.longitude:.5f}"
    return DERIVED_ID_PREFIX + hashlib.sha256(identity.encode()).hexdigest()[:12]


def _is_same_place(a: Venue, b: Venue) -> bool:
    near = geo.metres(a.latitude, a.longitude, b.latitude, b.longitude) <= _SAME_SPOT
    return bool(near) and a.name.casefold() == b.name.casefold()


def _merged(first: Venue, second: Venue) -> Venue:
    rated = first if first.stars is not None else second
    return replace(
        first,
        categories=tuple(dict.fromkeys(first.categories + second.categories))[: limits.LIST_ITEMS],
        cuisines=tuple(dict.fromkeys(first.cuisines + second.cuisines))[: limits.LIST_ITEMS],
        opening_hours=first.opening_hours or second.opening_hours,
        needs=values.needs({**second.needs, **first.needs}, ()),
        stars=rated.stars,
        star_count=rated.star_count,
        address=first.address or second.address,
        website=first.website or second.website,
        phone=first.phone or second.phone,
        booking_link=first.booking_link or second.booking_link,
        brand=first.brand or second.brand,
        price=first.price or second.price,
        wiki=first.wiki or second.wiki,
        square_metres=first.square_metres or second.square_metres,
        names=values.other_names({**second.names, **first.names}, first.name),
    )
