"""What each reader of a text format provides."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import Format, ReadOptions
from isalhg_ml.formats.text.lines import TextFile
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed

# How many lines of a file its format is judged by.
SAMPLE_LINES = 200

# These hold no order of members, or hold roles of their own.
_NEVER_ORDERED = ("hif", "xgi", "incidence", "cnf", "strings", "dataset")


class Reader(NamedTuple):
    format: Format
    read: Callable[[TextFile, ReadOptions], Iterator[Parsed | InputError]]
    """Yields an error for a record that it can go on after, and raises where it cannot."""
    suffixes: tuple[str, ...] = ()
    """Endings of a file's name that settle the format."""
    is_declared: Callable[[TextFile], bool] = lambda file: False
    """Whether anything else settles it, such as a marker or a companion file."""
    recognises: Callable[[TextFile, ReadOptions], bool] = lambda file, options: False
    """Whether the first lines look like it. Raises where they could be read in two ways."""


def check_role_options(format: Format, options: ReadOptions) -> None:
    """Refuse a request for roles that this format would pass over."""
    if options.ordered and format in _NEVER_ORDERED:
        raise InputError(
            f"--ordered does not apply to the format {format!r}, where the order of members means "
            "nothing; if the file has one tuple a line, pass --format edges"
        )
    for flag, value, own in (
        ("--relation-column", options.relation_column, "edges"),
        ("--role-column", options.role_column, "incidence"),
    ):
        if value is not None and format != own:
            raise InputError(f"{flag} is for the format {own!r}, and this is read as {format!r}")


def build_in_order(builder: HypergraphBuilder, options: ReadOptions) -> Parsed:
    """`builder.build` for a format that lists each edge's members, so that `ordered` applies."""
    if options.ordered:
        builder.set_places_as_roles()
    return builder.build(options.node_label, options.edge_label)
