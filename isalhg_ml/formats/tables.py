"""A typed table: each row is a hypergraph, or else it reads as its CSV file would."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice, starmap
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats.containers.columnar import TypedTable
from isalhg_ml.formats.containers.row_blocks import HeldRows, RowBlock, rows_of
from isalhg_ml.formats.fields import ArrowFields
from isalhg_ml.formats.locations import Location, reported
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Bulk, Item, Part, Piece
from isalhg_ml.formats.readers.plain_columns import read_columns
from isalhg_ml.formats.readers.plain_json import EDGE_KEYS
from isalhg_ml.formats.readers.rows import (
    LIST_KEYS,
    RowParser,
    needed_columns,
    read_rows,
    rows_depend_on_others,
    smiles_column,
)
from isalhg_ml.formats.readers.smiles import looks_like_smiles
from isalhg_ml.formats.text.cells import as_csv
from isalhg_ml.formats.text.lines import TextFile

_ROWS_TO_JUDGE_BY = 100
_UNREADABLE = "cannot read the table"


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
) -> Iterator[Piece]:
    parse = RowParser(options, _at_row)
    is_plain = any(key in names for key in EDGE_KEYS) and not rows_depend_on_others(names)
    if table.blocks is None or not is_plain:
        yield from read_rows(enumerate(table.rows(names)), parse, path)
        return
    first = 0
    for block in table.blocks(names):
        yield _ArrowRows(block, names, first, parse)
        first += block.count


def _at_row(place: int, error: InputError) -> InputError:
    return type(error)(f"row {place}: {error}")


class _ArrowRows(Part):
    def __init__(self, block: RowBlock, names: list[str], first: int, parse: RowParser) -> None:
        self._block, self._names, self._first, self._parse = block, names, first, parse
        self.count, self.size = block.count, block.size

    def items(self) -> Iterator[Item]:
        for first, batch in self._batches():
            with reported(_UNREADABLE):
                rows = list(rows_of(batch, self._names))
            yield from starmap(self._parse, enumerate(rows, first))

    def read(self, with_ids: bool) -> Iterator[Item | Bulk]:
        for first, batch in self._batches():
            fields = partial(ArrowFields, dict(zip(self._names, batch.columns, strict=True)))
            parse = partial(self._parse_row, batch, first)
            yield from read_columns(fields, len(batch), parse, self._parse.options, with_ids)

    def carried(self) -> Iterator[Part]:
        for first, batch in self._batches():
            yield _ArrowRows(HeldRows(batch), self._names, first, self._parse)

    def _batches(self) -> Iterator[tuple[int, Any]]:
        first = self._first
        for batch in self._block.batches():
            yield first, batch
            first += len(batch)

    def _parse_row(self, batch: Any, first: int, row: int) -> Item:
        with reported(_UNREADABLE):
            [values] = rows_of(batch.slice(row, 1), self._names)
        return self._parse(first + row, values)


def as_text(table: TypedTable, path: Location | None) -> TextFile:
    rows = (row.values() for row in table.rows(table.names))
    return as_csv(chain([table.names], rows), path)
