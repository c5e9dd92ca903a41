"""The Graph Modelling Language. NetworkX parses it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import reported
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.text.lines import COMMENT_MARKS, TextFile
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.interop.networks import from_networkx

_START = re.compile(r"""(\w+\s+("[^"]*"|[\d.]+)\s+){0,5}graph\s*\[""")
_GRAPH = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
_NODE, _EDGE = (re.compile(rf"\n[ \t]*{key}\s*\[") for key in ("node", "edge"))


def read_gml(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    import networkx

    text = file.text()
    file.note_bytes(text, 1)
    if text.lstrip().startswith("<"):
        raise InputError(
            "the file is XML, such as the Geography Markup Language, and no graph's GML"
        )
    # Many files have parallel edges without saying so, which NetworkX would refuse.
    if not re.search(r"\bmultigraph\s+1\b", text):
        text = _GRAPH.sub(r"\g<0> multigraph 1 ", re.sub(r"\bmultigraph\s+0\b", "", text), count=1)
    text = _first_edges(text, file) if file.most_edges else text
    lines = ["" if line.lstrip().startswith(COMMENT_MARKS) else line for line in text.split("\n")]
    with reported("not valid GML"):
        graph = networkx.parse_gml(lines, label=None)
        # NetworkX writes a node's id as its label, and numbers the nodes anew.
        labels = dict(graph.nodes(data="label"))
    names = list(labels.values())
    if all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names):
        graph = networkx.relabel_nodes(graph, labels)
    builder = from_networkx(graph, options.ignore_direction)
    yield builder.build(options.node_label, options.edge_label)


def _first_edges(text: str, file: TextFile) -> str:
    """Those of a large graph, if they come after all its nodes."""
    starts = [found.start() for found in _EDGE.finditer(text)]
    if starts and not _NODE.search(text, starts[0]) and (stop := file.stop_among(len(starts))):
        return f"{text[: starts[stop]]}\n]"
    return text


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    start = "\n".join(line[:1000] for line in file.head_content[:SAMPLE_LINES])
    return Evidence.clear_if(_START.match(start))


READER = Reader("gml", "GML", read_gml, (".gml",), recognises=_recognises)
