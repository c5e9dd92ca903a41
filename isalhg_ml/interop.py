"""Other libraries' objects as hypergraphs. None of the libraries is imported to recognise them."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Collection
from typing import Any

from isalhg_ml import _core
from isalhg_ml.draft import (
    Draft,
    Parsed,
    describe_counts,
    missing_attribute,
    refuse_direction,
)
from isalhg_ml.errors import InputError, IsalHGWarning, LimitError
from isalhg_ml.exports import METADATA_KEY
from isalhg_ml.hypergraph import Hypergraph, library_of


def as_hypergraph(
    value: Any,
    *,
    node_label: str | None = None,
    edge_label: str | None = None,
    ignore_direction: bool = False,
) -> Hypergraph:
    """A `Hypergraph` from anything that `encode` takes.

    That is edges, an XGI or HyperNetX hypergraph, a NetworkX graph, a scipy sparse incidence matrix
    (a row a node), a `hyperedge_index` (nodes over edges) or a PyTorch Geometric `Data`.
    `node_label` and `edge_label` name the attributes to take as labels. Weights and empty edges are
    left out with a warning.

    >>> import numpy as np
    >>> as_hypergraph(np.array([[0, 1, 2, 2, 3], [0, 0, 0, 1, 1]])).edges
    ((0, 1, 2), (2, 3))
    """
    if isinstance(value, Hypergraph):
        return value
    hypergraph, ignored = convert(value, node_label, edge_label, ignore_direction)
    if ignored:
        warnings.warn(f"ignored {describe_counts(ignored)}", IsalHGWarning, stacklevel=2)
    return hypergraph


def convert(
    value: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> Parsed:
    """`as_hypergraph`, with counts of what was left out in place of the warning."""
    if isinstance(value, Hypergraph):
        return Parsed(value, {})
    library = library_of(value)
    if library == "xgi":
        draft = _from_xgi(value, ignore_direction)
    elif library == "hypernetx":
        draft = _from_hypernetx(value)
    elif library == "networkx":
        draft = _from_networkx(value, ignore_direction)
    elif library == "scipy":
        draft = _from_matrix(value)
    elif library == "torch_geometric":
        draft = _from_data(value, node_label, edge_label, ignore_direction)
    elif getattr(value, "ndim", None) == 2 and _is_hyperedge_index(value):
        draft = _from_hyperedge_index(value, None)
    else:
        for kind, name in (("node", node_label), ("edge", edge_label)):
            if name is not None:
                raise missing_attribute(kind, name, [])
        return Parsed(Hypergraph(value.tolist() if hasattr(value, "tolist") else value), {})
    return draft.finish(node_label, edge_label)


def _require(value: Any, attribute: str, expected: str) -> None:
    if not hasattr(type(value), attribute) and attribute not in getattr(value, "__dict__", ()):
        raise InputError(f"expected {expected}, not {type(value).__name__}")


def _from_xgi(network: Any, ignore_direction: bool) -> Draft:
    _require(network, "_net_attr", "an XGI hypergraph")
    draft = Draft(
        network.edges.members(dtype=dict),
        {node: network.nodes[node] for node in network.nodes},
        {edge: network.edges[edge] for edge in network.edges},
        network._net_attr,
    )
    if hasattr(type(network.edges), "dimembers"):
        refuse_direction(ignore_direction)
        draft.ignored["directions"] = len(draft.edges)
    return draft


def _from_hypernetx(network: Any) -> Draft:
    _require(network, "incidence_dict", "a HyperNetX hypergraph")
    members = network.incidence_dict
    nodes, edges = _properties(network.nodes), _properties(network.edges)
    weights = sum(weight != 1 for weight in network.incidences.to_dataframe["weight"])
    return Draft(
        {edge: members.get(edge, ()) for edge in edges},
        nodes,
        edges,
        ignored=Counter(weights=weights),
    )


def _properties(view: Any) -> dict[Any, dict[str, Any]]:
    table: dict[Any, dict[str, Any]] = {item: {} for item in view}
    frame = view.to_dataframe
    for item, row in zip(frame.index, frame.to_dict("records"), strict=True):
        if item in table:
            table[item] = (row.pop("misc_properties", None) or {}) | row
    # HyperNetX gives everything the weight 1, which says nothing.
    if all(properties.get("weight", 1) == 1 for properties in table.values()):
        for properties in table.values():
            properties.pop("weight", None)
    return table


def _from_networkx(graph: Any, ignore_direction: bool) -> Draft:
    _require(graph, "is_multigraph", "a NetworkX graph")
    nodes = dict(graph.nodes(data=True))
    ours = graph.graph.get(METADATA_KEY)
    if isinstance(ours, dict) and ours.get("bipartite"):
        return _from_incidence_graph(graph)
    pairs = list(graph.edges(data=True))
    draft = Draft(
        {place: {u, v} for place, (u, v, _) in enumerate(pairs)},
        nodes,
        {place: attributes for place, (_, _, attributes) in enumerate(pairs)},
        graph.graph,
    )
    if graph.is_directed():
        refuse_direction(ignore_direction)
        draft.ignored["directions"] = len(pairs)
    return draft


def _from_incidence_graph(graph: Any) -> Draft:
    """The inverse of `to_networkx(bipartite=True)`."""
    sides: dict[str, dict[Any, Any]] = {"node": {}, "edge": {}}
    for vertex, attributes in graph.nodes(data=True):
        if not isinstance(vertex, tuple) or len(vertex) != 2 or vertex[0] not in sides:
            raise InputError(f"{vertex!r} is neither ('node', id) nor ('edge', id)")
        sides[vertex[0]][vertex[1]] = attributes
    if any(u[0] == v[0] for u, v in graph.edges()):
        raise InputError("a link of the incidence graph does not join a node to an edge")
    edges = {edge: [node for _, node in graph["edge", edge]] for edge in sides["edge"]}
    return Draft(edges, sides["node"], sides["edge"], graph.graph)


def _from_matrix(matrix: Any) -> Draft:
    _require(matrix, "tocsc", "a sparse incidence matrix")
    if matrix.ndim != 2:
        raise InputError("an incidence matrix has two dimensions: a row a node, a column an edge")
    if matrix.shape[1] > _core.MAX_INCIDENCES:
        raise LimitError(f"the matrix is past the limit of {_core.MAX_INCIDENCES:,} edges")
    columns = matrix.tocsc(copy=True)
    columns.sum_duplicates()
    columns.eliminate_zeros()
    starts, rows = columns.indptr.tolist(), columns.indices.tolist()
    edges = {edge: rows[starts[edge] : starts[edge + 1]] for edge in range(matrix.shape[1])}
    weights = int((columns.data != 1).sum())
    return Draft(edges, ignored=Counter(weights=weights), span=range(matrix.shape[0]))


def _is_hyperedge_index(array: Any) -> bool:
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


def _from_hyperedge_index(index: Any, num_nodes: int | None) -> Draft:
    h = Hypergraph.from_hyperedge_index(index, num_nodes=num_nodes)
    names = sorted(set(index.tolist()[1]))
    return Draft(dict(zip(names, h.edges, strict=True)), span=range(h.num_nodes))


def _from_data(
    data: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> Draft:
    _require(data, "is_node_attr", "a PyTorch Geometric Data")
    if hasattr(data, "num_graphs"):
        raise InputError("this is a batch of several; pass each of its to_data_list()")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns when it has to guess from the indices.
        num_nodes = data.num_nodes
    if "hyperedge_index" in data:
        # Without features or a count, its guess takes edge indices for nodes too.
        known = any(key in data for key in ("num_nodes", "x", "pos"))
        draft = _from_hyperedge_index(data.hyperedge_index, num_nodes if known else None)
    elif "edge_index" not in data:
        raise InputError("the Data has neither hyperedge_index nor edge_index")
    elif any(kind.__name__ == "HyperGraphData" for kind in type(data).__mro__):
        draft = _from_hyperedge_index(data.edge_index, num_nodes)
    else:
        draft = _from_edge_index(data.edge_index, num_nodes, ignore_direction)

    if node_label is not None:
        draft.nodes = _attribute(data, "node", node_label, draft.span or ())
    if edge_label is not None:
        draft.edge_attributes = _attribute(data, "edge", edge_label, draft.edges)
    for name in ("hyperedge_weight", "edge_weight"):
        if name in data and name != edge_label:
            draft.ignored["weights"] += len(data[name])
    if "y" in data:
        target = data.y.tolist() if hasattr(data.y, "tolist") else data.y
        draft.target = target[0] if isinstance(target, list) and len(target) == 1 else target
    return draft


def _from_edge_index(index: Any, num_nodes: int, ignore_direction: bool) -> Draft:
    """A graph, which lists an undirected edge in both directions."""
    arcs = list(zip(*index.tolist(), strict=True))
    present = set(arcs)
    one_way = sum((v, u) not in present for u, v in arcs)
    if one_way:
        refuse_direction(ignore_direction)
    edges = {i: {u, v} for i, (u, v) in enumerate(arcs) if u <= v or (v, u) not in present}
    return Draft(edges, ignored=Counter(directions=one_way), span=range(num_nodes))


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
