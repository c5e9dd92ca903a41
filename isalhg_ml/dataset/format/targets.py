"""Targets travel through a build as JSON, and get a column type once all have been seen."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from isalhg_ml.dataset.format.arrays import from_numpy, to_numpy, to_texts

JSON_TYPE = "json"

_MAX_DEPTH = 8
_SEPARATORS = (",", ":")
_LEAF_TYPES = {"bool": pa.bool_(), "int": pa.int64(), "float": pa.float64(), "str": pa.string()}


def _plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"a {type(value).__name__} is not a number, a string, a list or a dict")
    return value.tolist()


_ENCODER = json.JSONEncoder(default=_plain, separators=_SEPARATORS)


def to_json(target: Any) -> str:
    """Raises TypeError, ValueError or RecursionError for a target that cannot be stored."""
    return _ENCODER.encode(target)


def all_to_json(targets: list[Any]) -> list[str | None]:
    """`to_json` of each but None. One call of the encoder is several times faster than many.

    >>> all_to_json([1.5, None, {"a": [1, "\\0", 2]}])
    ['1.5', None, '{"a":[1,"\\\\u0000",2]}']
    """
    given = [target for target in targets if target is not None]
    parted = ["\0"] * (2 * len(given) - 1)
    parted[::2] = given
    texts: list[Any] = to_json(parted)[1:-1].split(',"\\u0000",')
    if len(texts) != len(given):
        texts = list(map(to_json, given))
    if len(texts) in (0, len(targets)):
        return texts or [None] * len(targets)
    remaining = iter(texts)
    return [None if target is None else next(remaining) for target in targets]


def number_by_value(texts: pa.Array) -> NDArray[np.int64]:
    """A number for each stored target, the same for those that are equal in value.

    So 1 is 1.0 at any depth, and the order of a dict's keys does not count. True is not 1.

    >>> number_by_value(pa.array(["1", "1.0", "true", None, '{"a":1,"b":2}', '{"b":2.0,"a":1}']))
    array([0, 0, 1, 2, 3, 3])
    """
    coded = texts.dictionary_encode("encode")
    numbers: dict[str | None, int] = {}
    keys = (text and _one_spelling(text) for text in coded.dictionary.to_pylist())
    number_of_code = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
    return np.asarray(number_of_code[to_numpy(coded.indices)])


def _one_spelling(text: str) -> str:
    # Only a dict or a whole float, such as 2.0 or 1e+16, has another.
    if "{" not in text and ".0" not in text and "e+" not in text:
        return text
    return _SORTING_ENCODER.encode(_WHOLE_FLOAT_DECODER.decode(text))


def _as_int_if_whole(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number


_WHOLE_FLOAT_DECODER = json.JSONDecoder(parse_float=_as_int_if_whole)
_SORTING_ENCODER = json.JSONEncoder(sort_keys=True, separators=_SEPARATORS)


def kinds_of(texts: Iterable[str]) -> set[str]:
    """What the targets are made of: "int" for 3, "[float" for [0.5], and so on."""
    values = _values(set(texts))
    types = set(map(type, values))
    if types <= {bool, dict, float}:
        return {kind.__name__ for kind in types}
    return {kind for value in values for kind in _kinds(value, "")}


def type_name(kinds: set[str]) -> str | None:
    """The one kind that holds all of `kinds` without loss; None if there are no targets."""
    if not kinds:
        return None
    leaves = {kind.lstrip("[") for kind in kinds} - {""}
    depth = max(kind.count("[") for kind in kinds)
    if leaves == {"int", "float"}:
        leaves = {"float"}
    elif leaves <= {"int", "wide"}:
        leaves = {"int"}
    ragged = any(kind.count("[") < depth and kind.lstrip("[") for kind in kinds)
    if ragged or len(leaves) > 1 or not leaves <= _LEAF_TYPES.keys():
        return JSON_TYPE
    return "[" * depth + leaves.pop() + "]" * depth


def arrow_type(name: str) -> pa.DataType:
    if name.startswith("["):
        return pa.list_(arrow_type(name[1:-1]))
    return pa.string() if name == JSON_TYPE else _LEAF_TYPES[name]


def to_column(texts: pa.Array, name: str) -> pa.Array:
    if name == JSON_TYPE:
        return texts
    coded = texts.dictionary_encode()
    values = _values(to_texts(coded.dictionary))
    if name in ("int", "float") and None not in values:
        return from_numpy(np.array(values, f"{name}64")).take(coded.indices)
    return pa.array(values, arrow_type(name)).take(coded.indices)


def _values(texts: Iterable[str]) -> list[Any]:
    values: list[Any] = json.loads(f"[{','.join(texts)}]")
    return values


def _kinds(value: Any, nesting: str) -> Iterator[str]:
    if isinstance(value, list) and len(nesting) < _MAX_DEPTH:
        yield nesting + "["
        for item in value:
            yield from _kinds(item, nesting + "[")
    elif type(value) is int and abs(value) > 1 << 53:
        # A float column would round it.
        yield nesting + ("wide" if abs(value) < 1 << 63 else "other")
    elif isinstance(value, str) and value.encode(errors="replace").decode() != value:
        yield nesting + "other"
    elif value is not None:
        yield nesting + type(value).__name__
