"""The rows that are judged, and what the judges share."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.text.lines import LineError
from isalhg_ml.formats.text.table import (
    Row,
    is_numeral,
)

DECLARING_SUFFIXES = (".edges", ".edgelist")
DECIMAL = re.compile(r"[-+]?(\d*[.,]\d+([eE][-+]?\d+)?|\d+[eE]-\d+)")
DATE = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?|\d\d?[/.]\d\d?[/.]\d{4}( .*)?")
# Fewer rows than these fit a pattern by chance, as those of a small example do.
FEW_ROWS = 5
MANY_ROWS = 10
MOST_ROWS = 1000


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
        is_blank = len(self.rows) >= MANY_ROWS or all(size >= self.width for size in short)
        return not short or (is_blank and len(short) <= max(1, len(self.rows) // 20))

    @cached_property
    def share_linked(self) -> float:
        """The share of rows that have an id in common with another row."""
        rows = [set(cells) for _, cells in self.rows[:: len(self.rows) // MOST_ROWS + 1]]
        counts = Counter(chain.from_iterable(dict.fromkeys(cells) for _, cells in self.rows))
        return sum(any(counts[cell] > 1 for cell in cells) for cells in rows) / len(rows)

    def beside(self, place: int) -> set[str]:
        """The words that are not first in their row, or for the place -1 not last."""
        rest = slice(1, None) if place == 0 else slice(-1)
        return {cell for _, cells in self.rows for cell in cells[rest]}

    def column(self, place: int) -> list[str]:
        """Its cells that are not blank. The last is counted from each row's own end."""
        rows = self.rows if place < 0 else self.in_place
        return [cells[place] for _, cells in rows if max(place, 0) < len(cells) and cells[place]]


def ascends(cells: list[str]) -> bool:
    return cells == sorted(cells, key=lambda cell: (len(cell), cell))


def two_columns_error(*, has_header: bool) -> InputError:
    as_pairs, as_table = (" --header", " --header --node-column 1") if has_header else ("", "")
    return InputError(
        "every row has two columns, which could be the two ends of an edge (--format edges"
        f"{as_pairs}) or a node and an edge that it is in (--format incidence{as_table}); pass one "
        "of the two"
    )


def doubtful_row(row: Row, doubt: str) -> LineError:
    line = short_repr(" ".join(row[1]))
    return LineError(row[0], f"{line} {doubt}. To read the file as it is, pass --format edges")
