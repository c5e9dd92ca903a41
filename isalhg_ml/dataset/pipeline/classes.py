"""Tables of isomorphism classes, sorted by class id.

Inside a build an id is two 64-bit columns, `high` and `low`, which numpy can sort.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from isalhg_ml.dataset.format import targets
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
    halves = np.stack([table["high"].to_numpy(), table["low"].to_numpy()], axis=1)
    return halves.astype(">u8").view(np.uint8)


def id_strings(table: pa.Table) -> pa.Array:
    digits = pa.py_buffer(id_bytes(table).tobytes().hex().encode())
    offsets = pa.py_buffer(np.arange(len(table) + 1, dtype=np.int32) * (2 * ID_BYTES))
    return pa.StringArray.from_buffers(len(table), offsets, digits)


def id_at(table: pa.Table, row: int) -> int:
    return int(table["high"][row].as_py() << 64 | table["low"][row].as_py())


def class_starts(table: pa.Table) -> NDArray[np.intp]:
    """The first row of each class in a sorted table."""
    return _group_starts(table["high"].to_numpy(), table["low"].to_numpy())


def sort_classes(table: pa.Table, keep_duplicates: bool) -> pa.Table:
    """Sort by class id, keeping the order within a class.

    Without `keep_duplicates`, rows of one class whose targets are equal in value become the first
    of them, with the sum of their counts.
    """
    high, low = table["high"].to_numpy(), table["low"].to_numpy()
    order = np.argsort(high, kind="stable")
    sizes = np.diff(_group_starts(high[order]), append=len(table))
    if len(sizes) == len(table):
        return table.take(order)
    if keep_duplicates:
        return table.take(np.lexsort((low, high)))

    # Comparing targets by value is slow, and only a class with several rows needs it.
    shared = order[np.repeat(sizes > 1, sizes)]
    target = np.zeros(len(table), dtype=np.int64)
    target[shared] = targets.number_by_value(table["target"].combine_chunks().take(shared))
    order = np.lexsort((target, low, high))
    starts = _group_starts(high[order], low[order], target[order])
    firsts, counts = order[starts], np.add.reduceat(table["count"].to_numpy()[order], starts)
    order = np.lexsort((firsts, low[firsts], high[firsts]))
    merged = table.take(firsts[order])
    merged = merged.set_column(CLASS_SCHEMA.get_field_index("count"), "count", [counts[order]])
    _check_target_counts(merged)
    return merged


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
