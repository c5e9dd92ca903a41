"""A fresh randomised string each time a row is read."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import Any

import numpy as np
import torch

from isalhg_ml.checks import checked_seed, one_of
from isalhg_ml.errors import InputError
from isalhg_ml.language import codec
from isalhg_ml.language.codec import SCHEMES, Scheme
from isalhg_ml.language.instructions import randomise_ids, randomise_texts
from isalhg_ml.modeling.checks import own_tokenizer
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.tokenizer.bad_input import explained, id_array
from isalhg_ml.tokenizer.pieces import SPECIALS

_MAX_WORKERS = 1024


class RandomStrings:
    """A transform for `dataset.with_transform` that gives each row a fresh string.

    It rewrites whichever of `input_ids`, `text` and `is_canonical` the rows have, so it works after
    `transformers.Trainer` has dropped all columns but `input_ids`. Strings differ across epochs and
    DataLoader workers. Control tokens stay: before the string if they were, and else after it.

    Args:
        tokenizer: The dataset's.
        seed: A new run with the same seed, row order and worker count gives the same strings.
        scheme: By default the tokenizer's.

    Raises:
        InputError: An argument is not valid.

    Example:
        >>> rows = RandomStrings(Tokenizer())({"text": ["V1,1 V1,2"]})
        >>> codec.encode(codec.decode(rows["text"][0]))
        'V1,1 V1,2'
    """

    def __init__(
        self, tokenizer: Tokenizer, *, seed: int = 0, scheme: Scheme | None = None
    ) -> None:
        self._tokenizer = own_tokenizer(tokenizer)
        self._seed = checked_seed(seed)
        self._scheme = one_of("scheme", scheme or tokenizer.scheme, SCHEMES)
        # Unless workers persist, each epoch's get a fresh copy of this object. Shared memory
        # outlives them, and tells each how many have had its id before.
        self._starts = _shared(torch.zeros(_MAX_WORKERS, dtype=torch.long))
        self._process = os.getpid()
        self._stream: tuple[int, ...] = ()
        self._calls = 0

    def __call__(self, batch: Mapping[str, Any]) -> dict[str, Any]:
        """Replace the strings of many rows.

        Args:
            batch: Columns: a mapping from each name to its values in many rows.

        Returns:
            The same columns, with fresh strings of the same hypergraphs.

        Raises:
            InputError: `batch` is one row, or holds a string or an id that does not decode.
        """
        tokenizer = self._tokenizer
        name = next((name for name in ("input_ids", "text") if name in batch), None)
        if name is None:
            return dict(batch)
        old = batch[name]
        if isinstance(old, str) or (name == "input_ids" and any(map(np.isscalar, old[:1]))):
            raise InputError("RandomStrings takes many rows at once; map it with batched=True")
        rows, stored = list(old), list(batch.get("text", ()))
        places = tokenizer._controls.places_among(stored) if tokenizer.control_tokens else []
        seeds = codec.batch_seeds(self._draw(), 0, len(rows))
        assert seeds is not None
        fresh: dict[str, Any] = {"is_canonical": [False] * len(rows)}
        try:
            if name == "input_ids":
                marks = tokenizer.bos_id, tokenizer.eos_id, tokenizer._controls.first_id
                fresh["input_ids"], texts = randomise_ids(
                    tokenizer._vocabulary, rows, id_array, self._scheme, seeds, marks, bool(stored)
                )
            else:
                for place in places:
                    rows[place] = tokenizer.decode(tokenizer.encode(rows[place]))
                texts = randomise_texts(rows, self._scheme, seeds)
        except InputError as error:
            raise explained(error, rows, tokenizer.max_arity) from None
        for place in places:
            texts[place] = self._with_control_words(stored[place], texts[place])
        fresh["text"] = texts
        return {name: fresh.get(name, values) for name, values in batch.items()}

    def _with_control_words(self, old: str, new: str) -> str:
        tokenizer = self._tokenizer
        words = tokenizer.control_tokens
        before, after = self._controls_of(tokenizer.encode(old))
        # Control tokens have the last ids.
        before_words, after_words = (
            [words[i - tokenizer.vocab_size] for i in ids] for ids in (before, after)
        )
        return " ".join(filter(None, [*before_words, new, *after_words]))

    def _controls_of(self, ids: Iterable[int]) -> tuple[list[int], list[int]]:
        """Those before the first instruction, and the others up to the end token."""
        pieces = self._tokenizer.pieces
        before: list[int] = []
        after: list[int] = []
        side = before
        for token in takewhile(lambda token: token != Tokenizer.eos_id, map(int, ids)):
            if pieces[token]:
                side = after
            elif token >= len(SPECIALS):
                side.append(token)
        return before, after

    def _draw(self) -> int:
        worker = torch.utils.data.get_worker_info()
        if worker is not None and self._process != os.getpid():
            slot = worker.id % _MAX_WORKERS
            self._process, self._stream = os.getpid(), (worker.id, int(self._starts[slot]))
            self._starts[slot] += 1
        self._calls += 1
        sequence = np.random.SeedSequence(self._seed, spawn_key=(*self._stream, self._calls))
        return int(sequence.generate_state(1, np.uint64)[0])

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A deep copy, which `datasets` makes to drop columns, is not in shared memory.
        self.__dict__.update(state, _starts=_shared(state["_starts"]))


def _shared(tensor: Any) -> torch.Tensor:
    shared: torch.Tensor = tensor.share_memory_()
    return shared
