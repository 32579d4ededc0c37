"""Made-up towns and answers for the planner's tests."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from fairpkg import Catalog, Planner, Request, Venue, read_venues

CUISINES = ("sushi", "pizza", "tacos", "curry", "ramen", "burger", "tapas", "falafel")
METRES_A_DEGREE = 111_195


def venue(name, east=0, kind="restaurant", cuisine=None, **more):
    """On the equator, that many metres east."""
    return Venue(name, name, 0.0, east / METRES_A_DEGREE, (kind,), (cuisine,) if cuisine else (), **more)


def street(*extra):
    """Five restaurants of each cuisine ("sushi0" to "sushi4"), ten bars and ten cafes, all within 500 m."""
    restaurants = [venue(f"{c}{n}", 100 * n + i, cuisine=c) for i, c in enumerate(CUISINES) for n in range(5)]
    others = [venue(f"{kind}{n}", 50 * n, kind) for kind in ("bar", "cafe") for n in range(10)]
    return Catalog([*restaurants, *others, *extra])


def history(*rows):
    """From (raters, {venue: stars}): that many different people gave those ratings."""
    return pd.DataFrame(
        [
            (f"rater {kind}.{n}", venue_id, stars)
            for kind, (raters, given) in enumerate(rows)
            for n in range(raters)
            for venue_id, stars in given.items()
        ],
        columns=["user", "venue", "rating"],
    )


@cache
def helsinki():
    """Shared between tests, so never to be given ratings."""
    return Planner(read_venues(Path(__file__).parents[3] / "data" / "helsinki.csv"))


def random_case(seed):
    """A planner, answers and a request. Some members say nothing, some say the same of everything."""
    rng = np.random.default_rng(seed)
    kinds = ("restaurant", "bar", "cafe")
    catalog = Catalog(
        venue(f"v{n}", rng.uniform(0, 1500), kinds[n % 3], str(rng.choice(CUISINES)) if n % 4 else None)
        for n in range(24)
    )
    ids = list(catalog.ids)

    def ratings(count, among=ids):
        return {str(v): int(rng.integers(1, 6)) for v in rng.choice(among, count, replace=False)}

    answers = {f"m{n}": ratings(rng.integers(0, 9), ids[:12]) for n in range(rng.integers(1, 8))}
    if seed % 3 == 0:
        answers["flat"] = dict.fromkeys(ids[:4], int(rng.integers(1, 6)))
    request = Request(
        categories=dict.fromkeys(kinds, 1) if seed % 2 else None,
        size=None if seed % 2 else 2,
        max_distance=500,
        fairness="envy-freeness" if seed % 5 == 4 else "proportionality",
        delta=float(rng.choice([0.05, 0.2])),
        m=2 if seed % 7 == 6 else 1,
    )
    past = history(*[(1, ratings(9)) for _ in range(20)]) if seed % 4 == 0 else None
    return Planner(catalog, past), answers, request


def is_valid(catalog, request, venue_ids):
    """For towns on the equator whose venues have one category each."""
    venues = [catalog[venue_id] for venue_id in venue_ids]
    places = [v.longitude * METRES_A_DEGREE for v in venues]
    kinds = sorted(name for name, count in (request.categories or {}).items() for _ in range(count))
    return (
        len(set(venue_ids)) == len(venue_ids) == request.k
        and max(places) - min(places) <= (request.max_distance or np.inf) + 0.01
        and (not kinds or kinds == sorted(v.categories[0] for v in venues))
        and set(request.include) <= set(venue_ids)
        and not set(request.exclude) & set(venue_ids)
    )
