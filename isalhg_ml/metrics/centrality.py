"""Centralities of edges in the line graph, where edges that share a node are adjacent."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from isalhg_ml.errors import LimitError
from isalhg_ml.metrics.incidence import check_size

MAX_CENTRALITY_EDGES = 3000
_MAX_MEETINGS = 200_000_000
# Searches run together until their tables have this many cells, which bounds the memory.
_BLOCK_CELLS = 1 << 22
# The costs of a sparse product, in multiplications of a dense one.
_SPARSE_SETUP, _SPARSE_MULTIPLICATION = 1_000_000, 100

Values = NDArray[np.float64]
Cells = NDArray[np.int64]


def edge_centralities(incidence: csr_array) -> Values:
    """Three rows, closeness, betweenness and harmonic, scaled as HyperNetX does by default.

    Closeness is within the edge's component. Betweenness is divided by the pairs of other edges in
    the whole hypergraph. Harmonic centrality is a plain sum.
    """
    count = incidence.shape[0]
    check_size(count, MAX_CENTRALITY_EDGES, "edges", "centrality")
    degrees = np.bincount(incidence.indices)
    check_size(int(degrees @ degrees), _MAX_MEETINGS, "meetings of edges at nodes", "centrality")
    line_graph = _LineGraph(incidence)
    closeness, betweenness, harmonic = result = np.zeros((3, count))
    block = _BLOCK_CELLS // max(count, 1)
    for start in range(0, count, block):
        sources = np.arange(start, min(start + block, count))
        distances, dependencies = line_graph.search(sources)
        reached = distances > 0
        total = distances.sum(axis=1, where=reached)
        closeness[sources] = reached.sum(axis=1) / np.maximum(total, 1)
        harmonic[sources] = (reached / np.maximum(distances, 1)).sum(axis=1)
        betweenness += dependencies.sum(axis=0) / max((count - 1) * (count - 2), 1)
    return result


class _LineGraph:
    """Brandes' algorithm from many sources at once, with one matrix product for each distance.

    A cell is a place in a flattened table with a row for each source and a column for each edge.
    """

    def __init__(self, incidence: csr_array) -> None:
        # The loops on the diagonal lead to cells that are already reached, so they do no harm.
        self._adjacent = (incidence @ incidence.T).sign().tocsr()
        self._degrees = np.diff(self._adjacent.indptr)
        self._count: int = incidence.shape[0]

    def search(self, sources: Cells) -> tuple[NDArray[np.int32], Values]:
        """The distances, -1 where there is no path, and each source's dependency on each edge."""
        shape = len(sources), self._count
        distances = np.full(shape, -1, np.int32).ravel()
        paths, dependencies = np.zeros((2, len(distances)))
        cells, counts = np.arange(len(sources)) * self._count + sources, np.ones(len(sources))
        levels: list[Cells] = []
        while len(cells):
            if counts.max() > 1e300:
                raise LimitError("a hypergraph has too many shortest paths to count")
            distances[cells], paths[cells] = len(levels), counts
            levels.append(cells)
            cells, counts = self._spread(cells, counts, distances, -1)
        for distance in range(len(levels) - 1, 1, -1):
            cells = levels[distance]
            shares = (1 + dependencies[cells]) / paths[cells]
            cells, sums = self._spread(cells, shares, distances, distance - 1)
            dependencies[cells] = paths[cells] * sums
        return distances.reshape(shape), dependencies.reshape(shape)

    def _spread(
        self, cells: Cells, values: Values, distances: NDArray[np.int32], wanted: int
    ) -> tuple[Cells, Values]:
        """The adjacent cells at the `wanted` distance, row by row, and the sum that each gets."""
        width, height = self._count, len(distances) // self._count
        rows = cells // width
        columns = cells - rows * width
        sparse_cost = _SPARSE_SETUP + _SPARSE_MULTIPLICATION * int(self._degrees[columns].sum())
        if height * width * width < sparse_cost:
            table = np.zeros(len(distances))
            table[cells] = values
            sums = (table.reshape(height, width) @ self._dense).ravel()
            found = np.flatnonzero((distances == wanted) & (sums > 0))
            return found, sums[found]
        starts = np.searchsorted(rows, np.arange(height + 1))
        product = csr_array((values, columns, starts), (height, width)) @ self._adjacent
        found = np.repeat(np.arange(height) * width, np.diff(product.indptr)) + product.indices
        kept = np.flatnonzero(distances[found] == wanted)
        return found[kept], product.data[kept]

    @cached_property
    def _dense(self) -> Values:
        return np.asarray(self._adjacent.toarray())
