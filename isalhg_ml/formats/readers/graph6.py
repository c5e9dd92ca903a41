"""nauty's graph6 and sparse6, a graph a line. NetworkX parses them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.locations import reported
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.text.lines import TextFile, on_line
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.interop.networks import from_networkx

_HEADER = re.compile(r">>(graph6|sparse6)<<")
# The number of nodes takes one, three or six characters, of six bits each.
_LINE = re.compile(r"(:?)(?:~~([?-~]{6})|~([?-~]{3})|([?-}]))([?-~]*)")
# Not three backticks, which are how a graph of 33 nodes may start.
_COMMENT_MARKS = ("#", "%", "//")


def read_graph6(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    for number, line in file.lines():
        if line := _statement(line):
            try:
                yield _parse(line, options)
            except InputError as error:
                yield on_line(number, error)


def is_graph(line: str) -> bool:
    """Whether it has the alphabet, and for graph6 the length and the padding, that it must have."""
    if not (parts := _LINE.fullmatch(line)):
        return False
    if parts[1]:
        return True
    count, bits = _node_count(parts), parts[5]
    padding = 6 * len(bits) - count * (count - 1) // 2
    return 0 <= padding < 6 and not (bits and (ord(bits[-1]) - 63) % (1 << padding))


def _statement(line: str) -> str:
    line = _HEADER.sub("", line.strip(), count=1)
    return "" if line.startswith(_COMMENT_MARKS) or line == "```" else line.strip('"')


def _node_count(parts: re.Match[str]) -> int:
    digits = parts[2] or parts[3] or parts[4]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _parse(line: str, options: ReadOptions) -> Parsed:
    import networkx

    if line.startswith(("&", ";", ">>digraph6")):
        raise InputError(
            "digraph6 and incremental sparse6 are not read; save the graphs as GraphML"
        )
    if not (parts := _LINE.fullmatch(line)) or not is_graph(line):
        raise InputError(f"{short_repr(line)} is neither graph6 nor sparse6, or is cut short")
    if _node_count(parts) > limits.MAX_SPARSE6_NODES:
        raise LimitError(f"the graph is past the limit of {limits.MAX_SPARSE6_NODES:,} nodes")
    parse = networkx.from_sparse6_bytes if parts[1] else networkx.from_graph6_bytes
    with reported("not valid graph6 or sparse6"):
        graph = parse(line.encode())
    return from_networkx(graph, False).build(options.node_label, options.edge_label)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    if _HEADER.match(file.head[0].strip()):
        return Evidence.CLEAR
    lines = list(filter(None, map(_statement, file.head[:SAMPLE_LINES])))
    # One character is a graph of no node or one, which says too little.
    graphs = sum(is_graph(line) for line in lines)
    return Evidence.clear_if(graphs * 10 >= len(lines) * 9 and any(line[1:] for line in lines))


READER = Reader(
    "graph6",
    "graph6 or sparse6, a graph a line",
    read_graph6,
    (".g6", ".s6", ".graph6", ".sparse6"),
    recognises=_recognises,
    has_independent_lines=True,
)
