"""Checks on the arguments that several parts share."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.tokenizer import Tokenizer

_HEAD_WIDTH = 16


def model_shape(width: int, layers: int) -> tuple[int, int, int]:
    """The width and the layers of a reference model, and its number of attention heads."""
    width = whole_number("width", width, _HEAD_WIDTH, 16_384)
    if width % _HEAD_WIDTH:
        raise InputError(f"width must be a multiple of {_HEAD_WIDTH}, not {width}")
    heads = width // (2 * _HEAD_WIDTH) if width % (2 * _HEAD_WIDTH) == 0 else width // _HEAD_WIDTH
    return width, whole_number("layers", layers, 1, 256), heads


def own_tokenizer(tokenizer: object) -> Tokenizer:
    if not isinstance(tokenizer, Tokenizer):
        raise InputError(
            f"expected an isalhg_ml.Tokenizer, not a {type(tokenizer).__name__}; "
            "isalhg_ml.Tokenizer.from_pretrained reads the same folder as AutoTokenizer"
        )
    return tokenizer


def id_matrix(ids: Any) -> NDArray[np.int64]:
    """Rows of ids from nested lists, an array or a tensor on any device."""
    try:
        array = np.asarray(ids.cpu() if hasattr(ids, "cpu") else ids)
    except ValueError:
        raise InputError("the rows of ids differ in length; pad them first") from None
    if array.ndim != 2 or (array.size and array.dtype.kind not in "iu"):
        raise InputError("expected rows of integer ids, as [[1, 16, 10]]")
    return np.ascontiguousarray(array, dtype=np.int64)


def warn_of_end_token(prompts: Any) -> None:
    """`prompts` is an array or a tensor of ids."""
    if (prompts == Tokenizer.eos_id).any():
        warnings.warn(
            "a prompt holds the end token, where decoding stops, so nothing can be added to it. "
            "Leave that token out and do not pad with it. For AutoTokenizer, save the tokenizer "
            "with isalhg_ml.Tokenizer.save_pretrained(folder, for_generation=True)",
            IsalHGWarning,
            stacklevel=3,
        )
