"""Between stages 2 and 3: find the values that the rows have for each condition, and their tokens.

A summary has a bounded size, and depends on neither the order nor the grouping of the rows.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.dataset.format.arrays import to_numpy
from isalhg_ml.dataset.format.prompts import SIZE_COLUMNS, Value
from isalhg_ml.dataset.pipeline.bins import BINS, bin_bounds
from isalhg_ml.dataset.pipeline.partitions import Partition
from isalhg_ml.dataset.pipeline.rows import RowMaker
from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.tokenizer.conditions import bin_token, value_token

MAX_VALUES = 1_000
SAMPLE_ROWS = 1 << 15

_MOST_KEYS = 40
_ROWS_AT_ONCE = 1 << 16
_COPY_STEP = np.uint64(0x9E3779B97F4A7C15)


@dataclass
class Values:
    """What the canonical rows have for one condition."""

    present: int = 0
    missing: int = 0
    texts: set[str] = field(default_factory=set)
    """Past `MAX_VALUES`, only the first in sorted order. So with `numbers`."""
    numbers: set[float] = field(default_factory=set)
    has_fractions: bool = False
    extremes: tuple[float, ...] = ()
    sample: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    """The numbers of the rows with the lowest `lots`."""
    lots: NDArray[np.uint64] = field(default_factory=lambda: np.empty(0, np.uint64))

    @classmethod
    def of(cls, values: Sequence[Value], lots: NDArray[np.uint64]) -> Values:
        numbers = {row: v for row, v in enumerate(values) if isinstance(v, int | float)}
        distinct, missing = set(numbers.values()), values.count(None)
        return cls(
            len(values) - missing,
            missing,
            {value for value in values if isinstance(value, str)},
            distinct,
            any(isinstance(number, float) for number in numbers.values()),
            (min(distinct), max(distinct)) if distinct else (),
            np.array(list(map(_as_float, numbers.values())), np.float64),
            lots[list(numbers)],
        )

    def add(self, other: Values) -> None:
        self.present += other.present
        self.missing += other.missing
        self.texts = set(sorted(self.texts | other.texts)[: MAX_VALUES + 1])
        self.numbers = set(sorted(self.numbers | other.numbers)[: MAX_VALUES + 1])
        self.has_fractions |= other.has_fractions
        if both := self.extremes + other.extremes:
            self.extremes = min(both), max(both)
        sample, lots = np.append(self.sample, other.sample), np.append(self.lots, other.lots)
        drawn = np.lexsort((sample, lots))[:SAMPLE_ROWS]
        self.sample, self.lots = sample[drawn], lots[drawn]

    def tokens(self, name: str) -> list[str]:
        subject, texts = f"the condition {short_repr(name)}", sorted(self.texts)
        if len(texts) > MAX_VALUES:
            raise LimitError(
                f"{subject} has over {MAX_VALUES:,} different strings, such as "
                f"{short_repr(texts[0])}, and each needs a token; group them, or give numbers as "
                "numbers, which are binned"
            )
        if len(self.numbers) <= (BINS if self.has_fractions else MAX_VALUES):
            values = [*sorted(self.numbers), *texts]
            return list(dict.fromkeys(value_token(name, value) for value in values))
        if texts:
            raise InputError(
                f"{subject} has numbers that need bins, and also {short_repr(texts[0])}, which "
                "fits in none; a missing value is null or NaN"
            )
        least, most = map(_as_float, self.extremes)
        bounds = bin_bounds(self.sample, least, most)
        return [bin_token(name, *bounds[i : i + 2]) for i in range(len(bounds) - 1)]


@dataclass
class Survey:
    values: dict[str, Values]
    keys: list[str] = field(default_factory=list)
    """The first of the names that the targets offer, in sorted order."""

    @classmethod
    def empty(cls, names: Iterable[str]) -> Survey:
        return cls({name: Values() for name in names})

    def add(self, other: Survey) -> None:
        for name, values in other.values.items():
            self.values[name].add(values)
        self.keys = sorted({*self.keys, *other.keys})[: _MOST_KEYS + 1]

    def check_names(self) -> None:
        for name, values in self.values.items():
            if values.present:
                continue
            if name in self.keys:
                raise InputError(f"the condition {short_repr(name)} is null or NaN in every row")
            known = dict.fromkeys([*SIZE_COLUMNS, *self.keys[:_MOST_KEYS]])
            raise InputError(
                f"no row has a value for the condition {short_repr(name)}; the names that exist "
                f"are {', '.join(map(short_repr, known))}"
                + (" and more" if len(self.keys) > _MOST_KEYS else "")
            )


@dataclass(frozen=True)
class SurveyTask:
    maker: RowMaker
    partition: Partition

    def __call__(self, threads: int) -> Survey:
        prompter = self.maker.prompter
        survey, table = Survey.empty(prompter.names), self.maker.canonical_rows(self.partition)
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = table.slice(start, _ROWS_AT_ONCE)
            # Splits are ranges of the high half of a class id, so the low half is a fair lot.
            lots = to_numpy(rows["low"]) + to_numpy(rows["copy"]).astype(np.uint64) * _COPY_STEP
            values = zip(prompter.names, prompter.values(rows), strict=True)
            keys = {key for target in prompter.targets(rows) for key in _names_in(target)}
            survey.add(Survey({name: Values.of(own, lots) for name, own in values}, list(keys)))
        return survey


def _names_in(target: Any) -> Iterable[str]:
    return target if isinstance(target, dict) else () if target is None else ("target",)


def _as_float(number: float) -> float:
    if isinstance(number, int) and abs(number) > sys.float_info.max:
        raise LimitError(f"a condition has the number {short_repr(number)}, which is too large")
    return float(number)
