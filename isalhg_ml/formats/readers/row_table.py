"""CSV or TSV with a hypergraph a row: a string, a SMILES, or a printed list of edges."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Piece, Placed
from isalhg_ml.formats.readers.base import Evidence, Reader
from isalhg_ml.formats.readers.rows import (
    LIST_KEYS,
    RowParser,
    needed_columns,
    read_rows,
    rows_depend_on_others,
    smiles_column,
)
from isalhg_ml.formats.text.cells import printed_value
from isalhg_ml.formats.text.lines import (
    COMMENT_MARKS,
    Line,
    LineError,
    TextFile,
    on_line,
    target_of_word,
)
from isalhg_ml.formats.text.table import GAPS, HEADER_DEPTH, unpaired_quotes
from isalhg_ml.graph.builder import Parsed

_BOOLEANS = {"true": True, "false": False}
_KEYS = ("text", *LIST_KEYS)
_KNOWN_NAMES = {*_KEYS, "target", "num_nodes", "node_labels", "edge_labels"}
_MAX_HEADER = 1 << 16


class _Layout(NamedTuple):
    line: int
    header: list[str]
    delimiter: str
    needed: list[str]


def read_row_table(file: TextFile, options: ReadOptions) -> Iterator[Piece]:
    layout = _find_layout(file, options)
    if layout is None:
        first = short_repr(file.head_content[0]) if file.head_content else "missing"
        wanted = options.smiles_column or "'text', 'smiles', 'edges' or 'edge_index'"
        raise InputError(f"no header has a column {wanted} above its values; the first is {first}")
    smiles = smiles_column(layout.needed, options)
    if smiles is not None and not any(key in layout.needed for key in LIST_KEYS):
        file.detail = f"molecules in the column {short_repr(smiles)}"
    rows, parse = _rows(file, layout, smiles), RowParser(options, on_line)
    # A copy of one of our datasets has the targets that it was built with.
    if "class_id" in layout.needed:
        return read_rows(rows, parse, file.path, lambda: file.undecoded)
    if rows_depend_on_others(layout.needed):
        return _with_stray_words_noted(read_rows(rows, parse, file.path, lambda: True))
    rows = _parsed_where_types_are_new(rows, parse)
    return _with_stray_words_noted(read_rows(rows, parse, file.path, lambda: file.undecoded))


def _parsed_where_types_are_new(rows: Iterator[Placed], parse: RowParser) -> Iterator[Placed]:
    """No other row can show a column's first word or first number."""
    seen: set[tuple[str, type]] = set()
    for place, row in rows:
        if isinstance(row, dict):
            types = set(zip(row, map(type, row.values()), strict=True))
            is_new = not types <= seen or ("target", dict) in types
            if is_new and isinstance(item := parse(place, row), Parsed):
                seen |= types
                row = item
        yield place, row


def _with_stray_words_noted(items: Iterator[Piece]) -> Iterator[Piece]:
    """A target such as "1,200" or "<0.5" among numbers stays text, which nobody would expect."""
    numeric: set[str] = set()
    words: dict[str, str] = {}
    for item in items:
        if isinstance(item, Parsed):
            target = item.hypergraph.target
            for name, value in target.items() if isinstance(target, dict) else [("target", target)]:
                was_mixed = name in numeric and name in words
                if isinstance(value, str):
                    words.setdefault(name, value)
                elif isinstance(value, int | float):
                    numeric.add(name)
                if not was_mixed and name in numeric and name in words:
                    caution = (
                        f"the column {short_repr(name)} has numbers, but also "
                        f"{short_repr(words[name])}, which is kept as text"
                    )
                    item = item._replace(cautions=[*item.cautions, caution])
        yield item


def _rows(file: TextFile, layout: _Layout, smiles: str | None) -> Iterator[Placed]:
    header, width = layout.header, len(layout.header)
    places = {name: header.index(name) for name in layout.needed}
    for number, cells in _records(file.lines(limits.MAX_RECORD), layout, smiles):
        if len(cells[0]) == len(header[0]) and _with_known_names(cells) == header:
            continue  # Joined files repeat their header.
        for cell in cells:
            file.note_bytes(cell, number)
        # Only a molecule's last targets can be missing without harm.
        if any(cells[width:]) or (len(cells) < width and smiles is None):
            yield number, InputError(f"expected {width} cells, found {short_repr(cells)}")
            continue
        cells += [""] * (width - len(cells))
        try:
            typed = {
                name: cells[at]
                if name in ("text", "class_id", smiles)
                else _typed(cells[at], layout)
                for name, at in places.items()
            }
        except InputError as error:
            yield number, InputError(str(error))
        else:
            yield number, typed


def _records(
    lines: Iterator[Line], layout: _Layout, smiles: str | None
) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header, each with the line that it starts on."""
    delimiter, width = layout.delimiter, len(layout.header)
    # A name such as #12 starts as a comment does, but its row has the table's width.
    starts_with_name = delimiter != " " and layout.header[0] not in (*_KEYS, smiles)
    for number, line in lines:
        if number <= layout.line or not line.strip(f" {delimiter}"):
            continue
        is_row = starts_with_name and line.count(delimiter) >= width - 1
        if line.startswith(COMMENT_MARKS) and not is_row:
            continue
        parts, size = [line], len(line)
        is_open = line.count('"') % 2 and (line.startswith('"') or f'{delimiter}"' in line)
        while is_open and size < limits.MAX_RECORD and (more := next(lines, None)):
            parts.append(more[1])
            size += len(more[1])
            is_open = not more[1].count('"') % 2
        try:
            cells = _cells("\n".join(parts), delimiter, width)
        except csv.Error as error:
            raise LineError(number, unpaired_quotes(line, error)) from None
        if any(cells) or width == 1:
            yield number, cells


def _cells(line: str, delimiter: str, width: int | None) -> list[str]:
    if '"' not in line:
        if width == 1 and delimiter != " ":
            return [line.strip()]  # A string's own commas are no delimiters.
        if delimiter == " ":
            return line.split(None, width - 1 if width else -1)
        return [cell.strip() for cell in line.split(delimiter)]
    # The module's limit on a cell is shared with the whole process.
    limit = csv.field_size_limit(limits.MAX_RECORD)
    try:
        rows = csv.reader(
            [line.strip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True
        )
        return [cell.strip() for cell in next(rows)]
    finally:
        csv.field_size_limit(limit)


def _typed(cell: str, layout: _Layout) -> Any:
    if not cell or cell in GAPS:
        return None
    if cell[0] == "\N{MINUS SIGN}" and not isinstance(target_of_word(cell[1:]), str):
        cell = f"-{cell[1:]}"
    if cell[0] in '[{"':
        with suppress(InputError):
            return printed_value(cell)
        if cell.startswith(("[[", "[(", "[array", "[{")) or " ... " in cell:
            return printed_value(cell)
    # Where commas are decimal marks, spreadsheets put semicolons between the cells.
    if layout.delimiter == ";" and isinstance(
        number := target_of_word(cell.replace(",", ".")), float
    ):
        return number
    return _BOOLEANS.get(cell.lower(), target_of_word(cell))


def _find_layout(file: TextFile, options: ReadOptions) -> _Layout | None:
    """The first line that names a column of hypergraphs, if the row below it has one."""
    for number, line in enumerate(file.head[: 5 * HEADER_DEPTH], 1):
        if len(line) > _MAX_HEADER or line.lstrip().startswith(("{", "[")):
            continue
        is_comment = line.startswith(COMMENT_MARKS)
        for delimiter in options.delimiter or _likely_delimiter(line):
            with suppress(csv.Error, InputError):
                header = _with_known_names(_cells(line.lstrip("#%/ "), delimiter, None))
                if not any(key in header for key in _KEYS) and not smiles_column(header, options):
                    continue
                layout = _Layout(number, header, delimiter, [])
                below = _records(enumerate(file.head, 1), layout, smiles_column(header, options))
                first = next(below, (0, []))[1]
                # A note or a title may have such a word, but not the table's width.
                if (is_comment or delimiter == " ") and not _is_as_wide(first, header, options):
                    continue
                if needed := _needed(layout, first, options):
                    return layout._replace(needed=needed)
    return None


def _with_known_names(header: list[str]) -> list[str]:
    """In lower case, unless the header has that spelling too."""
    return [
        name.lower() if name.lower() in _KNOWN_NAMES and name.lower() not in header else name
        for name in header
    ]


def _likely_delimiter(line: str) -> str:
    counts = {mark: line.count(mark) for mark in "\t;,|"}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else ", "


def _is_as_wide(first: list[str], header: list[str], options: ReadOptions) -> bool:
    return len(first) == len(header) and (
        smiles_column(header[:2], options) is not None or header[0] in _KEYS
    )


def _needed(layout: _Layout, first: list[str], options: ReadOptions) -> list[str] | None:
    row: dict[str, Any] = dict.fromkeys(layout.header) | dict(
        zip(layout.header, first, strict=False)
    )
    for key in LIST_KEYS:
        # Its start is enough, and a damaged list then gets its own error.
        if (row.get(key) or "").replace(" ", "").startswith(("[[", "[(", "[array", "[{", "[]")):
            row[key] = []
    needed = needed_columns(row, options)
    for name in needed or ():
        if name and layout.header.count(name) > 1:
            raise LineError(layout.line, f"the table has two columns named {short_repr(name)}")
    return needed


def _names_smiles_column(options: ReadOptions) -> bool:
    """A number needs no header, so it asks for the reader of SMILES."""
    return bool(options.smiles_column and not options.smiles_column.isdecimal())


READER = Reader(
    "table",
    "a table with a hypergraph a row",
    read_row_table,
    is_asked_for=_names_smiles_column,
    recognises=lambda file, options: Evidence.clear_if(_find_layout(file, options)),
    has_independent_lines=True,
)
