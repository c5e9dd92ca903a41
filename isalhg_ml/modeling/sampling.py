"""Strings from a trained model."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, NamedTuple

import torch
from transformers import LogitsProcessorList, StoppingCriteria, StoppingCriteriaList

from isalhg_ml.checks import checked_seed, positive_number, whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.interop.conversion import HypergraphLike
from isalhg_ml.modeling.constraints import Constraints, node_range
from isalhg_ml.modeling.processor import ConstraintProcessor
from isalhg_ml.modeling.llama_storage import load_model
from isalhg_ml.modeling.storage import choose_device
from isalhg_ml.tokenizer import Tokenizer

_BATCH_ROWS = 100
_COLDEST = 1e-6


class Sample(NamedTuple):
    """A generated string. `truncated` says that the length limit, not the model, ended it."""

    text: str
    truncated: bool


def sample(
    model: str | os.PathLike[str],
    count: int = 200,
    *,
    seed: int = 0,
    temperature: float = 1.0,
    max_length: int | None = None,
    prompt: str | HypergraphLike | None = None,
    constrained: bool = True,
    arities: Iterable[int] | None = None,
    num_nodes: int | tuple[int | None, int | None] | None = None,
    connected: bool = False,
    device: str | None = None,
) -> list[Sample]:
    """Generate strings with a trained model.

    Args:
        model: The folder that `train` wrote.
        count: How many strings.
        seed: From 0 to 2**64 - 1.
        temperature: Below 1, it trades variety for validity.
        max_length: Counts all ids, the prompt's too. By default it leaves room for twice the
            longest training string and for the least node count.
        prompt: A string or a hypergraph that every sample extends.
        constrained: False lifts even the ban on aliased and duplicate edges.
        arities: The sizes that new edges may have.
        num_nodes: A node count, or a pair of the least and the most, where None is no bound.
        connected: Allow one component only.
        device: A torch device; by default a CUDA GPU if there is one.

    Returns:
        Each string, with whether the length limit cut it off.

    Raises:
        InputError: The folder holds no model, an option is not valid, or no hypergraph keeps all
            the rules.

    Example:
        >>> import isalhg_ml as ih
        >>> from isalhg_ml.modeling import train
        >>> _ = ih.build_dataset("hypertree:n=8,count=20", "trees", splits=(1, 0, 0))
        >>> _ = train("trees", "model", steps=2, width=16)
        >>> [ih.decode(text).num_nodes for text, _ in sample("model", 2, num_nodes=8)]
        [8, 8]
    """
    count = whole_number("count", count, 0)
    seed = checked_seed(seed)
    temperature = max(positive_number("temperature", temperature), _COLDEST)
    if not constrained and (arities is not None or num_nodes is not None or connected):
        raise InputError("free sampling takes no arities, node count or connectedness")
    network, tokenizer = load_model(model, choose_device(device))
    start = tokenizer.encode("" if prompt is None else prompt)[:-1]
    if max_length is None:
        least_nodes, _ = node_range(num_nodes)
        max_length = len(start) - 1 + network.generation_config.max_length + 2 * (least_nodes - 1)
    max_length = whole_number("max_length", max_length, len(start) + 1)
    constraints = None
    if constrained:
        constraints = Constraints(
            tokenizer,
            arities=arities,
            num_nodes=num_nodes,
            connected=connected,
            max_length=max_length,
        )
    rows = generate_rows(network, start, count, max_length, temperature, seed, constraints)
    return [Sample(tokenizer.decode(ids), truncated) for ids, truncated in rows]


def generate_rows(
    network: Any,
    start: list[int],
    count: int,
    max_length: int,
    temperature: float,
    seed: int,
    constraints: Constraints | None,
) -> list[tuple[list[int], bool]]:
    """Rows of ids from any causal language model, each with whether the length limit ended it."""
    rows: dict[int, tuple[list[int], bool]] = {}
    processors = [ConstraintProcessor(constraints)] if constraints else []
    device = network.device
    with torch.random.fork_rng([device] if device.type == "cuda" else []), torch.inference_mode():
        torch.manual_seed(seed)
        for first in range(0, count, _BATCH_ROWS):
            places = list(range(first, min(first + _BATCH_ROWS, count)))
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
                    stopping_criteria=StoppingCriteriaList([_MostHaveEnded()]),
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
    def __call__(self, input_ids: torch.Tensor, scores: Any, **kwargs: Any) -> Any:
        ended = _has_ended(input_ids)
        return ended | (4 * ended.sum() >= 3 * len(ended))
