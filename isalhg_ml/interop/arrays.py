"""Sparse matrices and dense arrays, which number their nodes."""

from __future__ import annotations

import operator
from collections import Counter
from typing import Any

from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.graph.builder import HypergraphBuilder
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.limits import MAX_INCIDENCES, check_counts
from isalhg_ml.graph.raw_edges import is_sparse_tensor, require_attribute
from isalhg_ml.interop.doubts import AS_INDEX, refuse_edge_index

_TWO_DIMENSIONS = "an incidence matrix has two dimensions: a row a node, a column an edge"
# A smaller incidence matrix may be symmetric, or have an empty diagonal, by chance.
_LARGE = 10


def from_sparse_matrix(matrix: Any) -> HypergraphBuilder:
    if is_sparse_tensor(matrix):
        matrix = _to_scipy(matrix)
    require_attribute(matrix, "tocsc", "a sparse incidence matrix")
    if matrix.ndim != 2:
        raise InputError(_TWO_DIMENSIONS)
    if matrix.shape[1] > MAX_INCIDENCES:
        raise LimitError(f"the matrix is past the limit of {MAX_INCIDENCES:,} edges")
    check_counts(nodes=matrix.shape[0])
    columns = matrix.tocsc(copy=True)
    columns.sum_duplicates()
    columns.eliminate_zeros()
    builder = from_columns(columns)
    is_large_square = columns.shape[0] == columns.shape[1] >= _LARGE and columns.nnz
    if is_adjacency(columns) or (
        is_large_square and not (columns.diagonal().any() and (columns != columns.T).nnz)
    ):
        builder.cautions.append(
            "the matrix is read as an incidence matrix, a row a node, but it is square, and "
            "symmetric or with an empty diagonal; for a graph's adjacency matrix, pass "
            "networkx.from_scipy_sparse_array(matrix)"
        )
    return builder


def from_columns(columns: Any) -> HypergraphBuilder:
    """An incidence matrix in CSC form, with no duplicate or zero entries."""
    import numpy as np

    used = np.flatnonzero(np.diff(columns.indptr))
    spans = zip(columns.indptr[used].tolist(), columns.indptr[used + 1].tolist(), strict=True)
    rows = columns.indices.tolist()
    edges = {edge: rows[a:b] for edge, (a, b) in zip(used.tolist(), spans, strict=True)}
    ignored = {
        "weights": int((columns.data != 1).sum()),
        "empty edges": columns.shape[1] - len(used),
    }
    return HypergraphBuilder(edges, ignored=Counter(ignored), span=range(columns.shape[0]))


def is_adjacency(matrix: Any) -> bool:
    """Whether a sparse matrix has entries, is symmetric and has an empty diagonal."""
    if matrix.shape[0] != matrix.shape[1] or not matrix.nnz:
        return False
    return not matrix.diagonal().any() and not (matrix != matrix.T).nnz


def _to_scipy(tensor: Any) -> Any:
    from scipy.sparse import coo_array

    if tensor.ndim != 2 or tensor.dense_dim():
        raise InputError(_TWO_DIMENSIONS)
    entries = tensor.detach().cpu().to_sparse().coalesce()
    places = tuple(entries.indices().numpy())
    return coo_array((entries.values().double().numpy(), places), shape=tuple(tensor.shape))


def is_hyperedge_index(array: Any) -> bool:
    """An array may also hold an edge a row, or be a matrix; rows that repeat values tell which."""
    if not hasattr(array, "tolist"):
        raise InputError(f"cannot tell what the {type(array).__name__} holds; pass its edges")
    rows = array.tolist()
    if array.dtype == object or not rows or not rows[0]:
        return False
    refuse_edge_index(rows)
    repeats = any(len(set(row)) < len(row) for row in rows)
    binary = all(value in (0, 1) for row in rows for value in row)
    # With weights, a matrix shows in its zeros, since no edge has the node 0 twice.
    is_matrix = (repeats and binary) or sum(row.count(0) > 1 for row in rows) * 2 > len(rows)
    if len(rows) != 2 and not is_matrix:
        return False
    if len(rows) == 2 and repeats and not binary and isinstance(rows[0][0], int):
        return True
    if len(rows) == 2 and isinstance(rows[0][0], str):
        return False
    raise InputError(
        f"this {len(rows)} x {len(rows[0])} array can be read in more than one way; pass "
        "Hypergraph(array) for an edge a row, scipy.sparse.csr_array(array) for an incidence "
        f"matrix, or {AS_INDEX}"
    )


def index_pairs(index: Any, what: str) -> list[tuple[int, int]]:
    """The columns of an array of two rows of indices."""
    try:
        rows = [row.tolist() if hasattr(row, "tolist") else row for row in index] or [[], []]
        first, second = (map(operator.index, row) for row in rows)
        pairs = list(zip(first, second, strict=True))
    except (TypeError, ValueError, RuntimeError):
        raise InputError(f"{what} is two rows of integers, equally long") from None
    if min(map(min, pairs), default=0) < 0:
        raise InputError(f"{what} has no negative indices")
    return pairs


def from_hyperedge_index(index: Any, num_nodes: int | None) -> HypergraphBuilder:
    pairs = index_pairs(index, "a hyperedge_index")
    nodes, names = [node for node, _ in pairs], [name for _, name in pairs]
    h = Hypergraph.from_hyperedge_index([nodes, names], num_nodes=num_nodes)
    edges = dict(zip(sorted(set(names)), h.edges, strict=True))
    return HypergraphBuilder(edges, span=range(h.num_nodes))
