"""A Griffe extension that makes our docstrings and signatures readable in the API reference."""

from __future__ import annotations

import re
from typing import Any

import griffe

from isalhg_ml.options import declared_options


class ReadableReference(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Griffe takes `>>>` lines for code only under the plural heading."""
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^Example:$", "Examples:", obj.docstring.value)

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        _hide_what_the_constructor_assigns(cls)
        if cls.name in ("ReadOptions", "SourceOptions"):
            _describe_options(cls)

    def on_alias(self, *, alias: griffe.Alias, **_: Any) -> None:
        """Show the value of a default that is an internal name, such as `DEFAULT_BUDGET`."""
        if not (alias.is_exported and alias.is_function):
            return
        for parameter in alias.parameters:
            if isinstance(parameter.default, griffe.ExprName | griffe.ExprAttribute):
                parameter.default = repr(griffe.dynamic_import(parameter.default.canonical_path))


def _hide_what_the_constructor_assigns(cls: griffe.Class) -> None:
    """Most of it is internal, and the class's docstring lists the rest."""
    if not (constructor := cls.members.get("__init__")):
        return
    lines = range(constructor.lineno or 0, (constructor.endlineno or 0) + 1)
    for name, member in list(cls.members.items()):
        if member.is_attribute and member.lineno in lines and not member.docstring:
            del cls.members[name]


def _describe_options(cls: griffe.Class) -> None:
    """Show each option's default, flag and help, in place of the call that declares it."""
    for name, option in declared_options(griffe.dynamic_import(cls.path)).items():
        flag = option.flag or f"--{name.replace('_', '-')}"
        cls[name].value = repr(option.default)
        cls[name].docstring = griffe.Docstring(f"`{flag}`: {option.help}", parent=cls[name])
