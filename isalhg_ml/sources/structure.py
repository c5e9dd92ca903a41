"""Plain facts about one hypergraph, which filters, samplers and metrics share."""

from __future__ import annotations

from collections import Counter

from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.labels import Label


def distinct_edges(h: Hypergraph) -> Counter[tuple[tuple[int, ...], Label]]:
    """How often each edge occurs. Equal members with different labels are different edges."""
    return Counter(zip(h.edges, h.edge_labels or [None] * h.num_edges, strict=True))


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
