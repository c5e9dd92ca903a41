"""One hypergraph as text, in each format that we write."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any, Literal

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.readers.cnf import NEGATIVE, POSITIVE
from isalhg_ml.formats.readers.edge_list import DECLARATION, all_of_width, fits_hmetis
from isalhg_ml.formats.text.table import compose_accents
from isalhg_ml.graph import exports
from isalhg_ml.graph.hypergraph import Hypergraph, derive

WriteFormat = Literal["jsonl", "hif", "edges", "cnf"]

_PLAIN_NAME = re.compile(r"[^\W\d][\w.-]*")


def render(h: Hypergraph, format: WriteFormat, lost: Counter[str]) -> str:
    """Counts in `lost` what the format cannot hold."""
    if format == "cnf":
        _count_labels_and_target(h, lost)
        return _cnf_text(h, lost)
    if not (_fits_edge_list(h) if format == "edges" else _fits_json(h)):
        lost["node ids, now numbers"] += h.num_nodes
        h = derive(h, node_ids=range(h.num_nodes))
    if format == "edges":
        lost["isolated nodes"] += exports.count_isolated(h)
        _count_labels_and_target(h, lost)
        return _edge_list_text(h)
    document = _hif_document(h) if format == "hif" else _plain_record(h)
    try:
        return json.dumps(document, separators=(",", ":"), default=_as_json) + "\n"
    except (TypeError, ValueError) as error:
        raise InputError(f"the target cannot be written as JSON: {error}") from None


def _count_labels_and_target(h: Hypergraph, lost: Counter[str]) -> None:
    lost["node labels"] += sum(label is not None for label in h.node_labels or ())
    lost["edge labels"] += sum(label is not None for label in h.edge_labels or ())
    lost["targets"] += h.target is not None


def _cnf_text(h: Hypergraph, lost: Counter[str]) -> str:
    variables = range(1, h.num_nodes + 1)
    if list(h.node_ids) not in (list(variables), list(range(h.num_nodes))):
        lost["node ids, now numbers"] += h.num_nodes
    lines = [f"p cnf {h.num_nodes} {h.num_edges}\n"]
    for place, members in enumerate(exports.members_with_roles(derive(h, node_ids=variables))):
        literals = []
        for variable, signs in members:
            if not signs or not {POSITIVE, NEGATIVE}.issuperset(signs):
                found = f"the role(s) {short_repr(list(signs))}" if signs else "no role"
                raise InputError(
                    f"a member of edge {place} has {found}, and in CNF each has the role "
                    f"{POSITIVE!r} or {NEGATIVE!r}; write JSON Lines or HIF, which hold any"
                )
            literals += [f"-{variable}" if sign == NEGATIVE else str(variable) for sign in signs]
        lines.append(f"{' '.join(literals)} 0\n")
    return "".join(lines)


def _plain_record(h: Hypergraph) -> dict[str, Any]:
    record: dict[str, Any] = {"num_nodes": h.num_nodes, "edges": h.edges}
    if h.node_ids != range(h.num_nodes):
        edges = [members for members, _ in exports.edges_with_attributes(h)]
        record = {"nodes": list(h.node_ids), "edges": edges}
    extras = {"node_labels": h.node_labels, "edge_labels": h.edge_labels, "target": h.target}
    return record | {key: value for key, value in extras.items() if value is not None}


def _hif_document(h: Hypergraph) -> dict[str, Any]:
    edges = list(exports.edges_with_attributes(h))
    return {
        "network-type": "undirected",
        "metadata": exports.metadata(h),
        "nodes": [_hif_entry("node", *item) for item in exports.node_attributes(h).items()],
        "edges": [_hif_entry("edge", name, attrs) for name, (_, attrs) in enumerate(edges)],
        "incidences": [
            {"edge": name, "node": node}
            for name, (members, _) in enumerate(edges)
            for node in members
        ],
    }


def _hif_entry(kind: str, name: object, attributes: dict[str, Any]) -> dict[str, Any]:
    return {kind: name, "attrs": attributes} if attributes else {kind: name}


def _fits_json(h: Hypergraph) -> bool:
    ids = h.node_ids
    return isinstance(ids, range) or all(isinstance(node, str) or type(node) is int for node in ids)


def _as_json(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"it has a {type(value).__name__}")
    return value.tolist()


def _edge_list_text(h: Hypergraph) -> str:
    edges = [list(map(str, members)) for members, _ in exports.edges_with_attributes(h)]
    lines = [" ".join(edge) for edge in edges]
    # Pairs, names or a short first line could be taken for another format when read back.
    plain = all(isinstance(node, int) for node in h.node_ids) and len(edges[:1] and edges[0]) > 1
    rows = list(enumerate(edges))
    if not plain or all_of_width(rows, 2) or fits_hmetis(rows):
        lines.insert(0, DECLARATION)
    return "".join(f"{line}\n" for line in lines)


def _fits_edge_list(h: Hypergraph) -> bool:
    """Whether the node ids would come back as they are."""
    ids = h.node_ids
    return all(type(node) is int and abs(node) < 10**100 for node in ids) or all(
        isinstance(node, str) and _PLAIN_NAME.fullmatch(node) and compose_accents(node) == node
        for node in ids
    )
