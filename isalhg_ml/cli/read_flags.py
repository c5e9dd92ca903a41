"""The flags of every command that reads hypergraphs from files."""

from __future__ import annotations

import argparse
import dataclasses

from isalhg_ml.formats import FORMATS, ReadOptions

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


def add_read_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files")
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)} (default: found from the name and content)",
    )
    for kind in ("node", "edge"):
        group.add_argument(
            f"--{kind}-label", metavar="NAME", help=f"attribute or column that labels the {kind}s"
        )
    group.add_argument(
        "--ignore-direction", action="store_true", help="read directed input as undirected"
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="a code page such as cp1252 (default: UTF-8 or UTF-16)"
    )
    group.add_argument(
        "--delimiter",
        metavar="CHAR",
        type=lambda text: _DELIMITER_NAMES.get(text, text),
        help="what separates a table's cells: a character, tab or space (default: detected)",
    )
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether a table's first row names its columns (default: detected)",
    )
    for kind in ("node", "edge", "hypergraph"):
        group.add_argument(
            f"--{kind}-column",
            metavar="COLUMN",
            help=f"the {kind} column of an incidence table: its header, or its number from 1",
        )


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    names = (field.name for field in dataclasses.fields(ReadOptions))
    return ReadOptions(**{name: getattr(arguments, name) for name in names})
