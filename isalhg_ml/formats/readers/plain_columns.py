"""Many rows of plain JSON's dialect at once, from their columns.

It gives what `parse_row` gives, and leaves to it every row that is unusual, wrong or doubtful.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.formats.fields import ANY_DEPTH, Fields
from isalhg_ml.formats.options import ReadOptions, listed_columns
from isalhg_ml.formats.parts import Bulk, Item
from isalhg_ml.formats.readers.plain_json import EDGE_KEYS, LIKELY_TARGETS, WEIGHT_KEYS
from isalhg_ml.graph.columns import Assembled, Column, GraphColumns, Presence, assemble
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE

_DEPTHS = {
    **dict.fromkeys((*EDGE_KEYS, "roles"), 2),
    **dict.fromkeys(("nodes", "node_labels", "edge_labels", *WEIGHT_KEYS), 1),
    "num_nodes": 0,
}
_OTHER_DIALECTS = ("incidences", "network-type", "edge-dict")


def read_columns(
    fields: Callable[[Mapping[str, int]], Fields],
    count: int,
    parse: Callable[[int], Item | None],
    options: ReadOptions,
    with_ids: bool,
) -> Iterator[Item | Bulk]:
    """`parse` reads one of the `count` rows the general way, and gives None if it is no record."""
    depths = _depths(options)
    rows = _PlainRows(fields(depths), count, options) if depths else None
    if rows is None or (read := rows.assemble(with_ids)) is None:
        yield from filter(None, map(parse, range(count)))
        return
    is_left = np.ones(count + 1, bool)
    is_left[read.rows] = False
    is_left[rows.first_with_unread_targets(read.rows)] = True
    left = np.flatnonzero(is_left)
    stops, next_starts = (read.rows.searchsorted(left, side).tolist() for side in ("left", "right"))
    for row, start, stop in zip(left.tolist(), [0, *next_starts], stops, strict=False):
        if start < stop:
            yield Bulk(read.hypergraphs[start:stop], _ignored(read, start, stop))
        if row < count and (item := parse(row)) is not None:
            yield item


def _ignored(read: Assembled, start: int, stop: int) -> dict[int, Mapping[str, int]]:
    ignored: dict[int, dict[str, int]] = {}
    for noun, counts in read.ignored.items():
        places = counts[start:stop].nonzero()[0]
        for place, count in zip(places.tolist(), counts[start + places].tolist(), strict=True):
            ignored.setdefault(place, {})[noun] = count
    return dict(ignored)


def _depths(options: ReadOptions) -> dict[str, int] | None:
    """The keys to look at. None for options that only `parse_row` knows."""
    if options.smiles_column is not None or (options.ordered and options.ignore_direction):
        return None
    depths = dict(_DEPTHS)
    for key in options.node_label, options.edge_label:
        if key is not None and (depths.setdefault(key, 1) != 1 or key == "nodes"):
            return None
    asked = options.target_column
    targets = ["target", *LIKELY_TARGETS] if asked is None else [str(asked), *listed_columns(asked)]
    for key in (*_OTHER_DIALECTS, "directed", *targets):
        depths.setdefault(key, ANY_DEPTH)
    return depths


class _PlainRows:
    def __init__(self, fields: Fields, count: int, options: ReadOptions) -> None:
        self._values, self._column, self._options = fields.values, cache(fields.column), options
        self._wanted = np.ones(count, bool)

    def assemble(self, with_ids: bool) -> Assembled | None:
        options = self._options
        edges = self._given(next(filter(self._column, EDGE_KEYS), EDGE_KEYS[0]), is_needed=True)
        if edges is None:
            return None
        for key in _OTHER_DIALECTS:
            self._wanted &= self._presence(key) == Presence.ABSENT
        if self._column("directed"):
            self._wanted &= [not value for value in self._values("directed")]
        node_key = self._label_key("node", options.node_label)
        edge_key = self._label_key("edge", options.edge_label)
        columns = GraphColumns(
            edges,
            self._given("num_nodes"),
            self._given("nodes"),
            self._given(node_key, is_needed=options.node_label is not None),
            self._given(edge_key, is_needed=options.edge_label is not None),
            None if options.ignore_direction else self._given("roles"),
        )
        weights = [self._given(key) for key in WEIGHT_KEYS if key not in (node_key, edge_key)]
        targets = self._targets()

        read = assemble(columns, self._wanted, ordered=options.ordered, with_ids=with_ids)
        if targets is not None:
            read.hypergraphs.targets = list(map(targets.__getitem__, read.rows.tolist()))
        if lengths := [np.diff(own.rows)[read.rows] for own in weights if own]:
            read.ignored["weights"] = np.sum(lengths, axis=0)
        return read

    def first_with_unread_targets(self, rows: NDArray[np.int64]) -> list[int]:
        """They are left for their warning, for which one row is enough."""
        if self._options.target_column is not None:
            return []
        firsts: list[int] = []
        rows = rows[self._presence("target")[rows] == Presence.ABSENT]
        for key in filter(self._column, LIKELY_TARGETS):
            has_key = self._presence(key)[rows] > Presence.NULL
            firsts += rows[has_key][:1].tolist()
            rows = rows[~has_key]
        return firsts

    def _presence(self, key: str) -> NDArray[np.uint8]:
        column = self._column(key)
        return column.presence if column else np.zeros(len(self._wanted), np.uint8)

    def _given(self, key: str, *, is_needed: bool = False) -> Column | None:
        """Also turns down the rows where it has another shape."""
        if is_needed:
            self._wanted &= self._presence(key) == Presence.GIVEN
        elif column := self._column(key):
            self._wanted &= column.presence != Presence.OTHER
        return self._column(key)

    def _label_key(self, kind: str, asked: str | None) -> str:
        own = f"{kind}_labels"
        return own if asked is None or (asked == LABEL_ATTRIBUTE and self._column(own)) else asked

    def _targets(self) -> list[object] | None:
        if (asked := self._options.target_column) is None:
            return self._values("target") if self._column("target") else None
        names = listed_columns(asked)
        if names != [str(asked)]:
            # A key that has a comma itself is one column.
            self._wanted &= self._presence(str(asked)) == Presence.ABSENT
        for name in names:
            self._wanted &= self._presence(name) != Presence.ABSENT
        if not self._wanted.any():
            return None
        if len(names) == 1:
            return self._values(names[0])
        rows = zip(*map(self._values, names), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]
