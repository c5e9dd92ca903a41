"""Our own strings, one a line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from isalhg_ml.errors import InputError
from isalhg_ml.formats import limits
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Item, Piece, in_parts
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.text.lines import COMMENT_MARKS, TextFile, check_decoded, on_line
from isalhg_ml.graph.builder import Parsed, with_own_labels
from isalhg_ml.graph.hypergraph import derive
from isalhg_ml.language.codec import decode
from isalhg_ml.language.instructions import OPERATIONS, parse

_SAMPLE_WIDTH = 4096
_SAMPLE_WORDS = 100
# What may follow an instruction's spelling. These are looser than the parser, so that a damaged
# string is still taken for a string, and gets the parser's error.
_OPERAND_PATTERNS = {
    "none": "",
    "number": r"_?\{?\d+\}?|\[\d.*",
    "two numbers": r"\d+,\d+|_\{\d+,.*|\[\d.*",
    "label": r"\S*",
    "labels": r"\S*",
}
_INSTRUCTION = re.compile(
    "|".join(
        f"{re.escape(operation.spelling)}(?:{_OPERAND_PATTERNS[operation.operands]})"
        for operation in OPERATIONS.values()
    )
)
# As `<rings=2>`, which needs no space after it.
_CONDITION = re.compile(r"<[^\s<>=]*=[^\s<>]*>")
# Instructions such as `C3` and `W` could also be the names of nodes.
_NAME = re.compile(r"[\w{}]+")


def parse_string(text: str, options: ReadOptions, target: object = None) -> Parsed:
    """For every format that holds strings."""
    h = decode(text) if target is None else derive(decode(text), target=target)
    parsed = with_own_labels(h, options.node_label, options.edge_label)
    if options.ordered or options.role_column is not None:
        flag = "--ordered" if options.ordered else "--role-column"
        return Parsed(h, {**parsed.ignored, f"{flag} for strings, which keep their own roles": 1})
    return parsed


def read_strings(file: TextFile, options: ReadOptions) -> Iterator[Piece]:
    """A blank line is a record too: the empty string is one node."""
    lines = ((number, line.strip()) for number, line in file.lines(limits.MAX_RECORD))
    records = (line for line in lines if not line[1].startswith(COMMENT_MARKS))
    return in_parts(records, partial(_parse_line, options), len)


def _parse_line(options: ReadOptions, number: int, line: str) -> Item:
    # Spreadsheets quote a string for the comma in V1,2.
    if len(line) > 1 and line[0] == line[-1] == '"':
        line = line[1:-1]
    try:
        check_decoded(line, number)
        return parse_string(line, options)
    except InputError as error:
        return on_line(number, error)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    lines = (line[:_SAMPLE_WIDTH].strip('"') for line in file.head_content[:SAMPLE_LINES])
    spaced = (_CONDITION.sub(r" \g<0> ", line) for line in lines)
    words = [word for line in spaced for word in line.split()[:_SAMPLE_WORDS]]
    ours = list(filter(_is_ours, words))
    if not all(map(_NAME.fullmatch, ours)):
        return Evidence.clear_if(len(ours) * 2 >= len(words) and not _is_table(file))
    if set(words) == {OPERATIONS["connect"].word(1)}:
        return Evidence.CLEAR
    return Evidence.PLAUSIBLE if words and len(ours) == len(words) else Evidence.NONE


def _is_table(file: TextFile) -> bool:
    return "text" in re.split(r'[\t,;|"]', file.head_content[0][:_SAMPLE_WIDTH])


def looks_like_string(value: object) -> bool:
    """Whether it starts with an instruction or a condition."""
    if not isinstance(value, str):
        return False
    words = _CONDITION.sub(r" \g<0> ", value[:_SAMPLE_WIDTH]).split(None, 1)
    return bool(words) and _is_ours(words[0])


def _is_ours(word: str) -> bool:
    return bool(_INSTRUCTION.fullmatch(word) or _CONDITION.fullmatch(word)) or _is_paper_form(word)


def _is_paper_form(word: str) -> bool:
    """With labels, it need not start with a number. The sample may end inside an instruction."""
    if ";" not in word or "]" not in word:
        return False
    try:
        parse(word[: word.rindex("]") + 1])
    except InputError:
        return False
    return True


READER = Reader(
    "strings",
    "instruction strings",
    read_strings,
    (".isalhg",),
    recognises=_recognises,
    has_independent_lines=True,
)
