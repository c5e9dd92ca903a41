"""Which split a class belongs to: unless splits are published, each is one range of class ids."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, Literal, get_args

from isalhg_ml.errors import InputError

Split = Literal["train", "validation", "test"]
SPLITS: tuple[Split, ...] = get_args(Split)
DEFAULT_SHARES = (0.8, 0.1, 0.1)
ID_SPACE = 1 << 128


def checked_splits(splits: Any) -> tuple[float, ...]:
    """Three floats that are shares, or three ints that are counts of classes."""
    given = list(splits) if isinstance(splits, Iterable) else []
    if len(given) != len(SPLITS) or not all(
        isinstance(value, numbers.Real) and 0 <= float(value) < math.inf for value in given
    ):
        raise InputError(
            "splits must be three numbers, for train, validation and test: shares such as "
            f"0.8,0.1,0.1 or counts such as 160,32,200, not {splits!r}"
        )
    # 1,0,0 means "everything in train" far more often than "one class".
    if all(isinstance(value, numbers.Integral) for value in given) and sum(given) > 1:
        return tuple(int(value) for value in given)
    if not math.isclose(sum(given), 1, abs_tol=1e-6):
        raise InputError(f"the shares of the splits add up to {float(sum(given)):g}, not to 1")
    return tuple(float(value) for value in given)


def are_counts(splits: Sequence[float]) -> bool:
    return isinstance(splits[0], int)


def ranges_of_shares(shares: Sequence[float]) -> dict[str, range]:
    """Shares count as the decimals that they print as, so the cuts are exact."""
    totals = list(accumulate(Fraction(repr(share)) for share in shares))
    return ranges_ending_at([math.floor(ID_SPACE * total / totals[-1]) for total in totals])


def ranges_ending_at(stops: Sequence[int]) -> dict[str, range]:
    return dict(zip(SPLITS, map(range, [0, *stops], stops), strict=False))
