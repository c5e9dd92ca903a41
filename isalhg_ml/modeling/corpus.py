"""One split of a dataset, as strings or as rows of ids."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from isalhg_ml.dataset import read_split
from isalhg_ml.dataset.format.shards import StoredDataset
from isalhg_ml.dataset.format.splits import Split
from isalhg_ml.errors import IsalHGWarning
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.language import codec
from isalhg_ml.modeling.batches import Rows
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.modeling.rare_values import repeated_rows
from isalhg_ml.tokenizer import Tokenizer

_DECODED_AT_ONCE = 4096
# A string loses all its conditions with this chance, and otherwise each of them with it.
_DROPPED_SHARE = 0.15


class Corpus:
    def __init__(
        self,
        dataset: str | os.PathLike[str],
        split: Split,
        tokenizer: Tokenizer,
        options: TrainOptions,
    ) -> None:
        has_prompts = "prompt" in StoredDataset(dataset).schema(split).names
        columns = ["text", "is_canonical", "max_arity", *["prompt"] * has_prompts]
        table = read_split(dataset, split, columns)
        # Stored randomised rows would only give some classes more weight.
        if options.random_strings and len(table):
            table = table.filter(table["is_canonical"])
        self._texts = table["text"]
        self._prompts = table["prompt"] if has_prompts else None
        self.scaffold_share = options.scaffold_share(tokenizer._format_version)
        self._tokenizer, self._options = tokenizer, options
        self._has_warned = False
        self.max_arity = int(table["max_arity"].to_numpy().max(initial=1))
        self.longest = 0

    def __len__(self) -> int:
        return len(self._texts)

    @property
    def num_examples(self) -> int:
        """In an epoch: each row, and then those of rare values again."""
        return len(self) + len(self._repeated)

    @cached_property
    def _repeated(self) -> list[tuple[int, str]]:
        if self._prompts is None:
            return []
        return repeated_rows(self._prompts.to_pylist(), pc.binary_length(self._texts).to_numpy())

    def fingerprint(self) -> str:
        digest = hashlib.sha256("\n".join(self._tokenizer.pieces).encode())
        prompts = [] if self._prompts is None else self._prompts.chunks
        for chunk in [*self._texts.chunks, *prompts]:
            digest.update("".join(text + "\n" for text in chunk.to_pylist()).encode())
        return digest.hexdigest()

    def hypergraphs(self) -> Iterator[Hypergraph]:
        for first in range(0, len(self), _DECODED_AT_ONCE):
            yield from codec.decode_batch(self._texts.slice(first, _DECODED_AT_ONCE).to_pylist())

    def texts(self, indices: Sequence[int], seed: int) -> list[str]:
        """As a model sees them: some with a scaffold, and each after some of its conditions."""
        random, scheme = np.random.default_rng([seed, 1]), self._tokenizer.scheme
        examples = [(i, "") if i < len(self) else self._repeated[i - len(self)] for i in indices]
        texts = [self._texts[row].as_py() for row, _ in examples]
        hypergraphs = codec.decode_batch(texts, workers=1)
        if self._options.random_strings:
            texts = codec.encode_batch(hypergraphs, scheme=scheme, seed=seed)
        places = np.flatnonzero(random.random(len(texts)) < self.scaffold_share).tolist()
        grown = codec.encode_with_scaffolds([hypergraphs[place] for place in places], scheme, seed)
        for place, text in zip(places, grown, strict=True):
            texts[place] = text
        if self._prompts is None:
            return texts
        prompts = (_some_of(self._prompts[row].as_py(), kept, random) for row, kept in examples)
        return [" ".join([*prompt, text]) for prompt, text in zip(prompts, texts, strict=True)]

    def rows(self, indices: Sequence[int], seed: int) -> Rows:
        rows = self._tokenizer.encode_batch(self.texts(indices, seed), workers=1)
        longest, limit = max(map(len, rows), default=0), self._options.max_length
        if longest > limit and not self._has_warned:
            self._has_warned = True
            warnings.warn(
                f"a string has {longest:,} tokens; only the first {limit:,} of each are used",
                IsalHGWarning,
                stacklevel=2,
            )
        self.longest = max(self.longest, min(longest, limit))
        return [row[:limit] for row in rows]


def _some_of(prompt: str, always_kept: str, random: np.random.Generator) -> list[str]:
    tokens = prompt.split()
    any_kept, *kept = (random.random(1 + len(tokens)) >= _DROPPED_SHARE).tolist()
    pairs = zip(tokens, kept, strict=True)
    return [token for token, is_kept in pairs if (any_kept and is_kept) or token == always_kept]
