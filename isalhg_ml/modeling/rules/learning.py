"""What all the hypergraphs of a stream have in common."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.graph.components import component_of_nodes, distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.molecules import BOND_LABELS
from isalhg_ml.modeling.rules.patterns import Pattern, pattern_of
from isalhg_ml.modeling.rules.planarity import MOST_CYCLES_SURELY_PLANAR, is_planar

Edges = Sequence[tuple[int, ...]]


def is_weight(label: Label) -> bool:
    return isinstance(label, int) and label > 0


def common_rules(hypergraphs: Iterable[Hypergraph]) -> dict[str, Any]:
    """The fields of the strictest `Rules` that all keep. Duplicate edges count once.

    Edges that differ only in their roles are no duplicates, so each counts, as in `Draft`.
    """
    sizes: set[int] = set()
    arities_without_roles: set[int] = set()
    patterns: set[Pattern] = set()
    edge_labels: set[Label] = set()
    # Pairs of a node label and a degree. The last edge label may yet rule out the weighted ones.
    plain: set[tuple[Label, int]] = set()
    weighted: set[tuple[Label, int]] = set()
    connected = acyclic = planar = has_weights = True
    per_pair = 1
    for h in hypergraphs:
        num_nodes, edges = h.num_nodes, h.edges
        labels = h.edge_labels or (None,) * len(edges)
        repeats_members = len(set(edges)) < len(edges)
        if repeats_members:
            edges, labels, _ = zip(*distinct_edges(h), strict=True)
        sizes.add(num_nodes)
        if h.roles:
            patterns.update(map(pattern_of, set(h.roles)))
        else:
            arities_without_roles.update(map(len, edges))
        if not edge_labels.issuperset(labels):
            edge_labels.update(labels)
            has_weights = has_weights and all(map(is_weight, labels))
        node_labels = h.node_labels or (None,) * num_nodes
        degrees, sums = _degrees(num_nodes, edges, labels if has_weights else (0,) * len(edges))
        plain.update(zip(node_labels, degrees, strict=True))
        if has_weights:
            weighted.update(zip(node_labels, sums, strict=True))
        if repeats_members or h.max_arity > 2:
            per_pair = _most_on_one_pair(edges, degrees, per_pair)
        if connected or planar:
            components = _count_components(h)
            cycles = sum(degrees) - len(edges) - num_nodes + components
            connected = connected and components == 1
            acyclic = acyclic and cycles == 0
            planar = planar and (cycles <= MOST_CYCLES_SURELY_PLANAR or is_planar(num_nodes, edges))
    if not sizes or min(sizes) == 0:
        raise InputError("rules are learned from one hypergraph or more, each with a node")
    has_weights = has_weights and bool(edge_labels)
    _warn_if_valence_is_lost(edge_labels)
    max_degree = dict(sorted(weighted if has_weights else plain, key=lambda pair: pair[1]))
    if patterns:
        patterns.update(((),) * k for k in arities_without_roles)
    return {
        "arities": arities_without_roles.union(map(len, patterns)),
        "num_nodes": (min(sizes), max(sizes)),
        "connected": connected,
        "node_labels": list(max_degree),
        "edge_labels": edge_labels or [None],
        "max_degree": max_degree,
        "weighted": has_weights,
        "max_edges_per_pair": per_pair,
        "acyclic": acyclic,
        "planar": planar,
        "role_patterns": patterns or None,
    }


def _warn_if_valence_is_lost(edge_labels: set[Label]) -> None:
    if BOND_LABELS["DATIVE"] in edge_labels and edge_labels.issubset(BOND_LABELS.values()):
        warnings.warn(
            "some molecules have dative bonds, which have no order, so the learned rules limit "
            "each atom's number of neighbours and not its valence. For rules that keep valence, "
            "leave those molecules out",
            IsalHGWarning,
            stacklevel=4,
        )


def _degrees(num_nodes: int, edges: Edges, weights: Sequence[Any]) -> tuple[list[int], list[int]]:
    """Plain and weighted."""
    degrees, sums = [0] * num_nodes, [0] * num_nodes
    for members, weight in zip(edges, weights, strict=True):
        for node in members:
            degrees[node] += 1
            sums[node] += weight
    return degrees, sums


def _count_components(h: Hypergraph) -> int:
    # In a decoded string that is connected, each node but the first is joined to an earlier one.
    if len({node for members in h.edges for node in members[1:]}) == h.num_nodes - 1:
        return 1
    return len(set(component_of_nodes(h)))


def _most_on_one_pair(edges: Edges, degrees: list[int], known: int) -> int:
    """At least `known`, which only nodes of a greater degree can beat."""
    around: dict[int, list[list[int]]] = {}
    for members in edges:
        busy = [node for node in members if degrees[node] > known]
        for node in busy:
            around.setdefault(node, []).append(busy)
    for node, own in around.items():
        if len(own) > known:
            shared = Counter(chain.from_iterable(own))
            shared[node] = known
            known = max(shared.values())
    return known
