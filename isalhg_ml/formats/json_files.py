"""JSON documents and JSON Lines. Each value goes to the parser of its dialect."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from isalhg_ml.codec import decode
from isalhg_ml.draft import Parsed, shown
from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.formats import limits
from isalhg_ml.formats.hif import parse_hif
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.plain_json import EDGE_KEYS, parse_plain
from isalhg_ml.formats.text import COMMENT_MARKS, LineError, TextFile, check_decoded, on_line
from isalhg_ml.formats.xgi_json import parse_xgi
from isalhg_ml.hypergraph import Hypergraph

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_BRACKETS_ONLY = dict.fromkeys(range(128)) | str.maketrans("[]{}", "()()")
_COMMENT_LINE = re.compile(rf"^[ \t]*(?:{'|'.join(COMMENT_MARKS)}).*", re.MULTILINE)


def read_hif(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    yield parse_hif(_document(file), options)


def read_xgi(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    yield parse_xgi(_document(file), options)


def read_json(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    """One hypergraph in any dialect, or a list of them."""
    document = _document(file)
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
        return Parsed(Hypergraph._wrap(decode(value["text"])._graph, None, value.get("target")), {})
    if value.get("type") == "collection":
        raise InputError("this is the index of an XGI collection; give its folder")
    raise InputError(
        "the JSON object is no hypergraph: it needs the field 'incidences' (HIF), 'edge-dict' "
        f"(XGI), 'edges' or 'text', and has {shown(list(value)) if value else 'none'}"
    )


def _document(file: TextFile) -> Any:
    # A JSON string cannot span lines, so a line that starts like a comment is one.
    return load_json(_COMMENT_LINE.sub("", file.text()), 1)


def load_json(text: str, first_line: int) -> Any:
    check_decoded(text, first_line)
    too_deep = LimitError(f"the JSON is nested past the limit of {limits.MAX_NESTING} levels")
    try:
        value = json.loads(text, object_pairs_hook=_object)
    except RecursionError:
        raise too_deep from None
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg.removesuffix(' at')}"
        raise LineError(first_line + error.lineno - 1, cause) from None
    except InputError:
        raise
    except ValueError:
        raise LimitError("a number has too many digits") from None
    if _is_too_deep(text):
        raise too_deep
    return value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"a JSON object has the key {shown(key)} twice")
    return result


def _is_too_deep(valid_json: str) -> bool:
    if valid_json.count("[") + valid_json.count("{") <= limits.MAX_NESTING:
        return False
    brackets = _STRING.sub("", valid_json).translate(_BRACKETS_ONLY)
    for _ in range(limits.MAX_NESTING):
        brackets = brackets.replace("()", "")
    return bool(brackets)
