"""Bins of about equal share, with bounds that are short to read."""

from __future__ import annotations

import math
import sys

import numpy as np
from numpy.typing import NDArray

BINS = 8
# To be shorter, a bound may move by this part of a bin's share or, at the ends, of its width.
_SLACK = 0.1


def bin_bounds(sample: NDArray[np.float64], least: float, most: float) -> list[float]:
    """Ascending bounds of up to `BINS` bins, from at most `least` to at least `most`.

    >>> bin_bounds(np.linspace(0.013, 7.96, 1000), 0.013, 7.96)
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]
    """
    values, counts = np.unique(sample[np.isfinite(sample)], return_counts=True)
    below = np.cumsum(counts) - counts
    cuts: list[float] = []
    start = 0
    while len(cuts) < BINS - 1 and start + 1 < len(values):
        # Of what is left, since one frequent value may have taken more than its share.
        share = (counts.sum() - below[start]) / (BINS - len(cuts))
        misses = np.abs(below[start + 1 :] - below[start] - share)
        near = start + 1 + np.flatnonzero(misses <= max(misses.min(), _SLACK * share))
        cuts.append(_shortest(math.nextafter(values[near[0] - 1], math.inf), values[near[-1]]))
        start = int(np.searchsorted(values, cuts[-1]))
    first, last = (cuts[0], cuts[-1]) if cuts else (most, least)
    return [_outer_bound(least, first), *cuts, _outer_bound(most, last)]


def _outer_bound(extreme: float, inner: float) -> float:
    farthest = extreme + _SLACK * (extreme - inner)
    if not abs(farthest) <= sys.float_info.max:
        return extreme
    # So that what is never negative has no negative bound.
    farthest = max(farthest, 0.0) if extreme >= 0 else min(farthest, 0.0)
    return _shortest(*sorted((extreme, farthest)))


def _shortest(low: float, high: float) -> float:
    """The number of the fewest digits from `low` to `high`."""
    if low <= 0 <= high:
        return 0.0
    rounded = (float(f"{low / 2 + high / 2:.{digits}e}") for digits in range(17))
    return next((number for number in rounded if low <= number <= high), float(high))
