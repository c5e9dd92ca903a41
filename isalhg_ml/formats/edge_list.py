"""One edge a line, in and out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, takewhile

from isalhg_ml import _core, exports
from isalhg_ml.draft import Draft, Parsed
from isalhg_ml.formats.limits import check_counts
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.second_readings import (
    all_of_width,
    fits_hmetis,
    refuse_other_formats,
    refuse_stray_words,
)
from isalhg_ml.formats.table import (
    GAPS,
    HEADER_DEPTH,
    Row,
    Table,
    cell_value,
    check_single_ids,
    column_name,
    composed,
    gaps_among,
    is_whole,
    node_ids,
)
from isalhg_ml.formats.text import LineError, TextFile
from isalhg_ml.hypergraph import Hypergraph

# A first line that settles the format, for files that could be read another way.
DECLARATION = "# one edge a line"

_DECLARING_SUFFIXES = (".edges", ".edgelist")
_PAIR_HEADERS = (("source", "target"), ("src", "dst"), ("from", "to"), ("fromnodeid", "tonodeid"))
_MEMBER_HEADER = re.compile(r"(node|member|vertex)(\d+|[a-z])")
_PLAIN_NAME = re.compile(r"[^\W\d][\w.-]*")


def read_edge_list(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    declared = file.head[0].strip() == DECLARATION
    table = Table(file, options)
    rows = _all_rows(table)
    has_header = False if declared else options.header
    above, header = _take_header(rows, has_header)
    attributes = _take_attributes(header, rows) if header else {}
    rows = [(number, cells if all(cells) else list(filter(None, cells))) for number, cells in rows]
    if rows and all(cells and cells[0].endswith(":") for _, cells in rows):
        rows = [(number, cells[1:]) for number, cells in rows]  # As in "e1: a b c".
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
        refuse_stray_words(rows, words)
        if file.suffix not in _DECLARING_SUFFIXES:
            refuse_other_formats(rows, above)

    ids = node_ids(words)
    edges = {number: list(map(ids.__getitem__, cells)) for number, cells in rows}
    draft = Draft(edges, edge_attributes=attributes, ignored=ignored)
    yield draft.finish(options.node_label, options.edge_label)


def edge_list_text(h: Hypergraph) -> str:
    edges = [list(map(str, members)) for members, _ in exports.edges_with_attributes(h)]
    lines = [" ".join(edge) for edge in edges]
    # Pairs, names or a short first line could be taken for another format when read back.
    plain = all(isinstance(node, int) for node in h.node_ids) and len(edges[:1] and edges[0]) > 1
    rows = list(enumerate(edges))
    if not plain or all_of_width(rows, 2) or fits_hmetis(rows):
        lines.insert(0, DECLARATION)
    return "".join(f"{line}\n" for line in lines)


def fits_edge_list(h: Hypergraph) -> bool:
    """Whether the node ids would come back as they are."""
    ids = h.node_ids
    return all(type(node) is int and abs(node) < 10**100 for node in ids) or all(
        isinstance(node, str) and _PLAIN_NAME.fullmatch(node) and composed(node) == node
        for node in ids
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
