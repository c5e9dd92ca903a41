"""The components and the distinct edges of one hypergraph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import Roles

EdgeKey = tuple[tuple[int, ...], Label, tuple[Roles, ...] | None]
"""Members, label and roles."""


def distinct_edges(h: Hypergraph) -> Counter[EdgeKey]:
    """How often each edge occurs, in the order of their first copies."""
    return Counter(_edge_keys(h))


def first_of_each_edge(h: Hypergraph) -> list[int]:
    """The place of the first copy of each of `distinct_edges`."""
    first: dict[EdgeKey, int] = {}
    for place, key in enumerate(_edge_keys(h)):
        first.setdefault(key, place)
    return list(first.values())


def _edge_keys(h: Hypergraph) -> Iterator[EdgeKey]:
    """What makes two edges the same. The core's `find_distinct_edges` must agree."""
    none = [None] * h.num_edges
    return zip(h.edges, h.edge_labels or none, h.roles or none, strict=True)


def component_of_nodes(h: Hypergraph) -> list[int]:
    """For each node, one node that stands for its component."""
    # scipy's search costs more to set up than this takes on a typical input.
    leader = list(range(h.num_nodes))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for members in h.edges:
        root = find(members[0])
        for node in members[1:]:
            leader[find(node)] = root
    return [find(node) for node in range(h.num_nodes)]
