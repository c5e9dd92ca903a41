"""How to read a file."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal, get_args

from isalhg_ml.errors import InputError
from isalhg_ml.options import check_options, option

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
]
FORMATS: tuple[Format, ...] = get_args(Format)

_GROUP = "reading files"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


def _column_option(kind: str) -> str | int | None:
    about = f"the {kind} column of an incidence table: its header, or its number from 1"
    return option(None, about, group=_GROUP, metavar="COLUMN")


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
    ignore_direction: bool = option(False, "read directed input as undirected", group=_GROUP)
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

    def __post_init__(self) -> None:
        check_options(self)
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
        return (self.node_column, self.edge_column, self.hypergraph_column) != (None, None, None)
