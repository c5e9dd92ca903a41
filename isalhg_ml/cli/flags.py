"""Flags for the options that a dataclass declares."""

from __future__ import annotations

import argparse
from typing import Any, get_type_hints

from isalhg_ml.options import Option, declared_options, values_for


def add_option_flags(
    parser: argparse.ArgumentParser, options_class: type, *, with_defaults: bool = True
) -> None:
    """One flag for each option. Without defaults, a flag that is not given is None."""
    types = get_type_hints(options_class)
    groups: dict[str | None, argparse._ActionsContainer] = {None: parser}
    for name, declared in declared_options(options_class).items():
        if declared.group not in groups:
            groups[declared.group] = parser.add_argument_group(declared.group)
        groups[declared.group].add_argument(
            _flag(name, declared),
            dest=name,
            default=declared.default if with_defaults else None,
            **_flag_settings(declared, types[name]),
        )


def given_options(arguments: argparse.Namespace, *options_classes: type) -> dict[str, Any]:
    """The values of these classes' flags, as keywords, without those that are None."""
    values = (values_for(options_class, vars(arguments)) for options_class in options_classes)
    return {name: value for own in values for name, value in own.items() if value is not None}


def flags_for(options: object) -> list[str]:
    """The words that give these options, which came from flags, to another command."""
    words = []
    for name, declared in declared_options(options).items():
        flag, value = _flag(name, declared), getattr(options, name)
        if isinstance(value, bool) and value != declared.default:
            words.append(flag if value else f"--no-{flag[2:]}")
        elif value != declared.default:
            text = "tab" if value == "\t" else str(value)
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def _flag(name: str, declared: Option) -> str:
    return declared.flag or f"--{name.replace('_', '-')}"


def _flag_settings(declared: Option, value_type: object) -> dict[str, Any]:
    if value_type is bool:
        action = "store_false" if declared.default else "store_true"
        return {"action": action, "help": declared.help}
    if value_type == bool | None:
        return {"action": argparse.BooleanOptionalAction, "help": declared.help}
    default = declared.default
    spelled = ",".join(map(str, default)) if isinstance(default, tuple) else default
    return {
        "type": int if declared.bounds else declared.parse,
        "choices": declared.choices,
        "metavar": declared.metavar or ("N" if declared.bounds else None),
        "help": declared.help if default is None else f"{declared.help} (default: {spelled})",
    }
