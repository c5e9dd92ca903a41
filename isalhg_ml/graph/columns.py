"""Many hypergraphs side by side, made from arrays without an object for each edge or label."""

from __future__ import annotations

import enum
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from isalhg_ml import _core
from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import spell_label

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

ScannedLines = _core.ScannedLines

_UNUSABLE = -(2**63)


@dataclass
class HypergraphColumns:
    """What a list of `Hypergraph` holds, without those objects."""

    _graphs: list[_core.Graph] = field(default_factory=list)
    node_ids: list[Sequence[Hashable] | None] = field(default_factory=list)
    targets: list[Any] = field(default_factory=list)

    @classmethod
    def of(cls, hs: Sequence[Hypergraph]) -> HypergraphColumns:
        return cls([h._graph for h in hs], [h._node_ids for h in hs], [h._target for h in hs])

    def __len__(self) -> int:
        return len(self._graphs)

    def __getitem__(self, places: slice) -> HypergraphColumns:
        return HypergraphColumns(self._graphs[places], self.node_ids[places], self.targets[places])

    def extend(self, other: HypergraphColumns) -> None:
        self._graphs += other._graphs
        self.node_ids += other.node_ids
        self.targets += other.targets

    def hypergraphs(self) -> list[Hypergraph]:
        return list(map(Hypergraph._wrap, self._graphs, self.node_ids, self.targets))

    def sizes(self) -> NDArray[np.int64]:
        """A row for each: its nodes, its edges and its largest arity."""
        return _core.graph_sizes(self._graphs)


class Presence(enum.IntEnum):
    """What a row has in a column."""

    ABSENT = 0
    NULL = 1
    GIVEN = 2
    OTHER = 3
    """A value of another shape than was asked for."""


class Column(NamedTuple):
    """For each row a scalar, a list of scalars or a list of such lists, in Arrow's layout."""

    presence: NDArray[np.uint8]
    rows: NDArray[np.int64]
    """Offsets into `lists` for lists of lists, and otherwise into `codes`."""
    lists: NDArray[np.int64]
    """Offsets into `codes`."""
    codes: NDArray[np.int64]
    """A whole number from 0 may stand for itself. The code ~k stands for `values[k]`."""
    values: list[Any]


class GraphColumns(NamedTuple):
    edges: Column
    num_nodes: Column | None
    nodes: Column | None
    node_labels: Column | None
    edge_labels: Column | None
    roles: Column | None


class Assembled(NamedTuple):
    hypergraphs: HypergraphColumns
    rows: NDArray[np.int64]
    """Where each came from."""
    ignored: dict[str, NDArray[np.int64]]
    """By plural noun, how many were left out of each."""


def assemble(
    columns: GraphColumns, wanted: NDArray[np.bool_], *, ordered: bool, with_ids: bool
) -> Assembled:
    """The hypergraphs of those wanted rows that need no error and no warning."""
    import numpy as np

    texts: dict[str, int] = {}
    words: list[str] = []

    def as_id(value: object) -> int:
        if type(value) is str:
            return ~texts.setdefault(value, len(texts))
        if type(value) is float and value.is_integer():
            value = int(value)
        return value if type(value) is int and 0 <= value < -_UNUSABLE else _UNUSABLE

    def as_word(value: object) -> int:
        try:
            words.append(spell_label(value))
        except InputError:
            return _UNUSABLE
        return -len(words)

    arrays = [
        own and (*own[:4], np.array(list(map(meaning, own.values)), np.int64))
        for own, meaning in zip(columns, [as_id] * 3 + [as_word] * 3, strict=True)
    ]
    graphs, rows, empty, repeated, offsets, codes = _core.graphs_from_columns(
        wanted, arrays, words, ordered
    )
    hypergraphs = HypergraphColumns(graphs, [None] * len(graphs), [None] * len(graphs))
    if with_ids and len(codes):
        names, bounds = list(texts), offsets.tolist()
        ids = [code if code >= 0 else names[~code] for code in codes.tolist()]
        for place in np.flatnonzero(np.diff(offsets)).tolist():
            hypergraphs.node_ids[place] = tuple(ids[bounds[place] : bounds[place + 1]])
    return Assembled(hypergraphs, rows, {"empty edges": empty, "repeated members": repeated})
