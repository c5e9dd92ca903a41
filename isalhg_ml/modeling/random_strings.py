"""A fresh randomised string each time a row is read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import Any

import numpy as np

from isalhg_ml.checks import checked_seed, one_of
from isalhg_ml.errors import InputError
from isalhg_ml.language import codec
from isalhg_ml.language.codec import SCHEMES, Scheme
from isalhg_ml.language.instructions import randomise_ids, randomise_texts
from isalhg_ml.modeling.checks import own_tokenizer
from isalhg_ml.modeling.fresh_seeds import FreshSeeds
from isalhg_ml.modeling.token_columns import IGNORED, TokenColumns, token_columns
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.tokenizer.bad_input import explained, id_array
from isalhg_ml.tokenizer.pieces import SPECIALS


class RandomStrings:
    """A transform for `dataset.with_transform` that gives each row a fresh string.

    It rewrites whichever of `input_ids`, `text`, `is_canonical`, `attention_mask` and `labels` the
    rows have, so it works after `transformers.Trainer` has dropped the other columns. Strings
    differ across epochs, DataLoader workers, ranks and the processes of `map`, and after `Trainer`
    resumes. Control tokens stay: before the string if they were, and else after it.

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
        self._seeds = FreshSeeds(checked_seed(seed))
        self._scheme = one_of("scheme", scheme or tokenizer.scheme, SCHEMES)

    def __call__(self, batch: Mapping[str, Any]) -> dict[str, Any]:
        """Replace the strings of many rows.

        Args:
            batch: Columns: a mapping from each name to its values in many rows.

        Returns:
            The same columns, with fresh strings of the same hypergraphs.

        Raises:
            InputError: `batch` is one row, or holds a string or an id that does not decode; or a
                row's `labels` mask a part of its string, which a fresh string does not have.
        """
        tokenizer = self._tokenizer
        name = next((name for name in ("input_ids", "text") if name in batch), None)
        if name is None:
            return dict(batch)
        old = batch[name]
        if isinstance(old, str) or (name == "input_ids" and any(map(np.isscalar, old[:1]))):
            raise InputError("RandomStrings takes many rows at once; map it with batched=True")
        rows, stored = list(old), list(batch.get("text", ()))
        columns = _columns_of_rows(batch) if name == "input_ids" else []
        if columns:
            rows = [ids[mask] for ids, mask, _ in columns]
        places = tokenizer._controls.places_among(stored) if tokenizer.control_tokens else []
        seeds = codec.batch_seeds(self._seeds.draw(), 0, len(rows))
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
        if columns:
            fresh |= self._masks_and_labels(columns, fresh["input_ids"], batch.get("labels"))
        return {name: fresh.get(name, values) for name, values in batch.items()}

    def _masks_and_labels(
        self, old: list[TokenColumns], rows: list[list[int]], stored_labels: Any
    ) -> dict[str, Any]:
        labels = [
            stored_labels[number] if own.labels is None else self._labels_for(ids, own, number)
            for number, (own, ids) in enumerate(zip(old, rows, strict=True))
            if stored_labels is not None
        ]
        return {"attention_mask": [[1] * len(ids) for ids in rows], "labels": labels}

    def _labels_for(self, ids: list[int], old: TokenColumns, number: int) -> list[int]:
        """The ids, without those before the string that the old labels ignored."""
        assert old.labels is not None
        ignored = set()
        pieces, has_begun = self._tokenizer.pieces, False
        for token, label in np.stack([old.ids, old.labels], 1)[old.mask].tolist():
            has_begun = has_begun or bool(pieces[token])
            if label == IGNORED and not has_begun:
                ignored.add(token)
            elif label != token:
                raise InputError(
                    f"the labels of row {number} differ from its ids inside the string, so they "
                    "fit no fresh string; mask only the start token and conditions"
                )
            if token == Tokenizer.eos_id:
                break
        given = list(takewhile(lambda token: not pieces[token], ids))
        return [IGNORED if token in ignored else token for token in given] + ids[len(given) :]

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

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of format 1 have the seed in place of its source.
        self.__dict__.update(state)
        if "_seeds" not in state:
            self._seeds = FreshSeeds(state["_seed"], state["_calls"])


def _columns_of_rows(batch: Mapping[str, Any]) -> list[TokenColumns]:
    """Empty unless the rows have a mask or labels."""
    names = [name for name in ("input_ids", "attention_mask", "labels") if name in batch]
    if len(names) == 1:
        return []
    rows = zip(*(batch[name] for name in names), strict=True)
    return [token_columns(dict(zip(names, row, strict=True)), at) for at, row in enumerate(rows)]
