"""The classes that occur in two published splits, found from the stored rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, TypedDict

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from isalhg_ml.dataset.format.class_ids import ID_BYTES
from isalhg_ml.dataset.format.shards import Shard
from isalhg_ml.dataset.format.splits import SPLITS

MAX_EXAMPLES = 3


class Example(TypedDict):
    class_id: str
    sources: list[str]
    """The class's first input in each of the two splits."""


class Overlap(TypedDict):
    splits: list[str]
    classes: int
    examples: list[Example]
    """Those with the lowest class ids."""


class _Classes(NamedTuple):
    ids: NDArray[np.bytes_]
    sources: pa.Array


def find_overlaps(shards: Mapping[str, Sequence[Shard]]) -> list[Overlap]:
    """One for each pair of splits, also for a pair that shares nothing."""
    overlaps: list[Overlap] = []
    for first, second in combinations([split for split in SPLITS if split in shards], 2):
        count, examples = _shared(_classes(shards[first]), _classes(shards[second]))
        overlaps.append({"splits": [first, second], "classes": count, "examples": examples})
    return overlaps


def _shared(first: Iterator[_Classes], second: Iterator[_Classes]) -> tuple[int, list[Example]]:
    """Both are sorted, so one block of each is in memory at a time."""
    count = 0
    examples: list[Example] = []
    a, b = next(first, None), next(second, None)
    while a is not None and b is not None:
        ids, in_a, in_b = np.intersect1d(a.ids, b.ids, assume_unique=True, return_indices=True)
        count += len(ids)
        for i in range(min(len(ids), MAX_EXAMPLES - len(examples))):
            sources = [a.sources[in_a[i]].as_py(), b.sources[in_b[i]].as_py()]
            examples.append({"class_id": ids[i].decode(), "sources": sources})
        if a.ids[-1] < b.ids[-1]:
            a = next(first, None)
        else:
            b = next(second, None)
    return count, examples


def _classes(shards: Sequence[Shard]) -> Iterator[_Classes]:
    """The first row of each class, in blocks that are not empty."""
    last_id = b""
    for shard in shards:
        for rows in shard.batches(["class_id", "source"]):
            ids = rows["class_id"].to_numpy(zero_copy_only=False).astype(f"S{2 * ID_BYTES}")
            starts = np.flatnonzero(ids != np.append(np.array(last_id), ids[:-1]))
            if len(starts):
                yield _Classes(ids[starts], rows["source"].take(starts))
                last_id = ids[-1]
