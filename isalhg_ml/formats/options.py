"""How to read a file."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast, get_args

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.options import check_options, declared_options, option
from isalhg_ml.versions import FIRST_FORMAT, SECOND_FORMAT

Format = Literal[
    "hif",
    "xgi",
    "json",
    "jsonl",
    "edges",
    "incidence",
    "benson",
    "hmetis",
    "hic",
    "off",
    "obj",
    "strings",
    "dataset",
    "cnf",
    "table",
    "matrix",
    "mtx",
    "tu",
    "graph6",
    "gml",
    "graphml",
    "networkx",
    "smiles",
]
FORMATS: tuple[Format, ...] = get_args(Format)
MatrixLayout = Literal["nodes-by-edges", "edges-by-nodes", "adjacency"]
Columns = str | int | Sequence[str | int]
"""Several columns by header or number: in a sequence, or in one string between commas."""

_GROUP = "reading files"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


def _column_option(kind: str, since_format: int = FIRST_FORMAT) -> str | int | None:
    about = f"the {kind} column of an incidence table: its header, or its number from 1"
    return option(None, about, group=_GROUP, metavar="COLUMN", since_format=since_format)


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read`, which describes them. What is None is found from the file.

    Raises:
        InputError: A value is not valid.

    Example:
        >>> ReadOptions(format="incidence", node_column="author").names_columns
        True
    """

    format: Format | None = option(
        None,
        f"{', '.join(FORMATS)} (default: found from the name and content)",
        group=_GROUP,
        choices=FORMATS,
        metavar="FORMAT",
    )
    node_label: str | None = option(
        None, "attribute or column that labels the nodes", group=_GROUP, metavar="NAME"
    )
    edge_label: str | None = option(
        None, "attribute or column that labels the edges", group=_GROUP, metavar="NAME"
    )
    ignore_direction: bool = option(False, "leave out directions and all other roles", group=_GROUP)
    encoding: str | None = option(
        None, "a code page such as cp1252 (default: UTF-8 or UTF-16)", group=_GROUP, metavar="NAME"
    )
    delimiter: str | None = option(
        None,
        "what separates a table's cells: a character, tab or space (default: detected)",
        group=_GROUP,
        metavar="CHAR",
        parse=lambda text: _DELIMITER_NAMES.get(text, text),
    )
    header: bool | None = option(
        None, "whether a table's first row names its columns (default: detected)", group=_GROUP
    )
    node_column: str | int | None = _column_option("node")
    edge_column: str | int | None = _column_option("edge")
    hypergraph_column: str | int | None = _column_option("hypergraph")
    role_column: str | int | None = _column_option("role", SECOND_FORMAT)
    ordered: bool = option(
        False,
        "read each edge as a tuple: its members' roles are their places, from 0",
        group=_GROUP,
        since_format=SECOND_FORMAT,
    )
    relation_column: int | None = option(
        None,
        "with --ordered, the column, from 1, that is the edge's label and no member",
        group=_GROUP,
        bounds=(1, None),
        since_format=SECOND_FORMAT,
    )
    member_columns: Columns | None = option(
        None,
        "with an edge a row, the columns of its members: headers, numbers from 1 or ranges, as in "
        "1,2 or 2-5 or 2-, or all-but-last",
        group=_GROUP,
        metavar="COLUMNS",
        since_format=SECOND_FORMAT,
    )
    matrix: MatrixLayout | None = option(
        None,
        "what a matrix's rows and columns are (default: found from its names and shape)",
        group=_GROUP,
        choices=get_args(MatrixLayout),
        since_format=SECOND_FORMAT,
    )
    smiles_column: str | None = option(
        None,
        "a table's column of SMILES: its header, or its number from 1 (default: detected)",
        group=_GROUP,
        metavar="COLUMN",
        since_format=SECOND_FORMAT,
    )
    target_column: str | Sequence[str] | None = option(
        None,
        "the header of the column to predict; several, between commas, make a dict",
        group=_GROUP,
        metavar="COLUMNS",
        since_format=SECOND_FORMAT,
    )
    sheet: str | int | None = option(
        None,
        "the sheet of a workbook: its name, or its number from 1",
        group=_GROUP,
        metavar="SHEET",
        since_format=SECOND_FORMAT,
    )

    def __post_init__(self) -> None:
        check_options(self, allow_boolean=False)
        for name in ("member_columns", "target_column"):
            object.__setattr__(self, name, _checked_columns(name, getattr(self, name)))
        if self.member_columns is not None and (self.names_columns or self.matrix):
            raise InputError(
                "--member-columns is for an edge a row, so it goes neither with --matrix nor with "
                "the columns of an incidence table"
            )
        if self.relation_column and not self.ordered:
            raise InputError(
                "--relation-column is for tuples, so pass --ordered (ordered=True) too"
            )
        if self.relation_column and self.edge_label is not None:
            raise InputError("--relation-column and --edge-label both label the edges; pass one")
        for name in ("node_label", "edge_label", "smiles_column"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} is the name of an attribute, so it must be a string")
        if self.delimiter is not None and not re.fullmatch(r'[^"\r\n\x000-9]', self.delimiter):
            raise InputError(f"the delimiter is one character, as ';', not {self.delimiter!r}")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(
                    f"unknown encoding {self.encoding!r}; examples are utf-8, cp1252 and shift_jis"
                ) from None

    @property
    def names_columns(self) -> bool:
        """Whether a column is named, which makes a file an incidence table."""
        columns = self.node_column, self.edge_column, self.hypergraph_column, self.role_column
        return any(column is not None for column in columns)


def listed_columns(columns: Columns, header: Collection[str] = ()) -> list[str]:
    """A header that has a comma itself is one column."""
    if not isinstance(columns, str | int):
        return list(map(str, columns))
    return [str(columns)] if columns in header else [c.strip() for c in str(columns).split(",")]


def _checked_columns(name: str, given: object) -> Columns | None:
    if given is None or type(given) in (str, int):
        return cast("Columns | None", given)
    columns = tuple(given) if isinstance(given, list | tuple | range) else ()
    if not columns or not all(type(column) in (str, int) for column in columns):
        raise InputError(f"{name} must be a column or a list of columns, not {short_repr(given)}")
    return columns


def stored_read_options(options: ReadOptions) -> dict[str, Any]:
    """For a manifest, which holds those that came after the first format only if they are used."""
    return {
        name: getattr(options, name)
        for name, known in declared_options(options).items()
        if known.since_format == FIRST_FORMAT or getattr(options, name) != known.default
    }
