"""Changes to whole inputs, and the bounds that leave some out."""

from __future__ import annotations

import re
from collections import Counter

from isalhg_ml.graph.components import component_of_nodes, distinct_edges, first_of_each_edge
from isalhg_ml.graph.hypergraph import Hypergraph, derive
from isalhg_ml.graph.labels import Label
from isalhg_ml.language.codec import encode
from isalhg_ml.records import Record, with_ignored_counts
from isalhg_ml.sources.options import SourceOptions


def apply_changes(record: Record, options: SourceOptions) -> Record:
    h = record.hypergraph
    if options.largest_component:
        whole, h = h, largest_component(h)
        record = with_ignored_counts(
            record,
            {
                "nodes outside the largest component": whole.num_nodes - h.num_nodes,
                "edges outside the largest component": whole.num_edges - h.num_edges,
            },
        )
    return record._replace(hypergraph=with_multiplicity(h) if options.multiplicity else h)


def reason_to_leave_out(h: Hypergraph, options: SourceOptions) -> str | None:
    if options.min_nodes and h.num_nodes < options.min_nodes:
        return f"fewer than {options.min_nodes} nodes"
    if options.max_nodes and h.num_nodes > options.max_nodes:
        return f"more than {options.max_nodes} nodes"
    if options.max_arity and h.max_arity > options.max_arity:
        return f"an edge of more than {options.max_arity} nodes"
    most = options.max_edges
    if most and h.num_edges > most and len(distinct_edges(h)) > most:
        return f"more than {most} edges"
    return None


def largest_component(h: Hypergraph) -> Hypergraph:
    """The component with most nodes, then most edges.

    Remaining ties go to the smallest canonical string, so isomorphic inputs stay isomorphic.
    """
    component = component_of_nodes(h)
    sizes = Counter(component)
    if len(sizes) <= 1:
        return h
    most = max(sizes.values())
    parts: dict[int, tuple[list[int], list[int]]] = {
        name: ([], []) for name, size in sizes.items() if size == most
    }
    for node, name in enumerate(component):
        if name in parts:
            parts[name][0].append(node)
    for edge, members in enumerate(h.edges):
        if component[members[0]] in parts:
            parts[component[members[0]]][1].append(edge)
    candidates = [derive(h, nodes=nodes, edges=edges) for nodes, edges in parts.values()]
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda c: (-len(distinct_edges(c)), encode(with_multiplicity(c))))


def with_multiplicity(h: Hypergraph) -> Hypergraph:
    """Each set of equal edges as one edge, labelled `3` or, if they had a label, `name/3`."""
    copies, first = distinct_edges(h), first_of_each_edge(h)
    labels = [_with_count(label, count) for (_, label, _), count in copies.items()]
    return derive(h, edges=first, edge_labels=labels)


def _with_count(label: Label, count: int) -> Label:
    if label is None:
        return count
    # Quotes keep the text "2" apart from the integer 2.
    if isinstance(label, str) and re.fullmatch(r"-?[0-9]+|'.*", label, re.DOTALL):
        label = f"'{label}'"
    return f"{label}/{count}"
