"""From a file's bytes to blocks of text: compression, encodings and line ends."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from typing import IO, Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats import limits

_BLOCK = 1 << 18
# Small, so that what a decompressor has been given is close to what it has used.
_PACKED_BLOCK = 1 << 13
_DECOMPRESSORS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_NOT_TEXT = {
    rb"PK\x05\x06": "an empty zip archive",
    rb"\xd0\xcf\x11\xe0": "an old or locked Excel workbook; save the sheet as xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or pipe it in through zstdcat",
    rb"\x1f\x8b": "compressed twice; unpack it once",
    rb"(?s:.{257})ustar(\x00|  \x00)": "a tar archive; unpack it and give the folder",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded because it can run code",
    rb"\x93NUMPY": "a NumPy array; load it and use as_hypergraph",
    rb"\x89HDF\r\n": "HDF5, which is not read; load it and use as_hypergraph",
    rb"MATLAB \d": "a MATLAB file; load it with scipy.io.loadmat and use as_hypergraph",
    rb"SQLite format 3\x00": "an SQLite database; export the table as CSV",
    rb"%PDF-\d": "a PDF document",
}
_COMPRESSED = re.compile(b"|".join(_DECOMPRESSORS))
_ANY_NOT_TEXT = re.compile(b"|".join(_NOT_TEXT))
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


class ByteStream:
    """A file's bytes, decompressed. They are read once; `start` may be looked at before that."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        first = stream.read(_BLOCK)
        self.can_seek = (
            stream.seekable() and stream.tell() == len(first) and not is_compressed(first)
        )
        self._later = _byte_blocks(first, stream)
        self.start = next(self._later, b"")

    def blocks(self) -> Iterator[bytes]:
        return chain([self.start] if self.start else [], self._later)

    def copy(self) -> IO[bytes]:
        """All the bytes, in a temporary file."""
        copy = tempfile.TemporaryFile()  # noqa: SIM115
        for block in self.blocks():
            copy.write(block)
        copy.seek(0)
        return copy

    def seekable(self) -> AbstractContextManager[IO[bytes]]:
        """For a format that is read from its end."""
        if not self.can_seek:
            return self.copy()
        self._stream.seek(0)
        return nullcontext(self._stream)


def is_compressed(start: bytes) -> bool:
    return bool(_COMPRESSED.match(start))


def text_blocks(data: ByteStream, encoding: str | None) -> Iterator[str]:
    """The text, with "\\n" line ends. Bytes that are not in the encoding become lone surrogates."""
    first = data.start
    if _ANY_NOT_TEXT.match(first):
        what = next(what for magic, what in _NOT_TEXT.items() if re.match(magic, first))
        raise InputError(f"the file is {what}")
    encoding = _encoding_of(first, encoding)
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(encoding)("surrogateescape"), translate=True
    )
    for block in chain(data.blocks(), [b""]):
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError:
            raise InputError(
                f"the file is cut short or is not {encoding}; name its encoding with --encoding"
            ) from None
        yield _without_marks(text)


def is_plain_utf8(data: ByteStream, encoding: str | None) -> bool:
    """Whether it can be cut at any line feed, and each part given to `utf8_text`."""
    is_utf8 = codecs.lookup(_encoding_of(data.start, encoding)).name == "utf-8"
    return is_utf8 and data.can_seek and b"\n" in data.start


def utf8_text(content: bytes) -> str:
    """As `text_blocks` gives it."""
    text = content.decode(errors="surrogateescape")
    return _without_marks(text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text)


def _without_marks(text: str) -> str:
    if "\0" in text:
        raise InputError("the file is binary, not text: it has NUL bytes")
    # Joined files have byte-order marks in the middle too, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "")
    return text.replace("\x1a", "") if "\x1a" in text else text


def _encoding_of(start: bytes, given: str | None) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if given is not None:
        return given
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even, odd = start[:1024:2], start[1:1024:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) * 2 > len(zeros) and others.count(0) * 10 < len(others):
            return encoding
    return "utf-8"


class _Replayed(io.RawIOBase):
    """A stream with its first bytes put back, since pipes cannot seek. Counts what it gives."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = io.BytesIO(start), rest
        self.given = 0

    def read(self, size: int = -1) -> bytes:
        size = min(size, _PACKED_BLOCK)
        data = self._start.read(size) or self._rest.read(size)
        self.given += len(data)
        return data


def _byte_blocks(block: bytes, stream: IO[bytes]) -> Iterator[bytes]:
    for magic, decompressor in _DECOMPRESSORS.items():
        if re.match(magic, block):
            yield from _expanded(_Replayed(block, stream), decompressor)
            return
    while block:
        yield block
        # A short read is the end; a terminal would wait for a second Ctrl-D.
        block = stream.read(_BLOCK) if len(block) == _BLOCK else b""


def _expanded(packed: _Replayed, decompressor: Any) -> Iterator[bytes]:
    size = 0
    held: list[bytes] = []
    try:
        with decompressor(packed) as stream:
            while block := stream.read(_BLOCK):
                size += len(block)
                held.append(block)
                # Suspect blocks wait unparsed, so a bomb is refused at the decompressor's speed.
                if size <= (packed.given - _PACKED_BLOCK) * limits.MAX_EXPANSION:
                    yield from held
                    held.clear()
                else:
                    limits.check_expansion(size, packed.given - _PACKED_BLOCK)
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed data is damaged or cut short ({error})") from None
    yield from held
