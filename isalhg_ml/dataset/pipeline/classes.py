"""Tables of isomorphism classes, sorted by class id.

Inside a build an id is two 64-bit columns, `high` and `low`, which numpy can sort.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from isalhg_ml.dataset.format import targets
from isalhg_ml.dataset.format.arrays import from_numpy, to_numpy
from isalhg_ml.dataset.format.class_ids import ID_BYTES
from isalhg_ml.errors import LimitError

MAX_TARGETS_PER_CLASS = 1_000

CLASS_SCHEMA = pa.schema(
    {
        "high": pa.uint64(),
        "low": pa.uint64(),
        "text": pa.large_string(),
        "count": pa.int64(),
        "num_nodes": pa.int32(),
        "num_edges": pa.int32(),
        "max_arity": pa.int32(),
        "source": pa.string(),
        "target": pa.string(),
    }
)


def id_bytes(table: pa.Table) -> NDArray[np.uint8]:
    """The ids of a class table, as 16 bytes a row."""
    halves = np.stack([to_numpy(table["high"]), to_numpy(table["low"])], axis=1)
    return halves.astype(">u8").view(np.uint8)


def id_strings(table: pa.Table) -> pa.Array:
    digits = pa.py_buffer(id_bytes(table).tobytes().hex().encode())
    offsets = pa.py_buffer(np.arange(len(table) + 1, dtype=np.int32) * (2 * ID_BYTES))
    return pa.StringArray.from_buffers(len(table), offsets, digits)


def id_at(table: pa.Table, row: int) -> int:
    return int(table["high"][row].as_py() << 64 | table["low"][row].as_py())


def class_starts(table: pa.Table) -> NDArray[np.intp]:
    """The first row of each class in a sorted table."""
    return _group_starts(to_numpy(table["high"]), to_numpy(table["low"]))


def sort_classes(table: pa.Table, keep_duplicates: bool) -> pa.Table:
    """Sort by class id, keeping the order within a class.

    Without `keep_duplicates`, rows of one class whose targets are equal in value become the first
    of them, with the sum of their counts.
    """
    high, low = to_numpy(table["high"]), to_numpy(table["low"])
    order = _stable_order(high, low)
    starts = _group_starts(high[order], low[order])
    if keep_duplicates or len(starts) == len(table):
        return table.take(from_numpy(order))

    if table["target"].null_count < len(table):
        order, starts = _by_target(table["target"].combine_chunks(), order, starts)
    counts = np.add.reduceat(to_numpy(table["count"])[order], starts)
    merged = table.take(from_numpy(order[starts]))
    merged = merged.set_column(CLASS_SCHEMA.get_field_index("count"), "count", from_numpy(counts))
    _check_target_counts(merged)
    return merged


def _stable_order(high: NDArray[np.uint64], low: NDArray[np.uint64]) -> NDArray[np.intp]:
    """Sorting the ids' leading bits, with each row's number after them, is five times as fast."""
    if len(high) < 2:
        return np.arange(len(high))
    row_bits = np.uint64((1 << len(high).bit_length()) - 1)
    spread = high - high.min()
    keys = spread << np.uint64(64 - max(int(spread.max()).bit_length(), 1))
    keys = np.sort(keys & ~row_bits | np.arange(len(high), dtype=np.uint64))
    order = (keys & row_bits).astype(np.intp)
    first, second = high[order], low[order]
    is_wrong = (first[1:] < first[:-1]) | ((first[1:] == first[:-1]) & (second[1:] < second[:-1]))
    return np.lexsort((low, high)) if is_wrong.any() else order


def _by_target(
    texts: pa.Array, order: NDArray[np.intp], starts: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Cut each class into the rows of equal targets, in the order of their first rows."""
    sizes = np.diff(starts, append=len(order))
    first_equal = np.repeat(starts, sizes)
    # Comparing targets by value is slow, and only a class with several rows needs it.
    shared = np.flatnonzero(np.repeat(sizes > 1, sizes))
    values = targets.number_by_value(texts.take(from_numpy(order[shared])))
    pairs = first_equal[shared] * (values.max() + 1) + values
    _, firsts, groups = np.unique(pairs, return_index=True, return_inverse=True)
    first_equal[shared] = shared[firsts][groups]
    regrouped = np.argsort(first_equal, kind="stable")
    return order[regrouped], _group_starts(first_equal[regrouped])


def _group_starts(*keys: NDArray[np.integer]) -> NDArray[np.intp]:
    is_start = np.ones(len(keys[0]), dtype=bool)
    is_start[1:] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.flatnonzero(is_start)


def _check_target_counts(merged: pa.Table) -> None:
    starts = class_starts(merged)
    crowded = starts[np.diff(starts, append=len(merged)) > MAX_TARGETS_PER_CLASS]
    if len(crowded):
        raise LimitError(
            f"{merged['source'][crowded[0]]} and its isomorphic copies have over "
            f"{MAX_TARGETS_PER_CLASS:,} different targets, too many for one row; "
            "use --keep-duplicates to give each input its own row"
        )
