"""Rows of ids to a padded batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import torch
from torch.nn.utils.rnn import pad_sequence

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.token_columns import IGNORED, token_columns
from isalhg_ml.modeling.tracker import Tracker
from isalhg_ml.tokenizer import Tokenizer

_PADDING = Tokenizer.pad_id, 0, IGNORED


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
        parts = [_parts_of(row, number) for number, row in enumerate(rows)]
        ids, mask, labels = (
            pad_sequence([part[: self.max_length] for part in column], True, padding)
            for column, padding in zip(zip(*parts, strict=True), _PADDING, strict=True)
        )
        batch = {
            "input_ids": ids.masked_fill(mask == 0, Tokenizer.pad_id),
            "attention_mask": mask,
            "labels": labels.masked_fill(mask == 0, IGNORED),
        }
        if self.tracker is not None:
            states = self.tracker.states(batch["input_ids"])
            batch |= {name: torch.from_numpy(array) for name, array in states.items()}
        return batch


def _parts_of(row: Any, number: int) -> list[torch.Tensor]:
    """The row's ids, mask and labels."""
    if not isinstance(row, Mapping):
        row = {"input_ids": row}
    if "input_ids" not in row:
        raise InputError(f"a row has no input_ids, only {', '.join(map(str, row))}")
    if isinstance(row["input_ids"], str):
        raise InputError("a row is text; pass its ids, from Tokenizer.encode")
    ids, mask, labels = token_columns(row, number)
    columns = [ids, mask, ids if labels is None else labels]
    if len(mask) and not mask[0]:
        columns = [np.roll(column, -int(mask.argmax())) for column in columns]
    return list(map(torch.from_numpy, columns))
