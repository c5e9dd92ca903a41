"""HypergraphX's JSON: one list, of a header, the nodes and the edges."""

from __future__ import annotations

from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.interop.networks import from_interactions

_KINDS = ("Hypergraph", "DirectedHypergraph", "TemporalHypergraph", "MultiplexHypergraph")


def is_hypergraphx(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else None
    return isinstance(first, dict) and bool(
        first.keys() & {"hypergraph_type", "hypergraph_metadata", "interaction", "idx"}
        and not first.keys() & {"edges", "hyperedges", "text", "smiles", "edge_index", "incidences"}
    )


def parse_hypergraphx(document: list[Any], options: ReadOptions) -> Parsed:
    if options.ordered:
        raise InputError("--ordered does not apply to HypergraphX's JSON, which sorts the members")
    kind, nodes, interactions = "Hypergraph", {}, []
    for place, item in enumerate(document):
        try:
            if not isinstance(item, dict) or not isinstance(item.get("metadata") or {}, dict):
                raise InputError(f"expected a node or an edge, found {short_repr(item)}")
            metadata = dict(item.get("metadata") or {})
            if item.get("type") == "node":
                nodes[_node(item.get("idx"))] = metadata
            elif item.get("type") == "edge" and isinstance(item.get("interaction"), list):
                interactions.append((_node(item["interaction"]), metadata))
            elif not item.keys() & {"hypergraph_type", "hypergraph_metadata"}:
                raise InputError(f"expected a node or an edge, found {short_repr(item)}")
            elif (kind := item.get("hypergraph_type", kind)) not in _KINDS:
                raise InputError(f"the type {short_repr(kind)} is none of {', '.join(_KINDS)}")
        except InputError as error:
            raise InputError(f"not valid JSON of HypergraphX: item {place}: {error}") from None
    builder = from_interactions(kind, nodes, interactions, options.edge_label)
    return builder.build(options.node_label, options.edge_label)


def _node(value: Any) -> Any:
    """JSON has no tuples, so they were saved as lists."""
    if isinstance(value, list):
        return tuple(map(_node, value))
    if type(value) not in (int, str):
        raise InputError(f"the node id {short_repr(value)} is not a string or an integer")
    return value
