"""An endless, resumable stream of batches, and their division into rows of similar length."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Sized
from typing import TypeVar

import numpy as np

Rows = list[list[int]]
# Ids, or a window of a pointer model's steps.
Row = TypeVar("Row", bound=Sized)

_POOL_ROWS = 512
# Below this ratio of lengths, padding costs less than another pass through the model.
_LENGTH_RATIO = 2.5


def batches_of(rows: list[Row], batch_tokens: int) -> list[list[Row]]:
    """The rows in their order, in batches of at most `batch_tokens` ids but at least one row."""
    batches: list[list[Row]] = []
    room = 0
    for row in rows:
        if len(row) > room:
            batches.append([])
            room = batch_tokens
        batches[-1].append(row)
        room -= len(row)
    return batches


def by_length(rows: Rows) -> list[Rows]:
    """Groups of rows that need little padding."""
    groups: list[Rows] = []
    for row in sorted(rows, key=len):
        if not groups or len(row) > _LENGTH_RATIO * len(groups[-1][0]):
            groups.append([])
        groups[-1].append(row)
    return groups


class Batches(Iterator[list[Row]]):
    """Reads `count` examples in a new order each epoch, a pool at a time.

    A batch mixes lengths: one of equal lengths would teach the model to stop at that length.
    The seed and `position` decide all later batches. `make_rows` gives the rows of the examples
    with some indices, randomised by a seed.
    """

    def __init__(
        self,
        make_rows: Callable[[Sequence[int], int], list[Row]],
        count: int,
        batch_tokens: int,
        seed: int,
    ) -> None:
        self._make_rows, self._count = make_rows, count
        self._batch_tokens, self._seed = batch_tokens, seed
        self._epoch, self._order = -1, np.arange(0)
        self.seek(0, 0)

    def seek(self, pool: int, batch: int) -> None:
        random = self._random(0, pool)
        indices = [self._example(pool * _POOL_ROWS + place) for place in range(_POOL_ROWS)]
        rows = self._make_rows(indices, int(random.integers(2**63)))
        self._batches = batches_of(rows, self._batch_tokens)
        self.position = (pool, batch)

    def __next__(self) -> list[Row]:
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
