"""A first row that names or numbers the columns, and is no edge."""

from __future__ import annotations

import re
from collections import Counter

from isalhg_ml.errors import short_repr
from isalhg_ml.formats.readers.edge_columns import counts_up
from isalhg_ml.formats.readers.lookalikes.candidate import (
    DATE,
    DECIMAL,
    FEW_ROWS,
    Candidate,
    ascends,
    two_columns_error,
)
from isalhg_ml.formats.text.lines import LineError
from isalhg_ml.formats.text.table import (
    INDEX_HEADERS,
    column_name,
    is_whole,
    stands_apart,
)

_COLUMN_NAME = re.compile(
    r"(id|index|name|label|weight|time(stamp)?|date|year|type|class|value|count|score|rating"
    r"|author|paper|user|item|product|gene|actor|movie|person|team|tag|source|target"
    r"|node|vertex|vertice|member|(hyper)?edge|group|col(umn)?)s?(id|name|\d+)?"
)


def refuse_header(text: Candidate, has_header: bool | None, is_named: bool) -> None:
    """One with names that are not known, which would become nodes or be taken for a title."""
    if has_header is False:
        return
    header = text.titles[-1] if text.titles else text.in_place[0]
    cells = list(filter(None, header[1]))
    if text.titles:
        is_as_wide = len(header[1]) == text.width or len(cells) == text.width
        is_header = is_as_wide and (text.is_table or text.delimiter != " ")
        is_header |= bool(has_header) and len(cells) > text.width
    else:
        is_header = _first_row_is_header(text, cells)
    if not is_header or (is_named and text.titles and text.width == 2):
        return
    if text.width == 2 and len(header[1]) == 2:
        raise two_columns_error(has_header=True)
    first = 1 + (header[1][0] in INDEX_HEADERS)
    as_edges = "--member-columns 2- --header" if first == 2 else "--format edges --header"
    raise LineError(
        header[0],
        f"{short_repr(' '.join(cells))} looks like a header; say what the columns are, as with "
        f"--header --node-column {first} --edge-column {first + 1} or --header --member-columns "
        f"{first},{first + 1}. If all are members, pass {as_edges}",
    )


def _first_row_is_header(text: Candidate, cells: list[str]) -> bool:
    rows = text.rows
    if not stands_apart(rows):
        return False
    if any(map(is_whole, cells)):
        below = text.words and len(text.names) == len(text.words) - len(cells)
        return bool(below) and len(cells) > 1 and counts_up(cells)
    stem = cells[0][:-1] if cells else ""
    if len(cells) > 1 and counts_up(cells):
        return not any(word.startswith(stem) for word in text.names.difference(cells))
    known, known_below = (
        sum(bool(_COLUMN_NAME.fullmatch(column_name(cell))) for cell in own)
        for own in (cells, rows[1][1])
    )
    # Ids may be like that too, as user1 and item7 are.
    if known * 2 > len(cells) and not known_below:
        return True
    if len(rows) < 3 or len(cells) < text.width:
        return False
    if any(DECIMAL.fullmatch(cell) or DATE.fullmatch(cell) for cell in rows[1][1]):
        return not any(DECIMAL.fullmatch(cell) or DATE.fullmatch(cell) for cell in cells)
    if text.is_table:
        return text.width > 2 or _keeps_to_columns(text)
    return _keeps_to_columns(text)


def _keeps_to_columns(text: Candidate) -> bool:
    """Whether values come up again, but each only in its own column, as in a table."""
    placed = {pair for _, cells in text.in_place for pair in enumerate(cells) if pair[1]}
    in_names = [word for _, word in placed if word in text.names]
    has_repeats = sum(len(cells) for _, cells in text.rows) > len(placed)
    return has_repeats and len(in_names) == len(text.names)


def numbered_columns(text: Candidate) -> list[str]:
    """pandas names columns 0, 1, 2, and without the index nothing tells that from an edge."""
    first = text.in_place[0][1]
    is_full = all(len(cells) == len(first) for _, cells in text.in_place)
    if text.delimiter == " " or first[0] != "0" or not (is_full and counts_up(first)):
        return []
    leading = [cells[0] for _, cells in text.rows if cells]
    if len(text.rows) < FEW_ROWS or ascends(leading):
        is_apart = len(text.rows) > 2 and stands_apart(text.rows)
        if not is_apart or max(Counter(c for _, r in text.rows for c in r).values()) < 2:
            return []
    shown = short_repr(text.delimiter.join(first))
    return [f"the first row, {shown}, is read as an edge; if it numbers the columns, pass --header"]
