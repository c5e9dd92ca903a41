"""The errors and the warning that this package raises."""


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


class IsalHGWarning(UserWarning):
    """Part of an input was merged or ignored."""
