"""Constraints as a logits processor for `model.generate`."""

from __future__ import annotations

import numpy as np
import torch
from transformers import LogitsProcessor

from isalhg_ml.errors import InputError
from isalhg_ml.modeling.checks import warn_of_end_token
from isalhg_ml.modeling.constraints import Constraints

_PENALTY = np.array([-np.inf, 0], dtype=np.float32)


class ConstraintProcessor(LogitsProcessor):
    """Applies `Constraints` in `model.generate`, for any causal language model.

    One processor serves sampling, greedy and beam search, prompts, and many calls of `generate`.

    Args:
        constraints: The rules to keep.

    Raises:
        InputError: `constraints` is no `Constraints`.

    Example:
        >>> from isalhg_ml import Tokenizer
        >>> tokenizer = Tokenizer(max_arity=2)
        >>> processor = ConstraintProcessor(Constraints(tokenizer, num_nodes=2))
        >>> scores = processor(torch.tensor([[1]]), torch.zeros(1, tokenizer.vocab_size))
        >>> scores[0, tokenizer.eos_id].item()
        -inf
    """

    _last_length = -1

    def __init__(self, constraints: Constraints) -> None:
        if not isinstance(constraints, Constraints):
            raise InputError("ConstraintProcessor takes Constraints(tokenizer, ...)")
        self.constraints = constraints

    def __call__(self, input_ids: torch.Tensor, scores: torch.Tensor) -> torch.Tensor:
        """Mask the scores of the next token.

        Args:
            input_ids: The rows so far.
            scores: The model's, by [row, id].

        Returns:
            The scores, with minus infinity for the ids that are forbidden.

        Raises:
            InputError: The model has fewer ids than the tokenizer, or a prompt cannot be completed.
        """
        is_prompt = input_ids.shape[-1] != self._last_length + 1
        self._last_length = input_ids.shape[-1]
        if is_prompt:
            warn_of_end_token(input_ids)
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
