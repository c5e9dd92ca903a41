"""Benson's later sets: hyperedges-NAME.txt has an edge a line, and other files a label a line."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from itertools import chain
from typing import Any, TypeVar

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import Location, sibling
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.edge_list import edge_list_builder
from isalhg_ml.formats.text.lines import (
    TextFile,
    count_lines,
    first_lines,
    read_part,
    value_of_word,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed, missing_attribute

_T = TypeVar("_T")

# For each attribute, the file that has it, and the files in which to look its number up.
_NODE_ATTRIBUTES = {
    "label": ("node-labels",),
    "label_name": ("node-labels", "label-names"),
    "name": ("node-names",),
}
_EDGE_ATTRIBUTES = {
    "label": ("hyperedge-labels",),
    "label_name": ("hyperedge-labels", "hyperedge-label-identities"),
}
_PARTS = (
    *("hyperedges", "node-labels", "label-names", "node-names", "hyperedge-labels"),
    *("hyperedge-label-identities", "hyperedge-label-names"),
)
_NAME = re.compile(rf"({'|'.join(_PARTS)})(-.*|)\.txt(?:\.gz|\.bz2|\.xz)?")


def list_parts(path: Location) -> dict[str, Location]:
    """None for hyperedges without a companion, which are a plain edge list."""
    if not (name := _NAME.fullmatch(path.name)):
        return {}
    found = {part: sibling(path, f"{part}{name[2]}.txt") for part in _PARTS}
    parts = {part: location for part, location in found.items() if location}
    if "hyperedge-label-names" in parts:
        parts.setdefault("hyperedge-label-identities", parts["hyperedge-label-names"])
    return parts if "hyperedges" in parts and len(parts) > 1 else {}


def parse_lists(file: TextFile, parts: dict[str, Location], options: ReadOptions) -> Parsed:
    def load(part: str, parse: Callable[[TextFile], _T]) -> _T:
        return read_part(file, parts[part], options.encoding, parse)

    def parse_edges(text: TextFile) -> HypergraphBuilder:
        return edge_list_builder(
            first_lines(text, stop) if stop else text, options, is_settled=True
        )

    stop = file.stop_among(load("hyperedges", count_lines)) if file.most_edges else None
    builder = load("hyperedges", parse_edges)
    node_names, edge_names = (
        [name for name, needs in table.items() if all(part in parts for part in needs)]
        for table in (_NODE_ATTRIBUTES, _EDGE_ATTRIBUTES)
    )
    builder.offered = lambda: (node_names, edge_names)

    def values(needs: tuple[str, ...]) -> list[Any]:
        lines = load(needs[0], _lines)
        if needs[1:]:
            names = dict(enumerate(load(needs[1], _lines), 1))
            numbers = [list(map(value_of_word, line.split(","))) for line in lines]
            _check_numbers(set(chain.from_iterable(numbers)), 1, len(names), parts[needs[1]])
            lines = [",".join(names[int(number)] for number in own) for own in numbers]
        return [value_of_word(line) if line else None for line in lines]

    if (name := options.node_label) is not None:
        if name not in node_names:
            raise missing_attribute("node", name, node_names)
        labels = values(_NODE_ATTRIBUTES[name])
        # The file may list nodes that are in no edge; asking for labels must not add them.
        nodes: dict[Any, None] = dict.fromkeys(chain.from_iterable(builder.edges.values()))
        first = 0 if 0 in nodes else 1
        _check_numbers(nodes, first, len(labels), parts[_NODE_ATTRIBUTES[name][0]])
        builder.nodes = {node: {name: labels[node - first]} for node in nodes}
    if (name := options.edge_label) is not None:
        if name not in edge_names:
            raise missing_attribute("edge", name, edge_names)
        labels = values(_EDGE_ATTRIBUTES[name])[: stop and len(builder.edges)]
        if len(labels) != len(builder.edges):
            found = f"{parts['hyperedge-labels'].name} has {len(labels):,} lines"
            raise InputError(f"{found} for {len(builder.edges):,} edges")
        builder.edge_attributes = {
            edge: {name: label} for edge, label in zip(builder.edges, labels, strict=True)
        }
    return builder.build(options.node_label, options.edge_label)


def _lines(file: TextFile) -> list[str]:
    """Its place is all that says whose a line is, so a blank one or one with a # counts too."""
    lines = []
    for number, line in file.lines():
        file.note_bytes(line, number)
        lines.append(line.strip())
    while lines and not lines[-1]:
        lines.pop()
    return lines


def _check_numbers(numbers: Collection[Any], first: int, count: int, part: Location) -> None:
    for number in numbers:
        if not isinstance(number, int) or not first <= number < first + count:
            raise InputError(f"{part.name} has {count:,} lines, and none for {str(number)[:40]!r}")
