"""The public names, signatures and flags of the installed package, one fact a line.

At a release, save them: python tests/released/surface.py > tests/released/VERSION.txt
"""

import argparse
import dataclasses
import importlib
import inspect
import typing

SUBPACKAGES = ("dataset", "draw", "formats", "metrics", "modeling", "sources", "tokenizer")
MODULES = ("isalhg_ml", *(f"isalhg_ml.{name}" for name in SUBPACKAGES))
COMMANDS = ("build", "encode", "decode", "verify", "draw", "train", "sample", "evaluate")
SPECIAL_METHODS = ("__init__", "__call__")


def public_objects():
    """Each name of each `__all__` with its object, and each member of those that are classes."""
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path, value
            if inspect.isclass(value):
                yield from ((f"{path}.{member}", getattr(value, member)) for member in _own(value))


def facts():
    for path, value in public_objects():
        yield path
        if inspect.isclass(value):
            yield from (f"{path} is a {base.__name__}" for base in _public_bases(value))
            yield from (f"{path}[{i}] is {n}" for i, n in enumerate(getattr(value, "_fields", ())))
        elif inspect.isfunction(value) or inspect.ismethod(value):
            yield from _parameters(path, value)
        elif isinstance(value, tuple):
            yield from (f"{path} has {item!r}" for item in value)
        elif isinstance(value, int):
            yield f"{path} == {value}"
    yield from _keywords()
    for command in COMMANDS:
        yield from _flags(command)


def _own(cls):
    ours = [vars(base) for base in cls.__mro__ if base.__module__.startswith("isalhg_ml")]
    names = {name for members in ours for name in members}
    special = () if typing.Protocol in cls.__mro__ else SPECIAL_METHODS
    return sorted(n for n in names if (n in special or n[0] != "_") and hasattr(cls, n))


def _public_bases(cls):
    kept = ("Error", "Warning", "Exception", "tuple", "ForCausalLM", "LlamaConfig", "Processor")
    return [base for base in cls.__mro__[1:] if base.__name__.endswith(kept)]


def _parameters(path, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    required = []
    for place, parameter in enumerate(parameters):
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            yield f"{path} takes {parameter.kind.description} arguments"
            continue
        yield f"{path}({parameter.name}=)"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{path}({parameter.name}=) is at place {place}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield f"{path}({parameter.name}=) defaults to {parameter.default!r}"
    yield f"{path} requires {required}"


def _keywords():
    """Those that functions take through `**`."""
    from isalhg_ml.formats import ReadOptions
    from isalhg_ml.modeling.options import TrainOptions
    from isalhg_ml.sources import SourceOptions

    for path, options in [
        ("isalhg_ml.build_dataset", ReadOptions),
        ("isalhg_ml.build_dataset", SourceOptions),
        ("isalhg_ml.modeling.train", TrainOptions),
    ]:
        for field in dataclasses.fields(options):
            if field.name != "read":
                yield f"{path}({field.name}=)"
                yield f"{path}({field.name}=) defaults to {field.default!r}"


def _flags(command):
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"isalhg_ml.cli.{command}").add_arguments(parser)
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        for name in action.option_strings or [f"argument {positional.index(action)}"]:
            flag = f"isalhg-ml {command} {name}"
            yield f"{flag} takes {1 if action.nargs is None else action.nargs} value(s)"
            yield f"{flag} defaults to {action.default!r}"
            yield from (f"{flag} accepts {choice}" for choice in action.choices or ())
    required = [a.option_strings[0] for a in parser._actions if a.required and a.option_strings]
    yield f"isalhg-ml {command} requires {required}"


if __name__ == "__main__":
    print(*dict.fromkeys(facts()), sep="\n")
