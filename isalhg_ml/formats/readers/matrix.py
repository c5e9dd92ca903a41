"""A dense matrix as a table, usually with the names of its rows and columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import MatrixLayout, ReadOptions
from isalhg_ml.formats.readers.base import Evidence, Reader
from isalhg_ml.formats.readers.edge_columns import counts_up, member_columns
from isalhg_ml.formats.readers.incidence import names_node_and_edge
from isalhg_ml.formats.readers.matrices import layout_by_shape, parse_matrix, unknown_layout
from isalhg_ml.formats.text.lines import LineError, TextFile, target_of_word
from isalhg_ml.formats.text.table import (
    GAPS,
    HEADER_DEPTH,
    INDEX_HEADERS,
    Row,
    Table,
    column_name,
    is_numeral,
    look_alike_ids,
    node_ids,
)
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.graph.limits import check_counts

_MARKS = dict.fromkeys(("true", "yes", "x"), 1) | dict.fromkeys(("false", "no", ""), 0)
_NODE_CORNER = re.compile(r"(nodes?|vertex|vertices|members?)(id|name)?")
_EDGE_CORNER = re.compile(r"((hyper)?edges?|groups?|transactions?|baskets?)(id|name)?")
_OTHER_CORNER = re.compile(r"id|name|index|label")
_TOTALS = ("total", "totals", "grandtotal", "sum", "all")
_EDGE_NAME = re.compile(r"(e|he|h|(hyper)?edge|group)\d+")


class _Grid(NamedTuple):
    titles: int
    corner: str
    columns: list[str] | None
    has_row_names: bool
    body: list[Row]

    def values(self) -> Iterator[list[str]]:
        return (cells[self.has_row_names :] for _, cells in self.body)


def read_matrix(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    table = Table(file, options)
    if not (rows := list(table.rows())):
        raise InputError("the matrix has no rows")
    rows, left_out = _without_text_columns(_without_margin(rows))
    if left_out and not (options.matrix or options.format):
        raise unknown_layout("has columns of text, as a table of features has", is_square=False)
    grid = _grid(rows, options)
    grid, matrix, totals = _without_totals(grid, _sparse(grid))
    row_names = [cells[0] for _, cells in grid.body] if grid.has_row_names else None
    layout = options.matrix or _layout(grid, row_names, matrix, options)
    names = grid.columns if layout == "edges-by-nodes" else row_names
    if layout == "adjacency" and grid.columns is not None:
        if row_names is not None and sorted(row_names) == sorted(grid.columns):
            place = {name: at for at, name in enumerate(grid.columns)}
            matrix = matrix.tocsc()[:, [place[name] for name in row_names]]
        names = row_names or grid.columns
    id_of = node_ids(names or ())
    ids = None if names is None else [id_of[name] for name in names]
    if ids is not None and (len(set(ids)) < len(ids) or "" in id_of):
        [(name, _)] = Counter(ids).most_common(1)
        fault = "a node has no name" if "" in id_of else f"two nodes are named {short_repr(name)}"
        raise InputError(f"in the matrix, {fault}")
    parsed = parse_matrix(matrix, layout, ids, file, options)
    ignored = Counter({"title lines": grid.titles, "comment lines": table.doubtful_comments})
    ignored.update({"columns beside the matrix": left_out, "rows or columns of totals": totals})
    yield parsed._replace(
        ignored=ignored + Counter(parsed.ignored), cautions=look_alike_ids(id_of, "node")
    )


def _number(cell: str) -> float | None:
    if cell in GAPS:
        return 0
    value = _MARKS.get(cell.lower(), target_of_word(cell.replace(",", ".")))
    return None if isinstance(value, str) else value


def _lower_rows(rows: list[Row]) -> list[list[str]]:
    """Some that are far from any title or header."""
    return [cells for _, cells in rows[len(rows) // 2 :][:HEADER_DEPTH]]


def _is_text(cells: list[str]) -> bool:
    return sum(_number(cell) is None for cell in cells) * 2 > len(cells)


def _without_margin(rows: list[Row]) -> list[Row]:
    """A matrix need not start in the first column of its sheet."""
    margin = min(next(at for at, cell in enumerate(cells) if cell) for _, cells in rows)
    is_bare = margin and not _is_text([cells[margin] for cells in _lower_rows(rows)])
    return rows if is_bare or not margin else [(line, cells[margin:]) for line, cells in rows]


def _without_text_columns(rows: list[Row]) -> tuple[list[Row], int]:
    """The rows' names come first, wherever they were. Also returns how many columns went."""
    lower = _lower_rows(rows)
    width = len(lower[-1])
    columns = list(map(list, zip(*(own for own in lower if len(own) == width), strict=True)))
    texts = [at for at, column in enumerate(columns) if _is_text(column)]
    if texts in ([], [0]) or len(texts) * 2 > width or len(columns[0]) < 2:
        return rows, 0
    names = [at for at in texts if len(set(columns[at])) == len(columns[at])][:1]
    first = set(columns[0])
    is_index = len(first) == len(columns[0]) and all(map(is_numeral, first)) and first - {"0", "1"}
    index = [0] if is_index and (0 not in texts) else []
    kept = (names or index) + [at for at in range(len(index), width) if at not in texts]
    tidy = [(n, [own[at] for at in kept] if len(own) == width else own) for n, own in rows]
    return tidy, width - len(kept)


def _without_totals(grid: _Grid, matrix: Any) -> tuple[_Grid, Any, int]:
    """A pivot table's last row and column add the others up. Also returns how many there were."""

    def last_adds_up(name: str, entries: Any) -> bool:
        if column_name(name) not in _TOTALS or entries.shape[0] < 2:
            return False
        rows = entries.tocsr()
        return bool(abs(rows[:-1].sum(axis=0) - rows[-1:].sum(axis=0)).max() < 1e-6)

    before = sum(matrix.shape)
    if grid.has_row_names and last_adds_up(grid.body[-1][1][0], matrix):
        grid, matrix = grid._replace(body=grid.body[:-1]), matrix.tocsr()[:-1]
    if grid.columns and last_adds_up(grid.columns[-1], matrix.T):
        grid, matrix = grid._replace(columns=grid.columns[:-1]), matrix.tocsc()[:, :-1]
    return grid, matrix, before - sum(matrix.shape)


def _grid(rows: list[Row], options: ReadOptions) -> _Grid:
    width = len(_lower_rows(rows)[-1])

    def is_title(cells: list[str]) -> bool:
        is_lone = width > 2 and not any(cells[1:]) and _number(cells[0]) is None
        return is_lone or (len(cells) not in (width, width - 1) and _number(cells[0]) is None)

    titles = next((at for at, row in enumerate(rows[:HEADER_DEPTH]) if not is_title(row[1])), 0)
    # Of several rows of names, the last is the header.
    while titles + 2 < min(len(rows), HEADER_DEPTH) and _is_text(rows[titles + 1][1][1:200]):
        titles += 1
    first, body = rows[titles][1], rows[titles + 1 :]
    # R leaves out the corner.
    is_named = len(first) > 2 or any(_number(cell) is None for cell in first)
    lacks_corner = bool(body) and len(first) == width - 1 and is_named
    corner = "" if lacks_corner else first[0]
    patterns = _NODE_CORNER, _EDGE_CORNER, _OTHER_CORNER
    is_corner = corner in INDEX_HEADERS or any(p.fullmatch(column_name(corner)) for p in patterns)
    has_header = options.header
    if has_header is None:
        has_header = lacks_corner or _is_header(first, body, is_corner)
    if not has_header:
        body = rows[titles:]
    leading = [cells[0] for _, cells in body]
    has_row_names = bool(has_header and is_corner) or any(_number(c) is None for c in leading)
    if not has_row_names and len(leading) > 2 and (has_header or (width > 2 and _is_binary(body))):
        has_row_names = len(set(leading)) == len(leading) and all(map(is_numeral, leading))
    columns = first[has_row_names and not lacks_corner :] if has_header else None
    return _Grid(
        titles, corner if has_header and has_row_names else "", columns, has_row_names, body
    )


def _is_header(first: list[str], body: list[Row], has_corner: bool) -> bool:
    names = first[1:]
    if any(_number(name) is None for name in names) or (len(first) > 2 and counts_up(first)):
        return True
    # Numbers name the columns if they differ, and are unlike the entries.
    is_unlike = _is_binary(body) and _number(first[0]) is None and not set(names) <= {"0", "1"}
    return len(set(names) - {""}) == len(names) > 1 and (has_corner or is_unlike)


def _is_binary(body: list[Row]) -> bool:
    """But for the first column."""
    return all(_number(cell) in (0, 1) for _, cells in body[:20] for cell in cells[1:200])


def _sparse(grid: _Grid) -> Any:
    import scipy.sparse

    width = len(grid.columns or next(grid.values(), ()))
    known: dict[str, float | None] = {}
    rows, columns, values = [], [], []
    for row, ((line, _), cells) in enumerate(zip(grid.body, grid.values(), strict=True)):
        if len(cells) < width or any(cells[width:]):
            raise LineError(line, f"expected {width:,} values, found {len(cells):,}")
        for column, cell in enumerate(cells):
            if cell == "0":
                continue
            value = known[cell] if cell in known else known.setdefault(cell, _number(cell))
            if value is None or abs(value) > 1e300:
                raise LineError(line, f"{short_repr(cell)} is no number, as a matrix's entry is")
            if value:
                rows.append(row)
                columns.append(column)
                values.append(float(value))
        check_counts(incidences=len(values))
    if not (grid.body and width):
        raise InputError("the matrix has no entries")
    return scipy.sparse.coo_array((values, (rows, columns)), shape=(len(grid.body), width))


def _layout(
    grid: _Grid, row_names: list[str] | None, matrix: Any, options: ReadOptions
) -> MatrixLayout:
    rows, columns = row_names or [], grid.columns or []
    rows_are_named, columns_are_named = (
        not (all(map(is_numeral, names)) or (names[0] == "V1" and counts_up(names)))
        for names in (rows, columns)
    )
    if rows_are_named and sorted(rows) == sorted(columns):
        return "adjacency"
    corner = column_name(grid.corner)
    if _EDGE_CORNER.fullmatch(corner) or _name_edges(rows):
        return "edges-by-nodes"
    if _NODE_CORNER.fullmatch(corner) or _name_edges(columns) or rows_are_named:
        return "nodes-by-edges"
    if not columns_are_named or options.format:
        return layout_by_shape(matrix)
    is_square = matrix.shape[0] == matrix.shape[1]
    raise unknown_layout("has names for its columns only", is_square=is_square)


def _name_edges(names: list[str]) -> bool:
    return bool(names) and all(_EDGE_NAME.fullmatch(column_name(name)) for name in names)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    """Only one with names. A bare one is refused as edges that repeat a member."""
    rows = Table(file, options).sample_rows()
    if len(rows) < 2 or file.head_content[0].startswith(("{", "[")):
        return Evidence.NONE
    grid = _grid(_without_margin(rows), options)
    header = [grid.corner, *(grid.columns or [])]
    if grid.columns is None or names_node_and_edge(header, options) or member_columns(header):
        return Evidence.NONE
    values = [list(map(_number, cells[:200])) for cells in grid.values()]
    if not values or sum(len(cells) != len(grid.columns) for cells in grid.values()) * 4 > len(
        values
    ):
        return Evidence.NONE
    flat = [value for row in values for value in row]
    names = [cells[0] for _, cells in grid.body]
    has_distinct_names = grid.has_row_names and len(set(names)) * 10 > len(names) * 9
    if flat.count(None) * 10 > len(flat) or (grid.has_row_names and not has_distinct_names):
        return Evidence.NONE
    is_binary = set(flat) <= {0, 1, None}
    # No edge has the node 0 twice, but an edge may be padded with blank cells.
    written = (cells[:200] for cells in grid.values())
    has_zeros = sum(sum(c in ("0", "0.0") for c in row) > 1 for row in written) * 3 > len(values)
    is_square = (
        has_distinct_names and sorted(names) == sorted(grid.columns) and not counts_up(names)
    )
    is_wide = len(grid.columns) > (1 if grid.corner in INDEX_HEADERS and grid.has_row_names else 2)
    is_known = _name_edges(grid.columns) or _name_edges(names)
    if "smiles" in map(column_name, header) or "text" in header:
        return Evidence.NONE
    return Evidence.clear_if((is_binary or has_zeros or is_square) and (is_wide or is_known))


READER = Reader(
    "matrix",
    "a matrix",
    read_matrix,
    is_asked_for=lambda options: options.matrix is not None,
    recognises=_recognises,
)
