"""A TU collection: NAME_A.txt has all arcs, and NAME_graph_indicator.txt each node's graph."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import Location, sibling
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader
from isalhg_ml.formats.text.lines import (
    COMMENT_MARKS,
    LineError,
    TextFile,
    integers,
    read_part,
    target_of_word,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed, missing_attribute

_REQUIRED = ("A", "graph_indicator")
_ATTRIBUTES = ("label", "attribute")
_PARTS = (
    *_REQUIRED,
    *(f"{kind}_{own}s" for kind in ("graph", "node", "edge") for own in _ATTRIBUTES),
)
_NAME = re.compile(rf"(.*_|)({'|'.join(_PARTS)})\.txt(?:\.gz|\.bz2|\.xz)?")
_SEPARATORS = str.maketrans(",;", "  ")


def tu_parts(path: Location) -> dict[str, Location]:
    if not (name := _NAME.fullmatch(path.name)):
        return {}
    found = {part: sibling(path, f"{name[1]}{part}.txt") for part in _PARTS}
    parts = {part: location for part, location in found.items() if location}
    return parts if all(part in parts for part in _REQUIRED) else {}


def read_tu(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    import numpy as np

    if not (parts := tu_parts(file.path) if file.path else {}):
        raise InputError(
            "a TU collection needs NAME_A.txt and NAME_graph_indicator.txt in one folder"
        )
    arcs, graph_of = (
        read_part(file, parts[part], options.encoding, partial(_numbers, width=width))
        for part, width in zip(_REQUIRED, (2, 1), strict=True)
    )
    arcs, graph_of = arcs - 1, graph_of[:, 0] - 1
    _check_indices(arcs, graph_of, parts)
    file.count = count = int(graph_of.max(initial=-1)) + 1

    def values(kind: str, name: str | None, wanted: int) -> list[Any] | None:
        present = [own for own in _ATTRIBUTES if f"{kind}_{own}s" in parts]
        if name is not None and name not in present:
            raise missing_attribute(kind, name, present)
        if name is None:
            return None
        found = read_part(file, part := parts[f"{kind}_{name}s"], options.encoding, _values)
        if len(found) != wanted:
            raise InputError(f"{part.name} has {len(found):,} lines, and {wanted:,} are needed")
        return found

    target_part = next((own for own in _ATTRIBUTES if f"graph_{own}s" in parts), None)
    targets = values("graph", target_part, count)
    node_labels = values("node", options.node_label, len(graph_of))
    edge_labels = values("edge", options.edge_label, len(arcs))
    offered = tuple(
        [o for o in _ATTRIBUTES if f"{kind}_{o}s" in parts] for kind in ("node", "edge")
    )

    # Whether arcs have a direction is a fact of the whole collection.
    forward, backward = (arcs[:, i] * len(graph_of) + arcs[:, 1 - i] for i in (0, 1))
    forward.sort()
    backward.sort()
    is_symmetric = np.array_equal(forward, backward) or np.isin(backward, forward).all()
    is_directed = not (is_symmetric or options.ignore_direction)
    file.detail = "directed, as some arcs have no reverse" * is_directed
    local = np.empty_like(graph_of)
    groups = zip(_groups(graph_of, count), _groups(graph_of[arcs[:, 0]], count), strict=True)
    for graph, (nodes, places) in enumerate(groups):
        local[nodes] = np.arange(len(nodes))
        pairs = list(map(tuple, local[arcs[places]].tolist()))
        builder = HypergraphBuilder({}, span=range(len(nodes)), target=targets and targets[graph])
        builder.offered = lambda: (offered[0], offered[1])
        builder.nodes = _labelled(options.node_label, node_labels, nodes)
        builder.edge_attributes = _labelled(options.edge_label, edge_labels, places)
        if is_directed:
            builder.set_sides({place: ([u], [v]) for place, (u, v) in enumerate(pairs)})
        else:
            labels = [own[str(options.edge_label)] for own in builder.edge_attributes.values()]
            builder.set_arcs(pairs, labels, options.ignore_direction)
        try:
            yield builder.build(options.node_label, options.edge_label)
        except InputError as error:
            yield type(error)(f"graph {graph + 1}: {error}")


def _check_indices(arcs: Any, graph_of: Any, parts: dict[str, Location]) -> None:
    of_arcs, of_nodes = (parts[part].name for part in _REQUIRED)
    count = len(graph_of)
    for name, indices, what in (of_nodes, graph_of[:, None], "graph"), (of_arcs, arcs, "node"):
        if len(wrong := ((indices < 0) | (indices >= count)).any(axis=1).nonzero()[0]):
            raise InputError(
                f"entry {wrong[0] + 1:,} of {name} has a {what} that is not from 1 to {count:,}, "
                f"the number of lines in {of_nodes}"
            )
    if len(across := (graph_of[arcs[:, 0]] != graph_of[arcs[:, 1]]).nonzero()[0]):
        raise InputError(f"entry {across[0] + 1:,} of {of_arcs} joins nodes of two graphs")


def _groups(keys: Any, count: int) -> Iterator[Any]:
    """For each key from 0, the places that have it."""
    order = keys.argsort(kind="stable")
    starts = keys[order].searchsorted(range(count + 1)).tolist()
    return (order[starts[key] : starts[key + 1]] for key in range(count))


def _labelled(name: str | None, values: list[Any] | None, places: Any) -> dict[int, dict[str, Any]]:
    if name is None or values is None:
        return {}
    own = (values[place] for place in places.tolist())
    joined = ("/".join(map(str, value)) if isinstance(value, list) else value for value in own)
    return {place: {name: value} for place, value in enumerate(joined)}


def _numbers(file: TextFile, width: int) -> Any:
    import numpy as np

    text = file.text().translate(_SEPARATORS)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # It only warns of an empty file, or of a fraction.
            numbers = np.loadtxt(io.StringIO(text), np.int64, comments="#", ndmin=2)
        if numbers.shape[1] == width:
            return numbers
    except (ValueError, OverflowError, Warning):
        pass
    # The slow way knows the other comments, and finds the line of a fault.
    rows = []
    what = "two nodes" if width == 2 else "the number of a graph"
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith(COMMENT_MARKS):
            rows.append(integers((number, line), what))
            if len(rows[-1]) != width or max(map(abs, rows[-1])) >= 2**62:
                raise LineError(number, f"expected {what}")
    return np.array(rows, np.int64).reshape(-1, width)


def _values(file: TextFile) -> list[Any]:
    rows = (
        list(map(target_of_word, line.translate(_SEPARATORS).split())) for _, line in file.content()
    )
    return [row[0] if len(row) == 1 else row for row in rows]


READER = Reader(
    "tu",
    "a TU collection of graphs",
    read_tu,
    is_declared=lambda file: bool(file.path and tu_parts(file.path)),
    parts=tu_parts,
)
