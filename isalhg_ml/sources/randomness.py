"""Random numbers that are the same on every platform and in every version of numpy.

A key names a stream, and number `i` of a stream is a hash of the key and `i`. So a whole chunk is
drawn at once, yet no sample depends on its neighbours. Only integer operations and the exactly
rounded + - * / are used: numpy's log and exp differ between processors.
"""

from __future__ import annotations

import functools
import hashlib
import math
import random
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]
Ints = NDArray[np.int64]
_T = TypeVar("_T")


def sample_keys(name: str, seed: int, start: int, stop: int) -> Keys:
    """The keys of samples `start` to `stop`. Different names give unrelated samples."""
    digest = hashlib.blake2b(f"{name} {seed}".encode(), digest_size=8).digest()
    return branch(np.frombuffer(digest, "<u8"), np.arange(start, stop))


def branch(keys: Keys, counter: int | NDArray[Any]) -> Keys:
    """Number `counter` of each stream (SplitMix64), which may be the key of another stream."""
    x: Keys = keys + np.array(counter, np.uint64, ndmin=1) * np.uint64(0x9E3779B97F4A7C15)
    x ^= x >> np.uint64(30)
    x *= np.uint64(0xBF58476D1CE4E5B9)
    x ^= x >> np.uint64(27)
    x *= np.uint64(0x94D049BB133111EB)
    x ^= x >> np.uint64(31)
    return x


def grid(keys: Keys, columns: int) -> Keys:
    """A row of numbers from each stream."""
    return branch(keys[:, None], np.arange(columns))


def uniform(keys: Keys, scale: float | NDArray[Any] = 1.0) -> NDArray[np.float64]:
    """Each key as a number from 0 to just under `scale`."""
    return (keys >> np.uint64(11)).view(np.int64) * (scale * 2.0**-53)


def below(keys: Keys, bound: int | NDArray[Any]) -> Ints:
    """Each key as an integer from 0 to `bound - 1`."""
    return uniform(keys, bound).astype(np.int64)


def permutations(keys: Keys, n: int) -> Ints:
    """A random order of 0..n-1 for each key."""
    return np.argsort(grid(keys, n), axis=1, kind="stable")


def subsets(keys: Keys, n: int, size: int) -> Ints:
    """A sorted row of `size` distinct integers below `n` for each key (Floyd's algorithm)."""
    rows = np.empty((len(keys), size), np.int64)
    for column, top in enumerate(range(n - size, n)):
        pick = below(branch(keys, column), top + 1)
        rows[:, column] = np.where((rows[:, :column] == pick[:, None]).any(axis=1), top, pick)
    rows.sort(axis=1)
    return rows


def poisson(keys: Keys, mean: float) -> Ints:
    """Each key as a Poisson count."""
    first, cumulative = _poisson_table(mean)
    return first + np.searchsorted(cumulative, uniform(keys, cumulative[-1]), side="right")


@functools.lru_cache(maxsize=1024)
def _poisson_table(mean: float) -> tuple[int, NDArray[np.float64]]:
    """Running totals of the probabilities, as multiples of the likeliest count's."""
    mode, reach = int(mean), 9 * math.isqrt(int(mean)) + 30
    falling = np.cumprod(np.arange(mode, max(mode - reach, 0), -1) / mean)
    rising = np.cumprod(mean / np.arange(mode + 1, mode + reach))
    return mode - len(falling), np.cumsum(np.concatenate([falling[::-1], [1.0], rising]))


class Stream:
    """One number at a time, for searches and walks that cannot be vectorised."""

    def __init__(self, key: int) -> None:
        # Python promises a fixed sequence for `random()` alone, not for `choice` or `shuffle`.
        self._random = random.Random(key).random

    def below(self, bound: int) -> int:
        return int(self._random() * bound)

    def choice(self, items: Sequence[_T]) -> _T:
        return items[int(self._random() * len(items))]

    def shuffled(self, items: Sequence[_T]) -> Iterator[_T]:
        """`items` in random order, at a cost that grows only with how many are taken."""
        moved: dict[int, int] = {}
        for last in range(len(items) - 1, -1, -1):
            pick = int(self._random() * (last + 1))
            yield items[moved.get(pick, pick)]
            moved[pick] = moved.get(last, last)
