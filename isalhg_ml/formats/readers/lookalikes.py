"""Whether rows look like edges. Almost any text can be split into rows, so this asks for evidence.

Edges have several members, their ids are of one kind, ids come up again, and no line or
column is special.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.readers.cnf import PROBLEM_LINE
from isalhg_ml.formats.readers.counted_lists import counted_format, is_adjacency_list
from isalhg_ml.formats.readers.edge_columns import ALL_BUT_LAST, counts_up
from isalhg_ml.formats.text.lines import LineError, NoHypergraphs
from isalhg_ml.formats.text.table import (
    INDEX_HEADERS,
    Row,
    check_single_ids,
    column_name,
    holds_lists,
    is_numeral,
    is_whole,
    stands_apart,
)

_DECLARING_SUFFIXES = (".edges", ".edgelist")
_DECIMAL = re.compile(r"[-+]?(\d*[.,]\d+([eE][-+]?\d+)?|\d+[eE]-\d+)")
# Bare punctuation, `index:value`, options, the ends of statements, and operators.
_SYNTAX = re.compile(r"""[!-/:-@\[-`{-~]+|\d+:[-\d.e]+|--.*|.*[:;,]|(?!\S+://).*([=$\\{}]|->).*""")
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?|\d\d?[/.]\d\d?[/.]\d{4}( .*)?")
_END_OF_SENTENCE = re.compile(r"\b[^\W\dA-Z_]{4,30}[.!?]$")
_COMMON_WORD = re.compile(r"\b(the|of|and|is|are|this|that|with|for|from|was)\b", re.IGNORECASE)
_COLUMN_NAME = re.compile(
    r"(id|index|name|label|weight|time(stamp)?|date|year|type|class|value|count|score|rating"
    r"|author|paper|user|item|product|gene|actor|movie|person|team|tag|source|target"
    r"|node|vertex|vertice|member|(hyper)?edge|group|col(umn)?)s?(id|name|\d+)?"
)
_ADJACENCY = "starts what looks like an adjacency list; load that with NetworkX's read_adjlist"
_AS_TABLE = (
    "say what the columns are, as with --member-columns 1,2 for weighted pairs, or --format "
    "incidence --node-column 1 --edge-column 2"
)
_AS_MATRIX = "pass --matrix nodes-by-edges, --matrix edges-by-nodes or --matrix adjacency"
_WEIGHT = "ends in a decimal number; if it is a weight, remove it"
_ZEROS = ("0", "0.0", "False", "FALSE", "false")
# Fewer rows than these fit a pattern by chance, as those of a small example do.
_FEW_ROWS = 5
_MANY_ROWS = 10
_MOST_ROWS = 1000


@dataclass(frozen=True)
class Candidate:
    rows: list[Row]
    """Without their empty cells."""
    in_place: list[Row]
    words: Collection[str]
    titles: list[Row]
    delimiter: str
    suffix: str

    @cached_property
    def names(self) -> set[str]:
        return {word for word in self.words if not is_numeral(word)}

    @cached_property
    def width(self) -> int:
        return max(len(cells) for _, cells in self.rows)

    @cached_property
    def is_table(self) -> bool:
        """Whether the rows have one width, but for the odd blank cell."""
        pairs = zip(self.rows, self.in_place, strict=True)
        short = [len(raw) for (_, cells), (_, raw) in pairs if len(cells) < self.width]
        # Between spaces, a blank cell leaves no trace.
        is_blank = len(self.rows) >= _MANY_ROWS or all(size >= self.width for size in short)
        return not short or (is_blank and len(short) <= max(1, len(self.rows) // 20))

    @cached_property
    def share_linked(self) -> float:
        """The share of rows that have an id in common with another row."""
        rows = [set(cells) for _, cells in self.rows[:: len(self.rows) // _MOST_ROWS + 1]]
        counts = Counter(chain.from_iterable(dict.fromkeys(cells) for _, cells in self.rows))
        return sum(any(counts[cell] > 1 for cell in cells) for cells in rows) / len(rows)

    def column(self, place: int) -> list[str]:
        """Its cells that are not blank. The last is counted from each row's own end."""
        rows = self.rows if place < 0 else self.in_place
        return [cells[place] for _, cells in rows if max(place, 0) < len(cells) and cells[place]]


def refuse_formula(rows: list[Row]) -> None:
    """One whose header is under a title, or under more comments than a format is judged by."""
    for row in rows:
        if row[1][0] in ("p", "P") and len(row[1]) > 3 and PROBLEM_LINE.match(" ".join(row[1])):
            raise _doubt(row, "is a DIMACS header; for a formula, pass --format cnf")


def refuse_lookalikes(
    text: Candidate,
    *,
    ordered: bool = False,
    has_header: bool | None = None,
    checks_single_ids: bool = False,
) -> list[str]:
    """Raise unless the rows look like edges. Returns cautions for doubts too slight for that."""
    is_named = text.suffix in _DECLARING_SUFFIXES
    if text.width < 2 and not is_named:
        raise NoHypergraphs(
            "every line has one value, as a list of weights, labels or names has; if each is an "
            "edge of one node, pass --format edges"
        )
    if not text.width:
        return []
    _refuse_prose(text)
    if not ordered:  # Tuples do look like a table.
        _refuse_lists_in_cells(text, has_header)
        _refuse_header(text, has_header, is_named)
    if checks_single_ids:
        check_single_ids(text.words, text.rows)
    _refuse_syntax(text)
    if not (ordered or text.names):
        _refuse_special_numbers(text)
    if not ordered:
        _refuse_special_names(text)
    _refuse_stray_words(text)
    if not is_named:
        _refuse_counted_lists(text)
    if text.is_table and text.width == 2 and not (ordered or is_named):
        raise _two_columns(has_header=False)
    if not ordered:
        _refuse_unlinked(text)
    if not ordered and text.width > 2:
        _refuse_repeats(text)
    if not ordered and text.is_table and text.width > 2:
        _refuse_table(text)
    return _numbered_columns(text) if has_header is None and not ordered else []


def refuse_settings(text: Candidate, names: Sequence[str]) -> None:
    """For rows that had `names` before a colon, as in "e1: a b c", but also in "colour: red"."""
    is_linked = len(text.rows) < 3 or (text.width > 1 and text.share_linked >= 0.5)
    if not (counts_up(names) or (is_linked and text.width > 1)):
        raise NoHypergraphs(
            "the lines look like settings, as 'name: value'; if each is an edge, pass "
            "--format edges"
        )
    named = zip(names, text.rows, strict=True)
    if is_adjacency_list([(number, [name, *cells]) for name, (number, cells) in named]):
        raise _doubt(text.rows[0], _ADJACENCY)
    _refuse_prose(text)
    _refuse_syntax(text)


def look_like_edges(edges: list[list[str]]) -> bool:
    """Whether a file of these lines would be taken for edges, whatever its name."""
    rows = list(enumerate(edges, 1))
    words = {word for edge in edges for word in edge}
    try:
        for suffix in (".txt", _DECLARING_SUFFIXES[0]):
            refuse_lookalikes(Candidate(rows, rows, words, [], " ", suffix))
    except InputError:
        return False
    return True


def _refuse_prose(text: Candidate) -> None:
    if not text.names:
        return
    lines = [" ".join(cells[:100]) for _, cells in text.rows[:200]]
    words = sum(line.count(" ") + 1 for line in lines)
    common = sum(len(_COMMON_WORD.findall(line)) for line in lines)
    sentences = sum(bool(_END_OF_SENTENCE.search(line[-40:])) for line in lines)
    # Titles of films or papers have such words too, but they are ids that come up again.
    is_wordy = (common >= 2 and common * 10 > words) or sentences * 3 >= len(lines)
    is_new = len(text.words) * 4 > sum(len(cells) for _, cells in text.rows) * 3
    if is_wordy and (text.delimiter == " " or is_new):
        raise NoHypergraphs(
            f"the file, which starts with {short_repr(lines[0])}, reads as prose; if each line is "
            "an edge, pass --format edges"
        )


def _refuse_syntax(text: Candidate) -> None:
    def is_syntax(word: str) -> bool:
        is_open = any(word.count(left) != word.count(right) for left, right in ("()", "[]", "{}"))
        return is_open or bool(len(word) < 200 and _SYNTAX.fullmatch(word))

    marks = set(filter(is_syntax, text.names))
    found = [row for row in text.rows if not marks.isdisjoint(row[1])] if marks else []
    if len(found) * 20 >= len(text.rows):
        mark = next(cell for cell in found[0][1] if cell in marks)
        raise _doubt(
            found[0], f"has {short_repr(mark)}, which looks like syntax and not like an id"
        )


def _refuse_lists_in_cells(text: Candidate, has_header: bool | None) -> None:
    if text.delimiter == " " or not text.names or not (text.is_table or text.titles):
        return
    for place in range(min(text.width, 20)):
        if holds_lists(text.column(place)):
            raise LineError(
                text.rows[0][0],
                f"column {place + 1} holds lists; if each is an edge, pass --member-columns "
                f"{place + 1}. To take each cell as one id, pass --format edges",
            )


def _refuse_header(text: Candidate, has_header: bool | None, is_named: bool) -> None:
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
        raise _two_columns(has_header=True)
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
    if any(_DECIMAL.fullmatch(cell) or _DATE.fullmatch(cell) for cell in rows[1][1]):
        return not any(_DECIMAL.fullmatch(cell) or _DATE.fullmatch(cell) for cell in cells)
    if text.is_table:
        return text.width > 2 or _keeps_to_columns(text)
    return _keeps_to_columns(text)


def _keeps_to_columns(text: Candidate) -> bool:
    """Whether values come up again, but each only in its own column, as in a table."""
    placed = {pair for _, cells in text.in_place for pair in enumerate(cells) if pair[1]}
    in_names = [word for _, word in placed if word in text.names]
    has_repeats = sum(len(cells) for _, cells in text.rows) > len(placed)
    return has_repeats and len(in_names) == len(text.names)


def _refuse_special_names(text: Candidate) -> None:
    """A first or last column of another kind than the rest: names, weights, dates or labels."""
    if len(text.rows) < 2 or not text.names or (text.is_table and text.width == 2):
        return
    for place, flag in (0, "2-"), (-1, ALL_BUT_LAST):
        if not (column := text.column(place)):
            continue
        others = {c for _, cells in text.rows for c in (cells[1:] if place == 0 else cells[:-1])}
        own = set(column)
        are_names = own <= text.names and text.names.isdisjoint(others)
        are_numbers = others <= text.names and text.names.isdisjoint(own)
        stem = column[0][:-1]
        are_serial = counts_up(column) and not any(word.startswith(stem) for word in others)
        are_values = all(_DECIMAL.fullmatch(w) or _DATE.fullmatch(w) or is_whole(w) for w in own)
        are_values &= not text.names.isdisjoint(own) and not any(map(_DECIMAL.fullmatch, others))
        if others and (are_names or are_numbers or are_serial or are_values):
            raise _special_column(text, place, flag, "is of another kind than the rest")


def _refuse_special_numbers(text: Candidate) -> None:
    """A first or last column that counts the rows or their members, or holds a time or a mark."""
    rows = text.rows
    if len(rows) < 3 or (text.is_table and text.width == 2):
        return
    first, last = text.column(0), text.column(-1)
    sizes = {len(cells) for _, cells in rows}
    counts_cells = all(cells and cells[0] == str(len(cells) - 1) for _, cells in rows)
    if counts_cells and (len(sizes) > 1 or len(rows) >= _FEW_ROWS):
        raise _special_column(text, 0, "2-", "counts the other cells")
    if len(rows) < _FEW_ROWS or 0 in sizes:
        return
    if counts_up(first) and _first_is_no_member(rows, set(first)):
        raise _special_column(text, 0, "2-", "counts the rows")
    if set(last) <= {"-1", "-2"} or set(last) == {"0"}:
        raise _special_column(text, -1, ALL_BUT_LAST, "is the same mark on every line")
    for place, flag, column in (0, "2-", first), (-1, ALL_BUT_LAST, last):
        # Times and years are much longer than the ids beside them.
        if (shortest := min(map(len, column))) > 3:
            others = (cells[1:] if place == 0 else cells[:-1] for _, cells in rows)
            if 0 < max(len(cell) for cells in others for cell in cells or [""]) < shortest - 1:
                raise _special_column(text, place, flag, "is of another size than the rest")


def _first_is_no_member(rows: list[Row], first: set[str]) -> bool:
    """In a path, a cyclic design and a list of nearest neighbours, it does count the rows."""
    others = {cell for _, cells in rows for cell in cells[1:]}
    if first.isdisjoint(others) or any(cells[0] in cells[1:] for _, cells in rows):
        return True
    leads = all(len(cells[0]) <= len(cell) for _, cells in rows for cell in cells) and all(
        _ascends(cells) for _, cells in rows
    )
    return not leads and len(first ^ others) * 4 > len(first) and len(rows) >= _MANY_ROWS


def _ascends(cells: list[str]) -> bool:
    return cells == sorted(cells, key=lambda cell: (len(cell), cell))


def _refuse_stray_words(text: Candidate) -> None:
    """Weights, titles and footers, which would become nodes."""
    rows, names = text.rows, text.names
    with_names = [row for row in rows if not names.isdisjoint(row[1])] if names else []
    if not with_names:
        return
    are_decimal = sum(bool(_DECIMAL.fullmatch(name)) for name in names) * 2 > len(text.words)
    if are_decimal and not all(map(is_numeral, text.column(0))):
        raise NoHypergraphs(
            "most values are decimal numbers, as features and coordinates are; for a matrix "
            "pass --matrix nodes-by-edges, and if they are ids, --format edges"
        )
    triples = [row for row in rows if len(row[1]) == text.width == 3]
    if triples and all(_DECIMAL.fullmatch(cells[-1]) for _, cells in triples):
        raise _doubt(triples[0], f"{_WEIGHT}, or for pairs pass --member-columns 1,2")
    if all(_DECIMAL.fullmatch(cells[-1]) for _, cells in with_names):
        raise _doubt(with_names[0], _WEIGHT)
    if len(with_names) * 2 < len(rows):
        raise _doubt(with_names[0], "has words where most lines have numbers; start a note with #")
    if len(rows[0][1]) == 1 and " " in rows[0][1][0] and stands_apart(rows):
        raise _doubt(rows[0], "looks like a title; start it with #")


def _refuse_unlinked(text: Candidate) -> None:
    """Records, each with a key or with nothing in common with the others."""
    if len(text.rows) < _MANY_ROWS:
        return
    stems = {name.rstrip("0123456789") for name in text.names}
    if len(stems) > 1 and text.share_linked < 0.25:
        raise NoHypergraphs(
            "hardly any id is on two lines, as in a list of records; if each line is an edge all "
            "the same, pass --format edges"
        )
    if text.width > 2 and _is_key(text, 0):
        raise _special_column(text, 0, "2-", "is different on each line, and nowhere else")


def _is_key(text: Candidate, place: int) -> bool:
    """Whether a column's values stand nowhere else, while the other ids do come up again."""
    column = text.column(place)
    if len(column) < len(text.rows) or len(set(column)) < len(column):
        return False
    others = [cell for _, row in text.in_place for cell in row[:place] + row[place + 1 :] if cell]
    return set(column).isdisjoint(others) and len(set(others)) * 5 < len(others) * 4


def _refuse_counted_lists(text: Candidate) -> None:
    if text.names:
        return
    if doubt := counted_format(text.rows):
        raise _doubt(text.rows[0], doubt)
    if is_adjacency_list(text.rows):
        raise _doubt(text.rows[0], _ADJACENCY)


def _refuse_repeats(text: Candidate) -> None:
    """An edge has each member once. Among rows of many widths, a few repeats are mere dirt."""
    rows = text.rows if text.is_table else text.rows[:_MOST_ROWS]
    repeating = [row for row in rows if len(set(row[1])) < len(row[1])]
    if len(rows) < 2 or not repeating:
        return
    if not text.is_table:
        values = {cell for _, cells in repeating for cell, n in Counter(cells).items() if n > 1}
        if len(repeating) < max(3, len(rows) / 3) or len(values) > 3:
            return
    zeros = sum(sum(cell in _ZEROS for cell in cells) > 1 for _, cells in rows)
    is_matrix = len(text.words) <= 2 or zeros * 2 > len(rows) + 2 * (not text.names)
    advice = _AS_MATRIX if is_matrix else _AS_TABLE
    raise _doubt(repeating[0], f"repeats a value, as rows of a table or matrix do; {advice}")


def _refuse_table(text: Candidate) -> None:
    """Rows of one width, with no header."""
    rows = text.rows
    if text.names and len(rows) > 2:
        for place in range(min(text.width, 100)):
            column = text.column(place)
            if column and all(is_numeral(cell) or _DECIMAL.fullmatch(cell) for cell in column):
                raise _doubt(rows[0], f"has a column of numbers among names; {_AS_TABLE}")
    if text.width > 4 or len(rows) < 3 or text.names:
        return
    first, second, third = (set(text.column(place)) for place in range(3))
    ends = first | second
    is_apart = third.isdisjoint(ends) and len(first & second) * 4 >= len(first)
    if len(rows) < _MANY_ROWS:
        is_weight = is_apart and text.suffix in _DECLARING_SUFFIXES
    else:
        is_sorted = all(_ascends(cells) for _, cells in rows)
        has_few_values = len(third) * 3 <= min(len(ends), len(rows))
        is_weight = (is_apart or has_few_values) and not (is_sorted and not is_apart)
    if is_weight:
        raise _doubt(rows[0], f"has a third column unlike the first two; {_AS_TABLE}")


def _numbered_columns(text: Candidate) -> list[str]:
    """pandas names columns 0, 1, 2, and without the index nothing tells that from an edge."""
    first = text.in_place[0][1]
    is_full = all(len(cells) == len(first) for _, cells in text.in_place)
    if text.delimiter == " " or first[0] != "0" or not (is_full and counts_up(first)):
        return []
    leading = [cells[0] for _, cells in text.rows if cells]
    if len(text.rows) < _FEW_ROWS or _ascends(leading):
        is_apart = len(text.rows) > 2 and stands_apart(text.rows)
        if not is_apart or max(Counter(c for _, r in text.rows for c in r).values()) < 2:
            return []
    shown = short_repr(text.delimiter.join(first))
    return [f"the first row, {shown}, is read as an edge; if it numbers the columns, pass --header"]


def _special_column(text: Candidate, place: int, flag: str, how: str) -> LineError:
    which = "first" if place == 0 else "last"
    return _doubt(
        text.rows[0],
        f"has a {which} column that {how}; if it is a name, a count or a weight, pass "
        f"--member-columns {flag}",
    )


def _two_columns(*, has_header: bool) -> InputError:
    as_pairs, as_table = (" --header", " --header --node-column 1") if has_header else ("", "")
    return InputError(
        "every row has two columns, which could be the two ends of an edge (--format edges"
        f"{as_pairs}) or a node and an edge that it is in (--format incidence{as_table}); pass one "
        "of the two"
    )


def _doubt(row: Row, doubt: str) -> LineError:
    line = short_repr(" ".join(row[1]))
    return LineError(row[0], f"{line} {doubt}. To read the file as it is, pass --format edges")
