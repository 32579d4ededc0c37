"""The one-off work of measuring an area on foot, beside SciPy's bounded Dijkstra, and at ten times the size.

The streets are real. The venues are made up: each stands a few metres from a random point of the streets.
"""

import argparse
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from workload import show, timed

from fairpkg import Catalog, FairpkgError, Streets, Venue, geo, read_streets
from fairpkg.streets import graph
from fairpkg.streets.edges import UNITS, WALKABLE

COPIES, REPEATS = 10, 3
SOURCES_A_CALL = 100  # SciPy's answer has a row of all nodes for each source


def venues_in(streets: Streets, count: int, radius: float, seed: int) -> np.ndarray:
    generator = np.random.default_rng(seed)
    spots = streets.positions[streets.edges["start"][streets.edges["flags"] & WALKABLE != 0]]
    spots = spots[geo.metres(*streets.areas[0][:2], *spots.T) < radius - 50]
    return generator.choice(spots, count) + generator.normal(0, 1e-4, (count, 2))


def catalog_of(venues: np.ndarray) -> Catalog:
    return Catalog(Venue(str(number), f"Venue {number}", *position) for number, position in enumerate(venues))


def ours(catalog: Catalog, streets: Streets, limit: float) -> Catalog:
    """All that comes before the first solve: joining the venues to the streets, and every search."""
    on_foot = catalog.with_streets(streets)
    on_foot.metric.reach(limit)
    return on_foot


def scipy_pairs(graph: csr_array, approaches: np.ndarray, limit: float) -> int:
    """How many ordered pairs of venues are within the limit."""
    pairs = 0
    for first in range(0, len(approaches), SOURCES_A_CALL):
        sources = np.arange(first, min(first + SOURCES_A_CALL, len(approaches)))
        walks = dijkstra(graph, indices=sources, limit=limit)[:, : len(approaches)]
        pairs += np.count_nonzero(walks + approaches + approaches[sources, None] <= limit)
    return pairs


def against_scipy(streets: Streets, venues: np.ndarray, limit: float) -> pd.DataFrame:
    """SciPy is handed its graph, with the venues already joined to it."""
    network = graph.join(streets.positions, streets.edges, streets.lengths, streets.areas, venues, step_free=False)
    sources, targets = np.r_[network.starts, network.ends], np.r_[network.ends, network.starts]
    matrix, catalog = csr_array((np.tile(network.lengths, 2) + 1e-9, (sources, targets))), catalog_of(venues)
    rows, times = np.arange(len(catalog)), []
    for _ in range(REPEATS):
        pairs, slow = timed(scipy_pairs, matrix, network.approaches, limit)
        on_foot, fast = timed(ours, catalog, replace(streets), limit)
        times.append({"SciPy ms": slow, "fairpkg ms": fast, "speed-up": slow / fast})
    joined = rows[on_foot.metric.on_streets(rows)]
    if abs((own_pairs := on_foot.near(joined, joined, limit).sum()) / pairs - 1) > 0.001:
        raise SystemExit(f"The pairs within the limit differ: {own_pairs:,} against SciPy's {pairs:,}.")
    return pd.DataFrame(times).median().to_frame(f"{matrix.shape[0]:,} nodes, {pairs:,} pairs").T


def side_by_side(streets: Streets, venues: np.ndarray, copies: int) -> tuple[Catalog, Streets]:
    width, parts = int(np.ptp(streets.points["longitude"])), []
    for copy in range(copies):
        points = streets.points.copy()
        points["longitude"] += copy * width
        parts.append(Streets(points, streets.edges, streets.names))
    moved = [np.add(venues, (0, copy * width / UNITS)) for copy in range(copies)]
    return catalog_of(np.concatenate(moved)), Streets.merge(*parts)


def growth(streets: Streets, venues: np.ndarray, limit: float) -> pd.DataFrame:
    rows = []
    for catalog, area in [side_by_side(streets, venues, copies) for copies in (1, COPIES)] * REPEATS:
        _, took = timed(ours, catalog, replace(area), limit)
        tracemalloc.start()  # The kernel allocates nothing, so this sees all.
        ours(catalog, replace(area), limit)
        rows.append({"venues": len(catalog), "ms": took, "MB": tracemalloc.get_traced_memory()[1] / 1e6})
        tracemalloc.stop()
    medians = pd.DataFrame(rows).groupby("venues").median()
    return medians.join((medians / medians.iloc[0]).add_suffix(" growth"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="any file that fairpkg.read_streets reads")
    parser.add_argument("--venues", type=int, default=3000)
    parser.add_argument("--radius", type=float, default=3000, help="of the area, around the middle of the streets")
    parser.add_argument("--limit", type=float, default=800, help="the longest walk, in metres")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    try:
        whole = read_streets(options.file)
    except FairpkgError as error:
        raise SystemExit(str(error)) from None
    streets = whole.clip(*np.median(whole.positions, axis=0), options.radius)
    venues = venues_in(streets, options.venues, options.radius, options.seed)
    ours(catalog_of(venues[:1]), streets, options.limit)  # compiles
    show(f"{options.venues:,} venues, {options.limit:g} m (medians)", against_scipy(streets, venues, options.limit))
    show(f"The area, and {COPIES} copies of it (medians)", growth(streets, venues, options.limit))


if __name__ == "__main__":
    main()
