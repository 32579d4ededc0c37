"""The network boiled down to doors and junctions, and the search for shortest walks in it.

A venue's *door* is where it joins the streets: the nearest point on a way that suits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fairpkg import geo
from fairpkg.distance import BATCH, Floats, Rows
from fairpkg.jit import kernel
from fairpkg.streets.edges import BRIDGE, STEP_FREE, TUNNEL, WALKABLE, Circle

FURTHEST = 200  # metres: a venue further from every way is not on the streets

# A venue takes such a way only if it is nearer than any other by this many metres.
_OTHER_LEVEL = 20  # a bridge or a tunnel, which probably passes over or under it
_BEHIND_STEPS = 30  # one that a wheelchair cannot get to
_LOOSE = 150  # one in a small piece that is joined to nothing, which is more often a gap in the map than an island
# A piece is not small if it has this many metres of ways, or this share of the largest piece's.
_TOWN, _TOWN_SHARE = 5000, 0.2

_SPACING = 20  # metres between the points by which a way is found
_MOST_SAMPLES = 5_000_000
_TRIES = 8  # nearest of those points

Int32s = NDArray[np.int32]

PER_METRE = 10  # lengths are whole decimetres, so that a walk is exactly as long in both directions
LONGEST = 2**30  # decimetres
_ROUNDS = 4  # of dropping dead ends; further ones drop next to nothing
_STRIDE = 40 * PER_METRE  # how far the search's front moves on in a round


class Network(NamedTuple):
    """The ways that may be walked, cut at the doors. The doors are the first points, in order."""

    positions: Floats
    starts: Rows
    ends: Rows
    lengths: Floats
    doors: NDArray[np.int32]  # each venue's door, or -1
    approaches: Floats  # the metres from each door to its venue


def join(
    positions: Floats,
    edges: NDArray[np.void],
    lengths: Floats,
    areas: tuple[Circle, ...],
    venues: Floats,
    step_free: bool,
) -> Network:
    """Join venues, given as rows of latitude and longitude, to the streets."""
    walkable = edges["flags"] & WALKABLE != 0
    edges, lengths = edges[walkable], lengths[walkable]
    handicaps = np.where(_is_loose(edges, lengths, len(positions)), _LOOSE, 0)
    if step_free:
        kept = edges["flags"] & STEP_FREE != 0
        edges, lengths = edges[kept], lengths[kept]
        handicaps = np.maximum(handicaps[kept], _BEHIND_STEPS * _is_loose(edges, lengths, len(positions)))
    handicaps = np.where(edges["flags"] & (BRIDGE | TUNNEL), np.maximum(handicaps, _OTHER_LEVEL), handicaps)

    points = geo.unit_vectors(*positions.T) * geo.EARTH_RADIUS
    starts, ends = edges["start"].astype(np.intp), edges["end"].astype(np.intp)
    inside = [geo.metres(*area[:2], *venues.T) <= area.radius for area in areas]
    rows = np.flatnonzero(np.any(inside, axis=0)) if areas else np.arange(len(venues))
    places = geo.unit_vectors(*venues[rows].T) * geo.EARTH_RADIUS
    edge, share, approach = _nearest(places, points[starts], points[ends], lengths, handicaps)
    found = np.flatnonzero(approach <= FURTHEST)
    found = found[_in_batches(places[found])]
    edge, share, count = edge[found], share[found], len(found)

    doors = np.full(len(venues), -1, dtype=np.int32)
    doors[rows[found]] = np.arange(count)
    spots = points[starts[edge]] + share[:, None] * (points[ends[edge]] - points[starts[edge]])
    cut = _cut(starts + count, ends + count, lengths, edge, share)
    return Network(np.concatenate((geo.positions(spots), positions)), *cut, doors, approach[found])


def _is_loose(edges: NDArray[np.void], lengths: Floats, points: int) -> NDArray[np.bool_]:
    if not len(edges):
        return np.empty(0, dtype=bool)
    graph = coo_array((np.ones(len(edges)), (edges["start"], edges["end"])), (points, points))
    pieces = connected_components(graph, directed=False)[1][edges["start"]]
    sizes = np.bincount(pieces, lengths)
    return sizes[pieces] < min(_TOWN, _TOWN_SHARE * sizes.max())


def _nearest(
    places: Floats, starts: Floats, ends: Floats, lengths: Floats, handicaps: NDArray[np.int64]
) -> tuple[Rows, Floats, Floats]:
    """For each place: its edge, the share of the way along that, and the metres to there (infinite if it has none)."""
    edge, share = np.zeros(len(places), dtype=np.intp), np.zeros(len(places))
    approach, cost = np.full((2, len(places)), np.inf)
    spacing = max(_SPACING, lengths.sum() / _MOST_SAMPLES)
    for handicap in np.unique(handicaps):
        group = np.flatnonzero(handicaps == handicap)
        counts = (lengths[group] // spacing).astype(np.intp) + 1
        owners = np.repeat(group, counts)
        turns = np.arange(len(owners)) - np.repeat(counts.cumsum() - counts, counts)
        shares = (turns + 0.5) / np.repeat(counts, counts)
        samples = starts[owners] + shares[:, None] * (ends[owners] - starts[owners])
        tree = KDTree(samples, leafsize=32, balanced_tree=False, compact_nodes=False)
        asking = np.flatnonzero(cost > handicap)
        nearest = tree.query(places[asking], _TRIES, distance_upper_bound=FURTHEST + spacing)[1]
        asking, nearest = asking[nearest[:, 0] < len(owners)], nearest[nearest[:, 0] < len(owners)]
        tried = owners.take(nearest, mode="clip")
        offsets, spans = places[asking, None] - starts[tried], ends[tried] - starts[tried]
        along = ((offsets * spans).sum(axis=2) / np.maximum((spans**2).sum(axis=2), 1e-9)).clip(0, 1)
        metres = np.linalg.norm(offsets - along[..., None] * spans, axis=2)
        best = np.arange(len(asking)), metres.argmin(axis=1)
        better = (metres[best] + handicap < cost[asking]) & (metres[best] <= FURTHEST)
        chosen = asking[better]
        edge[chosen], share[chosen], approach[chosen] = tried[best][better], along[best][better], metres[best][better]
        cost[chosen] = approach[chosen] + handicap
    return edge, share, approach


def _in_batches(places: Floats) -> Rows:
    """An order in which each `BATCH` of places lies close together: halve along the longest side, again and again."""
    if len(places) <= BATCH:
        return np.arange(len(places))
    order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
    halves = np.split(order, [(len(places) + BATCH - 1) // BATCH // 2 * BATCH])
    return np.concatenate([half[_in_batches(places[half])] for half in halves])


def _cut(starts: Rows, ends: Rows, lengths: Floats, edge: Rows, share: Floats) -> tuple[Rows, Rows, Floats]:
    """The same edges in the same order, with door d put in at `share[d]` of the way along `edge[d]`."""
    doors = np.lexsort((share, edge))
    owners = np.insert(np.arange(len(starts)), edge[doors], edge[doors])
    begins = np.insert(np.zeros(len(starts)), edge[doors] + 1, share[doors])
    stops = np.insert(np.ones(len(starts)), edge[doors], share[doors])
    cut_starts, cut_ends = np.insert(starts, edge[doors] + 1, doors), np.insert(ends, edge[doors], doors)
    return cut_starts, cut_ends, lengths[owners] * (stops - begins)


class Graph(NamedTuple):
    """Node v has the edges starts[v]:starts[v + 1]. The doors are the first nodes."""

    starts: Int32s
    targets: Int32s
    lengths: Int32s


class Scratch(NamedTuple):
    """One search's working space. It is all zero between searches, so each touches only what it reaches."""

    left: Int32s  # [node, source]: the most that is left of a source's allowance on getting there
    waiting: Int32s  # [node]: the highest `left` that has yet to be passed on, or 0
    seen: NDArray[np.bool_]
    reached: Int32s
    front: Int32s  # [2, index]: the nodes that wait in this round, and in the next


def contracted(network: Network) -> Graph:
    """Drop the dead ends that have no door, and make one edge of each stretch between two junctions or doors."""
    starts, ends, lengths, doors = network.starts, network.ends, network.lengths, len(network.approaches)
    for _ in range(_ROUNDS):
        degrees = np.bincount(np.concatenate((starts, ends)), minlength=doors)
        degrees[:doors] = 3
        kept = (degrees[starts] > 1) & (degrees[ends] > 1) & (starts != ends)
        starts, ends, lengths = starts[kept], ends[kept], lengths[kept]
        degrees = np.bincount(np.concatenate((starts, ends)), minlength=doors)
        degrees[:doors] = 3
        is_first = (starts != np.roll(ends, 1)) | (degrees[starts] != 2)
        is_first[:1] = True
        firsts = np.flatnonzero(is_first)
        starts, ends, lengths = starts[firsts], ends[np.roll(is_first, -1)], np.add.reduceat(lengths, firsts)
    is_used = np.zeros(len(network.positions), dtype=bool)
    is_used[:doors] = is_used[starts] = is_used[ends] = True
    numbers = is_used.cumsum() - 1
    sources, targets = numbers[np.concatenate((starts, ends))], numbers[np.concatenate((ends, starts))]
    order = np.argsort(sources)
    offsets = np.bincount(sources + 1, minlength=is_used.sum() + 1).cumsum()
    return Graph(offsets.astype(np.int32), targets[order].astype(np.int32), decimetres(np.tile(lengths, 2)[order]))


def decimetres(metres: NDArray[np.float64]) -> Int32s:
    return np.minimum(np.rint(metres * PER_METRE), LONGEST).astype(np.int32)


def new_scratch(graph: Graph) -> Scratch:
    nodes = len(graph.starts) - 1
    left, front = np.zeros((nodes, BATCH), np.int32), np.zeros((2, nodes + 1), np.int32)
    return Scratch(left, np.zeros(nodes, np.int32), np.zeros(nodes, bool), np.zeros(nodes, np.int32), front)


def search(graph: Graph, scratch: Scratch, sources: Int32s, allowances: Int32s, doors: int) -> tuple[Int32s, Int32s]:
    """The doors that any of up to `BATCH` sources can get to, and [door, source] what is left of each allowance.

    Nothing is left where a source cannot get there.
    """
    count = _spread(graph, scratch, sources, allowances)
    reached = scratch.reached[:count]
    found = reached[reached < doors]
    left = scratch.left[found]
    scratch.left[reached], scratch.seen[reached] = 0, False
    return found, left


def warm_up() -> None:
    """Compile the search, or load it from disk."""
    graph = Graph(np.zeros(2, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int32))
    search(graph, new_scratch(graph), np.zeros(1, np.int32), np.ones(1, np.int32), 1)


@kernel
def _spread(graph: Graph, scratch: Scratch, sources: Int32s, allowances: Int32s) -> int:
    """Shortest paths from all sources at once, one in each lane of the processor's vectors. Returns the nodes reached.

    Sources that lie close together send their fronts over the same nodes at about the same time, so one visit serves
    them all. A node is visited again whenever a lane improves, which keeps the result exact in any order.
    """
    starts, targets, lengths = graph
    left, waiting, seen, reached, front = scratch
    size = count = top = side = 0
    for lane in range(len(sources)):
        node = sources[lane]
        if allowances[lane] > 0:
            left[node, lane] = waiting[node] = allowances[lane]
            seen[node], reached[count], front[0, size] = True, node, node
            size, count, top = size + 1, count + 1, max(top, allowances[lane])
    while size:
        bar, top, later = top - _STRIDE, 0, 0
        for index in range(size):
            node = front[side, index]
            if waiting[node] < bar:
                front[1 - side, later] = node
                later, top = later + 1, max(top, waiting[node])
                continue
            waiting[node] = 0
            for edge in range(starts[node], starts[node + 1]):
                target, length, gain = targets[edge], lengths[edge], np.int32(0)
                for lane in range(BATCH):
                    old, new = left[target, lane], np.int32(left[node, lane] - length)
                    gain = max(gain, new if new > old else np.int32(0))
                    left[target, lane] = max(old, new)
                if gain:
                    if not waiting[target]:
                        front[1 - side, later] = target
                        later += 1
                    if not seen[target]:
                        seen[target], reached[count] = True, target
                        count += 1
                    waiting[target], top = max(waiting[target], gain), max(top, int(gain))
        size, side = later, 1 - side
    return count
