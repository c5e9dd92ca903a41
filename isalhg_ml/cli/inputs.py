"""What the commands that read hypergraphs share: flags, pipes, bad records and warnings."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Iterable

from isalhg_ml.cli.flags import add_option_flags, given_options
from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.records import Record
from isalhg_ml.sources.listing import check_name
from isalhg_ml.sources.options import SourceOptions


def add_source_flags(parser: argparse.ArgumentParser) -> None:
    add_option_flags(parser, ReadOptions)
    add_option_flags(parser, SourceOptions)


def source_options(arguments: argparse.Namespace) -> SourceOptions:
    return SourceOptions.from_keywords(**given_options(arguments, ReadOptions, SourceOptions))


def add_stream_arguments(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "sources", nargs="*", metavar="SOURCE", help=f"{meaning} (default: -, standard input)"
    )
    parser.add_argument(
        "--on-error",
        choices=("stop", "skip"),
        default="stop",
        help="at a bad record, stop (default), or skip it with a warning",
    )


def stream_sources(arguments: argparse.Namespace) -> list[str]:
    if not arguments.sources and sys.stdin is not None and sys.stdin.isatty():
        raise InputError("name a source or pipe one in; to type it, pass -")
    return checked_names(arguments.sources or ["-"])


def checked_names(sources: list[str]) -> list[str]:
    """In Python a list may hold instruction strings, but here a word is always a source's name."""
    for source in sources:
        check_name(source)
    return sources


def handle_bad_record(reason: str, arguments: argparse.Namespace) -> None:
    if arguments.on_error == "stop":
        raise InputError(reason)
    warnings.warn(f"skipped {reason}", IsalHGWarning, stacklevel=1)


def warn_ignored(records: Iterable[Record]) -> None:
    """One warning for all that the readers left out of these records."""
    ignored: Counter[str] = Counter()
    for record in records:
        ignored.update(record.ignored or {})
    if ignored:
        warnings.warn(f"ignored {describe_counts(ignored)}", IsalHGWarning, stacklevel=1)
