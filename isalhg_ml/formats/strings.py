"""Our own strings, one a line."""

from __future__ import annotations

from collections.abc import Iterator

from isalhg_ml.codec import decode
from isalhg_ml.draft import Parsed
from isalhg_ml.errors import InputError
from isalhg_ml.formats import limits
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.text import COMMENT_MARKS, TextFile, check_decoded, on_line


def read_strings(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    """A blank line is a record too: the empty string is one node."""
    for number, line in file.lines(limits.MAX_RECORD):
        line = line.strip()
        if line.startswith(COMMENT_MARKS):
            continue
        # Spreadsheets quote a string for the comma in V1,2.
        if len(line) > 1 and line[0] == line[-1] == '"':
            line = line[1:-1]
        try:
            check_decoded(line, number)
            yield Parsed(decode(line), {})
        except InputError as error:
            yield on_line(number, error)
