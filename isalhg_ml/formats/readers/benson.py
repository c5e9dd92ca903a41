"""Benson's pair of files: NAME-nverts.txt has each edge's size, NAME-simplices.txt the members."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import Location, sibling
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader, build_in_order
from isalhg_ml.formats.readers.benson_lists import list_parts, parse_lists
from isalhg_ml.formats.text.lines import (
    LineError,
    TextFile,
    count_lines,
    integers,
    read_part,
    value_of_word,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed, missing_attribute
from isalhg_ml.graph.limits import check_counts

_T = TypeVar("_T")

_PAIR = ("nverts", "simplices")
_EDGE_ATTRIBUTES = {"time": "times", "label": "simplex-labels"}
_PARTS = (*_PAIR, "node-labels", *_EDGE_ATTRIBUTES.values())
_NAME = re.compile(rf"(|.*[-_.])({'|'.join(_PARTS)})((?:\.txt)?)(?:\.gz|\.bz2|\.xz)?")


def _parts(path: Location) -> dict[str, Location]:
    """The files of the set that `path` is in, by part. It needs the sizes, or whole edges."""
    if not (name := _NAME.fullmatch(path.name)):
        return list_parts(path)
    found = {part: sibling(path, f"{name[1]}{part}{name[3]}") for part in _PARTS} | {name[2]: path}
    parts = {part: location for part, location in found.items() if location}
    return parts if "nverts" in parts else list_parts(path)


def read_benson(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    parts = _parts(file.path) if file.path else {}
    if "hyperedges" in parts:
        yield parse_lists(file, parts, options)
        return
    if not all(part in parts for part in _PAIR):
        raise InputError(
            "Benson's format needs NAME-nverts.txt and NAME-simplices.txt in one folder, or "
            "hyperedges-NAME.txt and a file of its labels"
        )

    def load(part: str, parse: Callable[[TextFile], _T]) -> _T:
        return read_part(file, parts[part], options.encoding, parse)

    stop = file.stop_among(load("nverts", count_lines)) if file.most_edges else None
    sizes = load("nverts", partial(_numbers, most=stop))
    check_counts(arity=min(sizes, default=0))
    check_counts(arity=max(sizes, default=0), incidences=sum(sizes))
    members = load("simplices", partial(_numbers, most=stop and sum(sizes)))
    if sum(sizes) != len(members):
        raise InputError(
            f"the sizes in {parts['nverts'].name} add up to {sum(sizes):,}, "
            f"but {parts['simplices'].name} has {len(members):,} members"
        )
    edges, start = {}, 0
    for edge, size in enumerate(sizes):
        edges[edge] = members[start : start + size]
        start += size

    builder = HypergraphBuilder(edges)
    present = [attribute for attribute, part in _EDGE_ATTRIBUTES.items() if part in parts]
    builder.offered = lambda: (["label"] * ("node-labels" in parts), present)
    if options.node_label is not None and "node-labels" in parts:
        labels = load("node-labels", _node_labels)
        # The file may name nodes that are in no edge; asking for labels must not add them.
        builder.nodes = {node: {"label": labels.get(node)} for node in dict.fromkeys(members)}
    if (name := options.edge_label) is not None:
        if name not in present:
            raise missing_attribute("edge", name, present)
        values = load(_EDGE_ATTRIBUTES[name], _line_values)[:stop]
        if len(values) != len(sizes):
            found = f"{parts[_EDGE_ATTRIBUTES[name]].name} has {len(values):,} lines"
            raise InputError(f"{found} for {len(sizes):,} edges")
        builder.edge_attributes = {edge: {name: value} for edge, value in enumerate(values)}
    yield build_in_order(builder, options)


def _numbers(file: TextFile, most: int | None) -> list[int]:
    values = (value for line in file.content() for value in integers(line, "a whole number"))
    return list(islice(values, most))


def _line_values(file: TextFile) -> list[Any]:
    return [value_of_word(text) for _, text in file.content()]


def _node_labels(file: TextFile) -> dict[int, str | int]:
    labels = {}
    for number, text in file.content():
        first, *label = text.split(None, 1)
        if not label:
            raise LineError(number, "expected a node and its label")
        labels[integers((number, first), "a node")[0]] = value_of_word(label[0])
    return labels


def _is_declared(file: TextFile) -> bool:
    """A simplices file counts without its partner too, which the reader then asks for."""
    if file.path is None:
        return False
    name = _NAME.fullmatch(file.path.name)
    is_simplices = name and name[2] == "simplices" and all(map(str.isdecimal, file.head_content))
    return bool(is_simplices or _parts(file.path))


READER = Reader(
    "benson", "a set of Benson's files", read_benson, is_declared=_is_declared, parts=_parts
)
