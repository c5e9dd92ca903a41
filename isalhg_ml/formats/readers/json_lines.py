"""The lines of JSON Lines, in parts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

from isalhg_ml.errors import InputError
from isalhg_ml.formats.disk_files import FileSpan
from isalhg_ml.formats.fields import JsonFields
from isalhg_ml.formats.parts import Bulk, Item, Part, Piece, Placed
from isalhg_ml.formats.readers.plain_columns import read_columns
from isalhg_ml.formats.readers.rows import RowParser
from isalhg_ml.formats.text.blocks import line_blocks, text_in
from isalhg_ml.formats.text.json_values import load_json
from isalhg_ml.formats.text.lines import COMMENT_MARKS, UNDECODED, Line, TextFile

_OTHER_LINE = re.compile(r"\n[^{\[]")


def line_values(lines: Iterable[Line], file: TextFile | None = None) -> Iterator[Placed]:
    """`file` is told of bytes that are not in its encoding."""
    for number, line in lines:
        if _is_record(line := line.strip()):
            if file:
                file.note_bytes(line, number)
            try:
                yield number, load_json(line, number)
            except InputError as error:
                yield number, error


def later_lines(
    file: TextFile, lines: Iterator[Line], after: int, parse: RowParser
) -> Iterator[Piece]:
    """What is left of the file's `lines`, which were read up to the line `after`."""
    for first, text, count, span in line_blocks(file, lines, after):
        if not text.isascii() and UNDECODED.search(text):
            own = enumerate(text.split("\n"), first)
            yield from (parse(*value) for value in line_values(own, file))
            continue
        are_records = text.startswith(("{", "[")) and not _OTHER_LINE.search(text)
        records = count if are_records else sum(map(_is_record, map(str.strip, text.split("\n"))))
        if records:
            yield _Lines(span or text, first, count, parse, records, len(text))


def _is_record(stripped: str) -> bool:
    return bool(stripped) and not stripped.startswith(COMMENT_MARKS)


@dataclass
class _Lines(Part):
    content: str | FileSpan
    first_line: int
    lines: int
    parse: RowParser
    count: int
    size: int

    def items(self) -> Iterator[Item]:
        lines = enumerate(self._text().split("\n"), self.first_line)
        return (self.parse(*value) for value in line_values(lines))

    def read(self, with_ids: bool) -> Iterator[Item | Bulk]:
        text = self._text()
        lines = cache(lambda: text.split("\n"))

        def parse(row: int) -> Item | None:
            value = next(line_values([(self.first_line + row, lines()[row])]), None)
            return value and self.parse(*value)

        fields = partial(JsonFields, text)
        return read_columns(fields, self.lines, parse, self.parse.options, with_ids)

    def carried(self) -> Iterator[Part]:
        yield replace(self, content=self._text())

    def _text(self) -> str:
        return self.content if isinstance(self.content, str) else text_in(self.content)
