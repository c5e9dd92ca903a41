"""Rows of ids to a padded batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import torch

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.tracker import Tracker
from isalhg_ml.tokenizer import Tokenizer

IGNORED = -100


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
            rows: Each a sequence of ids, or a mapping with `input_ids`.

        Returns:
            `input_ids`, `attention_mask` and `labels`. The labels are the ids, with -100 for
            padding; `transformers` models shift them.

        Raises:
            InputError: There are no rows, or a row has no ids.
        """
        if not len(rows):
            raise InputError("a batch needs at least one row")
        ids = [_ids_of(row)[: self.max_length] for row in rows]
        labels = torch.nn.utils.rnn.pad_sequence(ids, batch_first=True, padding_value=IGNORED)
        padding = labels == IGNORED
        batch = {
            "input_ids": labels.masked_fill(padding, Tokenizer.pad_id),
            "attention_mask": (~padding).long(),
            "labels": labels,
        }
        if self.tracker is not None:
            states = self.tracker.states(batch["input_ids"])
            batch |= {name: torch.from_numpy(array) for name, array in states.items()}
        return batch


def _ids_of(row: Any) -> torch.Tensor:
    if isinstance(row, Mapping):
        if "input_ids" not in row:
            raise InputError(f"a row has no input_ids, only {', '.join(map(str, row))}")
        row = row["input_ids"]
    if isinstance(row, str):
        raise InputError("a row is text; pass its ids, from Tokenizer.encode")
    return torch.as_tensor(row, dtype=torch.long)
