"""A text file as numbered lines, and errors that say where they are."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import IO

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.text.decoding import text_blocks

Line = tuple[int, str]

COMMENT_MARKS = ("#", "%", "//", "```")
COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")

_HEAD_SIZE = 1 << 16
_HEAD_LINES = 8
_UNDECODED = re.compile("[\udc80-\udcff]")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


class LineError(InputError):
    """What a reader raises; `with_file_name` turns it into the message that users see."""

    def __init__(self, line: int, cause: str | InputError) -> None:
        super().__init__(str(cause))
        self.line = line
        self.kind = type(cause) if isinstance(cause, InputError) else InputError


def with_file_name(error: InputError, name: str) -> InputError:
    # A damaged header can put a number of thousands of digits into the message.
    cause = re.sub(r"([\d,]{30})[\d,]+", r"\1...", str(error))
    if isinstance(error, LineError):
        return error.kind(f"{name}, line {error.line}: {cause}")
    return type(error)(f"{name}: {cause}")


def on_line(line: int, error: InputError) -> LineError:
    """`error` with this line, unless it already has one."""
    return error if isinstance(error, LineError) else LineError(line, error)


@contextmanager
def at_line(line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise on_line(line, error) from None


class TextFile:
    """Read once, from the start; `head` may be looked at before that. `path` is None for a pipe."""

    def __init__(self, stream: IO[bytes], path: Path | None, encoding: str | None) -> None:
        self.path = path
        self._blocks = text_blocks(stream, encoding)
        self._peeked: list[str] = []

    @property
    def suffix(self) -> str:
        return format_suffix(self.path) if self.path else ""

    @cached_property
    def head(self) -> list[str]:
        """The first lines: enough of them to tell the format by."""
        size = newlines = 0
        for block in self._blocks:
            self._peeked.append(block)
            size += len(block)
            newlines += block.count("\n")
            if (size > _HEAD_SIZE and newlines > _HEAD_LINES) or size > limits.MAX_LINE:
                lines = "".join(self._peeked).split("\n")
                return lines[:-1] or lines
        return "".join(self._peeked).split("\n")

    @cached_property
    def head_content(self) -> list[str]:
        """`head`, stripped, without blank lines and comments."""
        lines = map(str.strip, self.head)
        return [line for line in lines if line and not line.startswith(COMMENT_MARKS)]

    def lines(self, limit: int | None = None) -> Iterator[Line]:
        """Every line as it is, without its end. Pass those that are used to `check_decoded`."""
        limit = limit or limits.MAX_LINE
        number = 1
        pieces: list[str] = []
        size = 0
        for block in chain(self._peeked, self._blocks):
            first, *others = block.split("\n")
            pieces.append(first)
            size += len(first)
            if size > limit:
                raise LineError(number, _too_long("line", limit))
            if others:
                yield number, "".join(pieces)
                pieces = [others.pop()]
                size = len(pieces[0])
                yield from enumerate(others, number + 1)
                number += len(others) + 1
        if size:
            yield number, "".join(pieces)

    def content(self) -> Iterator[Line]:
        """The lines that are neither blank nor comments, stripped."""
        for number, line in self.lines():
            line = line.strip()
            if line and not line.startswith(COMMENT_MARKS):
                check_decoded(line, number)
                yield number, line

    def text(self) -> str:
        blocks = []
        size = 0
        for block in chain(self._peeked, self._blocks):
            blocks.append(block)
            size += len(block)
            if size > limits.MAX_RECORD:
                raise _too_long("document", limits.MAX_RECORD)
        return "".join(blocks)


def plain_name(path: Path) -> str:
    """The file's name in lower case, without the suffix of its compression."""
    name = path.name.lower()
    return name.rpartition(".")[0] if name.endswith(COMPRESSION_SUFFIXES) else name


def format_suffix(path: Path) -> str:
    return Path(plain_name(path)).suffix


def check_decoded(text: str, first_line: int) -> None:
    if not text.isascii() and (found := _UNDECODED.search(text)):
        raise LineError(
            first_line + text.count("\n", 0, found.start()),
            f"the byte 0x{ord(found[0]) - 0xDC00:02x} is not valid in UTF-8 or the encoding given; "
            "name the file's code page with --encoding, such as cp1252 for Western Windows",
        )


def integers(line: Line, what: str) -> list[int]:
    """The line's words, which must be whole numbers. `what` names them for the error."""
    number, text = line
    try:
        # int() alone would take "1_0" for ten.
        values = list(map(int, text.partition("#")[0].replace("_", "?").split()))
    except ValueError:
        values = []
    if not values:
        raise LineError(number, f"expected {what}, found {short_repr(text)}")
    return values


def next_line(lines: Iterator[Line], what: str) -> Line:
    line = next(lines, None)
    if line is None:
        raise InputError(f"the file ends before {what}")
    return line


def value_of_word(word: str) -> str | int:
    """An integer if `word` is the usual spelling of one, so that "007" and "7" stay apart."""
    return int(word) if _INTEGER.fullmatch(word) else word


def target_of_word(word: str) -> str | int | float:
    return (
        float(word)
        if re.fullmatch(r"-?(\d+\.\d+|\d+(\.\d+)?[eE][-+]?\d+)", word)
        else value_of_word(word)
    )


def _too_long(what: str, limit: int) -> LimitError:
    return LimitError(f"the {what} is longer than the limit of {limit:,} characters")
