"""Runs: temporary files of classes, sorted by id and cut into 256 buckets by one byte of it."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TypedDict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from isalhg_ml.dataset.classes import CLASS_SCHEMA, ID_BYTES, id_at, id_bytes, sort_classes
from isalhg_ml.dataset.storage import FileInfo, Folder

BUCKETS = 256

# The most that a task reads before it merges duplicates.
_MERGE_EVERY_BYTES = 128 << 20
_FIXED_BYTES_PER_ROW = 52
_READ = pa.ipc.IpcReadOptions(use_threads=False)
_WRITE = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)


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
    sizes = _FIXED_BYTES_PER_ROW + sum(
        pc.binary_length(table[column]).fill_null(0).to_numpy()
        for column in ("text", "source", "target")
    )
    used, starts, counts = (a.tolist() for a in np.unique(buckets, True, return_counts=True))
    schema = CLASS_SCHEMA.with_metadata({"buckets": json.dumps(used)})
    path = f"runs/{name}"
    with work.create(path) as file, pa.ipc.new_file(file, schema, options=_WRITE) as writer:
        for batch in table.combine_chunks().to_batches():
            for start, count in zip(starts, counts, strict=True):
                writer.write_batch(batch.slice(start, count))
    one_class = len(table) > 0 and id_at(table, 0) == id_at(table, -1)
    return {
        "files": {path: file.info()},
        "run": name,
        "rows": len(table),
        "bucket_bytes": np.bincount(buckets, sizes, BUCKETS).astype(np.int64).tolist(),
        "only_class": id_at(table, 0) if one_class else None,
    }


def read_runs(
    work: Folder, names: Iterable[str], buckets: range, keep_duplicates: bool
) -> pa.Table:
    """These buckets of these runs as one sorted table. Runs come in the order of their inputs."""
    batches: list[pa.RecordBatch] = []
    unmerged = 0
    for name in names:
        with work.open(f"runs/{name}") as file:
            reader = pa.ipc.open_file(file, options=_READ)
            used = json.loads(reader.schema.metadata[b"buckets"])
            read = [reader.get_batch(i) for i, bucket in enumerate(used) if bucket in buckets]
        batches += read
        unmerged += sum(batch.get_total_buffer_size() for batch in read)
        if unmerged > _MERGE_EVERY_BYTES and not keep_duplicates:
            batches, unmerged = _sorted(batches, keep_duplicates).to_batches(), 0
    return _sorted(batches, keep_duplicates)


def _sorted(batches: list[pa.RecordBatch], keep_duplicates: bool) -> pa.Table:
    table = pa.Table.from_batches(batches, CLASS_SCHEMA).combine_chunks()
    batches.clear()
    return sort_classes(table, keep_duplicates)
