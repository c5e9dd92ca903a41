"""Constraints as a logits processor for `model.generate`."""

from __future__ import annotations

import numpy as np
import torch
from transformers import LogitsProcessor

from isalhg_ml.errors import InputError
from isalhg_ml.modeling.constraints import Constraints

_PENALTY = np.array([-np.inf, 0], dtype=np.float32)


class ConstraintProcessor(LogitsProcessor):
    """Gives minus infinity to the ids that `constraints` forbid, for any causal language model.

    One processor serves sampling, greedy and beam search, prompts, and many calls of `generate`.
    """

    def __init__(self, constraints: Constraints) -> None:
        if not isinstance(constraints, Constraints):
            raise InputError("ConstraintProcessor takes Constraints(tokenizer, ...)")
        self.constraints = constraints

    def __call__(self, input_ids: torch.Tensor, scores: torch.Tensor) -> torch.Tensor:
        # On a CPU, looking up and adding is several times faster than `masked_fill`.
        penalty = torch.from_numpy(
            _PENALTY.take(self.constraints.allowed(input_ids).view(np.uint8))
        )
        spare = scores.shape[-1] - penalty.shape[-1]
        if spare < 0:
            raise InputError(
                f"the model has {scores.shape[-1]} ids, but the tokenizer {penalty.shape[-1]}"
            )
        # Models often round their vocabulary up.
        if spare:
            penalty = torch.nn.functional.pad(penalty, (0, spare), value=-torch.inf)
        return scores + penalty.to(scores)
