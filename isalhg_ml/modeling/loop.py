"""The steps of training, for any causal language model and for the pointer model."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import torch

from isalhg_ml.errors import InputError
from isalhg_ml.modeling.batches import Batches, Rows, by_length
from isalhg_ml.modeling.collator import Collator
from isalhg_ml.modeling.optimizer import Optimizer
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.modeling.token_columns import IGNORED

_WARMUP_STEPS = 20
_DECAY_SHARE = 0.7

# Gives the summed loss of each part of a batch, and the number of predictions in it.
Losses = Callable[[Any, list[Any]], Iterator[tuple[torch.Tensor, int]]]


def token_losses(
    model: Any, rows: Rows, count_given: Callable[[list[int]], int] = lambda row: 1
) -> Iterator[tuple[torch.Tensor, int]]:
    """`count_given` tells how many of a row's first ids are not to be predicted."""
    for group in by_length(rows):
        batch, given = Collator()(group), list(map(count_given, group))
        count = sum(map(len, group)) - sum(given)
        places = torch.arange(batch["labels"].shape[1])
        batch["labels"].masked_fill_(places < torch.tensor(given)[:, None], IGNORED)
        # No token attends to the padding on its right, and attention without a mask is faster.
        inputs = {name: batch[name].to(model.device) for name in ("input_ids", "labels")}
        yield model(**inputs, use_cache=False).loss * count, count


class Loop:
    """Trains until the steps or the minutes of `options` are used up."""

    def __init__(
        self,
        model: Any,
        batches: Batches[Any],
        options: TrainOptions,
        losses: Losses = token_losses,
    ) -> None:
        self._losses = losses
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

    def limit_steps(self, steps: int) -> None:
        self.options = replace(self.options, steps=min(steps, self.options.steps or steps))

    def restart(self, weights: dict[str, torch.Tensor]) -> None:
        """Count the steps anew. The time that is spent stays spent."""
        self.model.load_state_dict(weights)
        self.optimizer, self.steps = Optimizer(self.model), 0

    def step(self) -> float:
        """Learn from one batch, and return its loss. Time between steps counts as training."""
        if self._clock is None:
            self._clock = time.monotonic() - self.seconds
        self.model.train()
        total, predictions = 0.0, 0
        for loss, count in self._losses(self.model, next(self.batches)):
            total += loss.item()
            predictions += count
            # Not the mean, so that a token weighs the same however full its batch is.
            (loss / self.options.batch_tokens).backward()  # type: ignore[no-untyped-call]
        value = total / predictions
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
    def mean_loss(self, batches: list[list[Any]]) -> float:
        """In nats for each prediction."""
        self.model.eval()
        parts = [part for rows in batches for part in self._losses(self.model, rows)]
        return sum(float(loss) for loss, _ in parts) / sum(count for _, count in parts)
