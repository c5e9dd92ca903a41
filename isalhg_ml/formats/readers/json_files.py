"""JSON documents and JSON Lines. Each value goes to the parser of its dialect."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Piece, Placed
from isalhg_ml.formats.readers import graph6
from isalhg_ml.formats.readers.base import Evidence, Reader, with_errors_yielded
from isalhg_ml.formats.readers.hif import first_edges_of
from isalhg_ml.formats.readers.hypergraphx_json import is_hypergraphx, parse_hypergraphx
from isalhg_ml.formats.readers.incidence import names_node_and_edge, read_incidence
from isalhg_ml.formats.readers.json_lines import later_lines, line_values
from isalhg_ml.formats.readers.plain_json import is_directed_edge
from isalhg_ml.formats.readers.rows import (
    LIST_KEYS,
    RowParser,
    parse_row,
    read_rows,
    rows_depend_on_others,
)
from isalhg_ml.formats.readers.strings import looks_like_string
from isalhg_ml.formats.text.cells import as_csv
from isalhg_ml.formats.text.json_values import load_document
from isalhg_ml.formats.text.lines import (
    LineError,
    NoHypergraphs,
    TextFile,
    on_line,
)

SUFFIXES = (".json", ".hif")

_DIALECTS = {"incidences": "HIF", "edge-dict": "XGI's dialect", "links": "node-link data"}
_FLAT_LIST = re.compile(r"\[[^\[\]{}]*\],?|\{[^\[\]{}:]+\},?")


def read_json(file: TextFile, options: ReadOptions) -> Iterator[Piece]:
    """One hypergraph in any dialect, or a list of them."""
    document = load_document(file)
    if is_hypergraphx(document):
        file.detail = "HypergraphX's dialect"
        yield parse_hypergraphx(document, options)
    elif _is_collection(document):
        first = document[0]
        is_own_row = not isinstance(first, dict) or any(key in first for key in LIST_KEYS)
        file.count = len(document) if is_own_row else None
        rows = ({"text": item} if isinstance(item, str) else item for item in document)
        yield from _read_values(enumerate(rows), file, options, _in_item)
    elif isinstance(document, list) and document and not isinstance(document[0], list | dict):
        raise NoHypergraphs(f"expected edges, as [[0, 1, 2], [2, 3]], found {short_repr(document)}")
    else:
        keys = document if isinstance(document, dict) else ()
        file.detail = next((name for key, name in _DIALECTS.items() if key in keys), "")
        yield parse_row(first_edges_of(document, file), options)


def read_json_lines(file: TextFile, options: ReadOptions) -> Iterator[Piece]:
    lines = file.lines(limits.MAX_RECORD)
    values = line_values(lines, file)
    if (first := next(values, None)) is None:
        return
    number, row = first
    if isinstance(row, dict) and (_is_incidence(row, options) or rows_depend_on_others(row)):
        yield from _read_values(chain([first], values), file, options, on_line)
        return
    parse = RowParser(options, on_line)
    yield parse(number, row)
    yield from later_lines(file, lines, number, parse)


def _is_incidence(row: object, options: ReadOptions) -> bool:
    if not isinstance(row, dict) or any(isinstance(v, list | dict) for v in row.values()):
        return False
    return bool(names_node_and_edge(list(row), options))


def _in_item(place: int, error: InputError) -> InputError:
    return type(error)(f"item {place}: {error}")


def _read_values(
    values: Iterator[Placed],
    file: TextFile,
    options: ReadOptions,
    at: Callable[[int, InputError], InputError],
) -> Iterator[Piece]:
    if (first := next(values, None)) is None:
        return
    row = first[1]
    if not _is_incidence(row, options):
        parse = RowParser(options, at)
        yield from read_rows(chain([first], values), parse, file.path, lambda: file.undecoded)
        return
    file.detail = "an object for each node of each edge"
    places, cells = [first[0]], [list(row)]
    for place, value in chain([first], values):
        if not isinstance(value, dict):
            cause = value if isinstance(value, InputError) else InputError("expected an object")
            raise at(place, cause)
        places.append(place)
        cells.append([value.get(name) for name in row])
    for item in with_errors_yielded(read_incidence(as_csv(cells, file.path), options)):
        if isinstance(item, LineError):
            item = at(places[min(item.line, len(places)) - 1], item.kind(str(item)))
        yield item


def _is_collection(document: Any) -> bool:
    if not isinstance(document, list):
        return False
    first = next((item for item in document if item != []), None)
    if is_directed_edge(first) and not any(
        key in (first or ()) for key in ("edge-dict", *LIST_KEYS)
    ):
        return False
    if isinstance(first, str):
        return looks_like_string(next(filter(None, document), None))
    return isinstance(first, dict) or (isinstance(first, list) and isinstance(first[0], list))


def is_misnamed_document(file: TextFile) -> bool:
    """One indented value, in a file that is named as JSON Lines."""
    return file.suffix in LINES_READER.suffixes and file.head_content[:1] in (["["], ["{"])


def _looks_like_json(file: TextFile, options: ReadOptions) -> bool:
    if file.suffix in SUFFIXES:
        return True
    first = file.head_content[0]
    starts_like_json = re.match(r"""\{\s*($|["'}])|\[\s*($|[\[\]{("]|\d+\b)""", first)
    # A printed list or set on each line is one edge a line.
    is_flat = _FLAT_LIST.fullmatch(first) and first != "[]"
    return bool(starts_like_json) and not is_flat and not graph6.is_graph(first)


def _has_several_values(file: TextFile) -> bool:
    if len(file.head_content) < 2:
        return False
    try:
        json.loads(file.head_content[0])
    except (ValueError, RecursionError):
        return False
    return True


DOCUMENT_READER = Reader(
    "json",
    "JSON",
    read_json,
    recognises=lambda file, options: Evidence.clear_if(
        _looks_like_json(file, options) and not _has_several_values(file)
    ),
)
LINES_READER = Reader(
    "jsonl",
    "JSON Lines",
    read_json_lines,
    (".jsonl", ".ndjson"),
    recognises=lambda file, options: Evidence.clear_if(
        _looks_like_json(file, options) and _has_several_values(file)
    ),
    has_independent_lines=True,
)
