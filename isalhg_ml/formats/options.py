"""How to read a file."""

from __future__ import annotations

import re
from dataclasses import dataclass

from isalhg_ml.errors import InputError

FORMATS = (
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
)


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read`. What is None is found from the file."""

    format: str | None = None
    node_label: str | None = None
    edge_label: str | None = None
    ignore_direction: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    node_column: str | int | None = None
    edge_column: str | int | None = None
    hypergraph_column: str | int | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise InputError(f"unknown format {self.format!r}; choose from {', '.join(FORMATS)}")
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
        return (self.node_column, self.edge_column, self.hypergraph_column) != (None, None, None)
