"""A row's ids with the mask and the labels that it may bring."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.errors import InputError
from isalhg_ml.tokenizer import Tokenizer

IGNORED = -100


class TokenColumns(NamedTuple):
    ids: NDArray[np.int64]
    mask: NDArray[np.bool_]
    labels: NDArray[np.int64] | None
    """None if the row has none, or has one label for the whole hypergraph."""


def token_columns(row: Mapping[str, Any], number: int) -> TokenColumns:
    """`number` is the row's place in its batch, for errors."""
    ids = _integers(row, "input_ids", number)
    own = {
        name: _integers(row, name, number)
        for name in ("attention_mask", "labels")
        if name in row and np.ndim(row[name])
    }
    for name, values in own.items():
        if len(values) != len(ids):
            raise InputError(
                f"row {number} has {len(ids)} input_ids but {len(values)} values of {name}"
            )
    mask = own["attention_mask"] != 0 if "attention_mask" in own else _is_no_padding(ids)
    return TokenColumns(ids, mask & (ids != IGNORED), own.get("labels"))


def _integers(row: Mapping[str, Any], name: str, number: int) -> NDArray[np.int64]:
    values = row[name]
    try:
        array = np.array(values.tolist() if hasattr(values, "tolist") else values, dtype=np.int64)
        if array.ndim == 1:
            return array
    except (OverflowError, TypeError, ValueError):
        pass
    raise InputError(f"the {name} of row {number} is not a list of integers")


def _is_no_padding(ids: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Other tokenizers use the id 0 too, so it pads only before a start or after an end token."""
    mask = np.ones(len(ids), dtype=np.bool_)
    if len(ids) and Tokenizer.pad_id in (ids[0], ids[-1]):
        others = np.flatnonzero(ids != Tokenizer.pad_id)
        if others.size:
            mask[: others[0]] = ids[others[0]] != Tokenizer.bos_id
            mask[others[-1] + 1 :] = ids[others[-1]] != Tokenizer.eos_id
    return mask
