"""One edge a line, in and out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, takewhile

from isalhg_ml import _core
from isalhg_ml.draft import Draft, Parsed, shown
from isalhg_ml.errors import InputError
from isalhg_ml.formats.limits import check_counts
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.table import (
    HEADER_DEPTH,
    INTEGER,
    Row,
    Table,
    cell_value,
    check_single_ids,
    column_name,
    node_ids,
)
from isalhg_ml.formats.text import LineError, TextFile
from isalhg_ml.hypergraph import Hypergraph

# A first line that settles the format, for files that could be read another way.
DECLARATION = "# one edge a line"

_DECLARING_SUFFIXES = (".edges", ".edgelist")
_PAIR_HEADERS = (("source", "target"), ("src", "dst"), ("from", "to"), ("fromnodeid", "tonodeid"))
_MEMBER_HEADER = re.compile(r"(node|member|vertex)(\d+|[a-z])")
_GAPS = {"nan", "NaN", "NA", "N/A", "None", "null", "NULL"}
_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+(?:[eE][-+]?\d+)?")
_PLAIN_NAME = re.compile(r"[^\W\d][\w.-]*")


def read_edge_list(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    declared = file.head[0] == DECLARATION
    table = Table(file, options)
    rows = _all_rows(table)
    ignored: Counter[str] = Counter()
    header = None if declared or options.header is False else _take_header(rows, options, ignored)
    attributes = _take_attributes(header, rows) if header else {}
    rows = [(number, cells if all(cells) else list(filter(None, cells))) for number, cells in rows]
    if rows and all(cells and cells[0].endswith(":") for _, cells in rows):
        rows = [(number, cells[1:]) for number, cells in rows]  # As in "e1: a b c".
        declared = True

    words = dict.fromkeys(chain.from_iterable(cells for _, cells in rows))
    names = {word for word in words if not INTEGER.fullmatch(word)}
    if names and names <= _GAPS and len(names) < len(words):
        ignored["missing values"] = sum(cell in names for _, cells in rows for cell in cells)
        rows = [(number, [cell for cell in cells if cell not in names]) for number, cells in rows]
        words = {word: None for word in words if word not in names}
    elif names:
        ignored["comment lines"] = table.doubtful_comments
        if options.delimiter is None:
            check_single_ids(words, rows)
    if not (declared or options.format or header):
        _refuse_other_readings(rows, names - _GAPS, file.suffix in _DECLARING_SUFFIXES)

    ids = node_ids(words)
    edges = {number: list(map(ids.__getitem__, cells)) for number, cells in rows}
    draft = Draft(edges, edge_attributes=attributes, ignored=ignored)
    yield draft.finish(options.node_label, options.edge_label)


def edge_list_text(h: Hypergraph) -> str:
    edges = [list(map(str, members)) for members, _ in h._edges_with_attributes()]
    lines = [" ".join(edge) for edge in edges]
    # Pairs, names or a short first line could be taken for another format when read back.
    plain = all(isinstance(node, int) for node in h.node_ids) and len(edges[:1] and edges[0]) > 1
    rows = list(enumerate(edges))
    if not plain or _all_of_width(rows, 2) or _fits_hmetis(rows):
        lines.insert(0, DECLARATION)
    return "".join(f"{line}\n" for line in lines)


def fits_edge_list(h: Hypergraph) -> bool:
    """Whether the node ids would come back as they are."""
    ids = h.node_ids
    return all(type(node) is int and abs(node) < 10**100 for node in ids) or all(
        isinstance(node, str) and _PLAIN_NAME.fullmatch(node) for node in ids
    )


def _all_rows(table: Table) -> list[Row]:
    rows = []
    incidences = 0
    for row in table.rows():
        rows.append(row)
        incidences += len(row[1])
        if incidences > _core.MAX_INCIDENCES:
            check_counts(incidences=incidences)
    return rows


def _take_header(rows: list[Row], options: ReadOptions, ignored: Counter[str]) -> list[str] | None:
    """Remove a header and titles from `rows`. Returns the header if it names the members."""
    for place, (_, cells) in enumerate(rows[:HEADER_DEPTH]):
        if len(cells) > 1 and all(map(INTEGER.fullmatch, cells)):
            break
        if _member_columns(cells) and _never_again(cells, rows[place + 1 :]):
            del rows[: place + 1]
            ignored["title lines"] += place
            return cells
    if options.header:
        del rows[:1]
        return None
    titles = list(takewhile(lambda row: not _has_number(row[1]), rows[:HEADER_DEPTH]))
    body = rows[len(titles) :]
    if 0 < len(titles) < len(body) and all(_is_numeric(cells) for _, cells in body):
        del rows[: len(titles)]
        ignored["title lines"] += len(titles)
    return None


def _has_number(cells: list[str]) -> bool:
    return any(map(INTEGER.fullmatch, cells))


def _is_numeric(cells: list[str]) -> bool:
    return all(INTEGER.fullmatch(cell) or not cell or cell in _GAPS for cell in cells)


def _never_again(cells: list[str], rows: list[Row]) -> bool:
    """Tells the header "node1,node2" from an edge of nodes with such names."""
    words = set(filter(None, cells))
    return bool(rows) and not any(
        cell in words or _MEMBER_HEADER.fullmatch(cell.lower()) for _, row in rows for cell in row
    )


def _member_columns(header: list[str]) -> list[int]:
    names = list(map(column_name, header))
    for pair in _PAIR_HEADERS:
        if set(pair) <= set(names):
            return [names.index(name) for name in pair]
    numbered = [place for place, name in enumerate(names) if _MEMBER_HEADER.fullmatch(name)]
    return numbered if len(numbered) > 1 else []


def _take_attributes(header: list[str], rows: list[Row]) -> dict[int, dict[str, str | int]]:
    """Leave only the members in `rows`; the other columns are attributes of the edge."""
    members = _member_columns(header)
    others = {
        place: "weight" if column_name(name) == "weight" else name
        for place, name in enumerate(header)
        if place not in members
    }
    attributes = {}
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise LineError(number, f"the row has more cells than the header's {len(header)}")
        cells.extend([""] * (len(header) - len(cells)))
        attributes[number] = {name: cell_value(cells[i]) for i, name in others.items() if cells[i]}
        cells[:] = [cells[place] for place in members]
    return attributes


def _refuse_other_readings(rows: list[Row], names: set[str], named_as_edges: bool) -> None:
    if not rows:
        return
    with_names = [row for row in rows if not names.isdisjoint(row[1])] if names else []
    if with_names and all(_DECIMAL.fullmatch(cells[-1]) for _, cells in with_names):
        raise _ambiguous(
            with_names[0], "ends in a decimal number, which looks like a weight; remove that column"
        )
    if with_names and len(with_names) * 2 < len(rows):
        raise _ambiguous(
            with_names[0], "has words where most lines have only numbers; start a note with #"
        )
    if named_as_edges:
        return
    if _all_of_width(rows, 2):
        raise InputError(
            "every row has two columns, which could be the two ends of an edge (--format edges) "
            "or a node and an edge that it is in (--format incidence); pass one of the two"
        )
    if not names and _fits_hmetis(rows):
        raise _ambiguous(rows[0], "could be an hMETIS header; if so, pass --format hmetis")
    if len(rows) > 1 and _all_of_width(rows, len(rows[0][1])):
        for row in rows:
            if len(set(row[1])) < len(row[1]):
                raise _ambiguous(
                    row,
                    "repeats a value and all rows are of one width, as in a table or a matrix; "
                    "for a table pass --format incidence",
                )


def _ambiguous(row: Row, doubt: str) -> LineError:
    return LineError(
        row[0],
        f"{shown(' '.join(row[1]))} {doubt}, or pass --format edges to read the line as an edge",
    )


def _all_of_width(rows: list[Row], width: int) -> bool:
    return all(len(cells) == width for _, cells in rows)


def _fits_hmetis(rows: list[Row]) -> bool:
    """Whether the first row counts the other rows and their nodes."""
    first = rows[0][1]
    if len(first) < 2 or first[2:] not in ([], ["0"], ["1"], ["10"], ["11"]):
        return False
    if not all(cell.isdecimal() for cell in first):
        return False
    num_edges, num_nodes, code = map(int, [*first, "0"][:3])
    if len(rows) != 1 + num_edges + (num_nodes if code >= 10 else 0):
        return False
    members = {cell for _, cells in rows[1 : 1 + num_edges] for cell in cells[code % 2 :]}
    return bool(members) and all(m.isdecimal() and 1 <= int(m) <= num_nodes for m in members)
