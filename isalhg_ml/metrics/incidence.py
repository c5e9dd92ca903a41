"""The incidence matrix that measures start from, and the check on its size."""

from __future__ import annotations

import itertools

import numpy as np
from scipy.sparse import csr_array

from isalhg_ml.errors import LimitError
from isalhg_ml.graph.components import distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph


def incidence_matrix(h: Hypergraph) -> csr_array:
    """A row for each distinct edge and a column for each node."""
    edges = [members for members, *_ in distinct_edges(h)]
    starts = np.cumsum([0, *map(len, edges)])
    nodes = np.fromiter(itertools.chain.from_iterable(edges), np.int64)
    return csr_array((np.ones(len(nodes)), nodes, starts), (len(edges), h.num_nodes))


def check_size(count: int, most: int, noun: str, purpose: str) -> None:
    if count > most:
        raise LimitError(f"a hypergraph has {count:,} {noun}; {purpose} takes at most {most:,}")
