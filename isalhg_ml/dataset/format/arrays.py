"""Arrow arrays from and to NumPy and lists.

pyarrow's own conversions import pandas, which adds half to the time that a worker needs to start.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def from_numpy(values: NDArray[Any], kind: Any = None) -> pa.Array:
    """Of numbers or booleans, as the NumPy type `kind` if one is given."""
    values = np.ascontiguousarray(values, kind)
    content = np.packbits(values, bitorder="little") if values.dtype == bool else values
    buffers = [None, pa.py_buffer(content)]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def to_numpy(array: pa.Array | pa.ChunkedArray) -> NDArray[Any]:
    """Of integers or booleans, without nulls."""
    array = _whole(array)
    if array.type == pa.bool_():
        return to_numpy(array.cast(pa.uint8())).view(bool)
    return _numbers(array, np.dtype(str(array.type)), len(array))


def from_texts(texts: Sequence[str | None], kind: pa.DataType) -> pa.Array:
    """`kind` is one of the two types of string."""
    given: Sequence[Any] = texts
    validity = None
    if None in texts:
        validity = from_numpy(np.array([text is not None for text in texts])).buffers()[1]
        given = [text or "" for text in texts]
    joined = "".join(given)
    sizes = map(len, given if joined.isascii() else map(str.encode, given))
    offsets = np.zeros(len(given) + 1, np.int64)
    np.cumsum(np.fromiter(sizes, np.int64, len(given)), out=offsets[1:])
    buffers = [validity, pa.py_buffer(offsets), pa.py_buffer(joined.encode())]
    return pa.Array.from_buffers(pa.large_string(), len(given), buffers).cast(kind)


def to_texts(array: pa.Array | pa.ChunkedArray) -> list[str]:
    """Of ASCII, without nulls."""
    if not len(array):
        return []
    array = _whole(array).cast(pa.large_string())
    offsets = _numbers(array, np.dtype(np.int64), len(array) + 1)
    joined = str(memoryview(array.buffers()[2] or b"")[offsets[0] : offsets[-1]], "ascii")
    return [joined[start:stop] for start, stop in pairwise((offsets - offsets[0]).tolist())]


def _whole(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    if not isinstance(array, pa.ChunkedArray):
        return array
    return array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()


def _numbers(array: pa.Array, kind: np.dtype[Any], count: int) -> NDArray[Any]:
    if not count:
        return np.empty(0, kind)
    return np.frombuffer(array.buffers()[1], kind, array.offset + count)[array.offset :]
