"""Typed values as the cells of a CSV file, and printed lists in cells as values."""

from __future__ import annotations

import ast
import json
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.locations import Location
from isalhg_ml.formats.text.json_values import load_json
from isalhg_ml.formats.text.lines import LineError, TextFile

_ROWS_PER_BLOCK = 1024
_NEEDS_QUOTES = re.compile(r"""[,"\n\r#%/`\[({]""")
_NUMPY_CALL = re.compile(r"\b(?:array|list|np\.\w+)(?=\()|,\s*dtype=[^)]*")
_MISSING_COMMA = re.compile(r"""('[^']*'|"[^"]*"|[\w.)\]])(\s+(?=[-\w'"(\[]))?""")
# Python's parser takes a hundred times the memory of its input.
_MAX_PRINTED = 1 << 22


def as_csv(rows: Iterable[Iterable[object]], path: Location | None) -> TextFile:
    """A sheet or a frame as the file that it would be saved as, so that both read alike."""

    def blocks() -> Iterator[str]:
        lines = (",".join(map(_cell, row)) + "\n" for row in rows)
        while block := "".join(islice(lines, _ROWS_PER_BLOCK)):
            yield block

    return TextFile(blocks(), path, delimiter=",")


def with_row_number(error: InputError, first_row: int) -> InputError:
    """For an error in `as_csv`'s text, whose first line is the row `first_row`."""
    if not isinstance(error, LineError):
        return error
    row = error.line - 1 + first_row
    return error.kind(f"row {row}: {error}" if row >= 0 else f"the header: {error}")


def _cell(value: object) -> str:
    if type(value) is int:
        return str(value)
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    text = json.dumps(value, default=str) if isinstance(value, list | dict) else str(value)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def plain_value(value: Any) -> Any:
    """Arrays, tuples and sets as lists, and NumPy's and torch's scalars as Python's."""
    if type(value) in (int, str):
        return value
    if hasattr(value, "tolist"):
        holds_objects = str(getattr(value, "dtype", "")) == "object"
        return plain_value(value.tolist()) if holds_objects else value.tolist()
    if isinstance(value, Mapping):
        return {key: plain_value(item) for key, item in value.items()}
    return list(map(plain_value, value)) if isinstance(value, list | tuple | Set) else value


def printed_value(cell: str) -> Any:
    """A list or a dict as JSON, Python or NumPy prints it.

    >>> printed_value("[array([0, 1]) array([1, 2])]"), printed_value("['C' 'N']")
    ([[0, 1], [1, 2]], ['C', 'N'])
    """
    try:
        return load_json(cell, 1)
    except LineError:
        pass
    try:
        if len(cell) > _MAX_PRINTED or re.search(r"\s\.\.\.", cell):
            raise ValueError
        source = _MISSING_COMMA.sub(lambda m: m[1] + "," * bool(m[2]), _NUMPY_CALL.sub("", cell))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return plain_value(ast.literal_eval(source))
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"{short_repr(cell)} is no whole list; save the table as JSON Lines or Parquet"
        ) from None
