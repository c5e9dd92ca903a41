"""A typed table: each row is a hypergraph, or else it reads as its CSV file would."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats.containers.columnar import TypedTable
from isalhg_ml.formats.locations import Location
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.rows import LIST_KEYS, needed_columns, read_rows, smiles_column
from isalhg_ml.formats.readers.smiles import looks_like_smiles
from isalhg_ml.formats.text.cells import as_csv
from isalhg_ml.formats.text.lines import TextFile
from isalhg_ml.graph.builder import Parsed

_ROWS_TO_JUDGE_BY = 100


def columns_of_hypergraphs(table: TypedTable, options: ReadOptions) -> list[str] | None:
    """The columns to read, if each row is a hypergraph."""
    if options.format in ("edges", "incidence", "matrix"):
        return None
    telling = [name for name in table.names if name in ("text", *LIST_KEYS)]
    first: dict[str, Any] = dict.fromkeys(table.names)
    # An empty list or a missing value does not show what its column holds.
    for row in islice(table.rows(telling), _ROWS_TO_JUDGE_BY) if telling else ():
        first |= {
            name: value for name, value in row.items() if not first[name] and value is not None
        }
    needed = needed_columns(first, options)
    if needed is None and isinstance(text := first.get("text"), str) and looks_like_smiles(text):
        return None
    if needed is None and options.format == "smiles":
        return None
    if needed is None and (options.format or options.smiles_column or table.names == ["text"]):
        if "text" not in first and options.smiles_column is None:
            raise InputError("the table has no column 'text', so it is not one of our datasets")
        return table.names
    return needed


def describe_columns(names: list[str], options: ReadOptions) -> str:
    key = next((key for key in (*LIST_KEYS, "text") if key in names), None)
    return f"a hypergraph a row, in the column {key or smiles_column(names, options)!r}"


def read_typed_rows(
    table: TypedTable, names: list[str], options: ReadOptions, path: Location | None
) -> Iterator[Parsed | InputError]:
    def at_row(place: int, error: InputError) -> InputError:
        return type(error)(f"row {place}: {error}")

    return read_rows(enumerate(table.rows(names)), options, at_row, path)


def as_text(table: TypedTable, path: Location | None) -> TextFile:
    rows = (row.values() for row in table.rows(table.names))
    return as_csv(chain([table.names], rows), path)
