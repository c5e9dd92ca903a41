"""Typed tables: Parquet and Arrow files, Hugging Face datasets and pandas frames.

pyarrow is slow to import, so it is imported only when needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, Any, NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats import limits
from isalhg_ml.formats.containers.row_blocks import (
    NOT_PARQUET,
    RowBlock,
    in_blocks,
    parquet_blocks,
    rows_of,
)
from isalhg_ml.formats.disk_files import DiskFile
from isalhg_ml.formats.locations import reported
from isalhg_ml.formats.text.cells import plain_value

Row = dict[str, Any]

ARROW_SUFFIXES = (".arrow", ".feather")
SUFFIXES = (".parquet", ".pq", *ARROW_SUFFIXES)
PARQUET_START = b"PAR1"
_ARROW_FILE_START = b"ARROW1\0\0"
_ARROW_STREAM_START = b"\xff\xff\xff\xff"
_BATCH_ROWS = 1024
# pandas' name for an index without one.
_UNNAMED_INDEX = "__index_level_0__"


class TypedTable(NamedTuple):
    names: list[str]
    """The columns. An index comes first; without a name of its own it is ""."""
    rows: Callable[[Sequence[str]], Iterator[Row]]
    """Gives these columns of each row. It may be called again."""
    num_rows: int | None
    """None if only reading them can tell."""
    blocks: Callable[[Sequence[str]], Iterator[RowBlock]] | None = None
    """Gives these columns as Arrow has them. A frame has no such thing."""


def is_columnar(start: bytes) -> bool:
    return start.startswith((PARQUET_START + b"\x15", _ARROW_FILE_START, _ARROW_STREAM_START))


def file_table(stream: IO[bytes], is_parquet: bool, on_disk: DiskFile | None) -> TypedTable:
    """With `on_disk`, a block may say where its rows are instead of holding them."""
    size = stream.seek(0, 2)
    stream.seek(0)
    return _parquet_table(stream, size, on_disk) if is_parquet else _arrow_table(stream, size)


def object_table(value: Any, library: str) -> TypedTable:
    """`library` is what `table_library_of` says."""
    if library == "pandas":
        return _frame_table(value)
    if library == "pyarrow":
        return _from_blocks(
            value.schema, lambda names: in_blocks([value.select(names)]), value.num_rows
        )
    dataset = value.with_format("arrow")

    def batches(names: list[str]) -> Iterable[RowBlock]:
        yield from in_blocks(dataset.select_columns(names).iter(_BATCH_ROWS))

    with reported("cannot read the dataset"):
        first = next(iter(dataset.iter(1)), None)
    if first is None:
        return TypedTable([], lambda names: iter(()), 0)
    return _from_blocks(first.schema, batches, getattr(value, "num_rows", None))


def _parquet_table(stream: IO[bytes], size: int, on_disk: DiskFile | None) -> TypedTable:
    import pyarrow.parquet

    with reported(NOT_PARQUET):
        parquet = pyarrow.parquet.ParquetFile(stream)
        schema = parquet.schema_arrow

    def blocks(names: list[str]) -> Iterator[RowBlock]:
        return parquet_blocks(parquet, size, names, on_disk)

    return _from_blocks(schema, blocks, parquet.metadata.num_rows, NOT_PARQUET)


def _arrow_table(stream: IO[bytes], size: int) -> TypedTable:
    import pyarrow.ipc

    def opened() -> tuple[Any, Iterable[Any]]:
        stream.seek(0)
        is_file = stream.read(len(_ARROW_FILE_START)) == _ARROW_FILE_START
        stream.seek(0)
        if not is_file:
            reader = pyarrow.ipc.open_stream(stream)
            return reader.schema, reader
        reader = pyarrow.ipc.open_file(stream)
        return reader.schema, map(reader.get_batch, range(reader.num_record_batches))

    def batches(names: list[str]) -> Iterator[RowBlock]:
        expanded = 0
        for batch in opened()[1]:
            expanded += batch.nbytes + batch.num_rows
            limits.check_expansion(expanded, size)
            yield from in_blocks([batch.select(names)])

    failure = "not a readable Arrow file"
    with reported(failure):
        schema = opened()[0]
    return _from_blocks(schema, batches, None, failure)


def _from_blocks(
    schema: Any,
    stored_blocks: Callable[[list[str]], Iterable[RowBlock]],
    count: int | None,
    failure: str = "cannot read the table",
) -> TypedTable:
    with reported(failure):
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        stored = sorted(schema.names, key=lambda name: name not in index)
    _check_distinct(stored)
    # Numbers that are left from before a filter name nothing.
    if _UNNAMED_INDEX in stored and "int" in str(schema.field(_UNNAMED_INDEX).type):
        stored.remove(_UNNAMED_INDEX)
    stored_name = {"" if name == _UNNAMED_INDEX else name: name for name in stored}

    def blocks(names: Sequence[str]) -> Iterator[RowBlock]:
        with reported(failure):
            yield from stored_blocks([stored_name[name] for name in names])

    def rows(names: Sequence[str]) -> Iterator[Row]:
        for block in blocks(names):
            for batch in block.batches():
                with reported(failure):
                    yield from rows_of(batch, names)

    return TypedTable(list(stored_name), rows, count, blocks)


def _frame_table(frame: Any) -> TypedTable:
    """Not through Arrow, which refuses a column that mixes types."""
    index = frame.index
    has_index = any(name is not None for name in index.names) or index.dtype.kind not in "iu"
    levels = range(index.nlevels if has_index and len(index) else 0)
    columns = [(index.names[i], index.get_level_values(i).to_series()) for i in levels]
    # `set_index(..., drop=False)` keeps the column too.
    columns = [(name, own) for name, own in columns if name is None or name not in frame.columns]
    by_name = [
        ("" if name is None else str(name), own) for name, own in chain(columns, frame.items())
    ]
    _check_distinct([name for name, _ in by_name])
    series = dict(by_name)

    def values(name: str, start: int) -> list[Any]:
        part = series[name].iloc[start : start + _BATCH_ROWS]
        cells = zip(part.tolist(), part.isna().tolist(), strict=True)
        return [None if is_missing else plain_value(cell) for cell, is_missing in cells]

    def rows(names: Sequence[str]) -> Iterator[Row]:
        for start in range(0, len(frame), _BATCH_ROWS):
            for row in zip(*(values(name, start) for name in names), strict=True):
                yield dict(zip(names, row, strict=True))

    return TypedTable(list(series), rows, len(frame))


def _check_distinct(names: list[str]) -> None:
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"the table has two columns named {twice!r}")
