"""Made-up towns and groups, and a brute-force reading of the definitions that shares no code with the solvers."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from fairpkg import Catalog, Request, Venue

RADIUS = 6_371_008.8
# The equator, far north, far south, both sides of the 180th meridian, and next to a pole.
ORIGINS = [(0.0, 0.0), (78.2, 15.6), (-54.8, -68.3), (-16.8, 179.995), (65.0, -180.0), (89.999, 40.0)]


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


def walk(origin, east, north):
    """The position that many metres from the origin."""
    phi, lam = map(math.radians, origin)
    arc, bearing = math.hypot(east, north) / RADIUS, math.atan2(east, north)
    to_phi = math.asin(math.sin(phi) * math.cos(arc) + math.cos(phi) * math.sin(arc) * math.cos(bearing))
    turn = math.atan2(
        math.sin(bearing) * math.sin(arc),
        math.cos(phi) * math.cos(arc) - math.sin(phi) * math.sin(arc) * math.cos(bearing),
    )
    return math.degrees(to_phi), (math.degrees(lam + turn) + 180) % 360 - 180


def town(spots, origin=(0.0, 0.0)):
    """From id -> (metres east, metres north, categories...)."""
    return Catalog(Venue(name, name, *walk(origin, x, y), tuple(kinds)) for name, (x, y, *kinds) in spots.items())


def fans(liked, members):
    """Scores from id -> the initials of its fans. A venue satisfies exactly its fans.

    Everyone gives 5 to their favourites and has no other score, so each favourite is tied for their first place.
    """
    columns = {venue: [5.0 if member in who else np.nan for member in members] for venue, who in liked.items()}
    return pd.DataFrame(columns, index=list(members))


def apart(one, other):
    phi_a, phi_b = math.radians(one.latitude), math.radians(other.latitude)
    across = math.sin(math.radians(other.longitude - one.longitude) / 2) ** 2
    haversine = math.sin((phi_b - phi_a) / 2) ** 2 + math.cos(phi_a) * math.cos(phi_b) * across
    return 2 * RADIUS * math.asin(math.sqrt(haversine))


@dataclass
class Case:
    scores: pd.DataFrame
    catalog: Catalog
    request: Request

    @cached_property
    def ratings(self):
        """Venue -> member -> score, without the unknown."""
        table = self.scores.to_dict()
        return {venue: {u: r for u, r in column.items() if not math.isnan(r)} for venue, column in table.items()}

    @cached_property
    def fans(self):
        """Venue -> the members that it satisfies."""
        return {venue: {u for u in given if self._satisfies(u, venue)} for venue, given in self.ratings.items()}

    @cached_property
    def candidates(self):
        among = self.scores.columns if self.request.among is None else self.request.among
        return sorted((set(self.scores.columns) & set(among)) - {*self.request.exclude, *self.request.include})

    @cached_property
    def packages(self):
        """Every valid package."""
        return [package for package in self.packages_anywhere if self.is_close(package)]

    @cached_property
    def packages_anywhere(self):
        pins = self.request.include
        packages = ((*pins, *rest) for rest in combinations(self.candidates, self.request.k - len(pins)))
        return [package for package in packages if self.has_slots(package)]

    def is_valid(self, package):
        return len(package) == self.request.k and set(package) in [set(valid) for valid in self.packages]

    def is_close(self, package):
        limit = self.request.max_distance or math.inf
        return all(apart(self.catalog[a], self.catalog[b]) <= limit for a, b in combinations(package, 2))

    def has_slots(self, venues):
        if not self.request.categories:
            return True
        slots = [name for name, count in self.request.categories.items() for _ in range(count)]
        kinds = [self.catalog[venue].categories for venue in venues]
        return any(all(map(tuple.__contains__, kinds, order)) for order in set(permutations(slots, len(venues))))

    def hits(self, member, package):
        return sum(member in self.fans[venue] for venue in package)

    def served(self, package):
        return {member for member in self.scores.index if self.hits(member, package) >= self.request.m}

    def most_served(self):
        return max(len(self.served(package)) for package in self.packages)

    def _satisfies(self, member, venue):
        delta, among = Fraction(str(self.request.delta)), self.request.among
        if self.request.fairness == "envy-freeness":
            rivals, places = list(self.ratings[venue].values()), math.ceil(delta * len(self.scores))
        else:
            rivals = [r[member] for v, r in self.ratings.items() if member in r and (among is None or v in among)]
            places = math.ceil(delta * len(rivals))
        return sum(rival > self.ratings[venue][member] for rival in rivals) < places


@st.composite
def cases(draw, categories=None, distance=None, m=None, narrowed=None):
    """Small cases with ties, unknown scores and venues in several categories. True or False fixes a constraint."""

    def wanted(fixed):
        return draw(st.booleans()) if fixed is None else fixed

    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, k, members = int(rng.integers(6, 13)), int(rng.integers(1, 5)), int(rng.integers(1, 11))
    kinds = [["a"], ["b"], ["c"], ["a", "b"], ["b", "c"], ["a", "c"], ["a", "b", "c"], []]
    spots = {f"v{i}": (*rng.uniform(-900, 900, 2), *kinds[i if i < 3 else rng.integers(8)]) for i in range(count)}
    ids = [str(venue) for venue in rng.permutation(list(spots))[rng.integers(2) :]]
    values = rng.integers(1, 6, (members, len(ids))) + rng.choice([0, 1 / 64]) * rng.integers(
        0, 64, (members, len(ids))
    )
    values[rng.random(values.shape) < rng.choice([0, 0.3])] = np.nan
    options = {"size": k}
    if wanted(categories):
        names = [str(name) for name in rng.choice(["a", "b", "c"], k)]
        options = {"categories": {name: names.count(name) for name in names}}
    if wanted(distance):
        options["max_distance"] = float(rng.uniform(300, 1600))
    if wanted(narrowed):
        some = [str(venue) for venue in rng.permutation(ids)]
        options |= {"include": some[: rng.integers(min(k, 2) + 1)], "exclude": some[2 : 2 + rng.integers(3)]}
        options["among"] = [*some[1:-1], "v0"] if rng.random() < 0.5 else None
    request = Request(
        fairness=draw(st.sampled_from(["proportionality", "envy-freeness"])),
        delta=float(rng.choice([0.05, 0.2, 0.3, 0.5])),
        m=m or int(rng.choice([1, 1, 2, 3])),
        **options,
    )
    scores = pd.DataFrame(values, index=[f"u{i}" for i in range(members)], columns=ids)
    return Case(scores, town(spots, draw(st.sampled_from(ORIGINS))), request)


def crowd(seed, venues, members, metres, origin=(48.0, 11.0)):
    """A town of the categories a, b and c, spread over a square, and a group with unrelated tastes."""
    rng = np.random.default_rng(seed)
    kinds = ["a", "b", "c", "ab", "bc"]
    catalog = town({f"v{i}": (*rng.uniform(-0.5, 0.5, 2) * metres, *kinds[i % 5]) for i in range(venues)}, origin)
    return pd.DataFrame(rng.uniform(1, 5, (members, venues)), columns=catalog.ids), catalog
