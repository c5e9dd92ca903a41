"""One split of a dataset, as strings or as rows of ids."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterator, Sequence

from isalhg_ml.dataset import read_split
from isalhg_ml.dataset.format.splits import Split
from isalhg_ml.errors import IsalHGWarning
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.language import codec
from isalhg_ml.modeling.batches import Rows
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.tokenizer import Tokenizer

_DECODED_AT_ONCE = 4096


class Corpus:
    def __init__(
        self,
        dataset: str | os.PathLike[str],
        split: Split,
        tokenizer: Tokenizer,
        options: TrainOptions,
    ) -> None:
        table = read_split(dataset, split, ["text", "is_canonical", "max_arity"])
        # Stored randomised rows would only give some classes more weight.
        if options.random_strings and len(table):
            table = table.filter(table["is_canonical"])
        self._texts = table["text"]
        self._tokenizer, self._options = tokenizer, options
        self._has_warned = False
        self.max_arity = int(table["max_arity"].to_numpy().max(initial=1))
        self.longest = 0

    def __len__(self) -> int:
        return len(self._texts)

    def fingerprint(self) -> str:
        digest = hashlib.sha256("\n".join(self._tokenizer.pieces).encode())
        for chunk in self._texts.chunks:
            digest.update("".join(text + "\n" for text in chunk.to_pylist()).encode())
        return digest.hexdigest()

    def hypergraphs(self) -> Iterator[Hypergraph]:
        for first in range(0, len(self), _DECODED_AT_ONCE):
            yield from codec.decode_batch(self._texts.slice(first, _DECODED_AT_ONCE).to_pylist())

    def texts(self, indices: Sequence[int], seed: int) -> list[str]:
        texts = [self._texts[index].as_py() for index in indices]
        if self._options.random_strings:
            hypergraphs = codec.decode_batch(texts, workers=1)
            texts = codec.encode_batch(hypergraphs, scheme=self._tokenizer.scheme, seed=seed)
        return texts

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
