"""In a table with an edge a row: the titles, the header, and which columns are members."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions, listed_columns
from isalhg_ml.formats.text.cells import printed_value
from isalhg_ml.formats.text.lines import LineError, at_line
from isalhg_ml.formats.text.table import (
    GAPS,
    HEADER_DEPTH,
    INDEX_HEADERS,
    Row,
    Table,
    cell_value,
    column_name,
    is_whole,
    stands_apart,
    starts_with_header,
)
from isalhg_ml.graph.labels import Label

ALL_BUT_LAST = "all-but-last"

_PAIR_HEADERS = (("source", "target"), ("src", "dst"), ("from", "to"), ("fromnodeid", "tonodeid"))
_MEMBER_HEADER = re.compile(r"(node|member|vertex)(\d+|[a-z])")
_TUPLE_HEADER = re.compile(
    r"(subject|predicate|object|head|tail|relation|entity|qualifier|value|arg(ument)?)(id|\d*)"
)
# With and without the relation's column.
_SHORT_TUPLE_HEADERS = ("s,p,o", "s,r,o", "s,o", "h,r,t", "h,t,r", "h,t")
_RANGE = re.compile(r"([0-9]{1,9})(-([0-9]{1,9})?)?")


class Heading(NamedTuple):
    titles: list[Row]
    header: list[str] | None = None
    members: Callable[[int], Sequence[int]] | None = None
    """From a row's width to the places of its members. None if all cells are members."""


def take_heading(
    rows: list[Row], table: Table, has_header: bool | None, ordered: bool, options: ReadOptions
) -> Heading:
    """Remove from `rows` the titles, and a header that says which columns are members."""
    if options.member_columns is not None:
        return _take_asked_heading(rows, table, has_header, options)
    if has_header is False:
        return Heading([])
    for place, (_, cells) in enumerate(rows[:HEADER_DEPTH]):
        members = _default_columns(cells, rows[place + 1 :], has_header)
        if not members and len(cells) > 1 and all(map(is_whole, cells)):
            break
        if not members and (named := member_columns(cells)):
            members = named if _never_again(cells, rows[place + 1 :]) else []
        if members:
            titles = rows[:place]
            del rows[: place + 1]
            return Heading(titles, cells, lambda width, own=members: own)  # type: ignore[misc]
        if ordered and _names_places(cells) and _never_again(cells, rows[place + 1 :]):
            # It could be a tuple after all, so it is reported as the titles are.
            titles = rows[: place + 1]
            del rows[: place + 1]
            return Heading(titles)
    titles = list(takewhile(lambda row: not any(map(is_whole, row[1])), rows[:HEADER_DEPTH]))
    body = rows[len(titles) :]
    if not (titles and body and all(_is_numeric(cells) for _, cells in body)):
        titles = rows[:1] if has_header else []
    del rows[: len(titles)]
    return Heading(titles)


def take_attributes(
    heading: Heading, rows: list[Row], options: ReadOptions
) -> dict[int, dict[str, Label]]:
    """Leave only the members in `rows`. The other columns are attributes of the edge."""
    if heading.members is None:
        return {}
    header = heading.header or []
    names = ["weight" if column_name(name) == "weight" else name for name in header]
    is_asked = options.member_columns is not None
    attributes: dict[int, dict[str, Label]] = {}
    for number, cells in rows:
        if header and not is_asked and any(cells[len(header) :]):
            raise LineError(number, f"the row has more cells than the header's {len(header)}")
        cells.extend([""] * (len(header) - len(cells)))
        members = heading.members(len(cells))
        if max(members, default=0) >= len(cells):
            raise LineError(
                number, f"{short_repr(cells)} has no column {max(members) + 1} (--member-columns)"
            )
        others = sorted(set(range(len(cells))).difference(members))
        attributes[number] = {
            names[at] if at < len(names) else str(at + 1): cell_value(cells[at])
            for at in others
            if cells[at] and (at >= len(names) or names[at] not in INDEX_HEADERS)
        }
        cells[:] = [cells[place] for place in members]
    if is_asked and all(len(cells) == 1 for _, cells in rows):
        _split_lists(rows)
    return attributes


def member_columns(header: list[str]) -> list[int]:
    """The columns whose names say that they are members."""
    names = list(map(column_name, header))
    for pair in _PAIR_HEADERS:
        if set(pair) <= set(names):
            return [names.index(name) for name in pair]
    numbered = [place for place, name in enumerate(names) if _MEMBER_HEADER.fullmatch(name)]
    return numbered if len(numbered) > 1 else []


def counts_up(cells: Sequence[str]) -> bool:
    """As "0,1,2" and "V1,V2,V3": one stem, and the numbers from 0 or 1."""
    stem = cells[0][:-1] if cells and cells[0].endswith(("0", "1")) else None
    if stem is None or stem[-1:].isdigit():
        return False
    return all(cell == f"{stem}{n}" for n, cell in enumerate(cells, int(cells[0][-1])))


def _default_columns(cells: list[str], below: list[Row], has_header: bool | None) -> list[int]:
    """The members under the header that pandas or R write for columns without names."""
    start = int(cells[0] in INDEX_HEADERS)
    if len(cells) - start < 3 or not counts_up(cells[start:]) or not below:
        return []
    if any(len(row) != len(cells) for _, row in below):
        return []
    # In a frame with gaps the numbers become floats, and those of the header do not.
    has_floats = cells[0] == "0" and any(row[-1].endswith(".0") for _, row in below)
    has_index = start and len({row[0] for _, row in below} - {""}) == len(below)
    is_header = has_index or has_floats or (has_header and not start)
    return list(range(start, len(cells))) if is_header else []


def _take_asked_heading(
    rows: list[Row], table: Table, has_header: bool | None, options: ReadOptions
) -> Heading:
    assert options.member_columns is not None
    items = listed_columns(options.member_columns)
    names = {column_name(item) for item in items if not _RANGE.fullmatch(item)} - {"allbutlast"}
    titles: list[Row] = []
    header = None
    if names:
        candidates = table.first_rows()
        found = next((row for row in candidates if names <= set(map(column_name, row[1]))), None)
        if found is None:
            first = short_repr(candidates[0][1]) if candidates else "missing"
            raise InputError(
                f"no header has the column(s) {short_repr(items)} (--member-columns); "
                f"the first row is {first}"
            )
        header, titles = found[1], [row for row in rows if row[0] < found[0]]
        rows[:] = [row for row in rows if row[0] > found[0]]
    elif rows and has_header is not False and (has_header or _looks_like_header(rows)):
        header = rows.pop(0)[1]
    parts = [_places(item, header or []) for item in items]
    return Heading(titles, header, lambda width: [at for part in parts for at in part(width)])


def _looks_like_header(rows: list[Row]) -> bool:
    first = rows[0][1]
    if first[0] in INDEX_HEADERS and counts_up(first[1:]):
        return True
    if any(mark in cell for cell in first for mark in ",;|"):
        return False  # A list of members.
    return stands_apart(rows) and (bool(member_columns(first)) or starts_with_header(rows))


def _places(item: str, header: list[str]) -> Callable[[int], Sequence[int]]:
    if column_name(item) == column_name(ALL_BUT_LAST):
        return lambda width: range(width - 1)
    if not (span := _RANGE.fullmatch(item)):
        place = list(map(column_name, header)).index(column_name(item))
        return lambda width: [place]
    first = int(span[1])
    if first < 1 or (span[3] and int(span[3]) < first):
        raise InputError(f"--member-columns counts upwards from 1, so {item!r} names no column")
    if not span[2]:
        return lambda width: [first - 1]
    return lambda width: range(first - 1, min(width, int(span[3] or width)))


def _split_lists(rows: list[Row]) -> None:
    """One column of members holds a list in each cell."""
    text = "".join(cells[0] for _, cells in rows)
    separator = next((mark for mark in ";|,\t" if mark in text), None)
    for number, cells in rows:
        if cells[0].startswith(("[", "(", "{")):
            with at_line(number):
                listed = printed_value(cells[0])
            if not isinstance(listed, list) or any(isinstance(m, list | dict) for m in listed):
                raise LineError(number, f"{short_repr(cells[0])} is no list of node ids")
            cells[:] = ["" if member is None else str(member) for member in listed]
        else:
            cells[:] = map(str.strip, cells[0].split(separator))


def _names_places(cells: list[str]) -> bool:
    """As "subject,relation,object", which among names would pass for a fact."""
    names = [column_name(cell) for cell in cells if cell]
    is_short = ",".join(names) in _SHORT_TUPLE_HEADERS
    return is_short or (len(names) > 1 and all(map(_TUPLE_HEADER.fullmatch, names)))


def _is_numeric(cells: list[str]) -> bool:
    return all(is_whole(cell) or not cell or cell in GAPS for cell in cells)


def _never_again(cells: list[str], rows: list[Row]) -> bool:
    """Tells the header "node1,node2" from an edge of nodes with such names."""
    words = set(filter(None, cells))
    return bool(rows) and not any(
        cell in words or _MEMBER_HEADER.fullmatch(cell.lower()) for _, row in rows for cell in row
    )
