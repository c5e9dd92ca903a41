"""Hypergraphs as other libraries' objects. `Hypergraph`'s methods document them."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Protocol

from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import Roles

# In other libraries' objects and in HIF, labels are this attribute. A note under METADATA_KEY says
# that we wrote them, so they come back unasked while a stranger's "label" attribute does not.
LABEL_ATTRIBUTE = "label"
METADATA_KEY = "isalhg-ml"


class Exportable(Protocol):
    """What this module reads of a `Hypergraph`, which imports it and so cannot be imported here."""

    @property
    def num_nodes(self) -> int: ...
    @property
    def num_edges(self) -> int: ...
    @property
    def max_arity(self) -> int: ...
    @property
    def edges(self) -> Sequence[Sequence[int]]: ...
    @property
    def node_ids(self) -> Sequence[Hashable]: ...
    @property
    def node_labels(self) -> Sequence[Label] | None: ...
    @property
    def edge_labels(self) -> Sequence[Label] | None: ...
    @property
    def roles(self) -> Sequence[Sequence[Roles]] | None: ...
    @property
    def target(self) -> Any: ...


def to_xgi(h: Exportable) -> Any:
    import xgi

    result = xgi.Hypergraph()
    result.add_nodes_from(node_attributes(h).items())
    # XGI numbers the edges. Given the id 0, it would give that id to the next new edge as well.
    for members, attributes in edges_with_attributes(h):
        result.add_edge(members, **attributes)
    for key, value in metadata(h).items():
        result[key] = value
    return result


def to_hypernetx(h: Exportable) -> Any:
    import hypernetx

    edges = list(edges_with_attributes(h))
    if isolated := count_isolated(h):
        message = f"left out {isolated} isolated node(s), which HyperNetX cannot hold"
        warnings.warn(message, IsalHGWarning, stacklevel=3)
    if not edges:
        return hypernetx.Hypergraph()
    result = hypernetx.Hypergraph({name: members for name, (members, _) in enumerate(edges)})
    for node, attributes in node_attributes(h).items():
        if attributes and node in result.nodes:
            result.nodes.property_store.set_property(node, LABEL_ATTRIBUTE, *attributes.values())
    for name, (_, attributes) in enumerate(edges):
        if attributes:
            result.edges.property_store.set_property(name, LABEL_ATTRIBUTE, *attributes.values())
    return result


def to_networkx(h: Exportable, bipartite: bool) -> Any:
    import networkx

    if bipartite:
        graph = networkx.Graph()
        for node, attributes in node_attributes(h).items():
            graph.add_node(("node", node), bipartite=0, **attributes)
        for name, (members, attributes) in enumerate(edges_with_attributes(h)):
            graph.add_node(("edge", name), bipartite=1, **attributes)
            graph.add_edges_from((("node", node), ("edge", name)) for node in members)
        graph.graph.update(metadata(h, bipartite=True))
        return graph
    if h.max_arity > 2:
        raise InputError(
            f"an edge has {h.max_arity} nodes, and a graph's have two; "
            "pass bipartite=True for the incidence graph"
        )
    repeats = len(set(h.edges)) < h.num_edges
    graph = networkx.MultiGraph() if repeats else networkx.Graph()
    graph.add_nodes_from(node_attributes(h).items())
    for members, attributes in edges_with_attributes(h):
        graph.add_edge(members[0], members[-1], **attributes)
    graph.graph.update(metadata(h))
    return graph


def to_scipy(h: Exportable) -> Any:
    import numpy as np
    from scipy.sparse import csr_array

    nodes, edges = to_hyperedge_index(h)
    return csr_array((np.ones_like(nodes), (nodes, edges)), (h.num_nodes, h.num_edges))


def to_hyperedge_index(h: Exportable) -> Any:
    import numpy as np

    nodes = [node for edge in h.edges for node in edge]
    edges = [place for place, edge in enumerate(h.edges) for _ in edge]
    return np.array([nodes, edges], dtype=np.int64)


def count_isolated(h: Exportable) -> int:
    return h.num_nodes - len({node for edge in h.edges for node in edge})


def count_roles(h: Exportable) -> int:
    return sum(len(own) for edge in h.roles or () for own in edge)


def members_with_roles(h: Exportable) -> Iterator[list[tuple[Hashable, Roles]]]:
    """For each edge, its members' ids with their roles."""
    ids, roles = h.node_ids, h.roles
    for place, edge in enumerate(h.edges):
        yield [(ids[node], roles[place][k] if roles else ()) for k, node in enumerate(edge)]


def node_attributes(h: Exportable) -> dict[Hashable, dict[str, Label]]:
    return dict(zip(h.node_ids, _attributes(h.node_labels, h.num_nodes), strict=True))


def edges_with_attributes(h: Exportable) -> Iterable[tuple[list[Hashable], dict[str, Label]]]:
    ids = h.node_ids
    members = ([ids[node] for node in edge] for edge in h.edges)
    return zip(members, _attributes(h.edge_labels, h.num_edges), strict=True)


def metadata(h: Exportable, *, bipartite: bool = False) -> dict[str, dict[str, Any]]:
    flags = {
        "node-labels": any(label is not None for label in h.node_labels or ()),
        "edge-labels": any(label is not None for label in h.edge_labels or ()),
        "bipartite": bipartite,
    }
    note: dict[str, Any] = {name: True for name, is_set in flags.items() if is_set}
    if h.target is not None:
        note["target"] = h.target
    return {METADATA_KEY: note} if note else {}


def _attributes(labels: Sequence[Label] | None, count: int) -> list[dict[str, Label]]:
    return [{} if label is None else {LABEL_ATTRIBUTE: label} for label in labels or [None] * count]
