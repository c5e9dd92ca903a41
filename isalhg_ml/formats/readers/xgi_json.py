"""XGI's own JSON, the format of the xgi-data collection."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader, check_options_apply
from isalhg_ml.formats.readers.plain_json import builder_of_edges
from isalhg_ml.formats.text.json_values import load_document
from isalhg_ml.formats.text.lines import TextFile
from isalhg_ml.graph.builder import Parsed


def read_xgi(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    yield parse_xgi(load_document(file), options)


def parse_xgi(document: Any, options: ReadOptions) -> Parsed:
    if not isinstance(document, dict) or not isinstance(document.get("edge-dict"), dict):
        raise InputError("XGI's JSON is an object that has the object 'edge-dict'")
    check_options_apply("xgi", options)
    directed = document.get("type") in ("dihypergraph", "directed")
    # XGI saves a directed edge as its sorted members, so a pair is no arc here.
    builder = builder_of_edges(document["edge-dict"], directed, options, pairs_are_arcs=False)
    builder.nodes = _attribute_table(document, "node-data")
    # JSON keys are always strings, so the member 2 is the node "2" of 'node-data'.
    if builder.nodes:
        builder.edges = {name: list(map(str, members)) for name, members in builder.edges.items()}
    metadata = document.get("hypergraph-data")
    builder.metadata = metadata if isinstance(metadata, dict) else {}
    builder.edge_attributes = _attribute_table(document, "edge-data")
    return builder.build(options.node_label, options.edge_label)


def _attribute_table(document: dict[str, Any], section: str) -> dict[str, dict[str, Any]]:
    table = document.get(section, {})
    if not isinstance(table, dict):
        raise InputError(f"'{section}' must be an object")
    for name, attributes in table.items():
        if not isinstance(attributes, dict):
            raise InputError(f"'{section}': the attributes of {short_repr(name)} must be an object")
    return table


# The JSON reader recognises it, and passes it on.
READER = Reader("xgi", "XGI's JSON", read_xgi)
