"""How to read a file."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, get_args

from isalhg_ml.errors import InputError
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
]
FORMATS: tuple[Format, ...] = get_args(Format)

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

    def __post_init__(self) -> None:
        check_options(self, allow_boolean=False)
        if self.relation_column and not self.ordered:
            raise InputError(
                "--relation-column is for tuples, so pass --ordered (ordered=True) too"
            )
        if self.relation_column and self.edge_label is not None:
            raise InputError("--relation-column and --edge-label both label the edges; pass one")
        for name in ("node_label", "edge_label"):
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


def stored_read_options(options: ReadOptions) -> dict[str, Any]:
    """For a manifest, which holds those that came after the first format only if they are used."""
    return {
        name: getattr(options, name)
        for name, known in declared_options(options).items()
        if known.since_format == FIRST_FORMAT or getattr(options, name) != known.default
    }
