"""The objects of XGI, HyperNetX, HypergraphX, NetworkX and igraph, with ids and attributes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.graph.builder import HypergraphBuilder, our_note
from isalhg_ml.graph.exports import ROLE_ATTRIBUTE
from isalhg_ml.graph.raw_edges import has_class_named, require_attribute

# In these kinds of HypergraphX hypergraph, an edge has this attribute as part of its identity.
_HYPERGRAPHX_KEYS = {"TemporalHypergraph": "time", "MultiplexHypergraph": "layer"}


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
    require_attribute(network, "incidences", "a HyperNetX hypergraph")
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


def from_hypergraphx(network: Any, edge_label: str | None) -> HypergraphBuilder:
    require_attribute(network, "get_hypergraph_metadata", "a HypergraphX hypergraph")
    kinds = ("DirectedHypergraph", *_HYPERGRAPHX_KEYS)
    kind = next((kind for kind in kinds if has_class_named(network, kind)), "Hypergraph")
    weights = network.get_weights(asdict=True) if network.is_weighted() else {}
    interactions = []
    for key, metadata in network.get_edges(metadata=True).items():
        members, attributes = key, dict(metadata)
        if kind in _HYPERGRAPHX_KEYS:
            attributes[_HYPERGRAPHX_KEYS[kind]], members = key
        if weights:
            attributes["weight"] = weights[key]
        interactions.append((members, attributes))
    return from_interactions(kind, network.get_nodes(metadata=True), interactions, edge_label)


def from_interactions(
    kind: str,
    nodes: Mapping[Any, Any],
    interactions: Iterable[tuple[Any, dict[str, Any]]],
    edge_label: str | None,
) -> HypergraphBuilder:
    """HypergraphX's nodes and edges with their metadata, from an object or from its JSON."""
    listed = list(interactions)
    edges = {place: members for place, (members, _) in enumerate(listed)}
    attributes = {place: own for place, (_, own) in enumerate(listed)}
    # Its constructors call a hypergraph weighted by default, and give each edge the weight 1.
    if edge_label != "weight" and all(own.get("weight", 1) == 1 for _, own in listed):
        for _, own in listed:
            own.pop("weight", None)
    builder = HypergraphBuilder(edges, nodes, attributes)
    if (key := _HYPERGRAPHX_KEYS.get(kind)) and key != edge_label:
        builder.ignored[f"{key}s"] = len(edges)

    def has_sides(members: Any) -> bool:
        is_pair = len(members) == 2 and all(isinstance(side, tuple) for side in members)
        return is_pair and (kind == "DirectedHypergraph" or not any(m in nodes for m in members))

    # A temporal hypergraph may have directed edges too.
    if kind == "DirectedHypergraph" or any(map(has_sides, edges.values())):
        if (odd := next((m for m in edges.values() if not has_sides(m)), None)) is not None:
            raise InputError(f"the edge {short_repr(odd)} has no tail and head, as others have")
        builder.set_sides(edges)
    return builder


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


def from_igraph(graph: Any, ignore_direction: bool) -> HypergraphBuilder:
    require_attribute(graph, "to_networkx", "an igraph Graph")
    return from_networkx(graph.to_networkx(), ignore_direction)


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
