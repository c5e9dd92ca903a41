"""DIMACS CNF. Variables are nodes, clauses are edges, and a literal's sign is its role."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader
from isalhg_ml.formats.text.lines import (
    COMMENT_MARKS,
    Line,
    LineError,
    TextFile,
    at_line,
    check_decoded,
    integers,
    next_line,
)
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.limits import MAX_INCIDENCES, check_counts

POSITIVE, NEGATIVE = "+", "-"
# Also that of its relatives, such as weighted CNF, which are refused by name.
PROBLEM_LINE = re.compile(r"p\s+(\w*[ck]nf\+?)(?:\s+(?=[-\d])|$)", re.IGNORECASE)

_HEADER = "the DIMACS header, 'p cnf variables clauses'"
_COMMENT_MARKS = ("c", "C", *COMMENT_MARKS)
# SATLIB's files end with this line, and then a 0 that closes no clause.
_END_MARK = "%"


def read_cnf(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    if file.suffix == ".wcnf":
        raise _other_dialect("wcnf")
    lines = _statements(file)
    header = next_line((line for line in lines if line[1] != _END_MARK), _HEADER)
    with at_line(header[0]):
        num_variables, num_clauses = _counts(header)
    stop = file.stop_among(num_clauses)
    *clauses, unclosed = _clauses(islice(lines, stop), num_variables, num_clauses)
    if unclosed:
        clauses.append(unclosed)
    if len(clauses) != num_clauses and not stop:
        raise LineError(
            header[0],
            f"the header declares {num_clauses:,} clause(s), but the file has {len(clauses):,}; "
            "each must end in 0, and if the file is whole, correct the header",
        )
    builder = HypergraphBuilder(
        {place: list(map(abs, clause)) for place, clause in enumerate(clauses)},
        # The format allows it, but a file that was cut short looks the same.
        ignored=Counter({"missing zeros after the last clause": int(bool(unclosed and not stop))}),
        span=range(1, num_variables + 1),
        roles={
            place: [POSITIVE if literal > 0 else NEGATIVE for literal in clause]
            for place, clause in enumerate(clauses)
        },
    )
    yield builder.build(options.node_label, options.edge_label)


def _statements(file: TextFile) -> Iterator[Line]:
    for number, line in file.lines():
        line = line.strip()
        if line == _END_MARK or (line and not line.startswith(_COMMENT_MARKS)):
            check_decoded(line, number)
            yield number, line


def _counts(header: Line) -> tuple[int, int]:
    number, text = header
    found = PROBLEM_LINE.match(text)
    if found and found[1].lower() != "cnf":
        raise _other_dialect(found[1])
    rest = text[found.end() :] if found else ""
    counts = integers((number, rest), "two counts after 'p cnf'") if rest else []
    if len(counts) != 2:
        raise InputError(f"expected {_HEADER}, found {short_repr(text)}")
    check_counts(nodes=counts[0], edges=counts[1])
    return counts[0], counts[1]


def _clauses(lines: Iterator[Line], num_variables: int, num_clauses: int) -> list[list[int]]:
    """The last one holds what follows the last 0."""
    clauses: list[list[int]] = [[]]
    size = 0
    has_ended = False
    for number, text in lines:
        if text == _END_MARK:
            # Among the clauses, it is a comment like any other.
            has_ended = len(clauses) + bool(clauses[-1]) > num_clauses
        elif not (has_ended and text == "0"):
            for literal in integers((number, text), "literals, which are whole numbers"):
                if abs(literal) > num_variables:
                    raise LineError(
                        number,
                        f"the literal {literal} is past the {num_variables:,} variable(s) that "
                        "the header declares",
                    )
                if literal:
                    clauses[-1].append(literal)
                else:
                    clauses.append([])
                size += 1
            if size > MAX_INCIDENCES + num_clauses:
                check_counts(incidences=size)
    return clauses


def _other_dialect(name: str) -> InputError:
    return InputError(
        f"the formula is {short_repr(name)}, whose lines hold weights or bounds as well as "
        "literals; only plain 'p cnf' is read"
    )


def is_formula(file: TextFile) -> bool:
    """Whether the first line that is no comment is a problem line, whatever the file's name."""
    first = next((line for line in file.head_content if not line.startswith(_COMMENT_MARKS)), "")
    return file.suffix == ".wcnf" or bool(PROBLEM_LINE.match(first))


READER = Reader("cnf", "DIMACS CNF", read_cnf, (".cnf", ".dimacs"))
