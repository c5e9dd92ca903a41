"""A part of a large text that reads as the whole would, for a quick look."""

from __future__ import annotations

import io
import random
from collections.abc import Iterator
from itertools import islice
from typing import IO

from isalhg_ml.formats.locations import size_of
from isalhg_ml.formats.readers.base import Reader
from isalhg_ml.formats.text.decoding import ByteStream, is_compressed, text_blocks
from isalhg_ml.formats.text.lines import TextFile, first_lines

_PROBES = 64
_MAX_BYTES = 1 << 19
# In these formats the lines are parts of one hypergraph, or of several that may be mixed.
_NOT_STREAMED = ("edges", "networkx", "incidence")
_MAX_ROWS = 40_000
_MAX_EDGES = 30_000


class TextSampler:
    """Serves as the `sample` of one `Reading`, and then says how much it took."""

    def __init__(self, records: int, encoding: str | None) -> None:
        self._records, self._encoding = records, encoding
        self.share: float | None = 1.0
        """Of the text's lines. None if only its start was taken, and its length is not known."""
        self.lines = 0
        """How many it took."""
        self.splits_hypergraphs = False
        """Whether a hypergraph may lack some of its lines."""

    def __call__(self, file: TextFile, reader: Reader) -> TextFile:
        is_streamed = reader.format not in _NOT_STREAMED
        sample = self._spread(file, is_streamed) if reader.has_independent_lines else None
        if sample is None and not is_streamed:
            sample = self._start(file)
        self.splits_hypergraphs = not is_streamed and self.share != 1
        file.most_edges = _MAX_EDGES
        return sample or file

    def _spread(self, file: TextFile, is_streamed: bool) -> TextFile | None:
        """The lines that start in a random window of each of many equal parts of the file."""
        path, head = file.path, file.head
        size = path and size_of(path)
        has_quoted_breaks = file.suffix != ".jsonl" and any(line.count('"') % 2 for line in head)
        if not path or not size or file.delimiter or has_quoted_breaks:
            return None
        wanted = (
            self._records * (sum(map(len, head)) // len(head) + 1) if is_streamed else _MAX_BYTES
        )
        window = min(wanted, _MAX_BYTES) // _PROBES + 1
        with path.open("rb") as stream:
            start = stream.read(1 << 16)
            is_plain = not is_compressed(start) and b"\0" not in start and b"\n" in start
            if size < 2 * window * _PROBES or not (is_plain and stream.seekable()):
                return None
            # The first window has the header, under any comments.
            above = next(
                (i for i, line in enumerate(head) if line.strip() in file.head_content[1:2]), 0
            )
            stream.seek(0)
            heading = b"".join(islice(stream, above + 1))
            if (step := (size - len(heading)) // _PROBES) < window:
                return None
            rng = random.Random(0)
            starts = range(len(heading), len(heading) + _PROBES * step, step)
            offsets = [own + rng.randint(0, step - window) for own in starts]
            # If time runs out, what was read is still from all over the file.
            rng.shuffle(offsets)
            lines = [line for offset in offsets for line in _lines_in(stream, offset, window)]
        if not lines:
            return None
        self.share, self.lines = window / step, len(lines)
        sample = ByteStream(io.BytesIO(heading + b"".join(lines)))
        return TextFile(text_blocks(sample, self._encoding), path)

    def _start(self, file: TextFile) -> TextFile:
        text = first_lines(file, _MAX_ROWS).text()
        if text.count("\n") == _MAX_ROWS:
            self.share = None
        return TextFile(iter([text]), file.path, delimiter=file.delimiter)


def _lines_in(stream: IO[bytes], offset: int, window: int) -> Iterator[bytes]:
    stream.seek(offset - 1)
    passed = len(stream.readline(window + 1)) - 1
    while passed < window and (line := stream.readline()):
        passed += len(line)
        yield line if line.endswith(b"\n") else line + b"\n"
