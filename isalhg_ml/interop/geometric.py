"""PyTorch Geometric's layout, in its `Data` objects and in the rows of the Hub's graph datasets."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.graph.builder import HypergraphBuilder, missing_attribute
from isalhg_ml.graph.limits import check_counts
from isalhg_ml.graph.raw_edges import has_class_named, require_attribute
from isalhg_ml.interop.arrays import from_hyperedge_index, index_pairs

INDEX_KEYS = ("edge_index", "hyperedge_index")
# These have a row for each node, and so has any array with "node" in its name.
_NODE_KEYS = ("x", "feat", "pos", "batch", "n_id", "z")
_WEIGHT_KEYS = ("hyperedge_weight", "edge_weight")


def from_pyg_data(
    data: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> HypergraphBuilder:
    if has_class_named(data, "HeteroData"):
        raise InputError("this is a HeteroData; pass its to_homogeneous()")
    require_attribute(data, "is_node_attr", "a PyTorch Geometric Data")
    if hasattr(data, "num_graphs"):
        raise InputError("this is a batch of several; pass each of its to_data_list()")
    # Not `data.num_nodes`, which guesses, and takes the indices of hyperedges for nodes.
    fields = dict(data.to_dict())
    if has_class_named(data, "HyperGraphData"):
        fields.setdefault("hyperedge_index", fields.pop("edge_index", []))
    return from_index_fields(fields, node_label, edge_label, ignore_direction)


def from_index_fields(
    fields: Mapping[str, Any],
    node_label: str | None,
    edge_label: str | None,
    ignore_direction: bool,
) -> HypergraphBuilder:
    """`fields` holds an index, and maybe `num_nodes`, attributes and `y`, as arrays or lists."""
    num_nodes = _node_count(fields)
    if "hyperedge_index" in fields:
        builder = from_hyperedge_index(fields["hyperedge_index"], num_nodes)
        if edge_label is not None:
            builder.edge_attributes = _attribute(fields, "edge", edge_label, builder.edges)
    elif "edge_index" in fields and "num_hyperedges" in fields:
        raise InputError(
            "it has num_hyperedges, so its edge_index may be nodes over hyperedges; if so name it "
            "hyperedge_index, and if it holds a graph, remove num_hyperedges"
        )
    elif "edge_index" in fields:
        builder = _from_edge_index(fields, num_nodes, edge_label, ignore_direction)
    else:
        raise InputError("the Data has neither hyperedge_index nor edge_index")
    if node_label is not None:
        builder.nodes = _attribute(fields, "node", node_label, builder.span or ())
    for name in _WEIGHT_KEYS:
        if name in fields and name != edge_label:
            builder.ignored["weights"] += _rows_in(fields[name]) or 0
    if "y" in fields:
        target = _as_lists(fields["y"])
        builder.target = target[0] if isinstance(target, list) and len(target) == 1 else target
    builder.offered = lambda: _label_keys(fields)
    return builder


def _node_count(fields: Mapping[str, Any]) -> int | None:
    if "num_nodes" in fields:
        given = _as_lists(fields["num_nodes"])
        # pandas turns a column with a gap into floats.
        given = int(given) if isinstance(given, float) and given.is_integer() else given
        declared = whole_number("'num_nodes'", given, 0, None, allow_boolean=False)
        check_counts(nodes=declared)
        return declared
    named = [key for key in fields if "node" in key and _may_cover_the_nodes(key, fields[key])]
    counts = (_rows_in(fields[key]) for key in (*_NODE_KEYS, *named) if key in fields)
    count = next((count for count in counts if count is not None), None)
    size = getattr(fields.get("edge_index"), "sparse_size", None)
    return size(0) if count is None and size else count


def _may_cover_the_nodes(key: str, value: Any) -> bool:
    """Not a list of some of them, such as `train_nodes` or `node_index`."""
    return _rows_in(value) is not None and not key.endswith(("nodes", "index", "idx"))


def _from_edge_index(
    fields: Mapping[str, Any], num_nodes: int | None, edge_label: str | None, ignore_direction: bool
) -> HypergraphBuilder:
    arcs = index_pairs(fields["edge_index"], "an edge_index")
    highest = max(map(max, arcs), default=-1)
    if num_nodes is not None and highest >= num_nodes:
        raise InputError(
            f"edge_index has the node {highest}, but there are {num_nodes:,}; if its second row "
            "numbers hyperedges, name it hyperedge_index"
        )
    count = highest + 1 if num_nodes is None else num_nodes
    check_counts(nodes=count)
    builder = HypergraphBuilder({}, span=range(count))
    labels = None
    if edge_label is not None:
        builder.edge_attributes = _attribute(fields, "edge", edge_label, range(len(arcs)))
        labels = [repr(own[edge_label]) for own in builder.edge_attributes.values()]
    builder.set_arcs(arcs, labels, ignore_direction)
    return builder


def _attribute(
    fields: Mapping[str, Any], kind: str, name: str, places: Collection[int]
) -> dict[int, dict[str, Any]]:
    if name not in fields and places:
        raise missing_attribute(kind, name, fields.keys() - {*INDEX_KEYS, "num_nodes"})
    values = _as_lists(fields.get(name, []))
    if not isinstance(values, list | tuple) or len(values) <= max(places, default=-1):
        raise InputError(f"{name!r} does not have a value for each {kind}")
    return {place: {name: _one_value(values[place])} for place in places}


def _one_value(row: Any) -> Any:
    """A row of whole numbers, such as a one-hot vector, is one label, as in "0/1/0"."""
    if not isinstance(row, list) or not row:
        return row
    if len(row) == 1:
        return row[0]
    is_whole = all(isinstance(n, int) or (isinstance(n, float) and n.is_integer()) for n in row)
    return "/".join(str(int(number)) for number in row) if is_whole else row


def _label_keys(fields: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    keys = [key for key in fields if key not in (*INDEX_KEYS, "y") and _rows_in(fields[key])]
    return [key for key in keys if "edge" not in key], [key for key in keys if "edge" in key]


def _rows_in(value: Any) -> int | None:
    if isinstance(value, list | tuple):
        return len(value)
    shape: Any = getattr(value, "shape", ())
    return int(shape[0]) if len(shape) else None


def _as_lists(value: Any) -> Any:
    if hasattr(value, "to_dense"):
        value = value.to_dense()
    return value.tolist() if hasattr(value, "tolist") else value
