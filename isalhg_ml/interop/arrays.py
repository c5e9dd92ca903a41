"""Sparse matrices, dense arrays and PyTorch Geometric's `Data`, which number their nodes."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Collection
from typing import Any

from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.graph.builder import HypergraphBuilder, missing_attribute
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.limits import MAX_INCIDENCES
from isalhg_ml.graph.raw_edges import require_attribute


def from_sparse_matrix(matrix: Any) -> HypergraphBuilder:
    require_attribute(matrix, "tocsc", "a sparse incidence matrix")
    if matrix.ndim != 2:
        raise InputError("an incidence matrix has two dimensions: a row a node, a column an edge")
    if matrix.shape[1] > MAX_INCIDENCES:
        raise LimitError(f"the matrix is past the limit of {MAX_INCIDENCES:,} edges")
    columns = matrix.tocsc(copy=True)
    columns.sum_duplicates()
    columns.eliminate_zeros()
    starts, rows = columns.indptr.tolist(), columns.indices.tolist()
    edges = {edge: rows[starts[edge] : starts[edge + 1]] for edge in range(matrix.shape[1])}
    weights = int((columns.data != 1).sum())
    return HypergraphBuilder(edges, ignored=Counter(weights=weights), span=range(matrix.shape[0]))


def is_hyperedge_index(array: Any) -> bool:
    """An array may also hold an edge a row, or be a matrix; rows that repeat values tell which."""
    if not hasattr(array, "tolist"):
        raise InputError(
            f"cannot tell what the {type(array).__name__} holds; pass its edges as lists, "
            "or save it as CSV and read that"
        )
    rows = array.tolist()
    if array.dtype == object or not rows or not rows[0]:
        return False
    repeats = any(len(set(row)) < len(row) for row in rows)
    binary = all(value in (0, 1) for row in rows for value in row)
    if len(rows) != 2 and not (repeats and binary):
        return False
    if len(rows) == 2 and repeats and not binary and isinstance(rows[0][0], int):
        return True
    if len(rows) == 2 and isinstance(rows[0][0], str):
        return False
    raise InputError(
        f"this {len(rows)} x {len(rows[0])} array can be read in more than one way; pass "
        "Hypergraph(array) for an edge a row, scipy.sparse.csr_array(array) for an incidence "
        "matrix, or Hypergraph.from_hyperedge_index(array) for nodes over edges"
    )


def from_hyperedge_index(index: Any, num_nodes: int | None) -> HypergraphBuilder:
    h = Hypergraph.from_hyperedge_index(index, num_nodes=num_nodes)
    names = sorted(set(index.tolist()[1]))
    return HypergraphBuilder(dict(zip(names, h.edges, strict=True)), span=range(h.num_nodes))


def from_pyg_data(
    data: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> HypergraphBuilder:
    require_attribute(data, "is_node_attr", "a PyTorch Geometric Data")
    if hasattr(data, "num_graphs"):
        raise InputError("this is a batch of several; pass each of its to_data_list()")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns when it has to guess from the indices.
        num_nodes = data.num_nodes
    if "hyperedge_index" in data:
        # Without features or a count, its guess takes edge indices for nodes too.
        known = any(key in data for key in ("num_nodes", "x", "pos"))
        builder = from_hyperedge_index(data.hyperedge_index, num_nodes if known else None)
    elif "edge_index" not in data:
        raise InputError("the Data has neither hyperedge_index nor edge_index")
    elif any(kind.__name__ == "HyperGraphData" for kind in type(data).__mro__):
        builder = from_hyperedge_index(data.edge_index, num_nodes)
    else:
        builder = _from_edge_index(data.edge_index, num_nodes, ignore_direction)

    if node_label is not None:
        builder.nodes = _attribute(data, "node", node_label, builder.span or ())
    if edge_label is not None:
        builder.edge_attributes = _attribute(data, "edge", edge_label, builder.edges)
    for name in ("hyperedge_weight", "edge_weight"):
        if name in data and name != edge_label:
            builder.ignored["weights"] += len(data[name])
    if "y" in data:
        target = data.y.tolist() if hasattr(data.y, "tolist") else data.y
        builder.target = target[0] if isinstance(target, list) and len(target) == 1 else target
    return builder


def _from_edge_index(index: Any, num_nodes: int, ignore_direction: bool) -> HypergraphBuilder:
    """A graph is undirected if it lists every edge in both directions, as in `is_undirected`."""
    arcs = list(zip(*index.tolist(), strict=True))
    present = set(arcs)
    one_way = sum((v, u) not in present for u, v in arcs)
    if one_way and not ignore_direction:
        builder = HypergraphBuilder({}, span=range(num_nodes))
        builder.set_sides({place: ([u], [v]) for place, (u, v) in enumerate(arcs)})
        return builder
    edges = {i: {u, v} for i, (u, v) in enumerate(arcs) if u <= v or (v, u) not in present}
    return HypergraphBuilder(edges, ignored=Counter(directions=one_way), span=range(num_nodes))


def _attribute(
    data: Any, kind: str, name: str, places: Collection[int]
) -> dict[int, dict[str, Any]]:
    if name not in data:
        raise missing_attribute(kind, name, data.keys())
    values = data[name].tolist() if hasattr(data[name], "tolist") else data[name]
    if not isinstance(values, list | tuple) or len(values) <= max(places, default=-1):
        raise InputError(f"{name!r} does not have a value for each {kind}")
    # A column vector holds one value a row.
    values = [row[0] if isinstance(row, list) and len(row) == 1 else row for row in values]
    return {place: {name: values[place]} for place in places}
