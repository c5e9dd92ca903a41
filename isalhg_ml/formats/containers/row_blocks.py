"""A typed table in blocks of rows, which another process can be given or can read for itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from isalhg_ml.formats import limits
from isalhg_ml.formats.disk_files import DiskFile
from isalhg_ml.formats.locations import reported

NOT_PARQUET = "not a readable Parquet file"

_BATCH_ROWS = 4096
_BATCH_SIZE = 1 << 20
_ROWS_AS_OBJECTS = 256
# A row group can only be read from its start, so the rows of a larger one are handed out instead.
_MOST_ROWS_IN_PLACE = 1 << 17
# Each worker parses the file's footer, which should be worth it.
_ROWS_IN_PLACE = 1 << 14
_FEWEST_BLOCKS_IN_PLACE = 8


class RowBlock(Protocol):
    @property
    def count(self) -> int: ...
    @property
    def size(self) -> int: ...
    def batches(self) -> Iterator[Any]:
        """Arrow record batches, checked."""


@dataclass(frozen=True)
class HeldRows:
    batch: Any

    @property
    def count(self) -> int:
        return len(self.batch)

    @property
    def size(self) -> int:
        return int(self.batch.nbytes) // 4

    def batches(self) -> Iterator[Any]:
        yield self.batch

    def __reduce__(self) -> tuple[Any, ...]:
        import pyarrow as pa

        # A pickled slice would take all of its table along.
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, self.batch.schema) as writer:
            writer.write_batch(self.batch)
        return _unpickled, (sink.getvalue(),)


@dataclass(frozen=True)
class _RowGroups:
    file: DiskFile
    names: list[str]
    groups: range
    count: int
    size: int

    def batches(self) -> Iterator[Any]:
        import pyarrow.parquet

        self.file.check()
        with self.file.open() as stream, reported(NOT_PARQUET):
            parquet = pyarrow.parquet.ParquetFile(stream)
            for block in _read_groups(parquet, self.groups, self.names, self.count, self.size):
                yield from block.batches()


def in_blocks(tables: Iterable[Any]) -> Iterator[RowBlock]:
    """Arrow tables or record batches of any size."""
    for table in tables:
        for batch in table.to_batches() if hasattr(table, "to_batches") else [table]:
            batch.validate(full=True)
            step = _rows_at_once(len(batch), batch.nbytes // 4)
            yield from (HeldRows(batch.slice(at, step)) for at in range(0, len(batch), step))


def parquet_blocks(
    parquet: Any, file_size: int, names: list[str], on_disk: DiskFile | None
) -> Iterator[RowBlock]:
    groups = list(map(parquet.metadata.row_group, range(parquet.num_row_groups)))
    sizes, expanded = [], 0
    for group in groups:
        chunks = [
            chunk
            for chunk in map(group.column, range(group.num_columns))
            if any(f"{chunk.path_in_schema}.".startswith(f"{name}.") for name in names)
        ]
        # A run of equal values takes no room in the file, so values count as well as bytes.
        sizes.append(sum(chunk.total_uncompressed_size + chunk.num_values for chunk in chunks))
        expanded += sizes[-1]
    limits.check_expansion(expanded, file_size)

    most_rows = min(_MOST_ROWS_IN_PLACE, parquet.metadata.num_rows // _FEWEST_BLOCKS_IN_PLACE)
    start = count = size = 0
    for stop, group in enumerate(groups, 1):
        count, size = count + group.num_rows, size + sizes[stop - 1]
        if stop < len(groups) and count + groups[stop].num_rows <= min(_ROWS_IN_PLACE, most_rows):
            continue
        if on_disk and 0 < count <= most_rows:
            yield _RowGroups(on_disk, names, range(start, stop), count, size)
        else:
            yield from _read_groups(parquet, range(start, stop), names, count, size)
        start, count, size = stop, 0, 0


def rows_of(batch: Any, names: Sequence[str]) -> Iterator[dict[str, Any]]:
    """`names` are for the batch's columns, in their order."""
    for start in range(0, len(batch), _ROWS_AS_OBJECTS):
        columns = [own.to_pylist() for own in batch.slice(start, _ROWS_AS_OBJECTS).columns]
        yield from (dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True))


def _read_groups(
    parquet: Any, groups: range, names: list[str], count: int, size: int
) -> Iterator[RowBlock]:
    for group in groups:
        batches = parquet.iter_batches(
            _rows_at_once(count, size), [group], names, use_threads=False
        )
        yield from in_blocks(batch.select(names) for batch in batches)


def _rows_at_once(count: int, size: int) -> int:
    return max(1, min(_BATCH_ROWS, _BATCH_SIZE * count // max(size, 1)))


def _unpickled(content: Any) -> HeldRows:
    import pyarrow as pa

    return HeldRows(pa.ipc.open_stream(content).read_next_batch())
