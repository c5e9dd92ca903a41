"""A text file in blocks of whole lines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats import limits, parts
from isalhg_ml.formats.disk_files import DiskFile, FileSpan
from isalhg_ml.formats.text.decoding import utf8_text
from isalhg_ml.formats.text.lines import Line, LineError, TextFile, too_long


class LineBlock(NamedTuple):
    first_line: int
    lines: list[str]
    span: FileSpan | None
    """Where `text_in` finds them again."""


def line_blocks(file: TextFile, lines: Iterator[Line], after: int) -> Iterator[LineBlock]:
    """What is left of `lines`, which are the file's and were read up to the line `after`."""
    if file.on_disk is None:
        yield from _gathered(lines, after + 1)
        return
    for block in _disk_blocks(file.on_disk):
        passed = after + 1 - block.first_line
        if passed <= 0:
            yield block
        elif passed < len(block.lines):
            yield LineBlock(after + 1, block.lines[passed:], None)


def text_in(span: FileSpan) -> str:
    return _whole_lines(span.read())


def _gathered(lines: Iterator[Line], number: int) -> Iterator[LineBlock]:
    block: list[str] = []
    size = 0
    try:
        for _, line in lines:
            block.append(line)
            if (size := size + len(line) + 1) >= parts.PART_SIZE:
                yield LineBlock(number, block, None)
                number, block, size = number + len(block), [], 0
    except InputError:
        yield LineBlock(number, block, None)
        raise
    yield LineBlock(number, block, None)


def _disk_blocks(file: DiskFile) -> Iterator[LineBlock]:
    number, start = 1, 0
    with file.open() as stream:
        while content := stream.read(parts.PART_SIZE):
            rest = stream.readline(limits.MAX_RECORD)
            if len(rest) == limits.MAX_RECORD:
                raise LineError(number + content.count(b"\n"), too_long("line", len(rest)))
            content += rest
            lines = _whole_lines(content).split("\n")[:-1]
            yield LineBlock(number, lines, FileSpan.of(file, start, content))
            number, start = number + len(lines), start + len(content)


def _whole_lines(content: bytes) -> str:
    text = utf8_text(content)
    return text if text.endswith("\n") else f"{text}\n"
