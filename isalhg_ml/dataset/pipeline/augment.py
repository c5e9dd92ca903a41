"""Randomised strings of a class, for the training split."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.errors import ValidationError
from isalhg_ml.language.codec import Encodings, decode_batch

# A symmetric hypergraph has few strings, so the search for new ones must end.
ATTEMPTS_PER_ROW = 4

_SEED_STEP, _COPY_STEP, _ATTEMPT_STEP = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB


def attempt_seeds(
    low: NDArray[np.uint64], copy: NDArray[np.integer], attempt: NDArray[np.integer], seed: int
) -> NDArray[np.uint64]:
    """Encoder seeds, from the low half of the class id. Arithmetic is modulo 2**64."""
    seeds: NDArray[np.uint64] = (
        low
        + np.uint64(seed * _SEED_STEP % 2**64)
        + copy.astype(np.uint64) * np.uint64(_COPY_STEP)
        + attempt.astype(np.uint64) * np.uint64(_ATTEMPT_STEP)
    )
    return seeds


def with_randomised(
    texts: Sequence[str],
    low: NDArray[np.uint64],
    copy: NDArray[np.integer],
    options: BuildOptions,
    threads: int,
) -> list[list[str]]:
    """Each canonical text, followed by the first distinct strings that its attempts give."""
    hs = decode_batch(texts, workers=threads)
    found = [{text: None} for text in texts]
    tried = np.zeros(len(texts), dtype=np.int64)
    while True:
        missing = 1 + options.augment - np.array([len(strings) for strings in found])
        attempts = np.minimum(missing, ATTEMPTS_PER_ROW * options.augment - tried)
        rows = np.repeat(np.arange(len(texts)), attempts)
        if not len(rows):
            return [list(strings) for strings in found]
        tried += attempts
        attempt = np.arange(len(rows)) + (tried - np.cumsum(attempts))[rows]
        seeds = attempt_seeds(low[rows], copy[rows], attempt, options.seed)
        inputs = [hs[row] for row in rows.tolist()]
        encodings = Encodings(
            inputs, options.scheme, seeds=seeds, budget=options.budget, workers=threads
        )
        if (unproved := encodings.first_unproved()) is not None:
            raise ValidationError(
                f"the string for seed {seeds[unproved]} does not decode to its hypergraph, "
                f"{texts[rows[unproved]][:200]!r}; this is a bug in isalhg-ml, so please report it"
            )
        # A random order can exceed the limit on output that the canonical one kept.
        usable = encodings.lengths() <= options.max_instructions
        usable[list(encodings.failures)] = False
        for row, string, fits in zip(rows.tolist(), encodings.texts, usable.tolist(), strict=True):
            if fits:
                found[row][string] = None
