"""The `isalhg-ml` command. Each subcommand is a module with `add_arguments` and `run`."""

from __future__ import annotations

import argparse
import importlib
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from isalhg_ml import __version__
from isalhg_ml.errors import IsalHGError

_COMMANDS = {
    "inspect": "say what a source holds, and how to build a dataset from it",
    "build": "build a Hugging Face dataset from files, folders or generators",
    "encode": "print one string for each hypergraph",
    "decode": "turn strings back into hypergraphs",
    "verify": "re-check a dataset's checksums, rows, class ids and splits",
    "draw": "draw hypergraphs, or the machine step by step",
    "train": "train a generative model on a dataset",
    "sample": "generate hypergraphs with a trained model",
    "evaluate": "score generated hypergraphs against a dataset or files",
}
_TRAIN_EXTRA = {"torch", "transformers", "accelerate", "safetensors"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = _run(list(sys.argv[1:] if argv is None else argv), owns_process=argv is None)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except MemoryError:
        return _fail("out of memory")
    except ModuleNotFoundError as error:
        if error.name not in _TRAIN_EXTRA:
            raise
        return _fail(f'this needs {error.name}: in the checkout, run pip install ".[train]"')
    except (IsalHGError, OSError) as error:
        return _fail(str(error))


def _run(argv: list[str], *, owns_process: bool) -> int:
    parser = argparse.ArgumentParser(
        prog="isalhg-ml", description="Hypergraphs as strings for machine learning."
    )
    parser.add_argument("--version", action="version", version=f"isalhg-ml {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        # Only the chosen command is imported, to keep start-up short.
        if argv[:1] == [name]:
            module = importlib.import_module(f"{__name__}.{name}")
            command.description = module.__doc__
            # An abbreviation that works today would break when a later flag shares its prefix.
            command.allow_abbrev = False
            module.add_arguments(command)
            command.set_defaults(run=module.run, owns_process=owns_process)
    arguments = parser.parse_args(argv)
    with _notes_shown(not getattr(arguments, "quiet", False)):
        return arguments.run(arguments) or 0


@contextmanager
def _notes_shown(are_shown: bool) -> Iterator[None]:
    """Print what the package logs, such as which format it guessed."""
    logger, handler = logging.getLogger("isalhg_ml"), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("isalhg-ml: %(message)s"))
    level, propagate = logger.level, logger.propagate
    logger.addHandler(handler)
    logger.setLevel(logging.INFO if are_shown else logging.WARNING)
    logger.propagate = False
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        logger.propagate = propagate


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"isalhg-ml: warning: {message}", file=sys.stderr)


def _fail(message: str, status: int = 1) -> int:
    print(f"isalhg-ml: error: {message}", file=sys.stderr)
    return status
