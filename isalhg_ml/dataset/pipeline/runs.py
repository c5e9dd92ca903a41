"""Runs: temporary files of classes, sorted by id and cut into 256 buckets by one byte of it.

A file holds compressed Arrow batches, then an index. A batch is one bucket, or several small ones.
Arrow's own file format compresses each column apart, which is several times slower at this size.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TypedDict

import numpy as np
import pyarrow as pa

from isalhg_ml.dataset.format.class_ids import ID_BYTES
from isalhg_ml.dataset.format.folder import FileInfo, Folder
from isalhg_ml.dataset.pipeline.classes import CLASS_SCHEMA, id_at, id_bytes, sort_classes

BUCKETS = 256

# The most that a task reads before it merges duplicates.
_MERGE_EVERY_BYTES = 128 << 20
_CODEC = pa.Codec("lz4")
# A smaller batch takes no less time.
_BATCH_BYTES = 64 << 10
# For each bucket: the bytes of the batch that starts with it, in the file and once decompressed,
# and its rows.
_INDEX = np.dtype(("<i8", 3))


class RunReceipt(TypedDict):
    files: dict[str, FileInfo]
    run: str
    rows: int
    bucket_bytes: list[int]
    """The memory that each bucket takes once read."""
    only_class: int | None
    """The id that all rows have, if they have the same."""


def write_run(work: Folder, name: str, table: pa.Table, depth: int) -> RunReceipt:
    """Write a sorted table whose ids agree in their first `depth` bytes."""
    buckets = id_bytes(table)[:, min(depth, ID_BYTES - 1)]
    bounds = np.searchsorted(buckets, np.arange(BUCKETS + 1))
    index, path = np.zeros(BUCKETS, _INDEX), f"runs/{name}"
    rows = index[:, 2] = np.diff(bounds)
    sizes = np.zeros(BUCKETS, np.int64)
    with work.create(path) as file:
        for batch in table.combine_chunks().to_batches():
            for group in consecutive_groups(
                rows.tolist(), _BATCH_BYTES * len(batch) / max(batch.nbytes, 1)
            ):
                start, stop = bounds[group.start], bounds[group.stop]
                if start < stop:
                    plain = batch.slice(start, stop - start).serialize()
                    index[group.start, :2] = file.write(_CODEC.compress(plain)), len(plain)
                    shares = rows[group.start : group.stop] / (stop - start)
                    sizes[group.start : group.stop] = np.ceil(len(plain) * shares)
        file.write(index.tobytes())
    one_class = len(table) > 0 and id_at(table, 0) == id_at(table, -1)
    return {
        "files": {path: file.info()},
        "run": name,
        "rows": len(table),
        "bucket_bytes": sizes.tolist(),
        "only_class": id_at(table, 0) if one_class else None,
    }


def read_runs(
    work: Folder, names: Iterable[str], buckets: range, keep_duplicates: bool
) -> pa.Table:
    """These buckets of these runs as one sorted table. Runs come in the order of their inputs."""
    batches: list[pa.RecordBatch] = []
    unmerged = 0
    for name in names:
        for batch, size in _read_buckets(work, name, buckets):
            batches.append(batch)
            unmerged += size
        if unmerged > _MERGE_EVERY_BYTES and not keep_duplicates:
            batches, unmerged = _sorted(batches, keep_duplicates).to_batches(), 0
    return _sorted(batches, keep_duplicates)


def consecutive_groups(sizes: Sequence[int], limit: float) -> Iterator[range]:
    """Consecutive positions whose sizes add up to at most `limit`; a larger one stands alone."""
    start = total = 0
    for index, size in enumerate(sizes):
        if index > start and total + size > limit:
            yield range(start, index)
            start, total = index, 0
        total += size
    if sizes:
        yield range(start, len(sizes))


def _read_buckets(work: Folder, name: str, buckets: range) -> Iterator[tuple[pa.RecordBatch, int]]:
    """Each batch comes with the memory that it holds."""
    with work.open(f"runs/{name}") as file:
        file.seek(-BUCKETS * _INDEX.itemsize, os.SEEK_END)
        index = np.frombuffer(file.read(), _INDEX)
        if not (left := int(index[buckets.start : buckets.stop, 2].sum())):
            return
        first = int(np.flatnonzero(index[: buckets.start + 1, 0]).max(initial=0))
        file.seek(int(index[:first, 0].sum()))
        wanted = index[first : buckets.stop, :2]
        content = pa.BufferReader(file.read(int(wanted[:, 0].sum())))
    unwanted = int(index[first : buckets.start, 2].sum())
    for stored, plain in filter(any, wanted.tolist()):
        buffer = _CODEC.decompress(content.read_buffer(stored), plain)
        whole = pa.ipc.read_record_batch(buffer, CLASS_SCHEMA)
        batch = whole.slice(unwanted, left)
        unwanted, left = 0, left - len(batch)
        if 2 * len(batch) < len(whole):
            # A slice of each of many runs would keep all their batches.
            buffer = batch.serialize()
            batch = pa.ipc.read_record_batch(buffer, CLASS_SCHEMA)
        yield batch, len(buffer)


def _sorted(batches: list[pa.RecordBatch], keep_duplicates: bool) -> pa.Table:
    table = pa.Table.from_batches(batches, CLASS_SCHEMA).combine_chunks()
    batches.clear()
    return sort_classes(table, keep_duplicates)
