"""A hypergraph as plain JSON: a list of edges, or an object that has one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed, refuse_direction
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE
from isalhg_ml.graph.limits import check_counts

EDGE_KEYS = ("edges", "hyperedges")
_ID_TYPES = frozenset({int, str})
_WEIGHT_KEYS = ("weights", "edge_weights", "node_weights")


def parse_plain(record: dict[str, Any], options: ReadOptions) -> Parsed:
    listed = next(record[key] for key in EDGE_KEYS if key in record)
    edges, ignored = edge_table(listed, bool(record.get("directed")), options)
    nodes = _declared_nodes(record, edges)
    node_key = _label_key(record, "node", options.node_label)
    edge_key = _label_key(record, "edge", options.edge_label)
    for key in _WEIGHT_KEYS:
        if key not in (node_key, edge_key) and isinstance(record.get(key), list | dict):
            ignored["weights"] += len(record[key])

    node_attributes: dict[Any, dict[str, Any]] = {}
    if node_key:
        if nodes is None:
            nodes = _implied_nodes(record[node_key], edges, node_key)
        node_attributes = _attribute_table(record, node_key, nodes)
    elif isinstance(nodes, list):
        node_attributes = {node: {} for node in nodes}
    builder = HypergraphBuilder(
        edges,
        node_attributes,
        _attribute_table(record, edge_key, list(edges)) if edge_key else {},
        target=record.get("target"),
        ignored=ignored,
        span=nodes if isinstance(nodes, range) else None,
    )
    return builder.build(node_key, edge_key)


def edge_table(
    listed: Any, directed: bool, options: ReadOptions
) -> tuple[dict[Any, list[Any]], Counter[str]]:
    """Checked members by edge name. A directed edge may be the pair [tail, head]."""
    if not isinstance(listed, list | dict):
        raise InputError(f"expected edges, as [[0, 1, 2], [2, 3]], found {short_repr(listed)}")
    edges = dict(listed.items() if isinstance(listed, dict) else enumerate(listed))
    ignored: Counter[str] = Counter()
    if directed:
        refuse_direction(options.ignore_direction)
        ignored["directions"] = len(edges)
    for name, members in edges.items():
        if directed and isinstance(members, list) and all(type(m) is list for m in members):
            members = list(chain.from_iterable(members))
        edges[name] = _ids(members, name)
    return edges, ignored


def _ids(values: Any, edge: str | int | None) -> list[Any]:
    if isinstance(values, list) and _ID_TYPES.issuperset(map(type, values)):
        return values
    what = "'nodes'" if edge is None else f"edge {short_repr(edge)}"
    if not isinstance(values, list):
        raise InputError(f"{what} is {short_repr(values)}, not a list of nodes")
    for value in values:
        if type(value) not in _ID_TYPES and not (type(value) is float and value.is_integer()):
            raise InputError(
                f"{what}: the node id {short_repr(value)} is not a string or an integer"
            )
    return [value if isinstance(value, str) else int(value) for value in values]


def _declared_nodes(record: dict[str, Any], edges: dict[Any, list[Any]]) -> Sequence[Any] | None:
    count = record.get("num_nodes")
    if count is not None:
        count = whole_number("'num_nodes'", count, 0, None, allow_boolean=False)
        check_counts(nodes=count)
    if record.get("nodes") is not None:
        nodes = _ids(record["nodes"], None)
        if len(set(nodes)) < len(nodes):
            raise InputError("'nodes' lists a node twice")
        if count not in (None, len(nodes)):
            raise InputError(f"'num_nodes' is {count}, but 'nodes' lists {len(nodes)}")
        _check_members(edges, set(nodes), "in 'nodes'")
        return nodes
    if count is None:
        return None
    _check_members(edges, range(count), f"from 0 to {count - 1}, as 'num_nodes' requires")
    return range(count)


def _implied_nodes(labels: Any, edges: dict[Any, list[Any]], key: str) -> Sequence[Any]:
    if isinstance(labels, list):
        expected = f"from 0 to {len(labels) - 1}; list the ids that {key!r} follows in 'nodes'"
        _check_members(edges, range(len(labels)), expected)
        return range(len(labels))
    return list(dict.fromkeys(chain.from_iterable(edges.values())))


def _check_members(edges: dict[Any, list[Any]], nodes: set[Any] | range, expected: str) -> None:
    for name, members in edges.items():
        for member in members:
            # A range looks for a string by comparing it with each of its numbers.
            if (isinstance(nodes, range) and isinstance(member, str)) or member not in nodes:
                raise InputError(
                    f"edge {short_repr(name)}: {short_repr(member)} is not a node {expected}"
                )


def _label_key(record: dict[str, Any], kind: str, asked: str | None) -> str | None:
    """Our own key is read unasked, and stands for the attribute "label"."""
    if asked is not None and (asked != LABEL_ATTRIBUTE or f"{kind}_labels" not in record):
        if asked not in record:
            keys = ", ".join(map(short_repr, list(record)[:20]))
            raise InputError(f"there is no key {asked!r} (--{kind}-label); the keys are {keys}")
        return asked
    return f"{kind}_labels" if record.get(f"{kind}_labels") is not None else None


def _attribute_table(
    record: dict[str, Any], key: str, ids: Sequence[Any]
) -> dict[Any, dict[str, Any]]:
    values = record[key]
    if isinstance(values, dict):
        if unknown := values.keys() - set(map(str, ids)):
            raise InputError(
                f"{key!r} has a label for {short_repr(min(unknown))}, which is no id here"
            )
        values = [values.get(str(item)) for item in ids]
    if not isinstance(values, list) or len(values) != len(ids):
        raise InputError(f"{key!r} must be a list of {len(ids)} labels, or map ids to labels")
    return {item: {key: value} for item, value in zip(ids, values, strict=True)}
