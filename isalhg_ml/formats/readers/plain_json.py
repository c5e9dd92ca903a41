"""A hypergraph as plain JSON: a list of edges, or an object that has one."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed, unreadable_roles
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE
from isalhg_ml.graph.limits import check_counts
from isalhg_ml.graph.roles import HEAD, TAIL
from isalhg_ml.interop.doubts import doubts_of_rows, refuse_edge_index

EDGE_KEYS = ("edges", "hyperedges")
WEIGHT_KEYS = ("weights", "edge_weights", "node_weights")
LIKELY_TARGETS = ("y", "label", "class")

_Edges = Mapping[Any, Collection[Any]]
_ID_TYPES = frozenset({int, str})


def parse_plain(record: dict[str, Any], options: ReadOptions) -> Parsed:
    listed = next(record[key] for key in EDGE_KEYS if key in record)
    builder = builder_of_edges(listed, bool(record.get("directed")), options, pairs_are_arcs=True)
    edges = builder.edges
    if isinstance(listed, list) and not (builder.roles or options.ordered or "roles" in record):
        refuse_edge_index(listed)
        builder.cautions += doubts_of_rows(list(edges.values()))
    nodes = _declared_nodes(record, edges)
    node_key = _label_key(record, "node", options.node_label)
    if any(options.edge_label in own for own in builder.edge_attributes.values()):
        edge_key = options.edge_label
    elif edge_key := _label_key(record, "edge", options.edge_label):
        table = _attribute_table(record, edge_key, list(edges))
        own = builder.edge_attributes
        builder.edge_attributes = {name: {**own.get(name, {}), **table[name]} for name in edges}
    for key in WEIGHT_KEYS:
        if key not in (node_key, edge_key) and isinstance(record.get(key), list | dict):
            builder.ignored["weights"] += len(record[key])

    if node_key:
        if nodes is None:
            nodes = _implied_nodes(record[node_key], edges, node_key)
        builder.nodes = _attribute_table(record, node_key, nodes)
    elif isinstance(nodes, list):
        builder.nodes = {node: {} for node in nodes}
    builder.span = nodes if isinstance(nodes, range) else None
    builder.target = record.get("target")

    # A key that was asked for as labels holds no roles.
    has_roles = record.get("roles") is not None and "roles" not in (node_key, edge_key)
    if has_roles and not options.ignore_direction:
        _set_listed_roles(builder, record["roles"])
    if options.ordered:
        if builder.roles is not None:
            raise InputError("--ordered does not apply, as the edges have roles of their own")
        builder.set_places_as_roles()
    builder.offered = lambda: _label_keys(record, builder)
    return builder.build(node_key, edge_key)


def _label_keys(record: dict[str, Any], builder: HypergraphBuilder) -> tuple[list[str], list[str]]:
    """The keys that have a value for each node, and those that have one for each edge."""
    structure = (*EDGE_KEYS, "nodes", "roles", "target")
    sizes = {
        key: len(values)
        for key, values in record.items()
        if isinstance(values, list | dict) and key not in structure
    }
    num_nodes = len(builder.span or builder.nodes or set().union(*builder.edges.values()))
    of_edges = {key for own in builder.edge_attributes.values() for key in own}
    of_edges |= {key for key, size in sizes.items() if size == len(builder.edges)}
    of_nodes = [key for key, size in sizes.items() if size == num_nodes and "edge" not in key]
    return of_nodes, sorted(key for key in of_edges if "node" not in key)


def is_directed_edge(value: object) -> bool:
    return isinstance(value, dict) and TAIL in value and HEAD in value


def builder_of_edges(
    listed: Any, directed: bool, options: ReadOptions, *, pairs_are_arcs: bool
) -> HypergraphBuilder:
    """Checked edges by name. An object with a tail and a head makes them `directed` too."""
    if not isinstance(listed, list | dict):
        raise InputError(f"expected edges, as [[0, 1, 2], [2, 3]], found {short_repr(listed)}")
    edges = dict(listed.items() if isinstance(listed, dict) else enumerate(listed))
    if not (directed or any(map(is_directed_edge, edges.values()))):
        return HypergraphBuilder({name: _ids(edge, name) for name, edge in edges.items()})
    builder = HypergraphBuilder({})
    builder.edge_attributes = {
        name: {key: value for key, value in edge.items() if key not in (TAIL, HEAD)}
        for name, edge in edges.items()
        if is_directed_edge(edge)
    }
    parts = {name: _parts(edge, name) for name, edge in edges.items()}
    if options.ignore_direction:
        builder.edges = {name: list(chain.from_iterable(own)) for name, own in parts.items()}
        builder.ignored["directions"] = len(edges)
    else:
        arcs = directed and pairs_are_arcs
        builder.set_sides({name: _sides(own, name, arcs) for name, own in parts.items()})
    return builder


def _parts(edge: Any, name: str | int) -> list[list[Any]]:
    """The lists of nodes that an edge of a directed hypergraph is given as."""
    if is_directed_edge(edge):
        sides = edge[TAIL], edge[HEAD]
        return [_ids(side if isinstance(side, list) else [side], name) for side in sides]
    if isinstance(edge, list) and all(type(part) is list for part in edge):
        return [_ids(part, name) for part in edge]
    return [_ids(edge, name)]


def _sides(parts: list[list[Any]], name: str | int, pair_is_arc: bool) -> tuple[Any, Any]:
    match parts:
        case []:
            return [], []
        case [tail, head]:
            return tail, head
        case [[source, target]] if pair_is_arc:
            return [source], [target]
    raise unreadable_roles(
        f"the hypergraph is directed, but edge {short_repr(name)} is neither [tail, head] nor an "
        "object with 'tail' and 'head' (from XGI, save it with write_hif, which keeps the two)"
    )


def _set_listed_roles(builder: HypergraphBuilder, listed: Any) -> None:
    edges = builder.edges
    if builder.roles is not None:
        raise InputError("the edges have tails and heads, and there is the key 'roles'; keep one")
    if isinstance(listed, dict) and listed.keys() == set(map(str, edges)):
        listed = [listed[str(name)] for name in edges]
    if not isinstance(listed, list) or len(listed) != len(edges):
        raise unreadable_roles(f"'roles' must have a list for each of the {len(edges):,} edges")
    members = {}
    for (name, nodes), roles in zip(edges.items(), listed, strict=True):
        roles = [None] * len(nodes) if roles is None else roles
        if not isinstance(roles, list) or len(roles) != len(nodes):
            raise unreadable_roles(
                f"edge {short_repr(name)} has {len(nodes):,} members, so 'roles' must list as "
                f"many for it, not {short_repr(roles)}"
            )
        members[name] = zip(nodes, roles, strict=True)
    builder.set_members(members)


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


def _declared_nodes(record: dict[str, Any], edges: _Edges) -> Sequence[Any] | None:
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


def _implied_nodes(labels: Any, edges: _Edges, key: str) -> Sequence[Any]:
    if isinstance(labels, list):
        expected = f"from 0 to {len(labels) - 1}; list the ids that {key!r} follows in 'nodes'"
        _check_members(edges, range(len(labels)), expected)
        return range(len(labels))
    return list(dict.fromkeys(chain.from_iterable(edges.values())))


def _check_members(edges: _Edges, nodes: set[Any] | range, expected: str) -> None:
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
