"""Measures of the pairs of nodes that share an edge."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, triu

from isalhg_ml.metrics.incidence import check_size

MAX_PAIRS = 5_000_000
MAX_TWO_STEP_WALKS = 20_000_000
# Up to here a dense product is quick, however many walks there are.
_DENSE_NODES = 2000


def share_of_pairs_in_two_edges(incidence: csr_array) -> NDArray[np.float64]:
    """One value, or none if no two nodes share an edge."""
    shared = _shared_edges(incidence).data
    return np.array([np.mean(shared == 2)] if len(shared) else [])


def clustering_coefficients(incidence: csr_array) -> NDArray[np.float64]:
    """For each node, the share of its pairs of neighbours that are neighbours; 0 without any."""
    upper = _shared_edges(incidence).sign()
    adjacent = upper + upper.T
    degrees = adjacent.sum(axis=1)
    num_nodes, walks = len(degrees), int(degrees @ degrees)
    if num_nodes > _DENSE_NODES:
        check_size(walks, MAX_TWO_STEP_WALKS, "walks of two steps", "clustering")
    elif walks > num_nodes**3 / 200:
        adjacent = adjacent.toarray()
    closed = ((adjacent @ adjacent) * adjacent).sum(axis=1)
    return np.asarray(closed / np.maximum(degrees * (degrees - 1), 1))


def _shared_edges(incidence: csr_array) -> csr_array:
    """Above the diagonal, how many edges hold both nodes."""
    sizes = np.diff(incidence.indptr).astype(np.int64)
    check_size(int(sizes @ (sizes - 1)) // 2, MAX_PAIRS, "pairs in its edges", "this score")
    return triu(incidence.T @ incidence, 1, "csr")
