"""The `Tokenizer` class."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml import _core, codec
from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.labels import Label
from isalhg_ml.tokenizer import files
from isalhg_ml.tokenizer.merges import learn_merges
from isalhg_ml.tokenizer.pieces import (
    BOS_ID,
    EOS_ID,
    MAX_LABELS,
    MAX_MERGED_LENGTH,
    MAX_TOKENIZER_ARITY,
    PAD_ID,
    SPECIALS,
    arity_of,
    instructions,
    label_tokens,
    labels_in,
)


class Tokenizer:
    """Token ids for the strings of hypergraphs whose edges have at most `max_arity` nodes.

    Each label in `node_labels` and `edge_labels` gets an id, and so does each run of instructions
    in `merged_tokens`; `train` finds all of these from data. `scheme` is the one that `encode` uses
    when it is given a hypergraph. A tokenizer is immutable and picklable.

    >>> tokenizer = Tokenizer()
    >>> tokenizer.encode("V1,2 P2 C2")
    [1, 16, 10, 11, 2]
    >>> tokenizer.to_hypergraph([1, 16, 10, 11, 2]).edges
    ((0, 1, 2), (0, 1))
    """

    pad_id = PAD_ID
    bos_id = BOS_ID
    eos_id = EOS_ID

    def __init__(
        self,
        max_arity: int = 10,
        *,
        node_labels: Iterable[Label] = (),
        edge_labels: Iterable[Label] = (),
        merged_tokens: Iterable[str] = (),
        scheme: str = "greedy",
    ) -> None:
        self._scheme = codec._options(scheme, None, codec.DEFAULT_BUDGET)[0]
        self._max_arity = codec._whole_number("max_arity", max_arity, 1, 63)
        if self._max_arity > MAX_TOKENIZER_ARITY:
            raise LimitError(
                f"a tokenizer's arity is at most {MAX_TOKENIZER_ARITY:,}, not {self._max_arity:,}"
            )
        self._labels = label_tokens("n=", _many(node_labels, "node_labels"))
        self._labels += label_tokens("e=", _many(edge_labels, "edge_labels"))
        if len(self._labels) > MAX_LABELS:
            raise LimitError(f"a tokenizer has at most {MAX_LABELS:,} labels")
        words = instructions(self._max_arity) + self._labels
        self._merged = _checked_merged(_many(merged_tokens, "merged_tokens"), set(words))
        self._pieces = ("",) * len(SPECIALS) + tuple(words) + self._merged
        self._vocabulary = _core.Vocabulary(self._pieces, EOS_ID)

    @classmethod
    def train(
        cls,
        texts: Iterable[Any],
        merges: int = 0,
        *,
        max_arity: int | None = None,
        node_labels: Iterable[Label] = (),
        edge_labels: Iterable[Label] = (),
        scheme: str = "greedy",
    ) -> Tokenizer:
        """A tokenizer for `texts` (strings or hypergraphs), with up to `merges` merged tokens.

        It has the arity and the labels of `texts`. Name a higher arity or more labels to cover
        data that it should not learn from, such as a test split.

        >>> Tokenizer.train(["V1,1 N1 V1,1 N1 C2"], merges=8).merged_tokens
        ('V1,1 N1',)
        """
        merges = codec._whole_number("merges", merges, 0, 31)
        strings = [_text(item, scheme) for item in _many(texts, "texts")]
        words = {word for text in strings for word in text.split()}
        base = cls(
            max(map(arity_of, words), default=1) if max_arity is None else max_arity,
            node_labels=[*_many(node_labels, "node_labels"), *labels_in("n=", words)],
            edge_labels=[*_many(edge_labels, "edge_labels"), *labels_in("e=", words)],
            scheme=scheme,
        )
        ids, offsets = base._encode_flat(strings, 1)
        merged = learn_merges(ids, offsets, base.pieces, merges) if merges else []
        return cls._from_tokens([*base.pieces[len(SPECIALS) :], *merged], scheme)

    @classmethod
    def from_pretrained(cls, folder: str | os.PathLike[str]) -> Tokenizer:
        """Load from the folder or fsspec URL of a dataset, a model or a saved tokenizer."""
        tokens, scheme = files.load(folder)
        try:
            return cls._from_tokens(tokens, scheme)
        except InputError as error:
            raise InputError(f"{folder}: {error}") from None

    def save_pretrained(self, folder: str | os.PathLike[str]) -> None:
        """Write the files that `from_pretrained` and `transformers.AutoTokenizer` load."""
        if "://" in os.fspath(folder):
            raise InputError(f"save_pretrained writes to a local folder, not to {folder}")
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in files.render(self._pieces, self._scheme).items():
            Path(folder, name).write_bytes(content)

    @property
    def max_arity(self) -> int:
        return self._max_arity

    @property
    def scheme(self) -> str:
        return self._scheme

    @property
    def node_labels(self) -> tuple[Label, ...]:
        """In id order. None, for a node without a label, is among them if any label is."""
        return labels_in("n=", self._labels)

    @property
    def edge_labels(self) -> tuple[Label, ...]:
        return labels_in("e=", self._labels)

    @property
    def merged_tokens(self) -> tuple[str, ...]:
        return self._merged

    @property
    def pieces(self) -> tuple[str, ...]:
        """What each id stands for: instructions joined by a space, or "" for a special token."""
        return self._pieces

    @property
    def vocab_size(self) -> int:
        return len(self._pieces)

    def encode(self, text: Any, *, add_special_tokens: bool = True) -> list[int]:
        """The ids of a string, or of a hypergraph's canonical string, between start and end."""
        ids: list[int] = self._encode_flat([_text(text, self._scheme)], 1)[0].tolist()
        return [BOS_ID, *ids, EOS_ID] if add_special_tokens else ids

    def encode_batch(
        self, texts: Iterable[Any], *, add_special_tokens: bool = True, workers: int | None = None
    ) -> list[list[int]]:
        """`encode` for many strings or hypergraphs, on `workers` threads."""
        items = list(_many(texts, "texts"))
        graphs = [item for item in items if not isinstance(item, str)]
        encoded = iter(codec.encode_batch(graphs, scheme=self._scheme, workers=workers))
        strings = [_core.normalise(x) if isinstance(x, str) else next(encoded) for x in items]
        flat, offsets = self._encode_flat(strings, codec.worker_count(workers))
        rows = (flat[start:stop].tolist() for start, stop in pairwise(offsets.tolist()))
        return [[BOS_ID, *ids, EOS_ID] if add_special_tokens else ids for ids in rows]

    def decode(self, ids: Iterable[int]) -> str:
        """The string of `ids`, up to the first end token and without other special tokens."""
        return self._vocabulary.decode(_id_array(ids))

    def decode_batch(self, rows: Iterable[Iterable[int]]) -> list[str]:
        return [self.decode(ids) for ids in rows]

    def to_hypergraph(self, ids: Iterable[int], *, drop_singletons: bool = False) -> Hypergraph:
        """The hypergraph of `ids`. Every sequence of this tokenizer's ids has one."""
        return codec.decode(self.decode(ids), drop_singletons=drop_singletons)

    def to_hypergraph_batch(
        self,
        rows: Iterable[Iterable[int]],
        *,
        drop_singletons: bool = False,
        workers: int | None = None,
    ) -> list[Hypergraph]:
        texts = self.decode_batch(rows)
        return codec.decode_batch(texts, drop_singletons=drop_singletons, workers=workers)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tokenizer):
            return NotImplemented
        return (self._pieces, self._scheme) == (other._pieces, other._scheme)

    def __hash__(self) -> int:
        return hash((self._pieces, self._scheme))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self)._from_tokens, (self._pieces[len(SPECIALS) :], self._scheme)

    def __repr__(self) -> str:
        return (
            f"<Tokenizer: {self.vocab_size} ids, arity {self._max_arity}, "
            f"{len(self._labels)} label tokens, {len(self._merged)} merged tokens>"
        )

    @classmethod
    def _from_tokens(cls, tokens: Sequence[str], scheme: str) -> Tokenizer:
        words = [token for token in tokens if " " not in token]
        tokenizer = cls(
            max(1, sum(word.startswith("C") for word in words)),
            node_labels=labels_in("n=", words),
            edge_labels=labels_in("e=", words),
            merged_tokens=[token for token in tokens if " " in token],
            scheme=scheme,
        )
        if tokenizer.pieces[len(SPECIALS) :] != tuple(tokens):
            raise InputError("the tokens are not those of an isalhg-ml tokenizer, in its order")
        return tokenizer

    def _encode_flat(
        self, texts: Sequence[str], workers: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """The ids of normalised strings end to end, without specials, and each row's offset."""
        try:
            return self._vocabulary.encode_batch(texts, workers)
        except InputError as error:
            word, index = getattr(error, "instruction", None), getattr(error, "index", 0)
            if word is None:
                raise
            place = f"string {index}: " if len(texts) > 1 else ""
            raise InputError(place + self._why_unknown(word, texts[index])) from None

    def _why_unknown(self, word: str, text: str) -> str:
        if word.startswith(("n=", "e=")):
            kind = "node" if word[0] == "n" else "edge"
            return (
                f"the tokenizer has no id for the {kind} label {word}; name the label in "
                f"Tokenizer({kind}_labels=...), or use Tokenizer.train on data that has it"
            )
        needed = max(map(arity_of, text.split()))
        return (
            f"{word} is past the tokenizer's arity of {self._max_arity}; "
            f"use Tokenizer(max_arity={needed}), which keeps the ids of all instructions"
        )


def _many(values: Iterable[Any], name: str) -> Iterable[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a collection, not one {type(values).__name__}")
    return values


def _text(item: Any, scheme: str) -> str:
    return _core.normalise(item) if isinstance(item, str) else codec.encode(item, scheme=scheme)


def _checked_merged(tokens: Iterable[str], known: set[str]) -> tuple[str, ...]:
    merged: dict[str, None] = {}
    for token in tokens:
        words = token.split() if isinstance(token, str) else []
        if not 2 <= len(words) <= MAX_MERGED_LENGTH or not known.issuperset(words):
            raise InputError(
                f"the merged token {token!r} is not 2 to {MAX_MERGED_LENGTH} instructions "
                "of this tokenizer"
            )
        merged[" ".join(words)] = None
    return tuple(merged)


def _id_array(ids: Any) -> NDArray[np.integer]:
    # A tensor on a GPU gives a list, but no array.
    if hasattr(ids, "tolist") and not isinstance(ids, np.ndarray):
        ids = ids.tolist()
    try:
        array = ids if isinstance(ids, np.ndarray) else np.array(list(ids))
    except (TypeError, ValueError):
        array = np.array(None)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError("expected one sequence of integer ids; for many, use the batch form")
    return array.astype(np.int64, copy=False)
