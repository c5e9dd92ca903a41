"""One edge a line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from isalhg_ml.errors import short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.readers.counted_lists import starts_with_counts
from isalhg_ml.formats.readers.edge_columns import take_attributes, take_heading
from isalhg_ml.formats.readers.lookalikes.candidate import Candidate
from isalhg_ml.formats.readers.lookalikes.verdict import (
    refuse_formula,
    refuse_lookalikes,
    refuse_settings,
)
from isalhg_ml.formats.text.lines import LineError, TextFile
from isalhg_ml.formats.text.table import (
    Row,
    Table,
    cell_value,
    check_single_ids,
    gaps_among,
    is_numeral,
    look_alike_ids,
    node_ids,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.limits import MAX_INCIDENCES, check_counts
from isalhg_ml.graph.roles import HEAD, TAIL

# A first line that settles the format, for files that could be read another way.
DECLARATION = "# one edge a line"
# The same, and it stands for --ordered too.
TUPLE_DECLARATION = "# one tuple a line"


def read_edge_list(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    is_settled = bool(options.format) or options.member_columns is not None
    builder = edge_list_builder(file, options, is_settled=is_settled)
    edge_label = LABEL_ATTRIBUTE if options.relation_column else options.edge_label
    yield builder.build(options.node_label, edge_label)


def edge_list_builder(
    file: TextFile, options: ReadOptions, *, is_settled: bool
) -> HypergraphBuilder:
    """Unless the format `is_settled`, this refuses a file that does not look like edges."""
    declared = _is_declared(file)
    ordered = options.ordered or file.head[0].strip() == TUPLE_DECLARATION
    table = Table(file, options)
    rows = _all_rows(table)
    if not (declared or is_settled):
        refuse_formula(rows)
    relations = _take_relations(rows, options)
    has_header = False if declared else options.header
    heading = take_heading(rows, table, has_header, ordered, options)
    attributes = take_attributes(heading, rows, options)
    if options.relation_column:
        _add_relations(attributes, relations, rows, options.relation_column)
    names = []
    if rows and all(cells and cells[0].endswith(":") for _, cells in rows):
        names = [cells.pop(0)[:-1] for _, cells in rows]  # As in "e1: a b c".

    ignored = Counter({"comment lines": table.doubtful_comments})
    ignored["title lines"] = 0 if has_header else len(heading.titles)
    words = dict.fromkeys(chain.from_iterable(cells for _, cells in rows))
    words.pop("", None)
    if gaps := gaps_among(words):
        ignored["missing values"] = sum(cell in gaps for _, cells in rows for cell in cells)
        rows = [(number, ["" if c in gaps else c for c in cells]) for number, cells in rows]
        words = {word: None for word in words if word not in gaps}
    # In a tuple, an empty cell keeps its place.
    in_place = rows
    rows = [(number, cells if all(cells) else list(filter(None, cells))) for number, cells in rows]
    cautions = look_alike_ids(words, "node")
    are_pairs = heading.members and len(heading.members(len(heading.header or ()))) == 2
    if are_pairs and heading.header:
        cautions += _lone_ends(rows)
    candidate = Candidate(rows, in_place, words, heading.titles, table.delimiter, file.suffix)
    is_guess = rows and not (declared or is_settled or heading.members)
    checks_ids = options.delimiter is None
    if is_guess and not names:
        cautions += refuse_lookalikes(
            candidate, ordered=ordered, has_header=has_header, checks_single_ids=checks_ids
        )
    elif checks_ids:
        check_single_ids(words, rows)
    if is_guess and names:
        refuse_settings(candidate, names)
    if rows and has_header is None and not heading.members and starts_with_counts(rows):
        cautions.append(
            f"the first line, {short_repr(' '.join(rows[0][1]))}, is read as an edge; if it counts "
            "the nodes or edges, pass --header"
        )
    if line := table.split_at_odd_space:
        cautions.append(f"a no-break space or the like separates two ids in {short_repr(line)}")

    ids = node_ids(words)
    edges = {number: list(map(ids.__getitem__, cells)) for number, cells in rows}
    builder = HypergraphBuilder(edges, {}, attributes, ignored=ignored, cautions=cautions)
    if ordered:
        builder.roles = {
            number: [place for place, cell in enumerate(cells) if cell]
            for number, cells in in_place
        }
    elif are_pairs and (arcs := _arcs(attributes)):
        builder.roles = {
            number: [TAIL, HEAD] if number in arcs and len(cells) == 2 else [None] * len(cells)
            for number, cells in rows
        }
    return builder


def _arcs(attributes: dict[int, dict[str, Label]]) -> set[int]:
    """The lines that Gephi's column Type calls directed."""
    types = ((number, own.get("Type", own.get("type"))) for number, own in attributes.items())
    return {number for number, kind in types if str(kind).lower() == "directed"}


def _lone_ends(rows: list[Row]) -> list[str]:
    """In a table of pairs, such a row is more likely a total or a note than an edge."""
    lone = next((cells[0] for _, cells in rows if len(cells) == 1), None)
    return [] if lone is None else [f"{short_repr(lone)} has no partner, so it is an edge alone"]


def _take_relations(rows: list[Row], options: ReadOptions) -> dict[int, str]:
    """The cells of the relation's column by line. They are removed, unless members are named."""
    column = options.relation_column or 0
    take = list.pop if options.member_columns is None else list.__getitem__
    return {number: take(cells, column - 1) for number, cells in rows if 0 < column <= len(cells)}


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


def _is_declared(file: TextFile) -> bool:
    return file.head[0].strip() in (DECLARATION, TUPLE_DECLARATION)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    """Only a first look. Before it gives a hypergraph, the reader judges all of the file."""
    table = Table(file, options)
    lines = file.head_content
    has_several = any(len(line.split(table.delimiter.strip(" ") or None, 1)) > 1 for line in lines)
    # A file that is sorted by size may start with any number of one-node edges.
    is_plausible = has_several or all(map(is_numeral, lines[:SAMPLE_LINES]))
    return Evidence.PLAUSIBLE if is_plausible else Evidence.NONE


READER = Reader(
    "edges",
    "one edge a line",
    read_edge_list,
    is_declared=_is_declared,
    is_asked_for=lambda options: options.member_columns is not None,
    recognises=_recognises,
    has_independent_lines=True,
)
