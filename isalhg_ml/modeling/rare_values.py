"""Repeats the rows of a condition's rare values, which a model would otherwise hardly see."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.tokenizer.conditions import conditions_in

# More would spend the budget on learning a handful of rows by heart.
_MOST_REPEATS = 12


def repeated_rows(prompts: Sequence[str], lengths: NDArray[np.integer]) -> list[tuple[int, str]]:
    """Further examples: a row, and the control token of its prompt that it must keep.

    They bring each value's total length up towards the mean of its condition's values. Since
    they always name that value, what a model writes when it is not asked for it stays the same.
    """
    rows_of: dict[str, list[int]] = defaultdict(list)
    for row, prompt in enumerate(prompts):
        for token in prompt.split():
            rows_of[token].append(row)
    repeated: list[tuple[int, str]] = []
    for condition in conditions_in(rows_of).values():
        values = {token: rows_of[token] for token in condition.tokens}
        # The end token counts, so that no total is zero.
        totals = {token: int(lengths[rows].sum()) + len(rows) for token, rows in values.items()}
        mean = sum(totals.values()) / len(totals)
        for token, rows in values.items():
            repeats = min(round(mean / totals[token]) - 1, _MOST_REPEATS)
            repeated += [(row, token) for row in rows] * repeats
    return repeated
