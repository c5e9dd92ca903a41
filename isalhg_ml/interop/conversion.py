"""`as_hypergraph`: what counts as a hypergraph, and which converter takes it."""

from __future__ import annotations

import importlib
import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from typing import Any, Protocol, TypeAlias

from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts, short_repr
from isalhg_ml.graph.builder import Parsed, missing_attribute, with_own_labels, without_roles
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import foreign_library_of, is_sparse_tensor, table_library_of
from isalhg_ml.interop import doubts
from isalhg_ml.interop.arrays import from_hyperedge_index, from_sparse_matrix, is_hyperedge_index
from isalhg_ml.interop.geometric import INDEX_KEYS, from_pyg_data
from isalhg_ml.interop.molecules import from_molecule
from isalhg_ml.interop.networks import (
    from_hypergraphx,
    from_hypernetx,
    from_igraph,
    from_networkx,
    from_xgi,
)

_CONTAINERS = (tuple, frozenset)


class _Network(Protocol):
    """An object of XGI, HyperNetX, HypergraphX or NetworkX."""

    @property
    def edges(self) -> Any: ...


class _SparseMatrix(Protocol):
    def tocsc(self) -> Any: ...


class _GeometricData(Protocol):
    def is_node_attr(self, key: str) -> Any: ...


class _IGraph(Protocol):
    def get_edgelist(self) -> Any: ...


class _Molecule(Protocol):
    def GetNumBonds(self) -> int: ...


HypergraphLike: TypeAlias = (
    Hypergraph
    | Iterable[Iterable[Hashable]]
    | Mapping[Any, Iterable[Hashable]]
    | _Network
    | _SparseMatrix
    | _GeometricData
    | _IGraph
    | _Molecule
)
"""A `Hypergraph`, edges in a collection or by name, or another library's hypergraph."""


def as_hypergraph(
    value: HypergraphLike,
    *,
    node_label: str | None = None,
    edge_label: str | None = None,
    ignore_direction: bool = False,
) -> Hypergraph:
    """Convert anything that counts as a hypergraph to a `Hypergraph`.

    Weights and empty edges are left out with an `IsalHGWarning`. A `Hypergraph` comes back as it
    is. Its only attribute is "label", its own labels, so asking it for another also gets a warning.

    Args:
        value: Edges; a hypergraph of XGI, HyperNetX or HypergraphX; a graph of NetworkX or igraph;
            a sparse incidence matrix of scipy or torch (a row a node); a `hyperedge_index` (nodes
            over edges); a PyTorch Geometric `Data`; an RDKit `Mol`; a row of a dataset; or a table
            that holds one hypergraph. A directed one's members get the roles "tail" and "head".
        node_label: The attribute to take as the nodes' labels.
        edge_label: The attribute to take as the edges' labels.
        ignore_direction: Leave out all roles, which joins each directed edge's head and tail.

    Returns:
        The hypergraph, with the ids that its nodes had in `node_ids`.

    Raises:
        InputError: `value` is no hypergraph, can be read in two ways, or lacks the attribute.
        LimitError: It is past a size limit.

    Example:
        >>> import numpy as np
        >>> as_hypergraph(np.array([[0, 1, 2, 2, 3], [0, 0, 0, 1, 1]])).edges
        ((0, 1, 2), (2, 3))
    """
    if (
        isinstance(value, Hypergraph)
        and node_label is None
        and edge_label is None
        and not ignore_direction
    ):
        return value
    parsed = convert(value, node_label, edge_label, ignore_direction)
    if parsed.ignored:
        warnings.warn(f"ignored {describe_counts(parsed.ignored)}", IsalHGWarning, stacklevel=2)
    for caution in parsed.cautions:
        warnings.warn(caution, IsalHGWarning, stacklevel=2)
    return parsed.hypergraph


def convert(
    value: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> Parsed:
    """`as_hypergraph`, with counts of what was left out in place of the warning."""
    parsed = _convert(value, node_label, edge_label, ignore_direction)
    return without_roles(parsed) if ignore_direction else parsed


def _convert(
    value: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> Parsed:
    if isinstance(value, Hypergraph):
        return with_own_labels(value, node_label, edge_label)
    if type(value) is list and node_label is None and edge_label is None:
        return _from_edges(value)
    library = foreign_library_of(value)
    if library == "xgi":
        builder = from_xgi(value, ignore_direction)
    elif library == "hypernetx":
        builder = from_hypernetx(value)
    elif library == "networkx":
        builder = from_networkx(value, ignore_direction)
    elif library == "igraph":
        builder = from_igraph(value, ignore_direction)
    elif library == "hypergraphx":
        builder = from_hypergraphx(value, edge_label)
    elif library == "scipy" or is_sparse_tensor(value):
        builder = from_sparse_matrix(value)
    elif library == "torch_geometric":
        builder = from_pyg_data(value, node_label, edge_label, ignore_direction)
    elif library == "rdkit":
        return from_molecule(value, node_label, edge_label)
    elif table_library_of(value) or is_row(value):
        # The one call to a later layer: tables and rows must read exactly as their files do.
        objects = importlib.import_module("isalhg_ml.formats.objects")
        parsed: Parsed = objects.read_one(value, node_label, edge_label, ignore_direction)
        return parsed
    elif getattr(value, "ndim", None) == 2 and is_hyperedge_index(value):
        builder = from_hyperedge_index(value, None)
        builder.cautions += doubts.doubts_of_index(*value.tolist())
    else:
        for kind, name in (("node", node_label), ("edge", edge_label)):
            if name is not None:
                raise missing_attribute(kind, name, [])
        return _from_edges(value)
    return builder.build(node_label, edge_label)


def is_row(value: object) -> bool:
    """Whether a mapping is a row of a dataset, and not edges by name."""
    # NetworkX's view of a graph's edges is both.
    if not isinstance(value, Mapping) or isinstance(value, Set):
        return False
    if any(isinstance(value.get(key), str) for key in ("text", "smiles", "SMILES")):
        return True
    keys = ("edges", "hyperedges", "links", "incidences", "edge-dict", *INDEX_KEYS)
    return any(
        _is_collection(value[key])
        and (
            key in INDEX_KEYS
            or "num_nodes" in value
            or isinstance(value[key], Mapping)
            or any(map(_is_collection, value[key]))
        )
        for key in keys
        if key in value
    )


def _is_collection(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Collection) and not is_scalar


def _from_edges(value: Any) -> Parsed:
    rows = value.tolist() if hasattr(value, "tolist") else value
    if type(rows) is tuple and len(rows) == 2:
        rows = tuple(row.tolist() if hasattr(row, "tolist") else row for row in rows)
    if type(rows) is dict:
        doubts.refuse_columns(rows)
    if is_listed := type(rows) in (list, tuple):
        doubts.refuse_edge_index(rows)
    h = Hypergraph(rows)
    if not isinstance(h.node_ids, range):
        _refuse_mixed_edges(value, h)
    cautions = doubts.doubts_of_ids(h.node_ids) or (
        doubts.doubts_of_rows(rows) if is_listed else []
    )
    return Parsed(h, {}, cautions)


def _refuse_mixed_edges(value: Any, h: Hypergraph) -> None:
    nested = {node for node, name in enumerate(h.node_ids) if isinstance(name, _CONTAINERS)}
    if not 0 < len(nested) < h.num_nodes or type(value).__qualname__ == "EdgeView":
        return
    # A plain collection may have such ids, unless it is shaped as `enumerate(edges)` is.
    is_plain = type(value) in (list, tuple, set, frozenset) or isinstance(value, Mapping)
    mixed = [edge for edge in h.edges if 0 < len(nested.intersection(edge)) < len(edge)]
    others = [name for node, name in enumerate(h.node_ids) if node not in nested]
    are_ids = len(others) == len(nested) or all(isinstance(name, int | float) for name in others)
    are_named = are_ids and len(mixed) == h.num_edges == len(nested) and h.max_arity == 2
    if mixed and (are_named or not is_plain):
        example = short_repr(tuple(h.node_ids[node] for node in mixed[0]))
        raise InputError(
            f"cannot tell the edges of this {type(value).__name__}: {example} mixes a collection "
            "with a single value, as an edge with its id or weight does. Pass only the members of "
            "each edge, or Hypergraph(edges) if both are node ids"
        )
