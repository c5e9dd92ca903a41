"""A text file as numbered lines, and errors that say where they are."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, islice
from typing import TypeVar

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.disk_files import DiskFile
from isalhg_ml.formats.locations import Location, format_suffix
from isalhg_ml.formats.text.decoding import ByteStream, text_blocks

Line = tuple[int, str]
_T = TypeVar("_T")

COMMENT_MARKS = ("#", "%", "//", "```")
UNDECODED = re.compile("[\udc80-\udcff]")

_HEAD_SIZE = 1 << 16
_HEAD_LINES = 8
_MOST_UNDECODED_LINES = 1000
# Starting with a plain character makes the search many times faster than "^" does.
_COMMENT_LINE = re.compile(rf"\n[ \t]*(?:{'|'.join(COMMENT_MARKS)}).*")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


class LineError(InputError):
    """What a reader raises; `with_file_name` turns it into the message that users see."""

    def __init__(self, line: int, cause: str | InputError) -> None:
        super().__init__(str(cause))
        self.line = line
        self.kind = type(cause) if isinstance(cause, InputError) else InputError


class NoHypergraphs(InputError):
    """The file is of no format that is read. In a folder, it is passed over with a warning."""


def with_file_name(error: InputError, name: str) -> InputError:
    # A damaged header can put a number of thousands of digits into the message.
    cause = re.sub(r"([\d,]{30})[\d,]+", r"\1...", str(error))
    if isinstance(error, LineError):
        return error.kind(f"{name}, line {error.line}: {cause}")
    kind = InputError if isinstance(error, NoHypergraphs) else type(error)
    return kind(f"{name}: {cause}")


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

    def __init__(
        self, blocks: Iterator[str], path: Location | None, *, delimiter: str | None = None
    ) -> None:
        self.path = path
        self.delimiter = delimiter
        """Known for text that stands for the cells of a sheet or a frame."""
        self.detail = ""
        """What the reader found beyond the format, such as the dialect."""
        self.count: int | None = None
        """How many hypergraphs there are, if the reader knows before it has given them all."""
        self.undecoded: list[Line] = []
        """The first lines that were used although they have bytes outside the encoding."""
        self.most_edges: int | None = None
        """For a quick look: a reader of one large hypergraph may stop after so many edges."""
        self.edge_count: int | None = None
        """How many edges there are, if it did stop."""
        self.on_disk: DiskFile | None = None
        """Given for plain UTF-8, if workers are to read their own parts of it."""
        self._blocks = blocks
        self._peeked: list[str] = []

    @cached_property
    def suffix(self) -> str:
        return ".csv" if self.delimiter else format_suffix(self.path) if self.path else ""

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
        """Every line as it is, without its end. Pass those that are used to `note_bytes`."""
        limit = limit or limits.MAX_LINE
        number = 1
        pieces: list[str] = []
        size = 0
        for block in chain(self._peeked, self._blocks):
            first, *others = block.split("\n")
            pieces.append(first)
            size += len(first)
            if size > limit:
                raise LineError(number, too_long("line", limit))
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
                self.note_bytes(line, number)
                yield number, line

    def stop_among(self, edge_count: int) -> int | None:
        """After how many of the file's edges to stop; None to read and check all of it."""
        if self.most_edges is None or edge_count <= self.most_edges:
            return None
        self.edge_count = edge_count
        return self.most_edges

    def note_bytes(self, text: str, first_line: int) -> None:
        """Such bytes do no harm in an id, so the verdict waits until the labels are known."""
        if not text.isascii() and UNDECODED.search(text):
            lines = enumerate(text.split("\n"), first_line)
            self.undecoded += (line for line in lines if UNDECODED.search(line[1]))
            del self.undecoded[_MOST_UNDECODED_LINES:]

    def text(self) -> str:
        blocks = []
        size = 0
        for block in chain(self._peeked, self._blocks):
            blocks.append(block)
            size += len(block)
            if size > limits.MAX_RECORD:
                raise too_long("document", limits.MAX_RECORD)
        return "".join(blocks)


def read_part(
    file: TextFile, part: Location, encoding: str | None, parse: Callable[[TextFile], _T]
) -> _T:
    """Parse one of the files that belong with `file`. An error says which."""
    with part.open("rb") as stream:
        try:
            text = TextFile(text_blocks(ByteStream(stream), encoding), part)
            parsed = parse(text)
            for number, line in text.undecoded:
                check_decoded(line, number)
        except InputError as error:
            if part == file.path:
                raise
            raise with_file_name(error, part.name) from None
    return parsed


def with_comments_blank(text: str) -> str:
    return _COMMENT_LINE.sub("\n", f"\n{text}")[1:]


def count_lines(file: TextFile) -> int:
    return sum(bool(line) for _, line in file.lines())


def first_lines(file: TextFile, count: int) -> TextFile:
    text = "".join(f"{line}\n" for _, line in islice(file.lines(), count))
    return TextFile(iter([text]), file.path, delimiter=file.delimiter)


def check_decoded(text: str, first_line: int) -> None:
    if not text.isascii() and (found := UNDECODED.search(text)):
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
        if re.fullmatch(r"[-+]?(\d+\.\d*|\.\d+|\d+(\.\d*)?[eE][-+]?\d+)", word, re.ASCII)
        else value_of_word(word)
    )


def too_long(what: str, limit: int) -> LimitError:
    return LimitError(f"the {what} is longer than the limit of {limit:,} characters")
