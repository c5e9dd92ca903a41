"""Reading one file or table: what it is, and the hypergraphs in it."""

from __future__ import annotations

import dataclasses
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import chain
from typing import Any, TypeVar, cast

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats import tables
from isalhg_ml.formats.containers import columnar
from isalhg_ml.formats.containers.archives import ZIP_START
from isalhg_ml.formats.containers.workbooks import sheet_rows
from isalhg_ml.formats.detect import detect_reader
from isalhg_ml.formats.disk_files import DiskFile
from isalhg_ml.formats.locations import Location, format_suffix
from isalhg_ml.formats.options import Format, ReadOptions
from isalhg_ml.formats.parts import Bulk, Item, Part, Piece, items_of
from isalhg_ml.formats.readers.base import Reader, check_options_apply, with_errors_yielded
from isalhg_ml.formats.text.cells import as_csv, with_row_number
from isalhg_ml.formats.text.decoding import ByteStream, is_plain_utf8, text_blocks
from isalhg_ml.formats.text.lines import UNDECODED, TextFile, check_decoded
from isalhg_ml.graph.builder import Parsed, without_roles
from isalhg_ml.graph.hypergraph import derive
from isalhg_ml.graph.raw_edges import table_library_of
from isalhg_ml.records import CollectorPause

_Read = TypeVar("_Read")


class Reading:
    """Reads a file, standard input (None) or a table in memory, once.

    Its attributes say what was found, as soon as the first item has been given.
    """

    def __init__(
        self,
        source: Any,
        options: ReadOptions,
        sample: Callable[[TextFile, Reader], TextFile] = lambda file, reader: file,
        on_disk: DiskFile | None = None,
    ) -> None:
        """`sample` may put a part of a text in place of the whole, once its format is known.

        With `on_disk`, parts say where in the file they are, and do not hold their content.
        """
        self._on_disk = on_disk
        self._source, self._options, self._sample = source, options, sample
        self._file: TextFile | None = None
        self._about: list[str] = []
        self._count: int | None = None
        self.format: Format | None = None
        self.is_guess = False

    @property
    def about(self) -> str:
        """The format in words."""
        detail = f" ({self._file.detail})" if self._file and self._file.detail else ""
        return " with ".join(self._about) + detail

    @property
    def count(self) -> int | None:
        """How many hypergraphs there are, if the file says."""
        return self._file.count if self._file else self._count

    @property
    def edge_count(self) -> int | None:
        """How many edges the one hypergraph has, if only its first were read."""
        return self._file.edge_count if self._file else None

    def items(self) -> Iterator[Item]:
        """Errors do not name the source yet. Reading goes on after one where the format allows."""
        pieces = with_errors_yielded(items_of(self._read()))
        return cast("Iterator[Item]", checked_pieces(pieces, 0, self._options))

    def pieces(self) -> Iterator[Piece]:
        """The same, but most records of a collection are still in parts."""
        return checked_pieces(with_errors_yielded(self._read()), 0, self._options)

    def _read(self) -> Iterator[Piece]:
        if library := table_library_of(self._source):
            yield from self._read_table(columnar.object_table(self._source, library), None)
            return
        path: Location | None = self._source
        if path is None and getattr(sys.stdin, "buffer", None) is None:
            raise InputError("there is no standard input to read")
        try:
            with path.open("rb") if path else nullcontext(sys.stdin.buffer) as stream:
                yield from self._read_bytes(ByteStream(stream), path)
        except OSError as error:
            raise InputError(error.strerror or str(error)) from None

    def _read_bytes(self, data: ByteStream, path: Location | None) -> Iterator[Piece]:
        options = self._options
        is_columnar = columnar.is_columnar(data.start)
        suffix = format_suffix(path) if path else ""
        if is_columnar or suffix in columnar.SUFFIXES or options.format == "dataset":
            is_parquet = data.start.startswith(columnar.PARQUET_START) or not (
                is_columnar or suffix in columnar.ARROW_SUFFIXES
            )
            self._about.append("Parquet" if is_parquet else "Arrow")
            on_disk = self._on_disk if data.can_seek else None
            with data.seekable() as stream:
                yield from self._read_table(columnar.file_table(stream, is_parquet, on_disk), path)
        elif data.start.startswith(ZIP_START):
            self._about.append("a sheet")
            with data.seekable() as stream:
                rows = sheet_rows(stream, options.sheet)
                yield from self._read_cells(as_csv(rows, path), options, first_row=1)
        else:
            file = TextFile(text_blocks(data, options.encoding), path)
            if self._on_disk and is_plain_utf8(data, options.encoding):
                file.on_disk = self._on_disk
            yield from self._read_text(file, options)

    def _read_table(self, table: columnar.TypedTable, path: Location | None) -> Iterator[Piece]:
        names = tables.columns_of_hypergraphs(table, self._options)
        if names is not None:
            self.format = "dataset" if "text" in names else "table"
            self._about.append(tables.describe_columns(names, self._options))
            self._count = None if "is_canonical" in names else table.num_rows
            check_options_apply(self.format, self._options)
            yield from tables.read_typed_rows(table, names, self._options, path)
        elif table.num_rows != 0 and table.names:
            options = dataclasses.replace(self._options, header=True)
            yield from self._read_cells(tables.as_text(table, path), options, first_row=-1)

    def _read_cells(self, file: TextFile, options: ReadOptions, first_row: int) -> Iterator[Item]:
        for item in with_errors_yielded(items_of(self._read_text(file, options))):
            yield with_row_number(item, first_row) if isinstance(item, InputError) else item

    def _read_text(self, file: TextFile, options: ReadOptions) -> Iterator[Piece]:
        reader, self.is_guess = detect_reader(file, options)
        self.format = reader.format
        self._about.append(reader.about)
        check_options_apply(reader.format, options)
        self._file = file = self._sample(file, reader)
        for item in reader.read(file, options):
            yield (
                _with_odd_bytes(item, file) if file.undecoded and isinstance(item, Parsed) else item
            )


def checked_pieces(
    pieces: Iterator[_Read], index: int, options: ReadOptions
) -> Iterator[_Read | Item]:
    """`checked` for each `Parsed` among them. `index` is the first one's place in its source."""
    while True:
        with CollectorPause():
            piece = next(pieces, None)
        if piece is None:
            return
        yield checked(piece, index, options) if isinstance(piece, Parsed) else piece
        index += piece.count if isinstance(piece, Part | Bulk) else 1


def checked(parsed: Parsed, index: int, options: ReadOptions) -> Item:
    """The last steps for a hypergraph from any format. `index` is its place in its source."""
    if not parsed.hypergraph.num_nodes:
        which = f"hypergraph {index}" if index else "the hypergraph"
        return InputError(f"{which} has no nodes, so it has no string")
    return without_roles(parsed) if options.ignore_direction else parsed


def _with_odd_bytes(parsed: Parsed, file: TextFile) -> Item:
    """Bytes outside the encoding do not change the shape, but in a label they would be stored."""
    h, lines = parsed.hypergraph, file.undecoded
    roles = chain.from_iterable(chain.from_iterable(h.roles or ()))
    kept = chain(h.node_labels or (), h.edge_labels or (), roles, _texts_in(h.target))
    word = next((own for own in kept if isinstance(own, str) and UNDECODED.search(own)), None)
    if word is not None:
        number = next((number for number, line in reversed(lines) if word in line), lines[-1][0])
        try:
            check_decoded(word.replace("\n", " "), number)
        except InputError as error:
            return error
    ids = h.node_ids
    if not isinstance(ids, range):
        h = derive(h, node_ids=tuple(_escaped(n) if isinstance(n, str) else n for n in ids))
    number, line = lines[0]
    caution = (
        f"line {number}, {short_repr(_escaped(line.strip()))}, has bytes that are not valid in "
        "UTF-8 or the encoding given. They do not change the shape; to get the ids right, name "
        "the code page with --encoding, such as cp1252"
    )
    return parsed._replace(hypergraph=h, cautions=[caution, *parsed.cautions])


def _texts_in(value: object) -> Iterator[object]:
    if isinstance(value, dict | list):
        for item in chain(value, value.values()) if isinstance(value, dict) else value:
            yield from _texts_in(item)
    else:
        yield value


def _escaped(text: str) -> str:
    return UNDECODED.sub(lambda byte: f"\\x{ord(byte[0]) - 0xDC00:02x}", text)
