"""Delimited text as rows of cells, for edge lists and incidence tables."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.text.lines import (
    COMMENT_MARKS,
    UNDECODED,
    Line,
    LineError,
    TextFile,
    check_decoded,
)
from isalhg_ml.graph.limits import MAX_ARITY

Row = tuple[int, list[str]]

# How far down a header may be, under titles and notes.
HEADER_DEPTH = 20
# What R, pandas and spreadsheets write in an empty cell.
GAPS = frozenset({"nan", "NaN", "NA", "N/A", "n/a", "#N/A", "None", "null", "NULL"})
# What pandas and R write above the rows' names or numbers.
INDEX_HEADERS = ("", "Unnamed: 0")

_SAMPLE_LINES = 200
_NUMBER = re.compile(r"(?:0|-?[1-9][0-9]{0,99})(\.0{1,30}|(?:\.[0-9]{1,30})?[eE]\+[0-9]{2})?")
_QUOTED = re.compile(r'"[^"]*"')
_EXCEL_DELIMITER = re.compile(r'"?sep=(.?)"?', re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"\s(?:#|%|//)(?:\s|$)")
_NUMBERS_THEN_COMMENT = re.compile(r"[-\d\s,;|]*\d\s*(?=#)")
_SINGLY_QUOTED = re.compile(r"'[^']+'")
_SEVERAL_NUMBERS = re.compile(r"[\[({]?\d+(?:[\s,;|]+\d+)+[\])}]?|[\[({]+\d+|\d+[\])}]+")
_ODD_SPACE = re.compile(r"[^\W\d][^\S \t][^\W\d]")
_LIST = re.compile(r"(?s)\[[-\d'\"].*[,\s].*|\{[-\d'\"].*|\d+([\s,;|]+\d+){2,}.?")
_CLOSING = {"[": "]", "(": ")", "{": "}"}


class Table:
    """Splits a file's lines at its delimiter; " " stands for any run of white space."""

    def __init__(self, file: TextFile, options: ReadOptions) -> None:
        self._file = file
        self.split_at_odd_space: str | None = None
        """A line in which a no-break space or the like, between letters, separated two cells."""
        self.delimiter = file.delimiter or options.delimiter or _delimiter(file)
        self.doubtful_comments = 0
        """Comments such as `#word`, which in a file of hashtags would be data."""

    def rows(self) -> Iterator[Row]:
        """The rows that have a cell that is not empty."""
        return self._split(self._file.lines())

    def first_rows(self) -> list[Row]:
        """The rows that could be a header, without using them up. A comment can be one too."""
        rows = []
        for number, line in enumerate(self._file.head[: 5 * HEADER_DEPTH], 1):
            try:
                cells = self._cells(line.lstrip("#%/ "))
            except InputError:
                continue
            if any(cells):
                rows.append((number, cells))
        return rows[:HEADER_DEPTH]

    def sample_rows(self) -> list[Row]:
        """The first of `rows`, up to any fault, without using them up."""
        rows: list[Row] = []
        with suppress(InputError):
            rows += islice(self._split(enumerate(self._file.head, 1)), _SAMPLE_LINES)
        return rows

    def _split(self, lines: Iterator[Line]) -> Iterator[Row]:
        # Most files are bare numbers throughout, and need none of the care below.
        bare = re.compile(rf"[0-9][0-9{re.escape(self.delimiter)}]{{0,9999}}").fullmatch
        separator = self.delimiter.strip(" ") or None
        for number, line in lines:
            if bare(line):
                yield number, line.split(separator)
                continue
            if line.lstrip().startswith(COMMENT_MARKS):
                self.doubtful_comments += line.lstrip()[1:2].isalnum()
                continue
            if number == 1 and _EXCEL_DELIMITER.fullmatch(line.strip()):
                continue
            if '"' in line:
                line = self._with_continuation(line, lines)
            # In the code pages of East Asia, this delimiter is also half of a character.
            (check_decoded if self.delimiter == "|" else self._file.note_bytes)(line, number)
            try:
                cells = self._cells(line)
            except InputError as error:
                raise LineError(number, error) from None
            if any(cells):
                yield number, cells

    def _with_continuation(self, line: str, lines: Iterator[Line]) -> str:
        """A quoted cell may hold line breaks."""
        if line.count('"') % 2 == 0 or not re.search(rf'(^|{re.escape(self.delimiter)})\s?"', line):
            return line
        parts = [line]
        size = 0
        for _, more in lines:
            parts.append(more)
            size += len(more) + 1
            if more.count('"') % 2 or size > csv.field_size_limit():
                break
        return "\n".join(parts)

    def _cells(self, line: str) -> list[str]:
        if self.delimiter != "\t":
            line = line.strip()
        if '"' not in line and ("#" in line or "%" in line or "//" in line):
            if found := _NUMBERS_THEN_COMMENT.match(line):
                line = found[0].rstrip()
            elif self.delimiter == " " and (found := _TRAILING_COMMENT.search(line)):
                line = line[: found.start()]
        if line[:1] in _CLOSING:
            line = _unwrapped(line)
        if '"' in line:
            cells = self._quoted_cells(line)
        elif self.delimiter == " ":
            cells = line.split(None, MAX_ARITY)
            if not line.isascii() and _ODD_SPACE.search(line):
                self.split_at_odd_space = line
        else:
            cells = [cell.strip() for cell in line.split(self.delimiter, MAX_ARITY)]
        if len(cells) > MAX_ARITY:
            raise LimitError(f"the row is past the limit of {MAX_ARITY:,} cells")
        if "'" in line:
            cells = [cell[1:-1] if _SINGLY_QUOTED.fullmatch(cell) else cell for cell in cells]
        return cells if line.isascii() else list(map(compose_accents, cells))

    def _quoted_cells(self, line: str) -> list[str]:
        if self.delimiter == " ":
            line = line.replace("\t", " ")
        elif self.delimiter != "\t":
            # The strict parser allows no space between a closing quote and the delimiter.
            line = re.sub(rf'" +(?={re.escape(self.delimiter)})', '"', line)
        try:
            rows = csv.reader([line], delimiter=self.delimiter, skipinitialspace=True, strict=True)
            return [cell.strip() for cell in next(rows)]
        except csv.Error as error:
            raise InputError(unpaired_quotes(line, error)) from None


def unpaired_quotes(line: str, error: csv.Error) -> str:
    cause = str(error).replace("\t", "\\t")
    return f"the quotes in {short_repr(line)} do not pair up ({cause})"


def column_name(cell: str) -> str:
    """The same for "Node ID", "node_id" and "NodeId"."""
    return re.sub(r"[\W_]+", "", cell.casefold()) or cell


def compose_accents(cell: str) -> str:
    """One spelling for an accent, which may be saved inside its letter or after it."""
    # Normalising a long run of accents takes quadratic time, and no name is that long.
    return unicodedata.normalize("NFC", cell) if len(cell) < 1000 else cell


def cell_value(cell: str) -> str | int:
    """An integer also for pandas' "3.0" and R's "1e+05", but not for "007"."""
    number = _NUMBER.fullmatch(cell)
    if not number:
        return cell
    if not number[1]:
        return int(cell)
    exact = Fraction(cell)
    return int(exact) if exact.denominator == 1 else cell


def is_whole(cell: str) -> bool:
    return isinstance(cell_value(cell), int)


def is_numeral(cell: str) -> bool:
    """Also "007", which is no integer id but is no stray word among numbers either."""
    return (cell.isascii() and cell.isdigit()) or is_whole(cell)


def gaps_among(words: Collection[str]) -> set[str]:
    """The words that mark an empty cell. Among names, "NA" could be one, so only among numbers."""
    gaps = {gap for gap in GAPS if gap in words}
    among_numbers = 0 < len(gaps) < len(words) and all(w in gaps or is_whole(w) for w in words)
    return gaps if among_numbers else set()


def node_ids(words: Collection[str]) -> dict[str, str | int]:
    """Integers if all the words are, and else the words."""
    values = {word: cell_value(word) for word in words}
    if all(isinstance(value, int) for value in values.values()):
        return values
    return {word: word for word in words}


def stands_apart(rows: list[Row]) -> bool:
    """Whether the first row shares no value with the others."""
    first = set(rows[0][1]) - {""}
    return len(rows) > 1 and all(first.isdisjoint(cells) for _, cells in islice(rows, 1, None))


def starts_with_header(rows: list[Row]) -> bool:
    """For a first row that has none of the known names. Raises if its columns do not tell."""
    (number, first), *others = rows
    if not others or any(map(is_whole, first)):
        return False
    for place, cell in enumerate(first):
        below = {cells[place] for _, cells in others if place < len(cells)} - {""}
        if cell in below:
            return False
        if below and all(map(is_whole, below)):
            return True
    raise LineError(
        number, f"{short_repr(first)} could be a header or data; pass --header or --no-header"
    )


def holds_lists(cells: list[str]) -> bool:
    """Whether a column's cells are lists of ids, and not ids such as "Roe, J." or "(0, 1)"."""
    sample = set(cells[:_SAMPLE_LINES])
    if sum(bool(_LIST.fullmatch(cell[:1000])) for cell in sample) * 2 >= len(sample) > 0:
        return True
    parts = [re.split("[,;|]", cell) for cell in sample if not cell.startswith("(")]
    several = [own for own in parts if len(own) > 1]
    is_name = all(len(own) == 2 for own in several) and not any(
        ";" in c or "|" in c for c in sample
    )
    words = [word.strip() for own in parts for word in own]
    return len(several) * 2 >= len(sample) and not is_name and len(set(words)) < len(words)


def look_alike_ids(words: Iterable[str], kind: str) -> list[str]:
    """A caution if two ids may be one name that was typed in two ways."""
    first_of: dict[str, str] = {}
    for word in words:
        if not word.isdecimal() and (other := first_of.setdefault(_skeleton(word), word)) != word:
            return [
                f"the ids {short_repr(other)} and {short_repr(word)} differ only in spaces, case "
                f"or Unicode form, and are read as two {kind}s"
            ]
    return []


def _skeleton(word: str) -> str:
    if not word.isascii() and len(word) < 1000:
        # Part of a joined file may be in a code page.
        word = UNDECODED.sub(lambda byte: chr(ord(byte[0]) - 0xDC00), word)
        letters = unicodedata.normalize("NFKC", word)
        word = "".join(letter for letter in letters if unicodedata.category(letter) != "Cf")
    return "".join(word.casefold().split())


def check_single_ids(words: Iterable[str], rows: Iterable[Row]) -> None:
    """Refuse an id such as "1 2 3", which shows that the file mixes delimiters."""
    if word := next(filter(_SEVERAL_NUMBERS.fullmatch, words), None):
        raise LineError(
            next(number for number, cells in rows if word in cells),
            f"{short_repr(word)} looks like several ids, or part of a list; use one delimiter, "
            "or name it with --delimiter to take the cell as one id. If one column lists each "
            "edge's members, name it with --member-columns",
        )


def _unwrapped(line: str) -> str:
    """A printed list, tuple or set without its brackets."""
    bare = line.rstrip(", ")
    closing = _CLOSING[line[0]]
    return bare[1:-1] if bare.endswith(closing) and bare.count(closing) == 1 else line


def _delimiter(file: TextFile) -> str:
    if declared := _EXCEL_DELIMITER.fullmatch(file.head[0].strip()):
        return declared[1] or "\t"
    sample = [_QUOTED.sub("q", line[:4096]) for line in file.head_content[:_SAMPLE_LINES]]
    sample = [_TRAILING_COMMENT.split(line)[0] for line in sample]
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;,|"}
    best = max(counts, key=counts.__getitem__)
    if not counts[best]:
        return " "
    if file.suffix in (".csv", ".tsv"):
        return best
    # Numbers are lined up with tabs and spaces alike.
    if best == "\t" and all(re.fullmatch(r"[-\d\s]*", line) for line in sample):
        return " "
    spaced = sum(best not in line and " " in line for line in sample)
    return best if counts[best] >= spaced else " "
