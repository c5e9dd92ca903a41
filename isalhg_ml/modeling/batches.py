"""An endless, resumable stream of batches whose rows have similar lengths."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

Rows = list[list[int]]
# Gives the ids of the examples with these indices, randomised by the seed.
RowMaker = Callable[[Sequence[int], int], Rows]

_POOL_ROWS = 512


def batches_by_length(rows: Rows, batch_tokens: int) -> list[Rows]:
    """Batches of at most `batch_tokens` ids, padding included, but of at least one row."""
    batches: list[Rows] = []
    for row in sorted(rows, key=len):
        if not batches or (len(batches[-1]) + 1) * len(row) > batch_tokens:
            batches.append([])
        batches[-1].append(row)
    return batches


class Batches(Iterator[Rows]):
    """Reads `count` examples in a new order each epoch, a pool at a time.

    The seed and `position` decide all later batches.
    """

    def __init__(self, make_rows: RowMaker, count: int, batch_tokens: int, seed: int) -> None:
        self._make_rows, self._count = make_rows, count
        self._batch_tokens, self._seed = batch_tokens, seed
        self._epoch, self._order = -1, np.arange(0)
        self.seek(0, 0)

    def seek(self, pool: int, batch: int) -> None:
        random = self._random(0, pool)
        indices = [self._example(pool * _POOL_ROWS + place) for place in range(_POOL_ROWS)]
        rows = self._make_rows(indices, int(random.integers(2**63)))
        batches = batches_by_length(rows, self._batch_tokens)
        self._batches = [batches[index] for index in random.permutation(len(batches))]
        self.position = (pool, batch)

    def __next__(self) -> Rows:
        if self.position[1] >= len(self._batches):
            self.seek(self.position[0] + 1, 0)
        pool, batch = self.position
        self.position = (pool, batch + 1)
        return self._batches[batch]

    def _example(self, place: int) -> int:
        epoch, offset = divmod(place, self._count)
        if epoch != self._epoch:
            self._epoch, self._order = epoch, self._random(1, epoch).permutation(self._count)
        return int(self._order[offset])

    def _random(self, *key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key))
