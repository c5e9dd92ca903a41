"""`as_hypergraph`: what counts as a hypergraph, and which converter takes it."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeAlias

from isalhg_ml.errors import IsalHGWarning, describe_counts
from isalhg_ml.graph.builder import Parsed, missing_attribute, with_own_labels, without_roles
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import foreign_library_of
from isalhg_ml.interop.arrays import (
    from_hyperedge_index,
    from_pyg_data,
    from_sparse_matrix,
    is_hyperedge_index,
)
from isalhg_ml.interop.networks import from_hypernetx, from_networkx, from_xgi


class _Network(Protocol):
    """An object of XGI, HyperNetX or NetworkX."""

    @property
    def edges(self) -> Any: ...


class _SparseMatrix(Protocol):
    def tocsc(self) -> Any: ...


class _GeometricData(Protocol):
    def is_node_attr(self, key: str) -> Any: ...


HypergraphLike: TypeAlias = (
    Hypergraph
    | Iterable[Iterable[Hashable]]
    | Mapping[Any, Iterable[Hashable]]
    | _Network
    | _SparseMatrix
    | _GeometricData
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
        value: Edges, an XGI or HyperNetX hypergraph, a NetworkX graph, a scipy sparse incidence
            matrix (a row a node), a `hyperedge_index` (nodes over edges) or a PyTorch Geometric
            `Data`. The members of a directed one get the roles "tail" and "head".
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
    hypergraph, ignored = convert(value, node_label, edge_label, ignore_direction)
    if ignored:
        warnings.warn(f"ignored {describe_counts(ignored)}", IsalHGWarning, stacklevel=2)
    return hypergraph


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
    library = foreign_library_of(value)
    if library == "xgi":
        builder = from_xgi(value, ignore_direction)
    elif library == "hypernetx":
        builder = from_hypernetx(value)
    elif library == "networkx":
        builder = from_networkx(value, ignore_direction)
    elif library == "scipy":
        builder = from_sparse_matrix(value)
    elif library == "torch_geometric":
        builder = from_pyg_data(value, node_label, edge_label, ignore_direction)
    elif getattr(value, "ndim", None) == 2 and is_hyperedge_index(value):
        builder = from_hyperedge_index(value, None)
    else:
        for kind, name in (("node", node_label), ("edge", edge_label)):
            if name is not None:
                raise missing_attribute(kind, name, [])
        return Parsed(Hypergraph(value.tolist() if hasattr(value, "tolist") else value), {})
    return builder.build(node_label, edge_label)
