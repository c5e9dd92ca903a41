"""Stage 2: divide the runs into ranges of class ids that each fit in memory.

This is a radix sort on disk. Usually each bucket of the first runs is small enough. One that is
not gets rewritten as runs that are cut by the next byte of the id, so neither the memory of a task
nor the number of reads for each input grows with the dataset.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.splits import ID_SPACE, ranges_ending_at
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.dataset.pipeline.classes import class_starts, id_at
from isalhg_ml.dataset.pipeline.runs import (
    BUCKETS,
    RunReceipt,
    consecutive_groups,
    read_runs,
    write_run,
)
from isalhg_ml.dataset.runtime.engines import Engine
from isalhg_ml.dataset.runtime.receipts import run_or_reuse
from isalhg_ml.errors import InputError

MAX_PARTITION_BYTES = 64 << 20
# Neighbouring buckets are read together up to this many bytes of output.
PACKED_BYTES = 16 << 20


class Run:
    """A run's receipt, compact enough to keep tens of thousands."""

    def __init__(self, receipt: RunReceipt) -> None:
        self.name, self.rows = receipt["run"], receipt["rows"]
        self.only_class = receipt["only_class"]
        self.bucket_bytes: NDArray[np.int64] = np.array(receipt["bucket_bytes"], dtype=np.int64)


@dataclass(frozen=True)
class Partition:
    ids: range
    runs: tuple[str, ...]
    buckets: range
    size: int
    copies: tuple[int, int] | None = None
    """If this is a piece of one frequent class: its inputs before this piece, and in all."""

    def read(self, work: Folder, keep_duplicates: bool) -> pa.Table:
        return read_runs(work, self.runs, self.buckets, keep_duplicates)

    def around(self, ids: range) -> Partition:
        """Without the buckets that hold none of these ids."""
        width = (self.ids.stop - self.ids.start) // len(self.buckets)
        if not width:
            return self
        first = max(ids.start - self.ids.start, 0) // width
        stop = -((self.ids.start - min(ids.stop, self.ids.stop)) // width)
        kept = range(self.ids.start + first * width, self.ids.start + stop * width)
        return replace(self, ids=kept, buckets=self.buckets[first:stop])


@dataclass(frozen=True)
class _Branch:
    """Runs that together hold all the ids that start with `prefix`."""

    prefix: bytes
    runs: list[Run]

    def ids(self, buckets: range) -> range:
        width = ID_SPACE >> 8 * (len(self.prefix) + 1)
        first = int.from_bytes(self.prefix, "big") * BUCKETS
        return range((first + buckets.start) * width, (first + buckets.stop) * width)


@dataclass(frozen=True)
class _RegroupTask:
    work: Folder
    name: str
    runs: Sequence[str]
    prefix: bytes
    keep_duplicates: bool

    def __call__(self, threads: int) -> RunReceipt:
        return run_or_reuse(self.work, self.name, self._run)

    def _run(self) -> RunReceipt:
        bucket = range(self.prefix[-1], self.prefix[-1] + 1)
        table = read_runs(self.work, self.runs, bucket, self.keep_duplicates)
        return write_run(self.work, self.name, table, depth=len(self.prefix))


@dataclass(frozen=True)
class _CountTask:
    work: Folder
    partition: Partition

    def __call__(self, threads: int) -> int:
        if self.partition.copies:
            return int(self.partition.copies[0] == 0)
        return len(class_starts(self.partition.read(self.work, keep_duplicates=True)))


def plan_partitions(
    work: Folder, runs: list[Run], options: BuildOptions, engine: Engine
) -> list[Partition]:
    """Partitions in the order of their ids."""
    partitions: list[Partition] = []
    branches = [_Branch(b"", [run for run in runs if run.rows])]
    while branches:
        tasks: list[_RegroupTask] = []
        for branch in branches:
            only_class = branch.runs[0].only_class
            if only_class is not None and all(r.only_class == only_class for r in branch.runs):
                partitions += _pieces_of_class(only_class, branch.runs, options)
                continue
            sizes = np.sum([run.bucket_bytes for run in branch.runs], axis=0).tolist()
            for buckets in consecutive_groups(
                sizes, min(_packed_bytes(options), MAX_PARTITION_BYTES)
            ):
                size = sum(sizes[buckets.start : buckets.stop])
                if size > MAX_PARTITION_BYTES:
                    tasks += _regroup_tasks(work, branch, buckets.start, options)
                elif size:
                    names = tuple(run.name for run in branch.runs)
                    partitions.append(Partition(branch.ids(buckets), names, buckets, size))
        children: dict[bytes, list[Run]] = {}
        for task, receipt in zip(tasks, engine.map(tasks), strict=True):
            children.setdefault(task.prefix, []).append(Run(receipt))
        branches = [_Branch(prefix, runs) for prefix, runs in children.items()]
    return sorted(partitions, key=lambda partition: partition.ids.start)


def ranges_of_counts(
    work: Folder, partitions: Sequence[Partition], counts: Sequence[int], engine: Engine
) -> tuple[dict[str, range], int]:
    """The id ranges that hold exactly `counts` classes, and how many classes are left over."""
    totals = np.cumsum([0, *engine.map(_CountTask(work, part) for part in partitions)])
    if totals[-1] < sum(counts):
        raise InputError(
            f"the splits ask for {sum(counts):,} classes, but the inputs have {totals[-1]:,}; "
            "give more inputs, lower counts, or shares such as 0.8,0.1,0.1"
        )

    def stop_after(classes: int) -> int:
        if classes == 0:
            return 0
        index = int(np.searchsorted(totals, classes)) - 1
        table = partitions[index].read(work, keep_duplicates=True)
        return id_at(table, class_starts(table)[classes - totals[index] - 1]) + 1

    stops = [stop_after(classes) for classes in accumulate(counts)]
    return ranges_ending_at(stops), int(totals[-1]) - sum(counts)


def _packed_bytes(options: BuildOptions) -> float:
    return PACKED_BYTES / (1 + options.augment)


def _regroup_tasks(
    work: Folder, branch: _Branch, bucket: int, options: BuildOptions
) -> Iterator[_RegroupTask]:
    prefix = branch.prefix + bytes([bucket])
    runs = [run for run in branch.runs if run.bucket_bytes[bucket]]
    for group in consecutive_groups(
        [int(run.bucket_bytes[bucket]) for run in runs], MAX_PARTITION_BYTES / 2
    ):
        names = [runs[i].name for i in group]
        # Named after a run, since each published split has the same prefixes.
        name = f"{names[0]}-{bucket:02x}"
        yield _RegroupTask(work, name, names, prefix, options.keep_duplicates)


def _pieces_of_class(
    class_id: int, runs: Sequence[Run], options: BuildOptions
) -> Iterator[Partition]:
    """No byte of the id divides one class, but its copies can be written a few runs at a time."""
    sizes = [int(run.bucket_bytes.sum()) for run in runs]
    before = [0, *accumulate(run.rows for run in runs)]
    for group in consecutive_groups(
        sizes, _packed_bytes(options) if options.keep_duplicates else sum(sizes)
    ):
        yield Partition(
            range(class_id, class_id + 1),
            tuple(runs[i].name for i in group),
            range(BUCKETS),
            sum(sizes[i] for i in group),
            (before[group.start], before[-1]),
        )
