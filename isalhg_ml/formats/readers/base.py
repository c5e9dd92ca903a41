"""What each reader of a text format provides."""

from __future__ import annotations

import enum
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import Location
from isalhg_ml.formats.options import Format, ReadOptions
from isalhg_ml.formats.parts import Piece
from isalhg_ml.formats.text.lines import TextFile
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed

_Read = TypeVar("_Read")

# How many lines of a file its format is judged by.
SAMPLE_LINES = 200

# These hold no order of members, or hold roles of their own.
_NEVER_ORDERED = (
    *("hif", "xgi", "incidence", "cnf", "matrix", "mtx", "tu"),
    *("graph6", "gml", "graphml", "networkx", "smiles"),
)
_WITH_ROWS = ("table", "json", "jsonl")
# The options that only some formats take.
_FORMATS_OF_OPTION = {
    "relation_column": ("edges",),
    "role_column": ("incidence",),
    "member_columns": ("edges",),
    "matrix": ("matrix", "mtx"),
    "smiles_column": (*_WITH_ROWS, "smiles"),
    "target_column": (*_WITH_ROWS, "smiles", "incidence"),
}


class Evidence(enum.IntEnum):
    """How much a file's first lines look like a format."""

    NONE = 0
    PLAUSIBLE = 1
    """They fit it, as they could by chance."""
    CLEAR = 2
    """They have its keywords, its header or its counts."""

    @classmethod
    def clear_if(cls, condition: object) -> Evidence:
        return cls.CLEAR if condition else cls.NONE


class Reader(NamedTuple):
    format: Format
    about: str
    """The format in words, to follow "read as"."""
    read: Callable[[TextFile, ReadOptions], Iterator[Piece]]
    """Yields an error for a record that it can go on after, and raises where it cannot."""
    suffixes: tuple[str, ...] = ()
    """Endings of a file's name that settle the format."""
    is_declared: Callable[[TextFile], bool] = lambda file: False
    """Whether anything else settles it, such as a marker or a companion file."""
    is_asked_for: Callable[[ReadOptions], bool] = lambda options: False
    """Whether an option makes sense for this format only."""
    recognises: Callable[[TextFile, ReadOptions], Evidence] = lambda file, options: Evidence.NONE
    parts: Callable[[Location], dict[str, Location]] | None = None
    """For a format of several files, the set that a file is in. The first stands for them all."""
    has_independent_lines: bool = False
    """Whether lines from anywhere in a file, under its first ones, make a sample of it."""


def check_options_apply(format: Format, options: ReadOptions) -> None:
    """Refuse a request that this format would pass over."""
    if format in ("strings", "dataset"):
        return  # They only warn, as `evaluate` reads samples with the flags of their reference.
    if options.ordered and format in _NEVER_ORDERED:
        raise InputError(
            f"--ordered does not apply to the format {format!r}, where the order of members means "
            "nothing; if the file has one tuple a line, pass --format edges"
        )
    for name, formats in _FORMATS_OF_OPTION.items():
        if getattr(options, name) is not None and format not in formats:
            raise InputError(
                f"--{name.replace('_', '-')} is for the format {formats[0]!r}, and this is read "
                f"as {format!r}"
            )


def build_in_order(builder: HypergraphBuilder, options: ReadOptions) -> Parsed:
    """`builder.build` for a format that lists each edge's members, so that `ordered` applies."""
    if options.ordered:
        builder.set_places_as_roles()
    return builder.build(options.node_label, options.edge_label)


def with_errors_yielded(items: Iterator[_Read]) -> Iterator[_Read | InputError]:
    """The error that ends a reading becomes its last item."""
    try:
        yield from items
    except InputError as error:
        yield error
