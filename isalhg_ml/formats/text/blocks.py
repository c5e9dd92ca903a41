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
    text: str
    """Ends with a line end."""
    lines: int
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
        elif passed < block.lines:
            text = block.text.split("\n", passed)[-1]
            yield LineBlock(after + 1, text, block.lines - passed, None)


def text_in(span: FileSpan) -> str:
    return _whole_lines(span.read())


def _gathered(lines: Iterator[Line], number: int) -> Iterator[LineBlock]:
    block: list[str] = []
    size = 0
    try:
        for _, line in lines:
            block.append(line)
            if (size := size + len(line) + 1) >= parts.PART_SIZE:
                yield _joined(number, block)
                number, block, size = number + len(block), [], 0
    except InputError:
        yield _joined(number, block)
        raise
    yield _joined(number, block)


def _joined(number: int, lines: list[str]) -> LineBlock:
    return LineBlock(number, "\n".join([*lines, ""]), len(lines), None)


def _disk_blocks(file: DiskFile) -> Iterator[LineBlock]:
    number, start = 1, 0
    with file.open() as stream:
        while content := stream.read(parts.PART_SIZE):
            rest = stream.readline(limits.MAX_RECORD)
            if len(rest) == limits.MAX_RECORD:
                raise LineError(number + content.count(b"\n"), too_long("line", len(rest)))
            content += rest
            text = _whole_lines(content)
            block = LineBlock(number, text, text.count("\n"), FileSpan.of(file, start, content))
            yield block
            number, start = number + block.lines, start + len(content)


def _whole_lines(content: bytes) -> str:
    text = utf8_text(content)
    return text if text.endswith("\n") else f"{text}\n"
