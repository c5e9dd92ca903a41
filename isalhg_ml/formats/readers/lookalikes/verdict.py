"""Whether rows are taken for edges, and the checks on their words and lines."""

from __future__ import annotations

import re
from collections.abc import Sequence

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.readers.cnf import PROBLEM_LINE
from isalhg_ml.formats.readers.counted_lists import counted_format, is_adjacency_list
from isalhg_ml.formats.readers.edge_columns import counts_up
from isalhg_ml.formats.readers.lookalikes.candidate import (
    DECIMAL,
    DECLARING_SUFFIXES,
    MANY_ROWS,
    Candidate,
    doubtful_row,
    two_columns_error,
)
from isalhg_ml.formats.readers.lookalikes.columns import (
    refuse_lists_in_cells,
    refuse_matrix,
    refuse_repeats,
    refuse_special_names,
    refuse_special_numbers,
    refuse_table,
    refuse_times,
    special_column_error,
    starts_with_key,
)
from isalhg_ml.formats.readers.lookalikes.headers import numbered_columns, refuse_header
from isalhg_ml.formats.text.lines import NoHypergraphs
from isalhg_ml.formats.text.table import (
    Row,
    check_single_ids,
    is_numeral,
    stands_apart,
)

# Bare punctuation, `index:value`, options, the ends of statements, and operators.
_SYNTAX = re.compile(r"""[!-/:-@\[-`{-~]+|\d+:[-\d.e]+|--.*|.*[:;,]|(?!\S+://).*([=$\\{}]|->).*""")
_END_OF_SENTENCE = re.compile(r"\b[^\W\dA-Z_]{4,30}[.!?]$")
_COMMON_WORD = re.compile(r"\b(the|of|and|is|are|this|that|with|for|from|was)\b", re.IGNORECASE)
_ADJACENCY = "starts what looks like an adjacency list; load that with NetworkX's read_adjlist"
_WEIGHT = "ends in a decimal number; if it is a weight, remove it"


def refuse_formula(rows: list[Row]) -> None:
    """One whose header is under a title, or under more comments than a format is judged by."""
    for row in rows:
        if row[1][0] in ("p", "P") and len(row[1]) > 3 and PROBLEM_LINE.match(" ".join(row[1])):
            raise doubtful_row(row, "is a DIMACS header; for a formula, pass --format cnf")


def refuse_lookalikes(
    text: Candidate,
    *,
    ordered: bool = False,
    has_header: bool | None = None,
    checks_single_ids: bool = False,
) -> list[str]:
    """Raise unless the rows look like edges. Returns cautions for doubts too slight for that."""
    is_named = text.suffix in DECLARING_SUFFIXES
    if text.width < 2 and not is_named:
        raise NoHypergraphs(
            "every line has one value, as a list of weights, labels or names has; if each is an "
            "edge of one node, pass --format edges"
        )
    if not text.width:
        return []
    _refuse_prose(text)
    if not ordered:  # Tuples do look like a table.
        refuse_lists_in_cells(text)
        refuse_header(text, has_header, is_named)
    if checks_single_ids:
        check_single_ids(text.words, text.rows)
    _refuse_syntax(text)
    if not (ordered or text.names):
        refuse_special_numbers(text)
        refuse_times(text)
    if not ordered:
        refuse_matrix(text)
        refuse_special_names(text)
    _refuse_stray_words(text)
    if not is_named:
        _refuse_counted_lists(text)
    if text.is_table and text.width == 2 and not (ordered or is_named):
        raise two_columns_error(has_header=False)
    if not ordered:
        _refuse_unlinked(text)
    if not ordered and text.width > 2:
        refuse_repeats(text)
    if not ordered and text.is_table and text.width > 2:
        refuse_table(text)
    return numbered_columns(text) if has_header is None and not ordered else []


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
        raise doubtful_row(text.rows[0], _ADJACENCY)
    _refuse_prose(text)
    _refuse_syntax(text)


def look_like_edges(edges: list[list[str]]) -> bool:
    """Whether a file of these lines would be taken for edges, whatever its name."""
    rows = list(enumerate(edges, 1))
    words = {word for edge in edges for word in edge}
    try:
        for suffix in (".txt", DECLARING_SUFFIXES[0]):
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
        raise doubtful_row(
            found[0], f"has {short_repr(mark)}, which looks like syntax and not like an id"
        )


def _refuse_stray_words(text: Candidate) -> None:
    """Weights, titles and footers, which would become nodes."""
    rows, names = text.rows, text.names
    with_names = [row for row in rows if not names.isdisjoint(row[1])] if names else []
    if not with_names:
        return
    are_decimal = sum(bool(DECIMAL.fullmatch(name)) for name in names) * 2 > len(text.words)
    if are_decimal and not all(map(is_numeral, text.column(0))):
        raise NoHypergraphs(
            "most values are decimal numbers, as features and coordinates are; for a matrix "
            "pass --matrix nodes-by-edges, and if they are ids, --format edges"
        )
    triples = [row for row in rows if len(row[1]) == text.width == 3]
    if triples and all(DECIMAL.fullmatch(cells[-1]) for _, cells in triples):
        raise doubtful_row(triples[0], f"{_WEIGHT}, or for pairs pass --member-columns 1,2")
    if all(DECIMAL.fullmatch(cells[-1]) for _, cells in with_names):
        raise doubtful_row(with_names[0], _WEIGHT)
    if len(with_names) * 2 < len(rows):
        raise doubtful_row(
            with_names[0], "has words where most lines have numbers; start a note with #"
        )
    if len(rows[0][1]) == 1 and " " in rows[0][1][0] and stands_apart(rows):
        raise doubtful_row(rows[0], "looks like a title; start it with #")


def _refuse_unlinked(text: Candidate) -> None:
    """Records, each with a key or with nothing in common with the others."""
    if len(text.rows) < MANY_ROWS:
        return
    stems = {name.rstrip("0123456789") for name in text.names}
    if len(stems) > 1 and text.share_linked < 0.25:
        raise NoHypergraphs(
            "hardly any id is on two lines, as in a list of records; if each line is an edge all "
            "the same, pass --format edges"
        )
    if text.width > 2 and starts_with_key(text):
        raise special_column_error(text, 0, "is different on each line, and nowhere else")


def _refuse_counted_lists(text: Candidate) -> None:
    if text.names:
        return
    if doubt := counted_format(text.rows):
        raise doubtful_row(text.rows[0], doubt)
    if is_adjacency_list(text.rows):
        raise doubtful_row(text.rows[0], _ADJACENCY)
