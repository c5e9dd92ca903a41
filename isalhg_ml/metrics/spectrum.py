"""The spectrum of the normalised Laplacian, and the distance between two sets of spectra."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from isalhg_ml.errors import LimitError
from isalhg_ml.graph.components import distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph

MAX_SPECTRUM_NODES = 5000
_BINS = 200


def laplacian_eigenvalues(h: Hypergraph) -> NDArray[np.float64]:
    """Of I - Dv^-1/2 H De^-1 H^T Dv^-1/2, ascending. Each component, even a lone node, has a 0."""
    if h.num_nodes > MAX_SPECTRUM_NODES:
        raise LimitError(
            f"a hypergraph has {h.num_nodes:,} nodes; spectra are computed for at most "
            f"{MAX_SPECTRUM_NODES:,}"
        )
    edges = [members for members, _ in distinct_edges(h)]
    sizes = np.array([len(members) for members in edges], np.int64)
    nodes = np.fromiter(itertools.chain.from_iterable(edges), np.int64)
    degrees = np.bincount(nodes, minlength=h.num_nodes)
    weights = 1 / np.sqrt(degrees[nodes] * np.repeat(sizes, sizes))
    scaled = csr_array((weights, nodes, np.append(0, np.cumsum(sizes))), (len(edges), h.num_nodes))
    return np.asarray(np.linalg.eigvalsh(np.diag(degrees > 0) - (scaled.T @ scaled).toarray()))


def histograms(hs: Sequence[Hypergraph]) -> NDArray[np.float64]:
    """A row for each hypergraph: the shares of its eigenvalues in equal bins on [0, 2]."""
    rows = np.zeros((len(hs), _BINS))
    for row, h in zip(rows, hs, strict=True):
        # Common eigenvalues such as 1 and 1/2 lie on the edge of a bin. Without the nudge,
        # rounding errors would split them, differently for each numbering of the nodes.
        bins = ((laplacian_eigenvalues(h) + 1e-9) * (_BINS / 2)).astype(np.int64)
        row += np.bincount(bins, minlength=_BINS) / h.num_nodes
    return rows


def mmd(a: NDArray[np.float64], b: NDArray[np.float64]) -> float:
    """The squared maximum mean discrepancy, over all pairs, with the kernel exp(-TV^2 / 2)."""

    def kernel(x: NDArray[np.float64], y: NDArray[np.float64]) -> float:
        return float(np.exp(-((cdist(x, y, "cityblock") / 2) ** 2) / 2).mean())

    # This kernel is not positive definite, so near-equal sets can come out just under zero.
    return max(0.0, kernel(a, a) + kernel(b, b) - 2 * kernel(a, b))
