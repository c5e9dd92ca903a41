"""Options that are declared once: a field of a dataclass gives the default, check and flag."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from isalhg_ml.checks import one_of, whole_number
from isalhg_ml.versions import FIRST_FORMAT

_Value = TypeVar("_Value")


class Option(NamedTuple):
    default: Any
    help: str
    group: str | None
    """The heading that it stands under in `--help`."""
    bounds: tuple[int, int | None] | None
    """Of an integer; None is no upper bound."""
    choices: Sequence[str] | None
    flag: str | None
    """Where it is not the field's name with hyphens."""
    metavar: str | None
    parse: Callable[[str], object] | None
    """From the flag's text to the value, where that is neither an integer nor the text itself."""
    since_format: int
    """The first format version that stores it."""


def option(
    default: _Value,
    help: str,
    *,
    group: str | None = None,
    bounds: tuple[int, int | None] | None = None,
    choices: Sequence[str] | None = None,
    flag: str | None = None,
    metavar: str | None = None,
    parse: Callable[[str], object] | None = None,
    since_format: int = FIRST_FORMAT,
) -> _Value:
    """A dataclass field that carries an `Option`."""
    declared = Option(default, help, group, bounds, choices, flag, metavar, parse, since_format)
    return dataclasses.field(default=default, metadata={"option": declared})


def declared_options(options: Any) -> dict[str, Option]:
    """Those of a dataclass, or of an instance of it, by name."""
    fields = dataclasses.fields(options)
    return {field.name: field.metadata["option"] for field in fields if "option" in field.metadata}


def values_for(options_class: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that are options of this class."""
    return {name: values[name] for name in declared_options(options_class) if name in values}


def check_options(options: object, *, allow_boolean: bool = True) -> None:
    """Check the bounds and choices of a new frozen instance, and leave plain values in it."""
    for name, declared in declared_options(options).items():
        value = getattr(options, name)
        if value is None and declared.default is None:
            continue
        if declared.bounds:
            value = whole_number(name, value, *declared.bounds, allow_boolean=allow_boolean)
        elif declared.choices:
            value = one_of(name, value, declared.choices)
        object.__setattr__(options, name, value)
