"""HIC collections: a count, then for each hypergraph a header, its node labels and its edges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from isalhg_ml.draft import Parsed, missing_attribute
from isalhg_ml.errors import InputError
from isalhg_ml.exports import LABEL_ATTRIBUTE
from isalhg_ml.formats.limits import check_counts
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.text import (
    Line,
    LineError,
    TextFile,
    at_line,
    integers,
    next_line,
    on_line,
    typed,
    typed_target,
)
from isalhg_ml.hypergraph import Hypergraph


def read_hic(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    if options.node_label not in (None, LABEL_ATTRIBUTE):
        raise missing_attribute("node", str(options.node_label), [LABEL_ATTRIBUTE])
    if options.edge_label is not None:
        raise missing_attribute("edge", options.edge_label, [])
    lines = file.content()
    first = next_line(lines, "the number of hypergraphs")
    count, *surplus = integers(first, "the number of hypergraphs that starts a HIC file")
    if surplus or count < 0:
        raise LineError(first[0], "a HIC file starts with one number: how many hypergraphs it has")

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
        try:
            yield _parse(num_nodes, words[2:], labels, body, options)
        except InputError as error:
            yield on_line(number, error)
    if extra := next(lines, None):
        raise LineError(
            extra[0],
            f"the file goes on after the {count:,} hypergraph(s) that its first line declares; "
            "if it is not HIC but one edge a line, pass --format edges",
        )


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
        repeats += len(members) - len(set(members))
        edges.append(members)
    targets = list(map(typed_target, target_words))
    hypergraph = Hypergraph(
        edges,
        num_nodes=num_nodes,
        node_labels=map(typed, words) if options.node_label else None,
        target=targets[0] if len(targets) == 1 else targets or None,
    )
    return Parsed(hypergraph, +Counter({"repeated members": repeats}))
