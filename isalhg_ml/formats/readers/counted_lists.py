"""Formats that are lines of numbers, as an edge list is. Only their counts tell them apart."""

from __future__ import annotations

from collections import Counter
from itertools import chain

from isalhg_ml.formats.text.table import Row

_Lines = list[list[int]]


def counted_format(rows: list[Row]) -> str | None:
    """If the first row counts the others, what it could be, to follow that row in a message."""
    if not (numbers := _header_and_body(rows)):
        return None
    header, body = numbers
    if _fits_metis(header, body):
        also = "; if it is for hMETIS, pass --format hmetis" * _fits_hmetis(header, body)
        return f"is the header of a METIS graph, which is not read; save it as pairs or GML{also}"
    if _fits_hmetis(header, body):
        return "could be an hMETIS header; if so, pass --format hmetis"
    if _fits_patoh(header, body):
        return "is the header of a PaToH hypergraph, which is not read; save it for hMETIS"
    if not _counts_the_lines(header, body):
        return None
    advice = "counts the lines below it; if it is no edge, pass --format edges --header"
    are_triples = all(len(line) == 3 for line in body)
    return advice + ", and for weighted pairs --member-columns 1,2 too" * are_triples


def starts_with_counts(rows: list[Row]) -> bool:
    first = rows[0][1]
    numbers = _header_and_body(rows) if len(first) == 1 or str(len(rows) - 1) in first else None
    return numbers is not None and _counts_the_lines(*numbers)


def _header_and_body(rows: list[Row]) -> tuple[list[int], _Lines] | None:
    first = rows[0][1]
    if not 0 < len(first) <= 6 or not all(map(_is_count, first)) or len(rows) < 2:
        return None
    header = list(map(int, first))
    # Most of these headers have a count of lines, which is far quicker to compare than the rest.
    if len(header) > 1 and not any(len(rows) <= 3 * count + 2 for count in header):
        return None
    if len(header) == 1 and any(len(cells) == 1 for _, cells in rows[1:]):
        return None
    if not all(_is_count(cell) for _, cells in rows for cell in cells):
        return None
    return header, [list(map(int, cells)) for _, cells in rows[1:]]


def is_adjacency_list(rows: list[Row]) -> bool:
    """Whether each node starts one line, and the rest are its neighbours in a graph."""
    heads = {cells[0] for _, cells in rows if cells}
    if len(rows) < 4 or len(heads) < len(rows):
        return False
    arcs = {(cells[0], cell) for _, cells in rows for cell in cells[1:]}
    if not all(v in heads for _, v in arcs):
        return False
    if all((v, u) in arcs for u, v in arcs):
        return len({len(cells) for _, cells in rows}) > 1 or len(rows) > 4
    # NetworkX lists each pair once, on the earlier line.
    line_of = {cells[0]: number for number, cells in rows}
    return len(arcs) >= len(rows) - 1 >= 4 and all(line_of[u] < line_of[v] for u, v in arcs)


def _fits_hmetis(header: list[int], body: _Lines) -> bool:
    if len(header) < 2 or header[2:] not in ([], [0], [1], [10], [11]):
        return False
    num_edges, num_nodes, code = [*header, 0][:3]
    if len(body) != num_edges + (num_nodes if code >= 10 else 0):
        return False
    members = {member for line in body[:num_edges] for member in line[code % 2 :]}
    return bool(members) and min(members) >= 1 and max(members) <= num_nodes


def _fits_metis(header: list[int], body: _Lines) -> bool:
    """A line for each node, with its neighbours. That of an isolated node is blank."""
    if not 2 <= len(header) <= 4 or len(body) > header[0]:
        return False
    num_nodes, num_edges, code = [*header, 0][:3]
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        return False
    start = code // 100 + (code // 10 % 10) * (header[3] if len(header) == 4 else 1)
    if len(body) < (num_nodes if start else num_nodes / 2):
        return False
    neighbours = [line[start :: 1 + code % 10] for line in body]
    degrees = Counter(chain.from_iterable(neighbours))
    return (
        degrees.total() == 2 * num_edges > 2
        and all(1 <= node <= num_nodes for node in degrees)
        and sorted(degrees.values()) == sorted(filter(None, map(len, neighbours)))
    )


def _fits_patoh(header: list[int], body: _Lines) -> bool:
    """The base of the indices, the numbers of cells, nets and pins, and maybe a weight code."""
    if len(header) < 4 or header[0] > 1 or not 0 < header[2] <= len(body):
        return False
    _, _, num_nets, num_pins, code = [*header, 0][:5]
    has_cell_weights, has_net_weights = code % 2, code // 2
    if code > 3 or (len(body) > num_nets) != has_cell_weights:
        return False
    return sum(map(len, body[:num_nets])) == num_pins + num_nets * has_net_weights


def _counts_the_lines(header: list[int], body: _Lines) -> bool:
    """As "edges", "nodes edges" and "rows columns entries" do."""
    if len(body) < 4 or len(header) > 3 or not any(body):
        return False
    members = set(chain.from_iterable(body))
    is_narrowest = all(len(line) > len(header) for line in body)
    is_long = len(body) >= 12
    if len(header) == 1:
        is_count = header[0] in (len(body), max(members) + 1)
        return is_narrowest and is_count and (is_long or header[0] not in members)
    if len(body) not in header:
        return False
    counts = header.copy()
    counts.remove(len(body))
    is_apart = is_long or not members.issuperset(header)
    return is_apart and max(counts) in (max(members), max(members) + 1)


def _is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdecimal() and len(cell) < 20
