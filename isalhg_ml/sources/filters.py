"""Changes to whole inputs, and the bounds that leave some out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from isalhg_ml.codec import encode
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.labels import Label
from isalhg_ml.records import Record
from isalhg_ml.sources.options import SourceOptions
from isalhg_ml.sources.structure import component_of_nodes, distinct_edges


def transformed(record: Record, options: SourceOptions) -> Record:
    h = record.hypergraph
    if options.largest_component:
        whole, h = h, largest_component(h)
        record = noting(
            record,
            {
                "nodes outside the largest component": whole.num_nodes - h.num_nodes,
                "edges outside the largest component": whole.num_edges - h.num_edges,
            },
        )
    return record._replace(hypergraph=with_multiplicity(h) if options.multiplicity else h)


def noting(record: Record, ignored: dict[str, int]) -> Record:
    """`record`, with more counts of what was left out of it."""
    return record._replace(ignored=dict(Counter(record.ignored) + Counter(ignored)) or None)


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
    cutter = Cutter(h)
    candidates = [cutter.cut(nodes, edges) for nodes, edges in parts.values()]
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda c: (-len(distinct_edges(c)), encode(with_multiplicity(c))))


def with_multiplicity(h: Hypergraph) -> Hypergraph:
    """Each set of equal edges as one edge, labelled `3` or, if they had a label, `name/3`."""
    copies = distinct_edges(h)
    merged = Hypergraph(
        [members for members, _ in copies],
        num_nodes=h.num_nodes,
        node_labels=h.node_labels,
        edge_labels=[_counted(label, count) for (_, label), count in copies.items()],
    )
    return Hypergraph._wrap(merged._graph, h._node_ids, h.target)


def _counted(label: Label, count: int) -> Label:
    if label is None:
        return count
    # Quotes keep the text "2" apart from the integer 2.
    if isinstance(label, str) and re.fullmatch(r"-?[0-9]+|'.*", label, re.DOTALL):
        label = f"'{label}'"
    return f"{label}/{count}"


class Cutter:
    """Cuts parts out of one hypergraph. They keep its node ids, labels and target."""

    def __init__(self, h: Hypergraph) -> None:
        self._h = h
        self._node_words, self._edge_words = h._graph.node_labels(), h._graph.edge_labels()

    def cut(self, nodes: Sequence[int], edges: Sequence[int]) -> Hypergraph:
        members, ids = self._h.edges, self._h.node_ids
        number = {node: place for place, node in enumerate(nodes)}
        rows = [[number[node] for node in members[edge]] for edge in edges]
        graph = Hypergraph(rows, num_nodes=len(nodes))._graph
        if self._node_words or self._edge_words:
            graph = graph.with_labels(
                self._node_words and [self._node_words[node] for node in nodes],
                self._edge_words and [self._edge_words[edge] for edge in edges],
            )
        return Hypergraph._wrap(graph, tuple(ids[node] for node in nodes), self._h.target)
