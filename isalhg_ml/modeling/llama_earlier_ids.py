"""The ids behind a cache or behind embeddings. The state is a function of all ids of a row."""

from __future__ import annotations

from typing import Any, NamedTuple

import torch
from torch import Tensor
from transformers import Cache

from isalhg_ml.errors import InputError
from isalhg_ml.tokenizer import Tokenizer

_MEMORY = "isalhg_memory"
_MARKS_PER_TOKEN = 4


class _Memory(NamedTuple):
    ids: Tensor
    marks: Tensor | None
    """Some of the cache's values, which show whether it was reordered or refilled since."""


def cached_length(cache: object) -> int:
    if cache is None:
        return 0
    if not isinstance(cache, Cache):
        raise InputError(
            f"a StateLlama cannot follow its state through a {type(cache).__name__}; "
            "use generate() or a transformers.Cache"
        )
    return int(cache.get_seq_length())


def remember(cache: Any, rows: Tensor) -> None:
    """Leaves the ids with the cache, for callers that go on with only their new tokens."""
    marks = _marks_of(cache, rows.shape[1])
    setattr(cache, _MEMORY, _Memory(rows, None if marks is None else marks.clone()))


def with_earlier_ids(last_ids: Tensor, cache: Any, length: int) -> Tensor:
    """Whole rows of `length` ids, of which `last_ids` are the end."""
    missing = length - last_ids.shape[1]
    if missing <= 0:
        return last_ids
    memory = getattr(cache, _MEMORY, None)
    if memory is None and _starts_strings(last_ids):
        # Prefix tuning fills the cache with positions that stand for no id.
        earlier = last_ids.new_full((len(last_ids), missing), Tokenizer.pad_id)
    else:
        earlier = _recalled(memory, cache, missing)
    return torch.cat([earlier.to(last_ids), last_ids], 1)


def ids_of_embeddings(embedded: Tensor, table: Tensor, may_have_soft_prompt: bool) -> Tensor:
    """Finds each vector in `table`. A soft prompt, before the start token, becomes padding."""
    vectors = torch.cat([table, embedded.flatten(0, 1)]).detach().float()
    kinds = torch.unique(vectors, dim=0, return_inverse=True)[1]
    id_of_kind = torch.full_like(kinds, -1)
    id_of_kind[kinds[: len(table)]] = torch.arange(len(table), device=kinds.device)
    ids: Tensor = id_of_kind[kinds[len(table) :]].view(embedded.shape[:2])
    if may_have_soft_prompt:
        unknown_ahead = (ids < 0).flip(1).cumsum(1).flip(1) > 0
        has_started = ((ids == Tokenizer.bos_id) & ~unknown_ahead).cumsum(1) > 0
        ids = ids.masked_fill(~has_started & has_started[:, -1:], Tokenizer.pad_id)
    if (ids < 0).any():
        raise InputError(
            "the state needs the tokens, so inputs_embeds must be the model's own embeddings from "
            "the start token on; only a soft prompt before that token may differ. Pass input_ids, "
            "not inputs_embeds"
        )
    return ids


def _recalled(memory: _Memory | None, cache: Any, length: int) -> Tensor:
    marks = _marks_of(cache, length)
    if memory is not None and memory.marks is not None and marks is not None:
        known = memory.marks[:, :length].to(marks)
        if torch.equal(known, marks):
            return memory.ids[:, :length]
        if known.shape[1] == length:
            is_same_row = torch.stack([(known == row).flatten(1).all(1) for row in marks])
            if is_same_row.any(1).all():
                return memory.ids[is_same_row.long().argmax(1).to(memory.ids.device), :length]
    raise InputError(
        "this cache does not tell which ids it holds, and the state needs them; "
        "pass the whole rows so far as all_ids"
    )


def _marks_of(cache: Any, length: int) -> Tensor | None:
    """None for a cache that does not keep plain values, such as a quantised one."""
    values = getattr(cache.layers[0], "values", None)
    if not isinstance(values, Tensor) or values.ndim != 4 or values.shape[2] < length:
        return None
    return values[:, 0, :length, :_MARKS_PER_TOKEN].detach()


def _starts_strings(rows: Tensor) -> bool:
    return bool((rows == Tokenizer.bos_id).any(1).all())
