"""Targets travel through a build as JSON, and get a column type once all have been seen."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa

JSON_TYPE = "json"

_MAX_DEPTH = 8
_LEAF_TYPES = {"bool": pa.bool_(), "int": pa.int64(), "float": pa.float64(), "str": pa.string()}


def _plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"a {type(value).__name__} is not a number, a string, a list or a dict")
    return value.tolist()


_ENCODER = json.JSONEncoder(default=_plain, separators=(",", ":"))


def to_json(target: Any) -> str:
    """Raises TypeError, ValueError or RecursionError for a target that cannot be stored."""
    return _ENCODER.encode(target)


def kinds_of(texts: Iterable[str]) -> set[str]:
    """What the targets are made of: "int" for 3, "[float" for [0.5], and so on."""
    return {kind for text in set(texts) for kind in _kinds(json.loads(text), "")}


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
    values = [json.loads(text) for text in coded.dictionary.to_pylist()]
    return pa.array(values, arrow_type(name)).take(coded.indices)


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
