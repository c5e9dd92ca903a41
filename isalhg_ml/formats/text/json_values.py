"""JSON text as values, within the limits and with errors that name the line."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.text.lines import LineError, TextFile, with_comments_blank

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_BRACKETS_ONLY = dict.fromkeys(range(128)) | str.maketrans("[]{}", "()()")


def load_document(file: TextFile) -> Any:
    # A JSON string cannot span lines, so a line that starts like a comment is one.
    text = with_comments_blank(file.text())
    file.note_bytes(text, 1)
    return load_json(text, 1)


def load_json(text: str, first_line: int) -> Any:
    too_deep = LimitError(f"the JSON is nested past the limit of {limits.MAX_NESTING} levels")
    try:
        value = json.loads(text, object_pairs_hook=_without_repeated_keys)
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


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"a JSON object has the key {short_repr(key)} twice")
    return result


def _is_too_deep(valid_json: str) -> bool:
    if valid_json.count("[") + valid_json.count("{") <= limits.MAX_NESTING:
        return False
    brackets = _STRING.sub("", valid_json).translate(_BRACKETS_ONLY)
    for _ in range(limits.MAX_NESTING):
        brackets = brackets.replace("()", "")
    return bool(brackets)
