"""The fields of many rows as columns, whether the rows are JSON, Arrow or Python's objects.

Each is made from the keys that are wanted, with the depth of each: 0 for a scalar, 1 for a list of
scalars, 2 for a list of such lists, and `ANY_DEPTH`. A row that is a list counts as the first key.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.formats.locations import reported
from isalhg_ml.graph.columns import Column, Presence, ScannedLines

ANY_DEPTH = -1
"""For a key whose column need only tell which rows have it."""

_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class Fields(Protocol):
    def column(self, key: str) -> Column | None:
        """None if no row has the key. A row that cannot be read has no keys."""

    def values(self, key: str) -> list[Any]:
        """Of a key that has a column: each row's value, or None."""


class JsonFields:
    def __init__(self, text: str, depths: Mapping[str, int]) -> None:
        """Each line of `text` is a row."""
        self._places = {key: place for place, key in enumerate(depths)}
        fields = [(key.encode(errors="surrogatepass"), depth) for key, depth in depths.items()]
        self._lines = ScannedLines(text.encode(errors="surrogatepass"), fields)

    def column(self, key: str) -> Column | None:
        found = self._lines.column(self._places[key])
        return found and Column(*found[:4], json.loads(found[4]))

    def values(self, key: str) -> list[Any]:
        values: list[Any] = json.loads(self._lines.values(self._places[key]))
        return values


class ObjectFields(JsonFields):
    """Writing JSON is the quickest way to walk lists."""

    def __init__(self, rows: list[Any], depths: Mapping[str, int]) -> None:
        def line(row: Any) -> str:
            if isinstance(row, dict):
                row = {
                    key: 0 if depths[key] == ANY_DEPTH and value is not None else value
                    for key, value in row.items()
                    if key in depths
                }
            try:
                return f"{_ENCODER.encode(row)}\n"
            except (TypeError, ValueError, RecursionError):
                return "\n"

        super().__init__("".join(map(line, rows)), depths)
        self._rows = rows

    def values(self, key: str) -> list[Any]:
        return [row.get(key) if isinstance(row, dict) else None for row in self._rows]


class ArrowFields:
    def __init__(self, arrays: Mapping[str, Any], depths: Mapping[str, int]) -> None:
        self._arrays, self._depths = arrays, depths

    def column(self, key: str) -> Column | None:
        import pyarrow as pa

        from isalhg_ml.dataset.format.arrays import to_numpy

        if key not in self._arrays:
            return None
        array, depth = self._arrays[key], self._depths[key]
        presence = np.full(len(array), Presence.GIVEN, np.uint8)
        if array.null_count:
            presence[to_numpy(array.is_null())] = Presence.NULL
        with suppress(pa.ArrowException):
            if column := _arrow_column(array, depth, presence):
                return column
        presence[presence == Presence.GIVEN] = Presence.OTHER
        empty = np.zeros(len(array) + 1, np.int64)
        return Column(presence, empty, empty[:1], empty[:0], [])

    def values(self, key: str) -> list[Any]:
        with reported("cannot read the table"):
            values: list[Any] = self._arrays[key].to_pylist()
        return values


def _arrow_column(array: Any, depth: int, presence: NDArray[np.uint8]) -> Column | None:
    import pyarrow as pa

    from isalhg_ml.dataset.format.arrays import to_numpy

    offsets = [] if depth else [np.arange(len(array) + 1)]
    for level in range(depth):
        if not isinstance(array, pa.ListArray | pa.LargeListArray | pa.FixedSizeListArray):
            return None
        if level and array.null_count:
            return None
        lengths = array.value_lengths()
        lengths = lengths.fill_null(0) if lengths.null_count else lengths
        offsets.append(np.zeros(len(array) + 1, np.int64))
        np.cumsum(to_numpy(lengths.cast(pa.int64())), out=offsets[-1][1:])
        array = array.flatten()
    if depth == ANY_DEPTH or not _is_scalar(array.type):
        return None
    if not depth and array.null_count and pa.types.is_integer(array.type):
        array = array.fill_null(0)
    rows, lists, *_ = *offsets, np.zeros(1, np.int64)
    return Column(presence, rows, lists, *_codes(array))


def _is_scalar(kind: Any) -> bool:
    from pyarrow import types

    kind = kind.value_type if types.is_dictionary(kind) else kind
    tests = types.is_integer, types.is_string, types.is_large_string, types.is_boolean
    return any(test(kind) for test in (*tests, types.is_float32, types.is_float64, types.is_null))


def _codes(array: Any) -> tuple[NDArray[np.int64], list[Any]]:
    import pyarrow as pa

    from isalhg_ml.dataset.format.arrays import to_numpy

    if pa.types.is_integer(array.type) and not array.null_count:
        codes = to_numpy(array.cast(pa.int64()))
        if codes.min(initial=0) >= 0:
            return codes, []
    coded = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
    indices = coded.indices.cast(pa.int64())
    indices = indices.fill_null(len(coded.dictionary)) if indices.null_count else indices
    return ~to_numpy(indices), [*coded.dictionary.to_pylist(), None]
