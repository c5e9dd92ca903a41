"""The immutable hypergraph that every other part takes and returns."""

from __future__ import annotations

import numbers
import operator
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

from isalhg_ml import _core, exports
from isalhg_ml.errors import InputError, IsalHGWarning, LimitError
from isalhg_ml.labels import Label, read_label, spell_label

# Their objects iterate over nodes or rows, which could pass for edges.
_OTHER_LIBRARIES = {"hypernetx", "networkx", "scipy", "torch_geometric", "xgi"}


class Hypergraph:
    """Nodes 0..n-1, edges as sorted tuples of nodes, and optional labels.

    With `num_nodes`, members are indices, so isolated nodes are kept. Without it, members are any
    hashable ids, remembered in `node_ids`: integers are numbered in ascending order, and other ids
    in order of first appearance. `node_labels` follows that numbering or maps ids to labels.
    `target` is a value to predict; it goes into datasets and is no part of the string.

    >>> h = Hypergraph([["a", "b", "c"], ["c", "d"]])
    >>> h.edges, h.node_ids
    (((0, 1, 2), (2, 3)), ('a', 'b', 'c', 'd'))
    """

    __slots__ = ("_edges", "_graph", "_node_ids", "_target")
    _graph: _core.Graph
    _edges: tuple[tuple[int, ...], ...] | None
    _node_ids: Sequence[Hashable] | None
    _target: Any

    def __init__(
        self,
        edges: Iterable[Iterable[Hashable]],
        *,
        num_nodes: int | None = None,
        node_labels: Iterable[Label] | Mapping[Any, Label] | None = None,
        edge_labels: Iterable[Label] | None = None,
        target: Any = None,
    ) -> None:
        if num_nodes is not None:
            num_nodes = _checked_node_count(num_nodes)
        empty: set[int] = set()
        self._graph, self._node_ids = _core.graph_from_edges(edges, num_nodes) or _from_any_edges(
            edges, num_nodes, empty
        )
        self._edges = None
        self._target = target
        if empty:
            warnings.warn(f"ignored {len(empty)} empty edge(s)", IsalHGWarning, stacklevel=2)
        if node_labels is not None or edge_labels is not None:
            if isinstance(node_labels, Mapping):
                node_labels = [node_labels.get(node) for node in self.node_ids]
            edge_words = _spelled(edge_labels, self.num_edges + len(empty), "edge")
            self._graph = self._graph.with_labels(
                _spelled(node_labels, self.num_nodes, "node"),
                edge_words and [word for i, word in enumerate(edge_words) if i not in empty],
            )

    @classmethod
    def from_hyperedge_index(cls, index: Any, *, num_nodes: int | None = None) -> Hypergraph:
        """From PyTorch Geometric's layout: a row of node indices over a row of edge indices.

        Without `num_nodes`, the highest index is the last node.

        >>> Hypergraph.from_hyperedge_index([[0, 1, 1], [0, 0, 1]], num_nodes=3).edges
        ((0, 1), (1,))
        """
        try:
            nodes, names = index.tolist() if hasattr(index, "tolist") else index
            pairs = sorted(zip(map(operator.index, names), map(operator.index, nodes), strict=True))
        except (TypeError, ValueError):
            raise InputError("a hyperedge_index is two rows of integers, equally long") from None
        edges: dict[int, list[int]] = {}
        for name, node in pairs:
            if name < 0 or node < 0:
                raise InputError("a hyperedge_index has no negative indices")
            edges.setdefault(name, []).append(node)
        if num_nodes is None:
            num_nodes = max((node for _, node in pairs), default=-1) + 1
        return cls(list(edges.values()), num_nodes=num_nodes)

    @classmethod
    def _wrap(
        cls, graph: _core.Graph, node_ids: Sequence[Hashable] | None = None, target: Any = None
    ) -> Hypergraph:
        self = cls.__new__(cls)
        self._graph, self._edges, self._node_ids, self._target = graph, None, node_ids, target
        return self

    @property
    def num_nodes(self) -> int:
        return self._graph.num_nodes

    @property
    def num_edges(self) -> int:
        return self._graph.num_edges

    @property
    def max_arity(self) -> int:
        """The size of the largest edge; 0 without edges."""
        return self._graph.max_arity

    @property
    def edges(self) -> tuple[tuple[int, ...], ...]:
        """In the order given, duplicates included."""
        if self._edges is None:
            self._edges = self._graph.edges()
        return self._edges

    @property
    def node_ids(self) -> Sequence[Hashable]:
        """The id that each node had in the input."""
        return range(self.num_nodes) if self._node_ids is None else self._node_ids

    @property
    def node_labels(self) -> tuple[Label, ...] | None:
        return _read(self._graph.node_labels())

    @property
    def edge_labels(self) -> tuple[Label, ...] | None:
        return _read(self._graph.edge_labels())

    @property
    def target(self) -> Any:
        return self._target

    def to_xgi(self) -> Any:
        """An `xgi.Hypergraph` with the same node ids. Labels become the attribute "label"."""
        return exports.to_xgi(self)

    def to_hypernetx(self) -> Any:
        """A `hypernetx.Hypergraph`. Labels become the property "label".

        HyperNetX holds only the nodes of edges, so isolated ones are left out with a warning.
        """
        return exports.to_hypernetx(self)

    def to_networkx(self, *, bipartite: bool = False) -> Any:
        """A NetworkX graph, if no edge has more than two nodes; a multigraph if edges repeat.

        With `bipartite`, the incidence graph of any hypergraph, on `("node", id)` and
        `("edge", index)`. Labels become the attribute "label".
        """
        return exports.to_networkx(self, bipartite)

    def to_scipy(self) -> Any:
        """The incidence matrix, as a `csr_array` with a row a node and a column an edge."""
        return exports.to_scipy(self)

    def to_hyperedge_index(self) -> Any:
        """PyTorch Geometric's layout, as an int64 numpy array: node indices over edge indices.

        >>> Hypergraph([[0, 1, 2], [2, 3]]).to_hyperedge_index().tolist()
        [[0, 1, 2, 2, 3], [0, 0, 0, 1, 1]]
        """
        return exports.to_hyperedge_index(self)

    def _without_singletons(self) -> Hypergraph:
        kept = [place for place, edge in enumerate(self.edges) if len(edge) > 1]
        labels = self.edge_labels
        trimmed = Hypergraph(
            [self.edges[place] for place in kept],
            num_nodes=self.num_nodes,
            node_labels=self.node_labels,
            edge_labels=labels and [labels[place] for place in kept],
        )
        return Hypergraph._wrap(trimmed._graph, self._node_ids, self._target)

    def _key(self) -> tuple[object, ...]:
        return self.num_nodes, self.edges, self.node_labels, self.edge_labels

    def __eq__(self, other: object) -> bool:
        """Same numbering, edge order and labels. See `is_isomorphic` for the same shape."""
        return self._key() == other._key() if isinstance(other, Hypergraph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return Hypergraph._wrap, (self._graph, self._node_ids, self._target)

    def __repr__(self) -> str:
        labelled = ", labelled" if self._graph.is_labelled else ""
        return f"<Hypergraph: {self.num_nodes} nodes, {self.num_edges} edges{labelled}>"


def library_of(value: object) -> str | None:
    """The known library that `value`'s class comes from, found without importing any."""
    if type(value).__qualname__ == "EdgeView" and not hasattr(value, "members"):
        return None  # NetworkX's `graph.edges` is a plain collection of pairs.
    packages = (cls.__module__.partition(".")[0] for cls in type(value).__mro__)
    return next((package for package in packages if package in _OTHER_LIBRARIES), None)


def _checked_node_count(num_nodes: object) -> int:
    if not isinstance(num_nodes, numbers.Integral) or int(num_nodes) < 0:
        raise InputError(f"num_nodes must be a whole number from 0, not {num_nodes!r}")
    if int(num_nodes) > _core.MAX_NODES:
        raise LimitError(f"num_nodes is past the limit of {_core.MAX_NODES:,} nodes")
    return int(num_nodes)


def _members(edge: Any, place: int) -> list[Hashable]:
    if isinstance(edge, str | bytes) or not isinstance(edge, Iterable):
        raise InputError(f"edge {place} is {edge!r}; an edge is a collection of nodes, as [0, 1]")
    # Elements of a torch tensor hash by identity, so equal ones would become different nodes.
    members = [m.item() if getattr(m, "ndim", None) == 0 else m for m in edge]
    for member in members:
        try:
            hash(member)
        except TypeError:
            raise InputError(f"edge {place}: the node id {member!r} is not hashable") from None
        if member != member:
            raise InputError(f"edge {place}: a node id is NaN")
    return members


def _from_any_edges(
    edges: Any, num_nodes: int | None, empty: set[int]
) -> tuple[_core.Graph, tuple[Hashable, ...] | None]:
    """The general path, which also explains bad input. Adds the empty edges' places to `empty`."""
    if library_of(edges):
        raise InputError(f"Hypergraph takes edges; for a {type(edges).__name__}, use as_hypergraph")
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"expected edges, as [[0, 1, 2], [2, 3]], not {type(edges).__name__}")
    if isinstance(edges, Mapping) and not isinstance(edges, Set):
        edges = edges.values()
    rows: list[list[Any]] = [_members(edge, place) for place, edge in enumerate(edges)]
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
    built = _core.graph_from_edges([list(map(int, row)) for row in rows if row], num_nodes)
    assert built is not None
    return built[0], node_ids


def _spelled(labels: Iterable[Label] | None, count: int, kind: str) -> list[str] | None:
    if labels is None:
        return None
    if isinstance(labels, Mapping) or not isinstance(labels, Iterable):
        raise InputError(f"{kind}_labels must be a sequence with one label for each {kind}")
    words = [spell_label(label) for label in getattr(labels, "tolist", lambda: labels)()]
    if len(words) != count:
        raise InputError(f"{kind}_labels has {len(words)} labels for {count} {kind}s")
    return words


def _read(words: list[str] | None) -> tuple[Label, ...] | None:
    return None if words is None else tuple(map(read_label, words))
