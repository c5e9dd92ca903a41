"""HIC collections: a count, then for each hypergraph a header, its node labels and its edges."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Item, Piece, in_parts
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.text.lines import (
    Line,
    LineError,
    TextFile,
    at_line,
    integers,
    next_line,
    on_line,
    target_of_word,
    value_of_word,
)
from isalhg_ml.graph.builder import Parsed, missing_attribute
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.limits import MAX_NODES, check_counts

_CONVINCING_LINES = 8


def read_hic(file: TextFile, options: ReadOptions) -> Iterator[Piece]:
    if options.node_label not in (None, LABEL_ATTRIBUTE):
        raise missing_attribute("node", str(options.node_label), [LABEL_ATTRIBUTE])
    if options.edge_label is not None:
        raise missing_attribute("edge", options.edge_label, [])
    parse = partial(_parse_record, options)
    yield from in_parts(_records(file), parse, _size_of, lambda: file.undecoded)


class _Record(NamedTuple):
    num_nodes: int
    target_words: list[str]
    labels: Line
    body: list[Line]


def _size_of(record: _Record) -> int:
    return len(record.labels[1]) + sum(len(line) for _, line in record.body)


def _records(file: TextFile) -> Iterator[tuple[int, _Record]]:
    lines = file.content()
    first = next_line(lines, "the number of hypergraphs")
    count, *surplus = integers(first, "the number of hypergraphs that starts a HIC file")
    if surplus or count < 0:
        raise LineError(first[0], "a HIC file starts with one number: how many hypergraphs it has")

    file.count = count
    for index in range(count):
        number, header = next_line(lines, f"hypergraph {index + 1:,} of the {count:,} it declares")
        words = header.split()
        sizes = integers((number, " ".join(words[:2])), "a HIC header, 'nodes edges target'")
        if len(sizes) != 2:
            raise LineError(number, "expected a HIC header, 'nodes edges target'")
        num_nodes, num_edges = sizes
        with at_line(number):
            check_counts(nodes=num_nodes, edges=num_edges)
        labels = next_line(lines, "a line of node labels") if num_nodes else (number, "")
        body = list(islice(lines, num_edges))
        if len(body) < num_edges:
            cause = (
                f"the header declares {num_edges:,} edges, but the file ends after {len(body):,}"
            )
            raise LineError(number, cause)
        yield number, _Record(num_nodes, words[2:], labels, body)
    if extra := next(lines, None):
        raise LineError(
            extra[0],
            f"the file goes on after the {count:,} hypergraph(s) that its first line declares; "
            "if it is not HIC but one edge a line, pass --format edges",
        )


def _parse_record(options: ReadOptions, number: int, record: _Record) -> Item:
    try:
        return _parse(*record, options)
    except InputError as error:
        return on_line(number, error)


def _parse(
    num_nodes: int, target_words: list[str], labels: Line, body: list[Line], options: ReadOptions
) -> Parsed:
    words = labels[1].split()
    if len(words) != num_nodes:
        raise LineError(labels[0], f"expected {num_nodes:,} node labels, found {len(words):,}")
    edges = []
    repeats = 0
    for line in body:
        members = integers(line, "the nodes of an edge")
        if min(members) < 0 or max(members) >= num_nodes:
            raise LineError(line[0], f"a member is not a node from 0 to {num_nodes - 1}")
        repeats += 0 if options.ordered else len(members) - len(set(members))
        edges.append(members)
    targets = list(map(target_of_word, target_words))
    hypergraph = Hypergraph(
        edges,
        num_nodes=num_nodes,
        node_labels=map(value_of_word, words) if options.node_label else None,
        roles=[range(len(members)) for members in edges] if options.ordered else None,
        target=targets[0] if len(targets) == 1 else targets or None,
    )
    ignored = +Counter({"repeated members": repeats})
    return Parsed(hypergraph, ignored, attributes=lambda: ([LABEL_ATTRIBUTE], []))


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    # Under a title, a HIC file would pass for edges; the reader says what is wrong with the title.
    lines = file.head_content[:SAMPLE_LINES]
    start = next((i for i, line in enumerate(lines[:5]) if line.isdecimal()), None)
    if start is None or any(line[0].isdecimal() for line in lines[:start]):
        return Evidence.NONE
    return _starts_like_hic(lines[start:])


def _starts_like_hic(lines: list[str]) -> Evidence:
    if len(lines) < 3 or not re.match(r"\d{1,30}\s+\d{1,30}(\s|$)", lines[1]):
        return Evidence.NONE
    num_nodes, num_edges = map(int, lines[1].split()[:2])
    labels = lines[2].split()
    # An edge does not repeat a member, and a line of labels nearly always repeats one.
    if len(set(labels)) < len(labels):
        return Evidence.CLEAR
    members = [word for line in lines[3 : 3 + num_edges] for word in line.split()]
    in_range = all(len(m) < 30 and m.isdecimal() and int(m) < num_nodes for m in members)
    complete = len(lines) >= min(3 + num_edges, SAMPLE_LINES)
    if len(labels) == num_nodes and in_range and complete:
        # A few lines of numbers may fit by chance.
        is_short = len(lines) < _CONVINCING_LINES and all(map(str.isdecimal, labels))
        return Evidence.PLAUSIBLE if is_short else Evidence.CLEAR
    if len(labels) == num_nodes > 3 or (num_nodes > MAX_NODES and len(lines[0]) < 7):
        raise InputError(
            f"the file starts like a HIC collection whose first hypergraph, of {num_nodes:,} "
            "nodes, is damaged; pass --format hic to see how, or --format edges for one edge a line"
        )
    return Evidence.NONE


READER = Reader("hic", "a HIC collection", read_hic, (".hic",), recognises=_recognises)
