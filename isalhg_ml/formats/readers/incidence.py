"""Tables with one row for each node of each edge, and maybe a column that says which hypergraph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions, listed_columns
from isalhg_ml.formats.readers import row_table
from isalhg_ml.formats.readers.base import Evidence, Reader
from isalhg_ml.formats.text.lines import LineError, TextFile, on_line, target_of_word
from isalhg_ml.formats.text.table import (
    GAPS,
    Row,
    Table,
    cell_value,
    check_single_ids,
    column_name,
    gaps_among,
    holds_lists,
    is_numeral,
    look_alike_ids,
    node_ids,
    starts_with_header,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.limits import MAX_INCIDENCES, check_counts
from isalhg_ml.graph.roles import HEAD, TAIL

# The column of each purpose; its names are in order of preference.
Columns = dict[str, int]
_STEMS = {
    "node": ("node", "nodes", "vertex", "vertices", "member"),
    "edge": ("edge", "edges", "hyperedge", "hyperedges", "simplex", "group"),
    "hypergraph": ("hypergraph", "graph", "network"),
    "weight": ("weight", "weights"),
    "direction": ("direction",),
    "role": ("role", "roles"),
    "target": ("target",),
}
_NAMES = {
    purpose: [stem + ending for stem in stems for ending in ("", "id", "index", "idx", "name")]
    for purpose, stems in _STEMS.items()
}
_NAME_COLUMNS = "name the columns with --node-column and --edge-column, by header or number from 1"


def names_node_and_edge(header: list[str], options: ReadOptions) -> bool:
    node = _named(header, options.node_column, "node")
    edge = _named(header, options.edge_column, "edge")
    return node is not None and edge is not None and node != edge


def _find_header(table: Table, options: ReadOptions) -> Row | None:
    """The first row that names a node column and an edge column."""
    if options.header is False:
        return None
    rows = table.first_rows()
    for place, (number, cells) in enumerate(rows):
        if not names_node_and_edge(cells, options):
            continue
        # A note such as "# each node of an edge" has the words, but not the table's width.
        below = [len(cells) for _, cells in rows[place + 1 :]]
        is_as_wide = len(cells) == below[-1] == below[0] if below else "[" not in cells
        if table.delimiter != " " or is_as_wide:
            return number, cells
    return None


def read_incidence(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    table = Table(file, options)
    header = _find_header(table, options)
    rows = []
    of_file: Counter[str] = Counter()
    for row in table.rows():
        if header and row[0] < header[0]:
            of_file["title lines"] += 1
        elif not header or row[1] != header[1]:  # Joined files repeat their header.
            rows.append(row)
        if len(rows) > MAX_INCIDENCES:
            check_counts(incidences=len(rows))
    if rows and header is None and _starts_with_header(rows, options):
        header = rows.pop(0)
    if not rows:
        raise InputError("the table has no rows")
    width = len(header[1] if header else rows[0][1])
    columns = _columns(header[1] if header else [], width, options)
    if options.format is None and options.delimiter is None:
        _refuse_lists_of_members(rows, columns)
    unused = [
        name
        for place, name in enumerate(header[1] if header else [])
        if name and all(columns.get(own) != place for own in ("node", "edge", "hypergraph"))
    ]

    # Rows of one hypergraph need not be adjacent, so the whole table is read first.
    groups: dict[str, list[Row]] = {}
    which = columns.get("hypergraph")
    for number, cells in rows:
        if which is not None and not any(cells[which : which + 1]):
            raise LineError(number, "the row does not say which hypergraph it belongs to")
        groups.setdefault("" if which is None else cells[which], []).append((number, cells))
    of_file["comment lines"] = table.doubtful_comments
    for group in groups.values():
        try:
            builder = _fill_builder(group, columns, width, options)
            builder.ignored += of_file
            of_file.clear()
            builder.offered = partial(_label_columns, group, columns, header, unused)
            yield builder.build(options.node_label, options.edge_label)
        except InputError as error:
            yield on_line(group[0][0], error)


def _refuse_lists_of_members(rows: list[Row], columns: Columns) -> None:
    node_at, edge_at = columns["node"], columns["edge"]
    full = [cells for _, cells in rows[:200] if max(node_at, edge_at) < len(cells)]
    key_at = columns.get("hypergraph", edge_at)
    is_one_row_each = len({(cells[edge_at], *cells[key_at:][:1]) for cells in full}) == len(full)
    if is_one_row_each and holds_lists([cells[node_at] for cells in full]):
        advice = f"pass --member-columns {node_at + 1}"
        if "hypergraph" in columns:
            advice = "give each member a row of its own, as pandas' explode does"
        raise LineError(
            rows[0][0],
            f"each edge has one row, with a list in column {node_at + 1}; {advice}. To take each "
            "cell as one id, pass --format incidence",
        )


def _label_columns(
    rows: list[Row], columns: Columns, header: Row | None, names: list[str]
) -> tuple[list[str], list[str]]:
    """The columns that have one value for each node, and those that have one for each edge."""

    def fits(name: str, kind: str) -> bool:
        try:
            return bool(
                header and _one_value_each(rows, columns[kind], header[1].index(name), kind)
            )
        except InputError:
            return False

    return [n for n in names if fits(n, "node")], [n for n in names if fits(n, "edge")]


def _named(header: list[str], asked: str | int | None, purpose: str) -> int | None:
    if asked is not None and str(asked) in header and not str(asked).isdecimal():
        return header.index(str(asked))
    names = list(map(column_name, header))
    if asked is not None and str(asked).isdecimal():
        return None
    wanted = _NAMES.get(purpose, []) if asked is None else [column_name(str(asked))]
    return next((names.index(name) for name in wanted if name in names), None)


def _starts_with_header(rows: list[Row], options: ReadOptions) -> bool:
    if options.header is not None:
        return options.header
    asked = (
        options.node_column,
        options.edge_column,
        options.hypergraph_column,
        options.role_column,
    )
    if any(name is not None and not str(name).isdecimal() for name in asked):
        return True
    return starts_with_header(rows)


def _columns(header: list[str], width: int, options: ReadOptions) -> Columns:
    asked = dict.fromkeys(_NAMES) | {
        "node": options.node_column,
        "edge": options.edge_column,
        "hypergraph": options.hypergraph_column,
        "role": options.role_column,
        "node label": options.node_label,
        "edge label": options.edge_label,
    }
    if options.target_column is not None:
        asked["target"], *more = listed_columns(options.target_column, header)
        if more:
            raise InputError("an incidence table has one column of targets (--target-column)")
    there = (
        f"the columns are {', '.join(map(short_repr, header[:20]))}"
        if header
        else "there is no header"
    )
    columns = {}
    for purpose, name in asked.items():
        place = _named(header, name, purpose)
        if name is not None and str(name).isdecimal():
            place = int(name) - 1 if len(str(name)) < 9 and 1 <= int(name) <= width else None
        if place is not None:
            columns[purpose] = place
        elif name is not None:
            raise InputError(
                f"there is no column {name!r} for the {purpose}s among {width}; {there}"
            )
    if width == 2 and (not header or columns.keys() & {"node", "edge"}):
        columns.setdefault("node", 1 - columns.get("edge", 1))
        columns.setdefault("edge", 1 - columns["node"])
    if "node" not in columns or "edge" not in columns or columns["node"] == columns["edge"]:
        raise InputError(f"cannot tell the nodes from the edges: {there}; {_NAME_COLUMNS}")
    # A column that the user gave a purpose has no second one by its name.
    taken = {place for purpose, place in columns.items() if asked[purpose] is not None}
    return {
        purpose: place
        for purpose, place in columns.items()
        if purpose in ("node", "edge") or asked[purpose] is not None or place not in taken
    }


def _fill_builder(
    rows: list[Row], columns: Columns, width: int, options: ReadOptions
) -> HypergraphBuilder:
    node_at, edge_at = columns["node"], columns["edge"]
    for number, cells in rows:
        if len(cells) != width:
            if len(cells) <= max(node_at, edge_at) or any(cells[width:]):
                raise LineError(number, f"expected {width} cells, found {short_repr(cells)}")
            cells.extend([""] * (width - len(cells)))
    ignored: Counter[str] = Counter()
    ids = _column_ids(rows, node_at, options, ignored)
    edge_ids = _column_ids(rows, edge_at, options, ignored)
    role_at = _role_column(rows, columns, options)
    role_of = {} if role_at is None else _column_roles(rows, role_at, columns, ignored)
    edges: dict[Any, list[Any]] = {name: [] for name in edge_ids.values()}
    roles: dict[Any, list[Label]] = {name: [] for name in edges}
    for _, cells in rows:
        if cells[node_at] and cells[edge_at]:
            edges[edge_ids[cells[edge_at]]].append(ids[cells[node_at]])
            if role_at is not None:
                roles[edge_ids[cells[edge_at]]].append(role_of.get(cells[role_at]))
        elif not cells[node_at]:
            ignored["rows without a node"] += 1
        elif role_at is not None and cells[role_at] in role_of:
            ignored["roles outside an edge"] += 1

    nodes: dict[Any, dict[str, Any]] = {node: {} for node in ids.values()}
    edge_attributes: dict[Any, dict[str, Any]] = {}
    for kind, name, table, id_of in (
        ("node", options.node_label, nodes, ids),
        ("edge", options.edge_label, edge_attributes, edge_ids),
    ):
        if name is not None:
            cell_of = _one_value_each(rows, columns[kind], columns[f"{kind} label"], kind)
            for word, item in id_of.items():
                table[item] = {name: cell_value(cell_of[word]) if word in cell_of else None}

    for purpose in columns.keys() & {"weight", "direction"}:
        if columns[purpose] != role_at:
            ignored[f"{purpose}s"] = sum(bool(cells[columns[purpose]]) for _, cells in rows)
    return HypergraphBuilder(
        edges,
        nodes,
        edge_attributes,
        target=_target(rows, columns, options),
        ignored=ignored,
        roles=roles if role_of else None,
        cautions=look_alike_ids(ids, "node") + look_alike_ids(edge_ids, "edge"),
    )


def _role_column(rows: list[Row], columns: Columns, options: ReadOptions) -> int | None:
    of_ids = columns["node"], columns["edge"]
    if options.role_column is not None and columns["role"] in of_ids:
        raise InputError("the column of the roles (--role-column) is that of the nodes or edges")
    if options.ignore_direction:
        return None
    if options.role_column is not None:
        return columns["role"]
    named = (columns[purpose] for purpose in ("role", "direction") if purpose in columns)
    used = [at for at in named if at not in of_ids and any(cells[at] for _, cells in rows)]
    if len(used) > 1:
        raise InputError("the table has both roles and directions; choose with --role-column")
    return used[0] if used else None


def _column_roles(
    rows: list[Row], place: int, columns: Columns, ignored: Counter[str]
) -> dict[str, Label]:
    """The role that each word of the column stands for."""
    words = {cells[place] for _, cells in rows if cells[place]}
    sides = {word for word in words if word.lower() in (TAIL, HEAD)}
    # Among tails and heads, as among numbers, "NA" is an empty cell.
    gaps = words - sides if sides and words - sides <= GAPS else gaps_among(words)
    ignored["missing values"] += sum(cells[place] in gaps for _, cells in rows)
    roles: dict[str, Label] = {word: cell_value(word) for word in words - gaps}
    if place == columns.get("direction"):
        roles |= {word: word.lower() for word in sides}
    return roles


def _column_ids(
    rows: list[Row], place: int, options: ReadOptions, ignored: Counter[str]
) -> dict[str, str | int]:
    """The id of each word in a column. Empties the cells that only mark a gap."""
    words = dict.fromkeys(cells[place] for _, cells in rows if cells[place])
    if gaps := gaps_among(words):
        words = {word: None for word in words if word not in gaps}
        for _, cells in rows:
            if cells[place] in gaps:
                cells[place] = ""
                ignored["missing values"] += 1
    if options.delimiter is None:
        check_single_ids(words, rows)
    if options.format is None:
        _refuse_stray_words(words, rows, place)
    return node_ids(words)


def _refuse_stray_words(words: Collection[str], rows: list[Row], place: int) -> None:
    strays = {word for word in words if not is_numeral(word)}
    if not 0 < len(strays) < len(words):
        return
    found = [(number, cells[place]) for number, cells in rows if cells[place] in strays]
    # A small hypergraph has too few distinct ids to outnumber a word, so its cells count too.
    if len(strays) * 3 < len(words) or len(found) * 3 < sum(bool(row[place]) for _, row in rows):
        number, word = found[0]
        raise LineError(
            number,
            f"{short_repr(word)} is a word in a column of numbers; if it is an id too, "
            "pass --format incidence",
        )


def _one_value_each(rows: list[Row], key_at: int, value_at: int, kind: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for number, cells in rows:
        key, value = cells[key_at], cells[value_at]
        if key and value and values.setdefault(key, value) != value:
            raise LineError(
                number,
                f"{kind} {short_repr(key)} has {short_repr(value)} here, "
                f"{short_repr(values[key])} above",
            )
    return values


def _target(rows: list[Row], columns: Columns, options: ReadOptions) -> object:
    if "target" not in columns or "hypergraph" not in columns:
        if options.target_column is not None:
            raise InputError(
                "--target-column needs a column that says which hypergraph a row is of"
            )
        return None
    values = _one_value_each(rows, columns["hypergraph"], columns["target"], "hypergraph")
    return next(map(target_of_word, values.values()), None)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    if row_table.READER.recognises(file, options):
        return Evidence.NONE  # It may have columns `nodes` and `edges` too, of whole lists.
    return Evidence.clear_if(_find_header(Table(file, options), options))


READER = Reader(
    "incidence",
    "an incidence table, a row for each node of each edge",
    read_incidence,
    is_asked_for=lambda options: options.names_columns,
    recognises=_recognises,
)
