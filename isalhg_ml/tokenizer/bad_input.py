"""Checks on what a tokenizer is given, and the words for what it cannot take."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.errors import InputError
from isalhg_ml.language.instructions import EDGE_LABEL, NODE_LABEL, ROLES, arity_of, parse, roles_in


def id_array(ids: Any) -> NDArray[np.integer]:
    # A tensor on a GPU gives a list, but no array.
    if hasattr(ids, "tolist") and not isinstance(ids, np.ndarray):
        ids = ids.tolist()
    try:
        array = ids if isinstance(ids, np.ndarray) else np.array(list(ids))
    except (TypeError, ValueError):
        array = np.array(None)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError("expected one sequence of integer ids; for many, use the batch form")
    return array.astype(np.int64, copy=False)


def explained(error: InputError, rows: Sequence[object], max_arity: int) -> InputError:
    """The core's error for one of these texts or rows of ids, with its place and what to change."""
    word, index = getattr(error, "instruction", None), getattr(error, "index", None)
    if index is None:
        return error
    place = f"string {index}: " if len(rows) > 1 else ""
    if word is None:
        return type(error)(f"{place}{error}")
    text = rows[index]
    return InputError(
        place + _why_unknown(word, text if isinstance(text, str) else word, max_arity)
    )


def _why_unknown(word: str, text: str, max_arity: int) -> str:
    [(operation, _)] = parse(word)
    if operation in (NODE_LABEL, EDGE_LABEL):
        kind = "node" if operation == NODE_LABEL else "edge"
        return (
            f"the tokenizer has no id for the {kind} label {word}; name the label in "
            f"Tokenizer({kind}_labels=...), or use Tokenizer.train on data that has it"
        )
    if operation == ROLES:
        [roles] = roles_in([word])
        return (
            f"the tokenizer has no id for the role {word}; name {roles!r} in "
            "Tokenizer(roles=...), or use Tokenizer.train on data that has it"
        )
    return (
        f"{word} is past the tokenizer's arity of {max_arity}; "
        f"use Tokenizer(max_arity={arity_of(text)}), which keeps the ids of all instructions"
    )
