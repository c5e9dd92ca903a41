"""The spectrum of the normalised Laplacian."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from isalhg_ml.metrics.incidence import check_size

MAX_SPECTRUM_NODES = 5000
_MAX_PRODUCTS = 1_000_000_000
BINS = 200


def laplacian_eigenvalues(incidence: csr_array) -> NDArray[np.float64]:
    """Of I - Dv^-1/2 H De^-1 H^T Dv^-1/2, ascending. Each component, even a lone node, has a 0."""
    nodes, sizes = incidence.indices, np.diff(incidence.indptr).astype(np.int64)
    check_size(incidence.shape[1], MAX_SPECTRUM_NODES, "nodes", "the spectrum")
    check_size(int(sizes @ sizes), _MAX_PRODUCTS, "ordered pairs in its edges", "the spectrum")
    degrees = np.bincount(nodes, minlength=incidence.shape[1])
    weights = 1 / np.sqrt(degrees[nodes] * np.repeat(sizes, sizes))
    scaled = csr_array((weights, nodes, incidence.indptr), incidence.shape)
    return np.asarray(np.linalg.eigvalsh(np.diag(degrees > 0) - (scaled.T @ scaled).toarray()))


def histogram(incidence: csr_array) -> NDArray[np.float64]:
    """The shares of the eigenvalues in equal bins on [0, 2]."""
    # Common eigenvalues such as 1 and 1/2 lie on the edge of a bin. Without the nudge,
    # rounding errors would split them, differently for each numbering of the nodes.
    bins = ((laplacian_eigenvalues(incidence) + 1e-9) * (BINS / 2)).astype(np.int64)
    return np.bincount(bins, minlength=BINS) / len(bins)
