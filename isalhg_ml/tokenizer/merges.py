"""Learning merged tokens by byte-pair encoding over whole instructions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.tokenizer.pieces import MAX_MERGED_LENGTH

# The trainer merges characters, so each id becomes one, from past the surrogates.
_FIRST_CHARACTER = 0x10000
# The trainer's time is quadratic in the length of a word, so long strings are cut.
_WINDOW = 1024


def learn_merges(
    ids: NDArray[np.int32], offsets: NDArray[np.int64], pieces: Sequence[str], count: int
) -> list[str]:
    """Up to `count` runs of instructions that occur twice or more in the rows of `ids`."""
    import tokenizers

    characters = (ids + _FIRST_CHARACTER).astype("<u4").tobytes().decode("utf-32-le")
    words = (
        characters[start : min(start + _WINDOW, stop)]
        for first, stop in pairwise(offsets.tolist())
        for start in range(first, stop, _WINDOW)
    )
    learner = tokenizers.Tokenizer(tokenizers.models.BPE())
    trainer = tokenizers.trainers.BpeTrainer(
        vocab_size=len(np.unique(ids)) + min(count, len(ids)),
        min_frequency=2,
        max_token_length=MAX_MERGED_LENGTH,
        show_progress=False,
    )
    learner.train_from_iterator(words, trainer)
    learned = learner.get_vocab()
    return [
        " ".join(pieces[ord(character) - _FIRST_CHARACTER] for character in token)
        for token in sorted(learned, key=learned.__getitem__)
        if len(token) > 1
    ]
