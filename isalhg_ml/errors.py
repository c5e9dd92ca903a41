"""The errors and the warning that this package raises, and the parts of their messages."""

import reprlib
from collections.abc import Mapping


class IsalHGError(Exception):
    """Base of every error of this package."""


class InputError(IsalHGError, ValueError):
    """A value, string, option or file that cannot be used. The message says where and why."""


class LimitError(InputError):
    """Input or output past one of the documented size limits."""


class BudgetError(LimitError):
    """The `lexmin` search ran out of its work budget."""


class ValidationError(IsalHGError):
    """A string or a stored row does not decode to the hypergraph that it stands for."""


class OutOfReach(IsalHGError):
    """A worker does not find an input file as the main process saw it."""


class IsalHGWarning(UserWarning):
    """Part of an input was merged or ignored."""


_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60
_SHORT.maxlevel = 2


def short_repr(value: object) -> str:
    """A user's value for a message: short, with control characters escaped."""
    return _SHORT.repr(value)


def describe_counts(counts: Mapping[str, int]) -> str:
    """Counts by plural noun, as in "empty edges (2), weights (5)"."""
    return ", ".join(f"{noun} ({count:,})" for noun, count in sorted(counts.items()))
