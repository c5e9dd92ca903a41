"""The immutable hypergraph that every other part takes and returns."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from isalhg_ml import _core
from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError, IsalHGWarning, LimitError, short_repr
from isalhg_ml.graph import exports, molecules
from isalhg_ml.graph.labels import Label, LabelLike, read_label, spell_labels
from isalhg_ml.graph.limits import MAX_NODES
from isalhg_ml.graph.raw_edges import graph_from_any_edges
from isalhg_ml.graph.roles import (
    Roles,
    RolesLike,
    directed_rows,
    ordered_rows,
    read_roles,
    spell_all_roles,
)

if TYPE_CHECKING:
    import hypernetx
    import networkx
    import numpy as np
    import rdkit.Chem
    import scipy.sparse
    import xgi
    from numpy.typing import ArrayLike, NDArray

_UNCHANGED = object()


class Hypergraph:
    """Nodes 0..n-1, edges as sorted tuples of nodes, and optional labels and roles. Immutable.

    A label is a string, an integer or None. Other scalars become one of these: `2.0` is `2`, `1.5`
    is `"1.5"`, `True` is `"true"`, and NaN is None.

    Args:
        edges: Each a collection of nodes. Empty edges are left out with an `IsalHGWarning`.
        num_nodes: With it, members are indices, so isolated nodes are kept. Without it, members
            are any hashable ids, remembered in `node_ids`: integers are numbered in ascending
            order, and other ids in order of first appearance.
        node_labels: One for each node in that numbering, or a mapping from ids to labels. A key
            that is no node's id gets an `IsalHGWarning`.
        edge_labels: One for each edge, in the order given.
        roles: `roles[e][k]` is the role of the k-th member of edge `e` as given: a label, or a
            tuple of labels. A member that is given twice has both its roles.
        target: A value to predict. It goes into datasets, and is no part of the string.

    Raises:
        InputError: An edge, member, label or role is not usable, or they are too few or many.
        LimitError: The hypergraph is past a size limit.

    Example:
        >>> h = Hypergraph([["a", "b", "c"], ["c", "d"]], node_labels={"c": "hub"})
        >>> h.edges, h.node_ids
        (((0, 1, 2), (2, 3)), ('a', 'b', 'c', 'd'))
        >>> h.node_labels
        (None, None, 'hub', None)
    """

    __slots__ = ("_edges", "_graph", "_node_ids", "_roles", "_target")
    _graph: _core.Graph
    _edges: tuple[tuple[int, ...], ...] | None
    _node_ids: Sequence[Hashable] | None
    _roles: tuple[tuple[Roles, ...], ...] | None
    _target: Any

    def __init__(
        self,
        edges: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]],
        *,
        num_nodes: int | None = None,
        node_labels: Iterable[LabelLike] | Mapping[Any, LabelLike] | None = None,
        edge_labels: Iterable[LabelLike] | None = None,
        roles: Iterable[Iterable[RolesLike]] | None = None,
        target: Any = None,
    ) -> None:
        if num_nodes is not None:
            num_nodes = whole_number("num_nodes", num_nodes, 0, None)
            if num_nodes > MAX_NODES:
                raise LimitError(f"num_nodes is past the limit of {MAX_NODES:,} nodes")
        empty: set[int] = set()
        words = None
        if roles is not None:
            edges, words = spell_all_roles(edges, roles)
        built = _core.graph_from_edges(edges, num_nodes, words)
        self._graph, self._node_ids = built or graph_from_any_edges(edges, num_nodes, empty, words)
        self._edges = self._roles = None
        self._target = target
        if empty:
            warnings.warn(f"ignored {len(empty)} empty edge(s)", IsalHGWarning, stacklevel=2)
        if node_labels is not None or edge_labels is not None:
            if isinstance(node_labels, Mapping):
                node_labels = _in_order_of_ids(node_labels, self.node_ids)
            elif hasattr(node_labels, "keys"):
                _warn_if_keyed_otherwise(node_labels, self.node_ids)
            edge_words = _spell_labels(edge_labels, self.num_edges + len(empty), "edge")
            self._graph = self._graph.with_labels(
                _spell_labels(node_labels, self.num_nodes, "node"),
                edge_words and [word for i, word in enumerate(edge_words) if i not in empty],
            )

    @classmethod
    def directed(
        cls,
        edges: Iterable[tuple[Iterable[Hashable], Iterable[Hashable]]],
        *,
        num_nodes: int | None = None,
        node_labels: Iterable[LabelLike] | Mapping[Any, LabelLike] | None = None,
        edge_labels: Iterable[LabelLike] | None = None,
        target: Any = None,
    ) -> Hypergraph:
        """Make a hypergraph whose members have the roles "tail" and "head".

        Args:
            edges: Each a pair of collections of nodes: the tail and the head. Either may be empty,
                and a node may be in both.
            num_nodes: As in the constructor.
            node_labels: The same.
            edge_labels: The same.
            target: The same.

        Returns:
            The hypergraph.

        Raises:
            InputError: An edge is no such pair, or as in the constructor.

        Example:
            >>> Hypergraph.directed([(["a", "b"], ["b", "c"])]).roles
            ((('tail',), ('head', 'tail'), ('head',)),)
        """
        rows, roles = directed_rows(edges)
        return cls(
            rows,
            num_nodes=num_nodes,
            node_labels=node_labels,
            edge_labels=edge_labels,
            roles=roles,
            target=target,
        )

    @classmethod
    def ordered(
        cls,
        edges: Iterable[Iterable[Hashable]],
        *,
        num_nodes: int | None = None,
        node_labels: Iterable[LabelLike] | Mapping[Any, LabelLike] | None = None,
        edge_labels: Iterable[LabelLike] | None = None,
        target: Any = None,
    ) -> Hypergraph:
        """Make a hypergraph whose members' roles are their places in a tuple: 0, 1, 2, ...

        Args:
            edges: Each a sequence of nodes, in which a node may stand more than once.
            num_nodes: As in the constructor.
            node_labels: The same.
            edge_labels: The same.
            target: The same.

        Returns:
            The hypergraph.

        Raises:
            InputError: An edge has no order, as a set has none, or as in the constructor.

        Example:
            >>> h = Hypergraph.ordered([(1, 0, 1)])
            >>> h.edges, h.roles
            (((0, 1),), (((1,), (0, 2)),))
        """
        rows, roles = ordered_rows(edges)
        return cls(
            rows,
            num_nodes=num_nodes,
            node_labels=node_labels,
            edge_labels=edge_labels,
            roles=roles,
            target=target,
        )

    @classmethod
    def from_hyperedge_index(cls, index: ArrayLike, *, num_nodes: int | None = None) -> Hypergraph:
        """Make a hypergraph from PyTorch Geometric's layout.

        Args:
            index: A row of node indices over a row of edge indices, as lists, an array or a tensor.
            num_nodes: By default, the highest index is the last node.

        Returns:
            The hypergraph, with its edges in the order of their indices.

        Raises:
            InputError: `index` is not two equally long rows of integers from 0.

        Example:
            >>> Hypergraph.from_hyperedge_index([[0, 1, 1], [0, 0, 1]], num_nodes=3).edges
            ((0, 1), (1,))
        """
        try:
            rows: Any = index.tolist() if hasattr(index, "tolist") else index
            nodes, names = rows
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
        # Stored pickles call this, so its name and its first three parameters stay.
        self = cls.__new__(cls)
        self._graph, self._node_ids, self._target = graph, node_ids, target
        self._edges = self._roles = None
        return self

    @property
    def num_nodes(self) -> int:
        """The number of nodes, isolated ones included."""
        return self._graph.num_nodes

    @property
    def num_edges(self) -> int:
        """The number of edges, duplicates included."""
        return self._graph.num_edges

    @property
    def max_arity(self) -> int:
        """The size of the largest edge; 0 without edges."""
        return self._graph.max_arity

    @property
    def edges(self) -> tuple[tuple[int, ...], ...]:
        """Each edge's nodes, sorted. Edges are in the order given, duplicates included."""
        if self._edges is None:
            self._edges = self._graph.edges()
        return self._edges

    @property
    def node_ids(self) -> Sequence[Hashable]:
        """The id that each node had in the input."""
        return range(self.num_nodes) if self._node_ids is None else self._node_ids

    @property
    def node_labels(self) -> tuple[Label, ...] | None:
        """Each node's label; None if no node has one."""
        return _read_labels(self._graph.node_labels())

    @property
    def edge_labels(self) -> tuple[Label, ...] | None:
        """Each edge's label; None if no edge has one."""
        return _read_labels(self._graph.edge_labels())

    @property
    def roles(self) -> tuple[tuple[Roles, ...], ...] | None:
        """For each member in `edges`, the sorted tuple of its roles there; None if none has one."""
        if self._roles is None and (names := self._graph.role_names):
            flat = map(list(map(read_roles, names)).__getitem__, self._graph.roles())
            self._roles = tuple(tuple(islice(flat, len(edge))) for edge in self.edges)
        return self._roles

    @property
    def target(self) -> Any:
        """The value to predict, as it was given; None if there is none."""
        return self._target

    def to_xgi(self) -> xgi.Hypergraph:
        """Convert to XGI.

        Returns:
            A hypergraph with the same node ids, and edges numbered from 0. Labels are the
            attribute "label". If every member is a tail or a head, it is a `DiHypergraph`; other
            roles are left out with an `IsalHGWarning`.

        Example:
            >>> Hypergraph([[0, 1, 2], [2, 3]]).to_xgi().edges.members()
            [{0, 1, 2}, {2, 3}]
        """
        return exports.to_xgi(self)

    def to_hypernetx(self) -> hypernetx.Hypergraph:
        """Convert to HyperNetX, which must be installed.

        It holds only the nodes of edges, so isolated ones are left out with an `IsalHGWarning`.
        So are roles.

        Returns:
            A hypergraph with the same node ids. Labels are the property "label".

        Example:
            >>> Hypergraph([[0, 1, 2], [2, 3]]).to_hypernetx().incidence_dict
            {0: [0, 1, 2], 1: [2, 3]}
        """
        return exports.to_hypernetx(self)

    def to_networkx(self, *, bipartite: bool = False) -> networkx.Graph:
        """Convert to NetworkX.

        Args:
            bipartite: Give the incidence graph, which any hypergraph has, on the vertices
                `("node", id)` and `("edge", index)`. Roles are its links' attribute "role".

        Returns:
            A graph, or a multigraph if edges repeat. Labels are the attribute "label". If every
            edge has one tail and one head, it is a `DiGraph` or a `MultiDiGraph`; other roles are
            left out with an `IsalHGWarning`, unless `bipartite` is True.

        Raises:
            InputError: An edge has more than two nodes, and `bipartite` is False.

        Example:
            >>> list(Hypergraph([["a", "b"], ["b", "c"]]).to_networkx().edges)
            [('a', 'b'), ('b', 'c')]
        """
        return exports.to_networkx(self, bipartite)

    def to_scipy(self) -> scipy.sparse.csr_array:
        """Convert to a sparse incidence matrix. Roles are left out with an `IsalHGWarning`.

        Returns:
            Zeros and ones, with a row for each node and a column for each edge.

        Example:
            >>> Hypergraph([[0, 1], [1, 2]]).to_scipy().toarray().tolist()
            [[1, 0], [1, 1], [0, 1]]
        """
        return exports.to_scipy(self)

    def to_hyperedge_index(self) -> NDArray[np.int64]:
        """Convert to PyTorch Geometric's layout. Roles are left out with an `IsalHGWarning`.

        Returns:
            A row of node indices over a row of edge indices.

        Example:
            >>> Hypergraph([[0, 1, 2], [2, 3]]).to_hyperedge_index().tolist()
            [[0, 1, 2, 2, 3], [0, 0, 0, 1, 1]]
        """
        index: NDArray[np.int64] = exports.to_hyperedge_index(self)
        return index

    def to_rdkit(self) -> rdkit.Chem.Mol:
        """Convert to a molecule. It needs the `chem` extra.

        Returns:
            A sanitised molecule, whose atom i is node i. Nothing in it is repaired.

        Raises:
            InputError: A node lacks an atom's label, such as "C" or "N+", an edge lacks a bond's,
                such as 1 or 2, or RDKit finds a valence that is not possible.

        Example:
            >>> from rdkit import Chem
            >>> h = Hypergraph([[0, 1], [1, 2]], node_labels="CCO", edge_labels=[1, 2])
            >>> Chem.MolToSmiles(h.to_rdkit())
            'CC=O'
        """
        return molecules.to_rdkit(self)

    def _key(self) -> tuple[object, ...]:
        return self.num_nodes, self.edges, self.node_labels, self.edge_labels, self.roles

    def __eq__(self, other: object) -> bool:
        """Same numbering, edge order, labels and roles. `is_isomorphic` tests the shape."""
        return self._key() == other._key() if isinstance(other, Hypergraph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return Hypergraph._wrap, (self._graph, self._node_ids, self._target)

    def __repr__(self) -> str:
        labelled = ", labelled" if self._graph.is_labelled else ""
        roles = ", with roles" if self._graph.role_names else ""
        return f"<Hypergraph: {self.num_nodes} nodes, {self.num_edges} edges{labelled}{roles}>"


def derive(
    h: Hypergraph,
    *,
    nodes: Sequence[int] | None = None,
    edges: Sequence[int] | None = None,
    edge_labels: Sequence[Label] | None = None,
    node_ids: Sequence[Hashable] | None = None,
    target: Any = _UNCHANGED,
) -> Hypergraph:
    """The one way to a changed hypergraph. Whatever is not named here is carried over.

    `nodes`, in ascending order, and `edges` are the places of those to keep; the kept edges must
    lie among the kept nodes. The other arguments replace what the result would have.

    >>> h = Hypergraph([["a", "b"], ["b", "c"]], edge_labels="xy", target=1)
    >>> part = derive(h, nodes=[1, 2], edges=[1])
    >>> part.edges, part.node_ids, part.edge_labels, part.target
    (((0, 1),), ('b', 'c'), ('y',), 1)
    """
    graph, ids = h._graph, h._node_ids
    if nodes is not None or edges is not None:
        graph = graph.part(
            range(h.num_nodes) if nodes is None else nodes,
            range(h.num_edges) if edges is None else edges,
        )
    if edge_labels is not None:
        words = _spell_labels(edge_labels, graph.num_edges, "edge")
        graph = graph.with_labels(graph.node_labels(), words)
    if node_ids is not None:
        ids = None if node_ids == range(graph.num_nodes) else node_ids
    elif nodes is not None:
        ids = tuple(map(h.node_ids.__getitem__, nodes))
    return Hypergraph._wrap(graph, ids, h._target if target is _UNCHANGED else target)


def canonical_order(h: Hypergraph) -> list[int]:
    """The nodes in an order that does not depend on their numbers, up to a symmetry of `h`."""
    return _core.node_order(h._graph, "sweep", None, _core.DEFAULT_BUDGET)


def hypergraphs_from_arrays(
    num_nodes: NDArray[np.integer],
    num_edges: NDArray[np.integer],
    arities: NDArray[np.integer],
    members: NDArray[np.integer],
) -> list[Hypergraph]:
    """Many at once: two counts a hypergraph, then every edge's size, then every member."""
    graphs = _core.graphs_from_arrays(num_nodes, num_edges, arities, members)
    return list(map(Hypergraph._wrap, graphs))


def _in_order_of_ids(labels: Mapping[Any, LabelLike], ids: Sequence[Hashable]) -> list[LabelLike]:
    if (unmatched := len(labels) - sum(node in labels for node in ids)) > 0:
        known = set(ids)
        key = next(key for key in labels if key not in known)
        warnings.warn(
            f"ignored {unmatched:,} key(s) of node_labels that are no node's id, such as "
            f"{short_repr(key)}; the ids are {short_repr(list(ids[:7]))}",
            IsalHGWarning,
            stacklevel=3,
        )
    return [labels.get(node) for node in ids]


def _warn_if_keyed_otherwise(series: Any, ids: Sequence[Hashable]) -> None:
    """A pandas Series is no mapping, so it is read in order even if its index holds the ids."""
    keys = list(series.keys())
    if keys != list(ids) and set(keys) == set(ids):
        warnings.warn(
            "ignored the index of node_labels, which has the node ids in another order; "
            "to label by id, pass dict(node_labels)",
            IsalHGWarning,
            stacklevel=3,
        )


def _spell_labels(labels: Iterable[LabelLike] | None, count: int, kind: str) -> list[str] | None:
    if labels is None:
        return None
    if isinstance(labels, Mapping) or not isinstance(labels, Iterable):
        raise InputError(f"{kind}_labels must be a sequence with one label for each {kind}")
    words = spell_labels(list(getattr(labels, "tolist", lambda: labels)()))
    if len(words) != count:
        raise InputError(f"{kind}_labels has {len(words)} labels for {count} {kind}s")
    return words


def _read_labels(words: list[str] | None) -> tuple[Label, ...] | None:
    return None if words is None else tuple(map(read_label, words))
