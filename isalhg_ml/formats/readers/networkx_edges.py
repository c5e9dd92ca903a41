"""What NetworkX's `write_edgelist` writes by default: two nodes and a dict, on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from isalhg_ml.errors import short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.text.cells import printed_value
from isalhg_ml.formats.text.lines import LineError, TextFile, at_line
from isalhg_ml.formats.text.table import look_alike_ids, node_ids
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.limits import check_counts

_TUPLE_OR_WORD = re.compile(r"\([^()]*\)|\S+")


def read_networkx_edges(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    """NetworkX's own parser fails on what its writer makes of tuples and NumPy's numbers."""
    pairs, attributes = {}, {}
    for number, line in file.content():
        ends, data = _split(line, options.delimiter)
        if len(ends) != 2:
            raise LineError(number, f"expected two nodes and a dict, found {short_repr(line)}")
        pairs[number] = ends
        if data != "{}":
            with at_line(number):
                attributes[number] = printed_value(data)
                if not isinstance(attributes[number], dict):
                    raise LineError(number, f"{short_repr(data)} is no dict of attributes")
                check_counts(incidences=2 * len(pairs))
    ids = node_ids(dict.fromkeys(chain.from_iterable(pairs.values())))
    edges = {number: {ids[u], ids[v]} for number, (u, v) in pairs.items()}
    builder = HypergraphBuilder(edges, {}, attributes, cautions=look_alike_ids(ids, "node"))
    yield builder.build(options.node_label, options.edge_label)


def _split(line: str, delimiter: str | None) -> tuple[list[str], str]:
    start, end = line.find("{"), line.rfind("}")
    if start < 0 or line[end + 1 :].strip('"'):
        return [], ""
    ends = line[:start].rstrip('"').rstrip()
    if delimiter is None:
        delimiter = line[:start].rstrip('" ')[-1:]
    if delimiter and delimiter in "\t,;|":
        cells = [cell.strip() for cell in ends.removesuffix(delimiter).split(delimiter)]
    else:
        cells = _TUPLE_OR_WORD.findall(ends)
    return cells, line[start : end + 1]


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    lines = file.head_content[:SAMPLE_LINES]
    fitting = sum(bool(re.search(r"""[\s,;|]"?\{(["'].*)?\}"?$""", line[:2000])) for line in lines)
    return Evidence.clear_if(fitting * 2 > len(lines) and not lines[0].startswith(("{", "[", '"')))


READER = Reader(
    "networkx",
    "an edge list of NetworkX, taken as undirected",
    read_networkx_edges,
    recognises=_recognises,
    has_independent_lines=True,
)
