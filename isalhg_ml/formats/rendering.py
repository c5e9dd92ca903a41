"""One hypergraph as text, in each format that we write."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any, Literal

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.readers.cnf import NEGATIVE, POSITIVE
from isalhg_ml.formats.readers.edge_list import DECLARATION, TUPLE_DECLARATION
from isalhg_ml.formats.readers.lookalikes.verdict import look_like_edges
from isalhg_ml.formats.text.table import GAPS, cell_value, compose_accents
from isalhg_ml.graph import exports
from isalhg_ml.graph.hypergraph import Hypergraph, derive
from isalhg_ml.graph.molecules import import_rdkit
from isalhg_ml.graph.roles import HEAD, TAIL

WriteFormat = Literal["jsonl", "hif", "edges", "incidence", "cnf", "smiles"]

# Those whose files hold any number of hypergraphs, with what stands before the first.
COLLECTION_HEADERS: dict[WriteFormat, str] = {
    "jsonl": "",
    "incidence": "hypergraph,edge,node,role\n",
    "smiles": "",
}

_PLAIN_NAME = re.compile(r"[^\W\d][\w.-]*")
_PLAIN_CELL = re.compile(r"[\w+.:/@-]+( [\w+.:/@-]+)*")


def render(h: Hypergraph, format: WriteFormat, place: int, lost: Counter[str]) -> str:
    """`place` is its number in the output. Counts in `lost` what the format cannot hold."""
    if format == "smiles":
        text: str = import_rdkit().Chem.MolToSmiles(h.to_rdkit())
        lost["targets"] += h.target is not None
        return f"{text}\n"
    if format == "cnf":
        _count_labels_and_target(h, lost)
        return _cnf_text(h, lost)
    if not (_fits_edge_list(h) if format in ("edges", "incidence") else _fits_json(h)):
        lost["node ids, now numbers"] += h.num_nodes
        h = derive(h, node_ids=range(h.num_nodes))
    if format == "edges":
        lost["isolated nodes"] += exports.count_isolated(h)
        _count_labels_and_target(h, lost)
        if (tuples := _tuples(h)) is not None:
            return "".join(f"{line}\n" for line in [TUPLE_DECLARATION, *map(" ".join, tuples)])
        lost["roles"] += exports.count_roles(h)
        return _edge_list_text(h)
    if format == "incidence":
        _count_labels_and_target(h, lost)
        return _incidence_rows(h, place)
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


def _incidence_rows(h: Hypergraph, place: int) -> str:
    used = {node for edge in h.edges for node in edge}
    rows = [f"{place},,{name},\n" for node, name in enumerate(h.node_ids) if node not in used]
    for edge, members in enumerate(exports.members_with_roles(h)):
        for node, roles in members:
            rows += [
                f"{place},{edge},{node},{cell}\n" for cell in [*map(_role_cell, roles)] or [""]
            ]
    return "".join(rows)


def _role_cell(role: str | int) -> str:
    cell = str(role)
    if not _PLAIN_CELL.fullmatch(cell) or cell in GAPS or cell_value(compose_accents(cell)) != role:
        raise InputError(
            f"the role {short_repr(role)} would not come back from a table as it is; "
            "write JSON Lines or HIF, which hold any"
        )
    return cell


def _tuples(h: Hypergraph) -> list[list[str]] | None:
    """The edges as tuples of ids, if their roles are the places 0, 1, 2, ... and nothing else."""
    if h.roles is None:
        return None
    tuples = []
    for members in exports.members_with_roles(h):
        entries = [(role, node) for node, roles in members for role in roles or [None]]
        node_at = dict(entries)
        if node_at.keys() != set(range(len(entries))):
            return None
        tuples.append([str(node_at[place]) for place in range(len(entries))])
    return tuples


def _plain_record(h: Hypergraph) -> dict[str, Any]:
    record: dict[str, Any] = {"num_nodes": h.num_nodes, "edges": h.edges}
    if h.node_ids != range(h.num_nodes):
        edges = [members for members, _ in exports.edges_with_attributes(h)]
        record = {"nodes": list(h.node_ids), "edges": edges}
    if h.roles is not None:
        record["roles"] = [list(map(exports.role_value, edge)) for edge in h.roles]
    extras = {"node_labels": h.node_labels, "edge_labels": h.edge_labels, "target": h.target}
    return record | {key: value for key, value in extras.items() if value is not None}


def _hif_document(h: Hypergraph) -> dict[str, Any]:
    edges = list(exports.edges_with_attributes(h))
    if sides := exports.tails_and_heads(h):
        incidences = [
            {"edge": name, "node": node, "direction": direction}
            for name, (tail, head) in enumerate(sides)
            for direction, nodes in ((TAIL, tail), (HEAD, head))
            for node in nodes
        ]
    else:
        incidences = [
            {"edge": name} | _hif_entry("node", node, exports.role_attributes(roles))
            for name, members in enumerate(exports.members_with_roles(h))
            for node, roles in members
        ]
    return {
        "network-type": "directed" if sides else "undirected",
        "metadata": exports.metadata(h, roles=h.roles is not None and not sides),
        "nodes": [_hif_entry("node", *item) for item in exports.node_attributes(h).items()],
        "edges": [_hif_entry("edge", name, attrs) for name, (_, attrs) in enumerate(edges)],
        "incidences": incidences,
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
    if not (plain and look_like_edges(edges)):
        lines.insert(0, DECLARATION)
    return "".join(f"{line}\n" for line in lines)


def _fits_edge_list(h: Hypergraph) -> bool:
    """Whether the node ids would come back as they are."""
    ids = h.node_ids
    return all(type(node) is int and abs(node) < 10**100 for node in ids) or all(
        isinstance(node, str) and _PLAIN_NAME.fullmatch(node) and compose_accents(node) == node
        for node in ids
    )
