"""The steps of training, for any causal language model."""

from __future__ import annotations

import math
import time
from typing import Any

import torch

from isalhg_ml.errors import InputError
from isalhg_ml.modeling.batches import Batches, Rows, by_length
from isalhg_ml.modeling.collator import Collator
from isalhg_ml.modeling.optimizer import Optimizer
from isalhg_ml.modeling.options import TrainOptions

_WARMUP_STEPS = 20
_DECAY_SHARE = 0.7


class Loop:
    """Trains until the steps or the minutes of `options` are used up."""

    def __init__(self, model: Any, batches: Batches, options: TrainOptions) -> None:
        self.model, self.batches, self.options = model, batches, options
        self.optimizer = Optimizer(model)
        self.steps = 0
        self.seconds = 0.0
        self._clock: float | None = None

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        steps, minutes = self.options.steps, self.options.minutes
        return max(self.steps / (steps or math.inf), self.seconds / 60 / (minutes or math.inf))

    def step(self) -> float:
        """Learn from one batch, and return its loss. Time between steps counts as training."""
        if self._clock is None:
            self._clock = time.monotonic() - self.seconds
        self.model.train()
        rows, total = next(self.batches), 0.0
        for group in by_length(rows):
            loss = self._summed_loss(group)
            total += loss.item()
            # Not the mean, so that a token weighs the same however full its batch is.
            (loss / self.options.batch_tokens).backward()
        value = total / _predicted_tokens(rows)
        if not math.isfinite(value):
            raise InputError(f"the loss is {value} at step {self.steps}; lower the learning rate")
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), 1.0)
        rate = min((self.steps + 1) / _WARMUP_STEPS, 1, (1 - self.progress) / _DECAY_SHARE)
        self.optimizer.step(self.options.learning_rate * rate)
        self.model.zero_grad()
        self.steps += 1
        self.seconds = time.monotonic() - self._clock
        return value

    @torch.no_grad()
    def mean_loss(self, batches: list[Rows]) -> float:
        """In nats for each predicted token."""
        self.model.eval()
        groups = [group for rows in batches for group in by_length(rows)]
        total = sum(float(self._summed_loss(group)) for group in groups)
        return total / sum(map(_predicted_tokens, groups))

    def _summed_loss(self, rows: Rows) -> Any:
        batch = Collator()(rows)
        # No token attends to the padding on its right, and attention without a mask is faster.
        inputs = {name: batch[name].to(self.model.device) for name in ("input_ids", "labels")}
        return self.model(**inputs, use_cache=False).loss * _predicted_tokens(rows)


def _predicted_tokens(rows: Rows) -> int:
    return sum(len(row) - 1 for row in rows)
