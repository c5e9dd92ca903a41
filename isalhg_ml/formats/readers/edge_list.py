"""One edge a line.

Almost any text passes for that, so this reader refuses what may be something else.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader
from isalhg_ml.formats.readers.cnf import PROBLEM_LINE
from isalhg_ml.formats.text.lines import LineError, TextFile
from isalhg_ml.formats.text.table import (
    GAPS,
    HEADER_DEPTH,
    Row,
    Table,
    cell_value,
    check_single_ids,
    column_name,
    gaps_among,
    is_numeral,
    is_whole,
    node_ids,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.limits import MAX_INCIDENCES, check_counts

# A first line that settles the format, for files that could be read another way.
DECLARATION = "# one edge a line"
# The same, and it stands for --ordered too.
TUPLE_DECLARATION = "# one tuple a line"

_DECLARING_SUFFIXES = (".edges", ".edgelist")
_PAIR_HEADERS = (("source", "target"), ("src", "dst"), ("from", "to"), ("fromnodeid", "tonodeid"))
_MEMBER_HEADER = re.compile(r"(node|member|vertex)(\d+|[a-z])")
_TUPLE_HEADER = re.compile(
    r"(subject|predicate|object|head|tail|relation|entity|qualifier|value|arg(ument)?)(id|\d*)"
)
_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+(?:[eE][-+]?\d+)?")
_AS_TABLE = "for a table pass --format incidence, or --node-column and --edge-column"


def read_edge_list(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    declared = _is_declared(file)
    ordered = options.ordered or file.head[0].strip() == TUPLE_DECLARATION
    table = Table(file, options)
    rows = _all_rows(table)
    has_header = False if declared else options.header
    if not (declared or options.format):
        _refuse_formula(rows)
    if ordered and has_header is None and _starts_with_tuple_header(rows):
        has_header = True
    relations = _take_column(rows, options.relation_column) if options.relation_column else {}
    above, header = _take_header(rows, has_header)
    attributes = _take_attributes(header, rows) if header else {}
    if options.relation_column:
        _add_relations(attributes, relations, rows, options.relation_column)
    # In a tuple, an empty cell keeps its place.
    in_place = rows
    rows = [(number, cells if all(cells) else list(filter(None, cells))) for number, cells in rows]
    if rows and all(cells and cells[0].endswith(":") for _, cells in rows):
        rows = [(number, cells[1:]) for number, cells in rows]  # As in "e1: a b c".
        in_place = [(number, cells[1:]) for number, cells in in_place]
        declared = True

    ignored = Counter({"comment lines": table.doubtful_comments})
    ignored["title lines"] = 0 if has_header else len(above)
    words = dict.fromkeys(chain.from_iterable(cells for _, cells in rows))
    if gaps := gaps_among(words):
        ignored["missing values"] = sum(cell in gaps for _, cells in rows for cell in cells)
        rows = [(number, [cell for cell in cells if cell not in gaps]) for number, cells in rows]
        words = {word: None for word in words if word not in gaps}
    if options.delimiter is None:
        check_single_ids(words, rows)
    if rows and not (declared or options.format or header):
        _refuse_stray_words(rows, words)
        if file.suffix not in _DECLARING_SUFFIXES and not ordered:
            _refuse_other_formats(rows, above)

    ids = node_ids(words)
    edges = {number: list(map(ids.__getitem__, cells)) for number, cells in rows}
    builder = HypergraphBuilder(edges, edge_attributes=attributes, ignored=ignored)
    if ordered:
        builder.roles = {number: _places(cells, gaps) for number, cells in in_place}
    edge_label = LABEL_ATTRIBUTE if options.relation_column else options.edge_label
    yield builder.build(options.node_label, edge_label)


def _places(cells: list[str], gaps: set[str]) -> list[Label]:
    return [place for place, cell in enumerate(cells) if cell and cell not in gaps]


def _starts_with_tuple_header(rows: list[Row]) -> bool:
    """As "subject,relation,object", which among names would pass for a fact."""
    first = list(filter(None, rows[0][1])) if rows else []
    is_named = all(_TUPLE_HEADER.fullmatch(column_name(cell)) for cell in first)
    return is_named and len(first) > 1 and _never_again(first, rows[1:])


def _take_column(rows: list[Row], column: int) -> dict[int, str]:
    """Remove a column, counted from 1, from the rows that reach it. Returns its cells by line."""
    return {number: cells.pop(column - 1) for number, cells in rows if len(cells) >= column}


def _add_relations(
    attributes: dict[int, dict[str, Label]], relations: dict[int, str], rows: list[Row], column: int
) -> None:
    for number, cells in rows:
        if number not in relations:
            raise LineError(
                number, f"{short_repr(cells)} has no column {column} (--relation-column)"
            )
        label = cell_value(relations[number]) if relations[number] else None
        attributes.setdefault(number, {})[LABEL_ATTRIBUTE] = label


def _all_rows(table: Table) -> list[Row]:
    rows = []
    incidences = 0
    for row in table.rows():
        rows.append(row)
        incidences += len(row[1])
        if incidences > MAX_INCIDENCES:
            check_counts(incidences=incidences)
    return rows


def _take_header(rows: list[Row], has_header: bool | None) -> tuple[list[Row], list[str] | None]:
    """Remove from `rows` the titles, and a header that names the members. Returns both."""
    if has_header is False:
        return [], None
    for place, (_, cells) in enumerate(rows[:HEADER_DEPTH]):
        if len(cells) > 1 and all(map(is_whole, cells)):
            break
        if _member_columns(cells) and _never_again(cells, rows[place + 1 :]):
            titles = rows[:place]
            del rows[: place + 1]
            return titles, cells
    titles = list(takewhile(lambda row: not any(map(is_whole, row[1])), rows[:HEADER_DEPTH]))
    body = rows[len(titles) :]
    if not (titles and body and all(_is_numeric(cells) for _, cells in body)):
        titles = rows[:1] if has_header else []
    del rows[: len(titles)]
    return titles, None


def _is_numeric(cells: list[str]) -> bool:
    return all(is_whole(cell) or not cell or cell in GAPS for cell in cells)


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


def _take_attributes(header: list[str], rows: list[Row]) -> dict[int, dict[str, Label]]:
    """Leave only the members in `rows`; the other columns are attributes of the edge."""
    members = _member_columns(header)
    others = {
        place: "weight" if column_name(name) == "weight" else name
        for place, name in enumerate(header)
        if place not in members
    }
    attributes: dict[int, dict[str, Label]] = {}
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise LineError(number, f"the row has more cells than the header's {len(header)}")
        cells.extend([""] * (len(header) - len(cells)))
        attributes[number] = {name: cell_value(cells[i]) for i, name in others.items() if cells[i]}
        cells[:] = [cells[place] for place in members]
    return attributes


def _refuse_formula(rows: list[Row]) -> None:
    """One whose header is under a title, or under more comments than a format is judged by."""
    for row in rows:
        if row[1][0] in ("p", "P") and len(row[1]) > 3 and PROBLEM_LINE.match(" ".join(row[1])):
            raise _doubt(row, "is a DIMACS header; for a formula, pass --format cnf")


def _refuse_stray_words(rows: list[Row], words: Iterable[str]) -> None:
    """Weights, titles and footers, which would become nodes."""
    names = {word for word in words if not is_numeral(word)}
    with_names = [row for row in rows if not names.isdisjoint(row[1])] if names else []
    if not with_names:
        return
    if all(_DECIMAL.fullmatch(cells[-1]) for _, cells in with_names):
        raise _doubt(with_names[0], "ends in a decimal number; if it is a weight, remove it")
    if len(with_names) * 2 < len(rows):
        raise _doubt(with_names[0], "has words where most lines have numbers; start a note with #")
    if len(rows[0][1]) == 1 and " " in rows[0][1][0] and _stands_apart(rows):
        raise _doubt(rows[0], "looks like a title; start it with #")


def _refuse_other_formats(rows: list[Row], titles: list[Row]) -> None:
    """Incidence tables, matrices and hMETIS files."""
    if all_of_width(rows, 2):
        raise InputError(
            "every row has two columns, which could be the two ends of an edge (--format edges) "
            "or a node and an edge that it is in (--format incidence); pass one of the two"
        )
    if fits_hmetis(rows):
        raise _doubt(rows[0], "could be an hMETIS header; if so, pass --format hmetis")
    width = len(rows[0][1])
    if len(rows) < 2 or not all_of_width(rows, width):
        return
    if titles and len(titles[-1][1]) == width:
        raise _doubt(titles[-1], f"looks like a header; {_AS_TABLE}")
    if len(rows) > 2 and not any(map(is_whole, rows[0][1])) and _stands_apart(rows):
        raise _doubt(rows[0], f"looks like a header; {_AS_TABLE}")
    for row in rows:
        if len(set(row[1])) < width:
            raise _doubt(row, f"repeats a value, as rows of a table or matrix do; {_AS_TABLE}")


def all_of_width(rows: list[Row], width: int) -> bool:
    return all(len(cells) == width for _, cells in rows)


def fits_hmetis(rows: list[Row]) -> bool:
    """Whether the first row counts the other rows and their nodes."""
    first = rows[0][1]
    if len(first) < 2 or first[2:] not in ([], ["0"], ["1"], ["10"], ["11"]):
        return False
    if not all(map(_is_count, first)):
        return False
    num_edges, num_nodes, code = map(int, [*first, "0"][:3])
    if len(rows) != 1 + num_edges + (num_nodes if code >= 10 else 0):
        return False
    members = {cell for _, cells in rows[1 : 1 + num_edges] for cell in cells[code % 2 :]}
    return bool(members) and all(_is_count(m) and 1 <= int(m) <= num_nodes for m in members)


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 20


def _stands_apart(rows: list[Row]) -> bool:
    """Whether the first row shares no value with the others."""
    first = set(rows[0][1])
    return len(rows) > 1 and all(first.isdisjoint(cells) for _, cells in rows[1:])


def _doubt(row: Row, doubt: str) -> LineError:
    line = short_repr(" ".join(row[1]))
    return LineError(row[0], f"{line} {doubt}. To read the file as it is, pass --format edges")


def _is_declared(file: TextFile) -> bool:
    return file.head[0].strip() in (DECLARATION, TUPLE_DECLARATION)


READER = Reader(
    "edges", read_edge_list, is_declared=_is_declared, recognises=lambda file, options: True
)
