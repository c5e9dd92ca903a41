"""The objects of XGI, HyperNetX and NetworkX, which have ids and attributes."""

from __future__ import annotations

from collections import Counter
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.graph.builder import HypergraphBuilder, our_note
from isalhg_ml.graph.exports import ROLE_ATTRIBUTE
from isalhg_ml.graph.raw_edges import require_attribute


def from_xgi(network: Any, ignore_direction: bool) -> HypergraphBuilder:
    require_attribute(network, "_net_attr", "an XGI hypergraph")
    builder = HypergraphBuilder(
        network.edges.members(dtype=dict),
        {node: network.nodes[node] for node in network.nodes},
        {edge: network.edges[edge] for edge in network.edges},
        network._net_attr,
    )
    if hasattr(type(network.edges), "dimembers"):
        if ignore_direction:
            builder.ignored["directions"] = len(builder.edges)
        else:
            builder.set_sides(network.edges.dimembers(dtype=dict))
    return builder


def from_hypernetx(network: Any) -> HypergraphBuilder:
    require_attribute(network, "incidence_dict", "a HyperNetX hypergraph")
    members = network.incidence_dict
    nodes, edges = _properties(network.nodes), _properties(network.edges)
    weights = sum(weight != 1 for weight in network.incidences.to_dataframe["weight"])
    return HypergraphBuilder(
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


def from_networkx(graph: Any, ignore_direction: bool) -> HypergraphBuilder:
    require_attribute(graph, "is_multigraph", "a NetworkX graph")
    nodes = dict(graph.nodes(data=True))
    if our_note(graph.graph).get("bipartite"):
        return _from_incidence_graph(graph)
    pairs = list(graph.edges(data=True))
    builder = HypergraphBuilder(
        {place: {u, v} for place, (u, v, _) in enumerate(pairs)},
        nodes,
        {place: attributes for place, (_, _, attributes) in enumerate(pairs)},
        graph.graph,
    )
    if graph.is_directed() and ignore_direction:
        builder.ignored["directions"] = len(pairs)
    elif graph.is_directed():
        builder.set_sides({place: ([u], [v]) for place, (u, v, _) in enumerate(pairs)})
    return builder


def _from_incidence_graph(graph: Any) -> HypergraphBuilder:
    """The inverse of `to_networkx(bipartite=True)`."""
    sides: dict[str, dict[Any, Any]] = {"node": {}, "edge": {}}
    for vertex, attributes in graph.nodes(data=True):
        if not isinstance(vertex, tuple) or len(vertex) != 2 or vertex[0] not in sides:
            raise InputError(f"{vertex!r} is neither ('node', id) nor ('edge', id)")
        sides[vertex[0]][vertex[1]] = attributes
    if any(u[0] == v[0] for u, v in graph.edges()):
        raise InputError("a link of the incidence graph does not join a node to an edge")
    edges = {edge: [node for _, node in graph["edge", edge]] for edge in sides["edge"]}
    builder = HypergraphBuilder(edges, sides["node"], sides["edge"], graph.graph)
    if our_note(graph.graph).get("roles"):
        members: dict[Any, list[tuple[Any, object]]] = {edge: [] for edge in edges}
        for u, v, roles in graph.edges(data=ROLE_ATTRIBUTE):
            ends = dict((u, v))
            members[ends["edge"]].append((ends["node"], roles))
        builder.set_members(members)
    return builder
