"""Distances on foot: along the streets between venues that have a door, and by the usual detour for the others."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from fairpkg.distance import BATCH, DETOUR, Floats, Metric, Reach, Rows, squared_chord
from fairpkg.streets import graph
from fairpkg.streets.graph import LONGEST, PER_METRE, Int32s, Network

KEPT_BYTES = 16_000_000  # of walks' lengths, from which any shorter limit is answered without a search
_KEPT_LIMITS = 16

# For one batch of doors: the batches that it reaches, and [batch, its door, own door] the walk in decimetres.
Walks = tuple[NDArray[np.integer], NDArray[np.unsignedinteger]]


class StreetMetric(Metric):
    """Threads may share one: what it remembers is only ever replaced whole."""

    def __init__(self, latitudes: Floats, longitudes: Floats, network: Network) -> None:
        super().__init__(latitudes, longitudes, DETOUR)
        self._network, self._doors = network, network.doors
        self._approaches = graph.decimetres(network.approaches)
        self._graph = graph.contracted(network)
        self._reaches: dict[float, Reach] = {}
        self._kept: tuple[int, list[Walks]] = -1, []

    @property
    def nbytes(self) -> int:
        """About how much memory it holds. That grows as limits are asked for."""
        walks = (table for _, table in self._kept[1])
        bits = (array for reach in self._reaches.values() for array in (reach.blocks, reach.bits))
        return sum(array.nbytes for array in (self.points, *self._network, *self._graph, *walks, *bits))

    def shrink(self) -> None:
        """Drops the walks' lengths, which are most of its memory. The limits that were asked for stay answered."""
        self._kept = -1, []

    def on_streets(self, rows: Rows) -> NDArray[np.bool_]:
        return self._doors[rows] >= 0

    def metres(self, rows: Rows) -> Floats:
        lines, joined = self.lines(rows), np.flatnonzero(self.on_streets(rows))
        metres = DETOUR * lines
        if len(joined):
            doors, places = np.unique(self._doors[rows[joined]], return_inverse=True)
            pairs = np.ix_(joined, joined)
            metres[pairs] = np.maximum(self._between(doors, lines[pairs].max())[np.ix_(places, places)], lines[pairs])
        return metres

    def reach(self, limit: float | None) -> Reach:
        if limit is None or limit == math.inf or not len(self._approaches):
            return super().reach(limit)
        if (reach := self._reaches.get(limit)) is None:
            most = int(min(limit * PER_METRE + 1e-6, LONGEST - 1))
            bits = _bits(self._walks(most), most)
            reach = Reach(self.points, squared_chord(limit), squared_chord(limit / DETOUR), self._doors, *bits)
            self._reaches = dict([*self._reaches.items(), (limit, reach)][-_KEPT_LIMITS:])
        return reach

    def route(self, start: int, end: int) -> Floats:
        ends, (first, last) = super().route(start, end), self._doors[[start, end]]
        if min(first, last) < 0 or first == last or self._pieces[first] != self._pieces[last]:
            return ends
        bound = self.metres(np.array([start, end]))[0, 1] * 1.05 + 10  # allows for the rounding of lengths
        _, previous = dijkstra(self._all_edges, indices=last, return_predecessors=True, limit=bound)
        path = [first]
        while path[-1] != last:
            path.append(previous[path[-1]])
        return np.concatenate((ends[:1], self._network.positions[path], ends[1:]))

    @cached_property
    def _all_edges(self) -> csr_array:
        network, size = self._network, len(self._network.positions)
        sources, targets = np.r_[network.starts, network.ends], np.r_[network.ends, network.starts]
        return csr_array((np.tile(network.lengths, 2) + 1e-9, (sources, targets)), (size, size))

    @cached_property
    def _pieces(self) -> Int32s:
        """A number for each door, which those joined by streets share."""
        starts, targets, _ = self._graph
        links = csr_array((np.ones(len(targets)), targets, starts), (len(starts) - 1,) * 2)
        return connected_components(links, directed=False)[1][: len(self._approaches)]

    def _between(self, doors: Int32s, widest: float) -> Floats:
        """The metres between each two of some sorted doors. The search widens until it has all that are joined."""
        metres, scratch = np.full((len(doors), len(doors)), np.inf), graph.new_scratch(self._graph)
        for first in range(0, len(doors), BATCH):
            own, most = doors[first : first + BATCH], int((2 * widest + 500) * PER_METRE)
            columns, joined = metres[:, first : first + BATCH], self._pieces[doors, None] == self._pieces[own]
            while True:
                most = min(most, LONGEST - 1)
                found, walks = self._search(scratch, own, most)
                wanted = np.isin(found, doors)
                walks = walks[wanted, : len(own)]
                columns[doors.searchsorted(found[wanted])] = np.where(walks <= most, walks / PER_METRE, np.inf)
                if most == LONGEST - 1 or np.isfinite(columns[joined]).all():
                    break
                most *= 4
        return metres

    def _search(self, scratch: graph.Scratch, own: Int32s, most: int) -> tuple[Int32s, Int32s]:
        """Some doors, and [door, own door] the walk from venue to venue. Any walk over `most` is given as one more."""
        found, left = graph.search(self._graph, scratch, own, most + 1 - self._approaches[own], len(self._approaches))
        walks = np.minimum(self._approaches[found, None] - left, 0) + (most + 1)
        walks[:, : len(own)][found[:, None] == own] = 0
        return found, walks

    def _walks(self, most: int) -> Iterator[Walks]:
        """Each batch's walks of up to `most` decimetres. They are kept for shorter limits if they are few enough."""
        longest, kept = self._kept
        if most <= longest:
            yield from kept
            return
        doors, scratch = np.arange(len(self._approaches), dtype=np.int32), graph.new_scratch(self._graph)
        kept, size = [], 0
        for first in range(0, len(doors), BATCH):
            own = doors[first : first + BATCH]
            found, lengths = self._search(scratch, own, most)
            batches = np.union1d(found // BATCH, [first // BATCH])
            table = np.full((len(batches), BATCH, BATCH), most + 1, dtype=np.min_scalar_type(most + 1))
            table[batches.searchsorted(found // BATCH), found % BATCH] = lengths
            table[batches.searchsorted(first // BATCH), own - first, own - first] = 0
            yield batches, table
            size += table.nbytes
            if size <= KEPT_BYTES:
                kept.append((batches, table))
            else:
                kept.clear()
        if size <= KEPT_BYTES:
            self._kept = most, kept


def _bits(walks: Iterator[Walks], most: int) -> tuple[Int32s, Int32s, NDArray[np.uint32]]:
    """The windows, blocks and bits of a `Reach`. Only blocks with both answers in them take up room."""
    bits = [np.array([[0] * BATCH, [2**BATCH - 1] * BATCH], dtype=np.uint32)]
    windows, blocks, block_count, bit_count = [], [], 0, 2
    for batches, table in walks:
        words = np.packbits((table <= most).ravel(), bitorder="little").view("<u4").reshape(-1, BATCH)
        is_full = (words == bits[0][1]).all(axis=1)
        is_mixed = words.any(axis=1) & ~is_full
        window = np.zeros(batches[-1] + 1 - batches[0], dtype=np.int32)
        window[batches - batches[0]] = np.where(is_mixed, bit_count + is_mixed.cumsum() - 1, is_full)
        windows.append((batches[0], batches[-1] + 1, block_count - batches[0]))
        blocks.append(window)
        bits.append(words[is_mixed])
        block_count, bit_count = block_count + len(window), bit_count + len(bits[-1])
    return np.array(windows, dtype=np.int32), np.concatenate(blocks), np.concatenate(bits)
