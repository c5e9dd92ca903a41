"""Almost any text passes for one edge a line. These checks refuse what may be something else."""

from __future__ import annotations

import re
from collections.abc import Iterable

from isalhg_ml.draft import shown
from isalhg_ml.errors import InputError
from isalhg_ml.formats.table import Row, is_numeral, is_whole
from isalhg_ml.formats.text import LineError

_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+(?:[eE][-+]?\d+)?")
_AS_TABLE = "for a table pass --format incidence, or --node-column and --edge-column"


def refuse_stray_words(rows: list[Row], words: Iterable[str]) -> None:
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


def refuse_other_formats(rows: list[Row], titles: list[Row]) -> None:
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
    line = shown(" ".join(row[1]))
    return LineError(row[0], f"{line} {doubt}. To read the file as it is, pass --format edges")
