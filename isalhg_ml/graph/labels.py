"""Which values are labels. The core spells them, as one word that keeps name and type."""

from __future__ import annotations

import math
import numbers
from functools import lru_cache
from typing import Any

from isalhg_ml import _core
from isalhg_ml.errors import InputError, short_repr

Label = str | int | None
"""A label as it is stored. None is no label."""
LabelLike = Label | float
"""What is taken as a label; see `as_label`."""

_SMALLEST_TOO_LONG = 10**_core.MAX_LABEL_DIGITS


def as_label(value: Any) -> Label:
    """The one rule for every label, wherever it comes from.

    >>> [as_label(value) for value in ("C", 2, 2.0, 1.5, True, None, float("nan"))]
    ['C', 2, 2, '1.5', 'true', None, None]
    """
    if value is None or type(value) in (str, int):
        label: Label = value
        return label
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return None if math.isnan(value) else int(value) if value.is_integer() else repr(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if value is None or isinstance(value, str):
        return value
    raise InputError(f"{short_repr(value)} cannot be a label, which is one string or number")


def spell_label(value: object) -> str:
    """The text after `n=` or `e=`. Distinct labels, also `2` and `"2"`, get distinct spellings."""
    label = as_label(value)
    if label is None:
        return ""
    if isinstance(label, str):
        return _core.spell_text(label.encode(errors="surrogatepass"))
    if abs(label) >= _SMALLEST_TOO_LONG:
        raise InputError(
            f"an integer label has at most {_core.MAX_LABEL_DIGITS} digits; pass it as a string"
        )
    return str(label)


def spell_labels(values: list[Any]) -> list[str]:
    # Values of other types may be equal and yet be different labels, as True and 1 are.
    return list(map(_spell_plain if set(map(type, values)) <= {str, int} else spell_label, values))


_spell_plain = lru_cache(maxsize=2**12)(spell_label)
read_label = _core.read_label
"""The inverse of `spell_label`."""
