"""What `encode` and `decode` share: inputs that default to a pipe, and bad records."""

from __future__ import annotations

import argparse
import sys
import warnings

from isalhg_ml.errors import InputError, IsalHGWarning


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
    return arguments.sources or ["-"]


def handle_bad_record(reason: str, arguments: argparse.Namespace) -> None:
    if arguments.on_error == "stop":
        raise InputError(reason)
    warnings.warn(f"skipped {reason}", IsalHGWarning, stacklevel=1)
