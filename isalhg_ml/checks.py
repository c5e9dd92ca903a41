"""The checks on arguments. Each returns the value as a plain one, or raises `InputError`."""

from __future__ import annotations

import math
import numbers
import operator
import os
import re
import warnings
from collections.abc import Collection
from typing import Any, TypeVar

from isalhg_ml.errors import InputError, IsalHGWarning, short_repr

MAX_INT = 2**31 - 1
MAX_SEED = 2**64 - 1

# As `user/name`, where the name does not end like a file's.
_HUB_ID = re.compile(r"\w[\w.-]*/(?!.*\.(?!v\d)[a-z]\w*$)\w[\w.-]*", re.ASCII)

_Choice = TypeVar("_Choice", bound=str)


def whole_number(
    name: str, value: Any, low: int, high: int | None = MAX_INT, *, allow_boolean: bool = True
) -> int:
    """`value` as an int from `low` to `high`, where None is no bound.

    A boolean never passes silently, since `seed=False` does not mean "no seed". Released programs
    may rely on one, as in `augment=False`, so by default it gets a warning and not an error.
    """
    is_boolean = isinstance(value, bool)
    try:
        number = None if is_boolean and not allow_boolean else int(operator.index(value))
    except TypeError:
        number = None
    if number is None or number < low or (high is not None and number > high):
        bounds = f"from {low}" if high is None else f"from {low} to {_describe_bound(high)}"
        raise InputError(f"{name} must be a whole number {bounds}, not {short_repr(value)}")
    if is_boolean:
        message = f"{name} must be a whole number, not a boolean; {value} counts as {number}"
        warnings.warn(message, IsalHGWarning, stacklevel=3)
    return number


def checked_seed(seed: object) -> int:
    return whole_number("seed", seed, 0, MAX_SEED)


def positive_number(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a number above 0, not {short_repr(value)}")
    return float(value)


def one_of(name: str, value: Any, choices: Collection[_Choice]) -> _Choice:
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"unknown {name} {short_repr(value)}; choose from {', '.join(choices)}")


def checked_folder(folder: object) -> str:
    """The name or URL of a dataset's folder."""
    if isinstance(folder, str | os.PathLike):
        return os.fsdecode(folder)
    is_loaded = any(kind.__module__.startswith("datasets.") for kind in type(folder).__mro__)
    advice = (
        "; a loaded dataset has no manifest and no tokenizer, so give the folder that it was "
        "loaded from, or make one of its rows with build_dataset"
    )
    raise InputError(
        f"expected the path or URL of a dataset's folder, not {type(folder).__name__}"
        + (advice if is_loaded else "")
    )


def check_whole_path(url: str, path: str) -> None:
    """Refuse a URL whose `path` in its store lost the end of a name, as FTP's does from a `?`."""
    _, mark, rest = url.partition("?")
    if mark and "=" not in rest and "?" not in path:
        raise InputError(f"{url}: this store ends a path at the ?, so it would open {path}")


def missing_folder_hint(folder: object) -> str:
    """What to append to an error about `folder`, if it may be an id on the Hugging Face Hub.

    The sentence starts with the full stop that ends the message before it. It is empty for what
    does not look like `user/name`, and if `user` is a folder here, as the name is then a path.
    """
    name = os.fspath(folder) if isinstance(folder, os.PathLike) else folder
    if not (isinstance(name, str) and _HUB_ID.fullmatch(name)):
        return ""
    if os.path.exists(os.path.dirname(name)):
        return ""
    return (
        f". If {name} is an id on the Hugging Face Hub, download it first, and give the folder "
        f'that huggingface_hub.snapshot_download("{name}") returns; for a dataset, add '
        'repo_type="dataset"'
    )


def _describe_bound(high: int) -> str:
    is_large_power = high >= MAX_INT and high & (high + 1) == 0
    return f"2**{high.bit_length()} - 1" if is_large_power else f"{high:,}"
