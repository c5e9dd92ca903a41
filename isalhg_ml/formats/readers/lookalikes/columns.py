"""Columns that hold no members: names, counts, times, weights, lists or the entries of a matrix."""

from __future__ import annotations

from collections import Counter

from isalhg_ml.formats.readers.edge_columns import ALL_BUT_LAST, counts_up
from isalhg_ml.formats.readers.lookalikes.candidate import (
    DATE,
    DECIMAL,
    DECLARING_SUFFIXES,
    FEW_ROWS,
    MANY_ROWS,
    MOST_ROWS,
    Candidate,
    ascends,
    doubtful_row,
)
from isalhg_ml.formats.text.lines import LineError
from isalhg_ml.formats.text.table import (
    holds_lists,
    is_numeral,
    is_whole,
)

_AS_TABLE = (
    "say what the columns are, as with --member-columns 1,2 for weighted pairs, or --format "
    "incidence --node-column 1 --edge-column 2"
)
_AS_MATRIX = "pass --matrix nodes-by-edges, --matrix edges-by-nodes or --matrix adjacency"
_REPEATS = "repeats a value, as rows of a table or matrix do"
_ZEROS = ("0", "0.0", f"{0:.18e}", "False", "FALSE", "false")


def refuse_lists_in_cells(text: Candidate) -> None:
    if text.delimiter == " " or not text.names or not (text.is_table or text.titles):
        return
    for place in range(min(text.width, 20)):
        if holds_lists(text.column(place)):
            raise LineError(
                text.rows[0][0],
                f"column {place + 1} holds lists; if each is an edge, pass --member-columns "
                f"{place + 1}. To take each cell as one id, pass --format edges",
            )


def refuse_special_names(text: Candidate) -> None:
    """A first or last column of another kind than the rest: names, weights, dates or labels."""
    if len(text.rows) < 2 or not text.names or (text.is_table and text.width == 2):
        return
    for place in 0, -1:
        if not (column := text.column(place)):
            continue
        others = text.beside(place)
        own = set(column)
        are_names = own <= text.names and text.names.isdisjoint(others)
        are_numbers = others <= text.names and text.names.isdisjoint(own)
        stem = column[0][:-1]
        are_serial = counts_up(column) and not any(word.startswith(stem) for word in others)
        are_values = all(DECIMAL.fullmatch(w) or DATE.fullmatch(w) or is_whole(w) for w in own)
        are_values &= not text.names.isdisjoint(own) and not any(map(DECIMAL.fullmatch, others))
        if others and (are_names or are_numbers or are_serial or are_values):
            raise special_column_error(text, place, "is of another kind than the rest")


def refuse_special_numbers(text: Candidate) -> None:
    """A first or last column that counts the rows or their members, or holds a time or a mark."""
    rows = text.rows
    if len(rows) < 3 or (text.is_table and text.width == 2):
        return
    first, last = text.column(0), text.column(-1)
    sizes = {len(cells) for _, cells in rows}
    counts_cells = all(cells and cells[0] == str(len(cells) - 1) for _, cells in rows)
    if counts_cells and (len(sizes) > 1 or len(rows) >= FEW_ROWS):
        raise special_column_error(text, 0, "counts the other cells")
    if len(rows) < FEW_ROWS or 0 in sizes:
        return
    if counts_up(first) and _first_is_no_member(text, set(first)):
        raise special_column_error(text, 0, "counts the rows")
    if set(last) <= {"-1", "-2"} or set(last) == {"0"}:
        raise special_column_error(text, -1, "is the same mark on every line")
    for place, column in (0, first), (-1, last):
        # Times and years are much longer than the ids beside them.
        shortest = min(map(len, column))
        if shortest > 3 and 0 < max(map(len, text.beside(place)), default=0) < shortest - 1:
            raise special_column_error(text, place, "is of another size than the rest")


def _first_is_no_member(text: Candidate, first: set[str]) -> bool:
    """In a path, a cyclic design and a list of nearest neighbours, it does count the rows."""
    rows, others = text.rows, text.beside(0)
    if first.isdisjoint(others) or any(cells[0] in cells[1:] for _, cells in rows):
        return True
    leads = all(len(cells[0]) <= len(cell) for _, cells in rows for cell in cells) and all(
        ascends(cells) for _, cells in rows
    )
    return not leads and len(first ^ others) * 4 > len(first) and len(rows) >= MANY_ROWS


def starts_with_key(text: Candidate) -> bool:
    """Whether the first column's values stand nowhere else, while other ids come up again."""
    column = text.column(0)
    if len(column) < len(text.rows) or len(set(column)) < len(column):
        return False
    others = [cell for _, row in text.in_place for cell in row[1:] if cell]
    return set(column).isdisjoint(others) and len(set(others)) * 5 < len(others) * 4


def refuse_repeats(text: Candidate) -> None:
    """An edge has each member once. Among rows of many widths, a few repeats are mere dirt."""
    rows = text.rows if text.is_table else text.rows[:MOST_ROWS]
    repeating = [row for row in rows if len(set(row[1])) < len(row[1])]
    if len(rows) < 2 or not repeating:
        return
    if not text.is_table:
        values = {cell for _, cells in repeating for cell, n in Counter(cells).items() if n > 1}
        if len(repeating) < max(3, len(rows) / 3) or len(values) > 3:
            return
    advice = _AS_MATRIX if len(text.words) <= 2 else _AS_TABLE
    raise doubtful_row(repeating[0], f"{_REPEATS}; {advice}")


def refuse_matrix(text: Candidate) -> None:
    """No edge has the node 0 twice."""
    rows = text.rows[:MOST_ROWS]
    with_zeros = [row for row in rows if sum(map(row[1].count, _ZEROS)) > 1]
    if len(rows) > 1 and len(with_zeros) * 2 > len(rows) + 2 * (not text.names):
        raise doubtful_row(with_zeros[0], f"{_REPEATS}; {_AS_MATRIX}")


def refuse_table(text: Candidate) -> None:
    """Rows of one width, with no header."""
    rows = text.rows
    if text.names and len(rows) > 2:
        for place in range(min(text.width, 100)):
            column = text.column(place)
            if column and all(is_numeral(cell) or DECIMAL.fullmatch(cell) for cell in column):
                raise doubtful_row(rows[0], f"has a column of numbers among names; {_AS_TABLE}")
    if text.names and text.width == 3:
        _refuse_facts(text)
    if text.width > 4 or len(rows) < 3 or text.names:
        return
    first, second, third = (set(text.column(place)) for place in range(3))
    ends = first | second
    is_apart = third.isdisjoint(ends) and len(first & second) * 4 >= len(first)
    if len(rows) < MANY_ROWS:
        is_weight = is_apart and text.suffix in DECLARING_SUFFIXES
    else:
        is_sorted = all(ascends(cells) for _, cells in rows)
        has_few_values = len(third) * 3 <= min(len(ends), len(rows))
        is_weight = (is_apart or has_few_values) and not (is_sorted and not is_apart)
    if is_weight:
        raise doubtful_row(rows[0], f"has a third column unlike the first two; {_AS_TABLE}")


def _refuse_facts(text: Candidate) -> None:
    """Two columns of the same things, and one of a few relations."""
    columns = [set(text.column(place)) for place in range(3)]
    for place, own in enumerate(columns):
        first, second = columns[:place] + columns[place + 1 :]
        is_apart = own.isdisjoint(first | second) and len(first & second) * 4 >= len(first)
        # The one hub of a star stands apart too.
        if is_apart and 1 < len(own) <= len(text.rows) / 2:
            raise doubtful_row(
                text.rows[0],
                "looks like a fact, with a relation between two things; if so, pass --ordered "
                f"--relation-column {place + 1}",
            )


def refuse_times(text: Candidate) -> None:
    """A first or last column that only rises, in steps, far past the ids beside it."""
    rows = text.rows
    if len(rows) < MANY_ROWS or text.width < 3:
        return
    for place in 0, -1:
        column = text.column(place)
        if not (column and ascends(column[:MOST_ROWS]) and ascends(column)):
            continue
        highest = max(map(float, text.beside(place)), default=0)
        if float(column[-1]) - float(column[0]) > 3 * max(len(set(column)), highest):
            raise special_column_error(text, place, "only rises, as a time does")


def special_column_error(text: Candidate, place: int, how: str) -> LineError:
    which, flag = ("first", "2-") if place == 0 else ("last", ALL_BUT_LAST)
    return doubtful_row(
        text.rows[0],
        f"has a {which} column that {how}; if it is a name, a count or a weight, pass "
        f"--member-columns {flag}",
    )
