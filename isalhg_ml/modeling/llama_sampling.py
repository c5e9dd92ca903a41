"""Strings from a `StateLlama`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import torch
from transformers import LogitsProcessorList, StoppingCriteria, StoppingCriteriaList

from isalhg_ml.checks import whole_number
from isalhg_ml.modeling.constraints import Constraints, checked_arities, node_range
from isalhg_ml.modeling.llama_refereed import BATCH_ROWS, refereed_strings
from isalhg_ml.modeling.llama_storage import load_model
from isalhg_ml.modeling.processor import ConstraintProcessor
from isalhg_ml.modeling.request import Request
from isalhg_ml.modeling.storage import choose_device
from isalhg_ml.tokenizer import Tokenizer


def sample_llama(
    request: Request, show_finished: Callable[[int], object]
) -> list[tuple[str, bool]]:
    """Each string, with whether it was truncated. `show_finished` is told how many are done."""
    network, tokenizer = load_model(request.model, choose_device(request.device))
    start = tokenizer.encode(request.prompt.for_model)[:-1]
    rules, max_length = request.rules, request.max_length
    if max_length is None:
        least_nodes, _ = node_range(rules and rules.num_nodes)
        max_length = len(start) - 1 + network.generation_config.max_length + 2 * (least_nodes - 1)
    max_length = whole_number("max_length", max_length, len(start) + 1)
    constraints = None
    if rules is not None:
        if rules.arities:
            checked_arities(rules.arities, tokenizer.max_arity)
        if request.needs_referee:
            strings = refereed_strings(
                network, tokenizer, start, max_length, rules, request, show_finished
            )
            return [(request.prompt.without_marks(text), cut) for text, cut in strings]
        constraints = Constraints(
            tokenizer,
            arities=rules.arities,
            num_nodes=rules.num_nodes,
            connected=rules.connected,
            max_length=max_length,
        )
    count, temperature, seed = request.count, request.temperature, request.seed
    rows = generate_rows(
        network, start, count, max_length, temperature, seed, constraints, show_finished
    )
    return [(request.prompt.without_marks(tokenizer.decode(ids)), cut) for ids, cut in rows]


def generate_rows(
    network: Any,
    start: list[int],
    count: int,
    max_length: int,
    temperature: float,
    seed: int,
    constraints: Constraints | None,
    show_finished: Callable[[int], object] = lambda count: None,
) -> list[tuple[list[int], bool]]:
    """Rows of ids from any causal language model, each with whether the length limit ended it."""
    rows: dict[int, tuple[list[int], bool]] = {}
    processors = [ConstraintProcessor(constraints)] if constraints else []
    device = network.device
    with torch.random.fork_rng([device] if device.type == "cuda" else []), torch.inference_mode():
        torch.manual_seed(seed)
        for first in range(0, count, BATCH_ROWS):
            places = list(range(first, min(first + BATCH_ROWS, count)))
            ids = torch.tensor([start] * len(places), device=device)
            # `generate` goes on computing rows that have ended, so stop it to drop them.
            while places:
                ids = network.generate(
                    ids,
                    attention_mask=torch.ones_like(ids),
                    max_length=max_length,
                    do_sample=True,
                    temperature=temperature,
                    top_k=0,
                    logits_processor=LogitsProcessorList(processors),
                    stopping_criteria=StoppingCriteriaList(
                        [_MostHaveEnded(len(rows), show_finished)]
                    ),
                )
                ended = _has_ended(ids).tolist()
                steered = (
                    constraints._masks.was_steered_to_end()
                    if constraints
                    else [False] * len(places)
                )
                going = []
                for row, place in enumerate(places):
                    if ended[row] or ids.shape[1] >= max_length:
                        rows[place] = ids[row].tolist(), steered[row] or not ended[row]
                    else:
                        going.append(row)
                ids, places = ids[going], [places[row] for row in going]
    return [rows[place] for place in range(count)]


def _has_ended(ids: torch.Tensor) -> torch.Tensor:
    return (ids == Tokenizer.eos_id).any(1)


class _MostHaveEnded(StoppingCriteria):
    def __init__(self, finished_before: int, show_finished: Callable[[int], object]) -> None:
        self._finished_before, self._show_finished = finished_before, show_finished

    def __call__(self, input_ids: torch.Tensor, scores: Any, **kwargs: Any) -> Any:
        ended = _has_ended(input_ids)
        self._show_finished(self._finished_before + int(ended.sum()))
        return ended | (4 * ended.sum() >= 3 * len(ended))
