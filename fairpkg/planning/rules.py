"""What needs, prices and opening hours say of each venue in each role, whoever likes it. See docs/rules.md."""

from collections.abc import Callable, Hashable, Mapping
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fairpkg import geo, hours, itinerary, needs
from fairpkg.catalog import Catalog
from fairpkg.distance import Rows
from fairpkg.hours.usual import usual_hours
from fairpkg.kinds import kind_of
from fairpkg.package import Doubt
from fairpkg.prices import CHEAP, DEAR, Price, price_of
from fairpkg.request import Request
from fairpkg.sights import shortfall
from fairpkg.solvers.kernels.flaws import Timetable

Mask = NDArray[np.bool_]

# The timetable's doubts, by their number.
DOUBTS: tuple[Doubt | None, ...] = (None, "closes-soon", "usually-closed", "closed")
_CLOSED = DOUBTS.index("closed")
_UNKNOWN, _NO, _YES = range(3)

_LUNCH_ENDS, _EVENING = 15, 18
# Minutes: from the start of a dinner to the end of a coffee after it, and to the last arrival that is told apart.
_AFTER_DINNER, _LATEST = 135, 48 * 60


class Facts:
    """What has been worked out about a catalog's venues. Longer catalogs may share it, and so may threads."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._known: dict[Hashable, Rows] = {}
        self._first_rows: dict[Hashable, int] = {}

    def of(self, question: Hashable, rows: Rows, answer: Callable[[int], int]) -> Rows:
        """A whole number of 0 or more for each row."""
        if (known := self._known.get(question)) is None:
            known = self._known[question] = np.full(self._size + 1, -1)
        found = known.take(rows, mode="clip")
        if len(new := np.flatnonzero(found < 0)):
            found[new] = [answer(row) for row in rows[new].tolist()]
            new = new[rows[new] < self._size]
            known[rows[new]] = found[new]
        return found

    def first_row(self, description: Hashable, row: int) -> int:
        """One row that stands for all with this description."""
        return self._first_rows.setdefault(description, row) if row < self._size else row


class Rules:
    """Two-dimensional arrays are `roles` by columns, which are places in `rows`. Without categories the role is None.

    `offered` marks the venues that are in question for each role. `suits` and `prices` have members' word, by row.
    """

    def __init__(
        self,
        catalog: Catalog,
        facts: Facts,
        chains: Rows,
        rows: Rows,
        allowed: Mask,
        suits: Mapping[str, Mapping[int, bool]],
        prices: Mapping[int, int],
        request: Request,
    ) -> None:
        self._catalog, self._facts, self._request, self._rows = catalog, facts, request, rows
        counts: dict[str | None, int] = dict((request.categories or {}).items()) or {None: request.k}
        self.roles, self.quotas = list(counts), np.array(list(counts.values()))
        slots = [role for role, count in counts.items() for _ in range(count)]
        self.turns = np.array([self.roles.index(role) for role in itinerary.turns_of(request.order, slots)], dtype=int)
        self.offered = np.array([catalog.in_category(role)[rows] & allowed if role else allowed for role in self.roles])

        self._needs = {need: self._need(need, chains, suits.get(need, {})) for need in request.needs}
        self.unconfirmed, self.unsuited = np.zeros(self.offered.shape, dtype=int), np.zeros_like(self.offered)
        for is_listed, met in self._needs.values():
            self.unconfirmed += is_listed & (met == _UNKNOWN)
            self.unsuited |= is_listed & (met == _NO)

        self.timetable, self.likely_doubts = self._timetable(request.start)
        self.closed = self.timetable.least_doubts[:, 0].take(self.timetable.lines) == _CLOSED
        self._prices, self.dear, self.not_cheap = prices, *np.zeros((2, len(rows)), dtype=bool)
        if request.cheap:
            levels = facts.of("price", rows, lambda row: price_of(catalog.venues[row]).level or 0)
            levels = np.array([prices.get(row, level) for row, level in zip(rows.tolist(), levels, strict=True)])
            self.dear, self.not_cheap = (
                (levels >= DEAR) & ~np.isin(rows, catalog.rows(request.include)),
                levels != CHEAP,
            )
        self.fits = self.offered & ~self.unsuited & ~self.closed & ~self.dear

    def price_at(self, column: int) -> Price | None:
        """None unless the request is for a cheap outing."""
        row = int(self._rows[column])
        return price_of(self._catalog.venues[row], self._prices.get(row)) if self._request.cheap else None

    @cached_property
    def shortfalls(self) -> NDArray[np.float64]:
        """How far each sight falls short of a city's best, in members served."""
        venues = self._catalog.venues
        return self._facts.of("sight", self._rows, lambda row: round(100 * shortfall(venues[row]))) / 100

    def needs_at(self, role: int, column: int) -> dict[str, bool]:
        """Each need that counts at a stop, and whether it is confirmed."""
        return {name: bool(met[column] == _YES) for name, (at, met) in self._needs.items() if at[role, column]}

    def in_doubt(self, need: str) -> Mask:
        """The venues that could be a stop, in a role for which nobody has confirmed the need."""
        is_listed, met = self._needs[need]
        return (is_listed & self.fits).any(axis=0) & (met == _UNKNOWN)

    @cached_property
    def has_hours(self) -> Mask:
        """The venues whose hours can be checked against a start."""
        if self._request.start is None:
            return np.zeros(len(self._rows), dtype=bool)
        venues = self._catalog.venues
        return self._facts.of("hours", self._rows, lambda row: hours.is_readable(venues[row].opening_hours)) > 0

    @cached_property
    def ill_timed(self) -> Mask:
        """Canteens for anything but lunch, and cafés that shut so early that they would have to come before dinner."""
        start, venues, found = self._request.start, self._catalog.venues, np.zeros_like(self.offered)
        if start is None or start.hour >= _LUNCH_ENDS:
            found |= self._facts.of("canteen", self._rows, lambda row: hours.is_canteen(venues[row])) > 0
        kinds = [kind_of(role or "") for role in self.roles]
        if start and start.hour >= _EVENING and "restaurant" in kinds and "cafe" in kinds and not len(self.turns):
            cafe = kinds.index("cafe")
            for column in np.flatnonzero(self.fits[cafe]):
                states = hours.expected_timeline(venues[self._rows[column]], start, _AFTER_DINNER, self.roles[cafe])
                found[cafe, column] |= states.endswith(hours.CLOSED)
        return found

    def measure(self, columns: Rows) -> None:
        """Puts the true walks between some venues into the timetable, which starts with estimates of all."""
        if self._request.start is None:
            return
        times, rows = self.timetable, self._rows[columns]
        pairs = np.ix_(times.measured[columns], times.measured[columns])
        if (times.walks[pairs] >= 0).all() or not self._catalog.metric.on_streets(rows).any():
            return
        new = columns[times.measured[columns] == 0]
        times.measured[new] = len(times.walks) + np.arange(len(new))
        walks = np.pad(times.walks, (0, len(new)), constant_values=-1)
        metres = itinerary.distance_table([self._catalog.venues[row] for row in rows], self._catalog)
        walks[np.ix_(times.measured[columns], times.measured[columns])] = np.vectorize(itinerary.leg_minutes)(metres)
        self.timetable = times._replace(walks=walks)

    def _need(self, name: str, chains: Rows, word: Mapping[int, bool]) -> tuple[Mask, Rows]:
        """Where a stop's line would speak of a need, and whether each venue meets it. Members' word outranks data."""
        venues, rows = self._catalog.venues, self._rows
        met = self._facts.of(name, rows, lambda row: (None, False, True).index(needs.meets(venues[row], name)))
        # A chain's branches share a menu, but not a door.
        for keys in (chains, np.arange(len(chains)))[not needs.NEED_RULES[name].is_diet :]:
            for answer, code in ((True, _YES), (False, _NO)):
                met[np.isin(keys[rows], [keys[row] for row, said in word.items() if said == answer])] = code

        def where(test: Callable[..., bool], role: str | None) -> Mask:
            return self._facts.of((test, name, role), rows, lambda row: test(venues[row], name, role)) > 0

        at = [where(needs.must_be_confirmed, r) | (where(needs.counts_at, r) & (met != _UNKNOWN)) for r in self.roles]
        return np.array(at), met

    def _timetable(self, start: datetime | None) -> tuple[Timetable, NDArray[np.int8]]:
        """The timetable, and each venue's least doubt at the times when the usual stays would bring a group there."""
        catalog, lines = self._catalog, np.zeros(self.offered.shape, dtype=np.int64)
        walking = (
            itinerary.LONGEST_WAIT,
            catalog.points.take(self._rows, axis=0),
            geo.EARTH_RADIUS * catalog.metric.detour / itinerary.WALK_METRES_PER_MINUTE,
            np.zeros(len(self._rows), dtype=np.int64),
            np.full((1, 1), -1),
        )
        if start is None or not self.offered.any():
            none = np.zeros((1, 1), dtype=np.int8)
            return Timetable(lines, none.astype(np.int16), none, none, np.zeros(1, int), *walking), lines.astype(
                np.int8
            )

        samples: list[tuple[int, int]] = []  # for each line: its role, and a row that has it
        for role, offered in enumerate(self.offered):
            firsts, places = np.unique(self._alike(self._rows[offered], self.roles[role]), return_inverse=True)
            lines[role, offered] = len(samples) + places
            samples += [(role, row) for row in firsts.tolist()]
        roles = np.array([role for role, _ in samples])
        stops = [(catalog.venues[row], self.roles[role]) for role, row in samples]
        kinds = [itinerary.stop_kind(*stop) for stop in stops]
        habits = {kind: itinerary.usual_stay(kind, start) for kind in set(kinds)}
        usual, nights = np.array([habits[kind] for kind in kinds]).T.copy()
        earliest, latest = (minutes[roles, None] for minutes in self._windows(roles, usual, nights))

        minutes = np.arange(latest.max() + usual.max() + 1, dtype=np.int16)
        known = [hours.timeline(venue, start, len(minutes)) for venue, _ in stops]
        expected = [
            hours.expected_timeline(venue, start, len(minutes), role) if hours.UNKNOWN in own else own
            for (venue, role), own in zip(stops, known, strict=True)
        ]
        is_closed, seems_closed = (
            np.frombuffer(b"".join(states), "S1").reshape(len(stops), -1) == hours.CLOSED
            for states in (known, expected)
        )
        left = _least_ahead(np.where(seems_closed, minutes, np.int16(2 * len(minutes)))) - minutes
        stay = usual[:, None].astype(np.int16)
        stays = np.where(seems_closed, stay, np.minimum(left, stay))
        doubts = (4 * stays < 3 * stay) + 2 * seems_closed.view(np.int8) + is_closed
        least = _least_ahead(np.where(minutes > latest, np.int8(_CLOSED), doubts))
        likely = np.take_along_axis(least, earliest, axis=1).take(lines)
        return Timetable(lines, stays, doubts, least, nights, *walking), likely

    def _alike(self, rows: Rows, role: str | None) -> Rows:
        """For each row, one with the same hours and the same stay."""

        def first(row: int) -> int:
            venue = self._catalog.venues[row]
            sun = round(venue.latitude, 1), round(venue.longitude, 1)
            description = venue.opening_hours, usual_hours(venue, role), itinerary.stop_kind(venue, role), sun, role
            return self._facts.first_row(description, row)

        return self._facts.of(("alike", role), rows, first)

    def _windows(self, roles: Rows, usual: Rows, nights: Rows) -> tuple[Rows, Rows]:
        """For each role: the first minute at which the usual stays reach it, and the last at which anything does."""
        stays = [usual[roles == role] for role in range(len(self.roles))]
        shortest, longest = np.array([(own.min(), own.max()) if len(own) else (0, 0) for own in stays]).T
        latitudes, longitudes = self._catalog.latitudes[self._rows], self._catalog.longitudes[self._rows]
        # No two venues are further apart than twice this radius, and a walk is seldom twice the straight line.
        across = 4 * geo.metres(latitudes[0], longitudes[0], latitudes, longitudes).max()
        walk = self._request.max_distance
        longest = longest + itinerary.leg_minutes(walk if walk and np.isfinite(walk) else across)
        earliest, latest = np.zeros_like(longest), longest @ self.quotas - longest
        for role in set(self.turns.tolist()):
            first, last = np.flatnonzero(self.turns == role)[[0, -1]]
            earliest[role] = shortest[self.turns[:first]].sum()
            latest[role] -= longest[self.turns[last + 1 :]].sum()
        latest += (latest > 0) * min(nights.max().clip(0), itinerary.LONGEST_WAIT)
        return earliest.clip(max=_LATEST), latest.clip(max=_LATEST)


def _least_ahead(table: NDArray[np.integer]) -> NDArray:
    return np.ascontiguousarray(np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1])
