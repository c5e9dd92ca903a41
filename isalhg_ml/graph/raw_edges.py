"""Edges in any Python form, as the core's graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

from isalhg_ml import _core
from isalhg_ml.errors import InputError

# Their objects iterate over nodes or rows, which could pass for edges.
_OTHER_LIBRARIES = {
    *("hypergraphx", "hypernetx", "igraph", "networkx", "rdkit", "scipy", "torch_geometric", "xgi")
}
# Tables hold any number of hypergraphs. By package, the names of their classes.
_TABLES = {
    "datasets": ("Dataset", "DatasetDict", "IterableDataset", "IterableDatasetDict"),
    "pandas": ("DataFrame",),
    "pyarrow": ("Table", "RecordBatch"),
}


def foreign_library_of(value: object) -> str | None:
    """The known library that `value`'s class comes from, found without importing any."""
    if type(value).__qualname__ == "EdgeView" and not hasattr(value, "members"):
        return None  # The `edges` of NetworkX and HypergraphX are plain collections.
    packages = (cls.__module__.partition(".")[0] for cls in type(value).__mro__)
    return next((package for package in packages if package in _OTHER_LIBRARIES), None)


def table_library_of(value: object) -> str | None:
    """The same for a table, such as a pandas frame or a Hugging Face dataset."""
    for kind in type(value).__mro__:
        if kind.__name__ in _TABLES.get(package := kind.__module__.partition(".")[0], ()):
            return package
    return None


def is_sparse_tensor(value: object) -> bool:
    return str(getattr(value, "layout", "")).startswith("torch.sparse")


def has_class_named(value: object, name: str) -> bool:
    return any(kind.__name__ == name for kind in type(value).__mro__)


def is_one_foreign_hypergraph(value: object) -> bool:
    """Such objects are iterable, but so are their libraries' collections of many."""
    is_many = has_class_named(value, "Dataset") or "Supplier" in type(value).__name__
    return is_sparse_tensor(value) or (foreign_library_of(value) is not None and not is_many)


def graph_from_any_edges(
    edges: Any, num_nodes: int | None, empty: set[int], roles: list[str] | None
) -> tuple[_core.Graph, tuple[Hashable, ...] | None]:
    """The general path, which also explains bad input. Adds the empty edges' places to `empty`."""
    if foreign_library_of(edges) or table_library_of(edges) or is_sparse_tensor(edges):
        raise InputError(f"Hypergraph takes edges; for a {type(edges).__name__}, use as_hypergraph")
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"expected edges, as [[0, 1, 2], [2, 3]], not {type(edges).__name__}")
    if isinstance(edges, Mapping) and not isinstance(edges, Set):
        edges = edges.values()
    rows: list[list[Any]] = [members_of(edge, place) for place, edge in enumerate(edges)]
    empty.update(place for place, row in enumerate(rows) if not row)
    node_ids = None
    if num_nodes is None:
        ids = list(dict.fromkeys(member for row in rows for member in row))
        if all(isinstance(member, int) for member in ids):
            ids.sort()
        index = {member: i for i, member in enumerate(ids)}
        rows = [[index[member] for member in row] for row in rows]
        node_ids, num_nodes = tuple(ids), len(ids)
    for place, row in enumerate(rows):
        for member in row:
            if not isinstance(member, int) or not 0 <= member < num_nodes:
                raise InputError(
                    f"edge {place}: {member!r} is not a node index from 0 to {num_nodes - 1}; "
                    "leave out num_nodes to use other ids"
                )
    built = _core.graph_from_edges([list(map(int, row)) for row in rows if row], num_nodes, roles)
    assert built is not None
    return built[0], node_ids


def members_of(edge: Any, place: int) -> list[Hashable]:
    if isinstance(edge, str | bytes) or not isinstance(edge, Iterable):
        raise InputError(f"edge {place} is {edge!r}; an edge is a collection of nodes, as [0, 1]")
    # Elements of a torch tensor hash by identity, so equal ones would become different nodes.
    members = [m.item() if getattr(m, "ndim", None) == 0 else m for m in edge]
    for member in members:
        try:
            hash(member)
        except TypeError:
            raise InputError(f"edge {place}: the node id {member!r} is not hashable") from None
        if getattr(member, "ndim", 0):
            raise InputError(f"edge {place}: a member is an array, not a node id")
        if member != member:
            raise InputError(f"edge {place}: a node id is NaN")
    return members


def require_attribute(value: Any, attribute: str, expected: str) -> None:
    """Refuse another library's object that is not of the `expected` kind."""
    if not hasattr(type(value), attribute) and attribute not in getattr(value, "__dict__", ()):
        raise InputError(f"expected {expected}, not {type(value).__name__}")
