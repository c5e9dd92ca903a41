"""Rows of ids to a padded batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import torch

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.token_columns import IGNORED, TokenColumns, token_columns
from isalhg_ml.modeling.tracker import Tracker
from isalhg_ml.tokenizer import Tokenizer


class Collator:
    """Pads rows of ids on the right into a batch of tensors.

    Args:
        tracker: With one, the batch also has the tensors of `tracker.states`.
        max_length: Longer rows are cut.

    Raises:
        InputError: `max_length` is not a whole number from 1.

    Example:
        >>> Collator()([{"input_ids": [1, 9, 2]}, {"input_ids": [1, 2]}])["labels"].tolist()
        [[1, 9, 2], [1, 2, -100]]
    """

    def __init__(self, *, tracker: Tracker | None = None, max_length: int | None = None) -> None:
        self.tracker = tracker
        self.max_length = None if max_length is None else whole_number("max_length", max_length, 1)

    def __call__(self, rows: Sequence[Any]) -> dict[str, torch.Tensor]:
        """Make one batch.

        Args:
            rows: Each a sequence of ids, or a mapping with `input_ids`. A mapping may have an
                `attention_mask` and `labels` of its own, with a value for each id. Padding on the
                left of a row moves to its right.

        Returns:
            `input_ids`, `attention_mask` and `labels`. The labels are the row's own, or else its
            ids, with -100 for padding; `transformers` models shift them.

        Raises:
            InputError: There are no rows, a row has no ids, or its mask or labels have another
                length than its ids.
        """
        if not len(rows):
            raise InputError("a batch needs at least one row")
        given = [_columns_of(row, number) for number, row in enumerate(rows)]
        shape = len(given), max(len(own.ids[: self.max_length]) for own in given)
        ids, mask, labels = np.zeros((3, *shape), dtype=np.int64)
        for number, own in enumerate(given):
            first = own.mask.argmax() if len(own.mask) else 0
            kept = slice(first, first + shape[1])
            place = number, slice(len(own.ids[kept]))
            ids[place], mask[place] = own.ids[kept], own.mask[kept]
            labels[place] = (own.ids if own.labels is None else own.labels)[kept]
        batch = {
            "input_ids": torch.from_numpy(np.where(mask, ids, Tokenizer.pad_id)),
            "attention_mask": torch.from_numpy(mask.copy()),
            "labels": torch.from_numpy(np.where(mask, labels, IGNORED)),
        }
        if self.tracker is not None:
            states = self.tracker.states(batch["input_ids"])
            batch |= {name: torch.from_numpy(array) for name, array in states.items()}
        return batch


def _columns_of(row: Any, number: int) -> TokenColumns:
    if not isinstance(row, Mapping):
        row = {"input_ids": row}
    if "input_ids" not in row:
        raise InputError(f"a row has no input_ids, only {', '.join(map(str, row))}")
    if isinstance(row["input_ids"], str):
        raise InputError("a row is text; pass its ids, from Tokenizer.encode")
    return token_columns(row, number)
