"""Runs: temporary files of classes, sorted by id and cut into 256 buckets by one byte of it.

A file holds each bucket as one compressed Arrow batch, then an index. Arrow's own file format
compresses each column apart, which is several times slower for batches this small.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import pairwise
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
# For each bucket: its bytes in the file, and once decompressed.
_INDEX = np.dtype(("<i8", 2))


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
    bounds = np.searchsorted(buckets, range(BUCKETS + 1)).tolist()
    index, path = np.zeros(BUCKETS, _INDEX), f"runs/{name}"
    with work.create(path) as file:
        for batch in table.combine_chunks().to_batches():
            for bucket, (start, stop) in enumerate(pairwise(bounds)):
                if start < stop:
                    plain = batch.slice(start, stop - start).serialize()
                    index[bucket] = file.write(_CODEC.compress(plain)), len(plain)
        file.write(index.tobytes())
    one_class = len(table) > 0 and id_at(table, 0) == id_at(table, -1)
    return {
        "files": {path: file.info()},
        "run": name,
        "rows": len(table),
        "bucket_bytes": index[:, 1].tolist(),
        "only_class": id_at(table, 0) if one_class else None,
    }


def read_runs(
    work: Folder, names: Iterable[str], buckets: range, keep_duplicates: bool
) -> pa.Table:
    """These buckets of these runs as one sorted table. Runs come in the order of their inputs."""
    batches: list[pa.RecordBatch] = []
    unmerged = 0
    for name in names:
        for plain in _read_buckets(work, name, buckets):
            batches.append(pa.ipc.read_record_batch(plain, CLASS_SCHEMA))
            unmerged += len(plain)
        if unmerged > _MERGE_EVERY_BYTES and not keep_duplicates:
            batches, unmerged = _sorted(batches, keep_duplicates).to_batches(), 0
    return _sorted(batches, keep_duplicates)


def _read_buckets(work: Folder, name: str, buckets: range) -> Iterator[pa.Buffer]:
    with work.open(f"runs/{name}") as file:
        file.seek(-BUCKETS * _INDEX.itemsize, os.SEEK_END)
        index = np.frombuffer(file.read(), _INDEX)
        file.seek(int(index[: buckets.start, 0].sum()))
        wanted = index[buckets.start : buckets.stop]
        content = pa.BufferReader(file.read(int(wanted[:, 0].sum())))
    for stored, plain in wanted.tolist():
        if stored:
            yield _CODEC.decompress(content.read_buffer(stored), plain)


def _sorted(batches: list[pa.RecordBatch], keep_duplicates: bool) -> pa.Table:
    table = pa.Table.from_batches(batches, CLASS_SCHEMA).combine_chunks()
    batches.clear()
    return sort_classes(table, keep_duplicates)
