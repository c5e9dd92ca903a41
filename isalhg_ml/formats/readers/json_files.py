"""JSON documents and JSON Lines. Each value goes to the parser of its dialect."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader
from isalhg_ml.formats.readers.hif import parse_hif
from isalhg_ml.formats.readers.plain_json import EDGE_KEYS, is_directed_edge, parse_plain
from isalhg_ml.formats.readers.strings import parse_string
from isalhg_ml.formats.readers.xgi_json import parse_xgi
from isalhg_ml.formats.text.json_values import load_document, load_json
from isalhg_ml.formats.text.lines import COMMENT_MARKS, TextFile, on_line
from isalhg_ml.graph.builder import Parsed

_HYPERGRAPH_KEYS = ("incidences", "edge-dict", *EDGE_KEYS)
_FLAT_LIST = re.compile(r"\[[^\[\]{}]*\],?|\{[^\[\]{}:]+\},?")


def read_json(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    """One hypergraph in any dialect, or a list of them."""
    document = load_document(file)
    if not _is_collection(document):
        yield _parse(document, options)
        return
    for place, item in enumerate(document):
        try:
            yield _parse(item, options)
        except InputError as error:
            yield type(error)(f"item {place}: {error}")


def read_json_lines(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    for number, line in file.lines(limits.MAX_RECORD):
        line = line.strip()
        if line and not line.startswith(COMMENT_MARKS):
            try:
                yield _parse(load_json(line, number), options)
            except InputError as error:
                yield on_line(number, error)


def _is_collection(document: Any) -> bool:
    if not isinstance(document, list):
        return False
    first = next((item for item in document if item != []), None)
    if is_directed_edge(first) and not any(key in (first or ()) for key in _HYPERGRAPH_KEYS):
        return False
    return isinstance(first, dict) or (isinstance(first, list) and isinstance(first[0], list))


def _parse(value: Any, options: ReadOptions) -> Parsed:
    if not isinstance(value, dict):
        return parse_plain({"edges": value}, options)
    if "incidences" in value or "network-type" in value:
        return parse_hif(value, options)
    if "edge-dict" in value:
        return parse_xgi(value, options)
    if any(key in value for key in EDGE_KEYS):
        return parse_plain(value, options)
    if isinstance(value.get("text"), str):
        return parse_string(value["text"], options, value.get("target"))
    if value.get("type") == "collection":
        raise InputError("this is the index of an XGI collection; give its folder")
    raise InputError(
        "the JSON object is no hypergraph: it needs the field 'incidences' (HIF), 'edge-dict' "
        f"(XGI), 'edges' or 'text', and has {short_repr(list(value)) if value else 'none'}"
    )


def is_misnamed_document(file: TextFile) -> bool:
    """One indented value, in a file that is named as JSON Lines."""
    return file.suffix in LINES_READER.suffixes and file.head_content[:1] in (["["], ["{"])


def _looks_like_json(file: TextFile, options: ReadOptions) -> bool:
    if file.suffix in (".json", ".hif"):
        return True
    first = file.head_content[0]
    starts_like_json = re.match(r"""\{\s*($|["'}])|\[\s*($|[\[\]{("\d])""", first)
    # A printed list or set on each line is one edge a line.
    return bool(starts_like_json) and not (_FLAT_LIST.fullmatch(first) and first != "[]")


def _looks_like_json_lines(file: TextFile, options: ReadOptions) -> bool:
    lines = file.head_content
    return _looks_like_json(file, options) and len(lines) > 1 and _is_whole_json(lines[0])


def _is_whole_json(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


DOCUMENT_READER = Reader("json", read_json, recognises=_looks_like_json)
LINES_READER = Reader(
    "jsonl", read_json_lines, (".jsonl", ".ndjson"), recognises=_looks_like_json_lines
)
