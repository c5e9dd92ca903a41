"""Molecules, as a SMILES on each line. RDKit parses them."""

from __future__ import annotations

import dataclasses
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Item, Piece, in_parts
from isalhg_ml.formats.readers import row_table
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.readers.edge_columns import member_columns
from isalhg_ml.formats.readers.incidence import names_node_and_edge
from isalhg_ml.formats.readers.strings import looks_like_string
from isalhg_ml.formats.text.lines import TextFile, on_line
from isalhg_ml.formats.text.table import GAPS, Table
from isalhg_ml.interop.molecules import from_smiles

_BRACKET_ATOM = re.compile(r"\[\d*[A-Za-z*][\w@+:-]*\]")
_ATOM = r"Cl|Br|[BCNOPSFI*bcnops]"
_SMILES = re.compile(rf"(?:{_ATOM})(?:{_ATOM}|[-=#$:/\\().%\d<>])*")
_TOKEN = re.compile(rf"{_ATOM}|{_BRACKET_ATOM.pattern}|%\d\d|[-=#$:/\\().\d]")
_WORD = re.compile(r"[^\W\d][\w .-]*")
_AFTER_SMILES = re.compile(r"[\s,;]+")


def read_smiles(file: TextFile, options: ReadOptions) -> Iterator[Piece]:
    place, name = _column(file, options)
    if name is not None:
        options = dataclasses.replace(options, smiles_column=name)
    if place is None or name is not None:
        yield from row_table.read_row_table(file, options)
        return
    if options.target_column is not None:
        raise InputError("--target-column needs a header, such as the first line 'smiles,logp'")
    lines = _in_column(file, options, place)
    if options.header:
        next(lines, None)
    parse = partial(_parse_line, options)
    yield from in_parts(lines, parse, lambda cells: len(cells[0]), lambda: file.undecoded)


def _parse_line(options: ReadOptions, number: int, cells: tuple[str, str]) -> Item:
    smiles, rest = cells
    try:
        if _is_tokenised(smiles, rest):
            raise InputError("the SMILES has spaces between its tokens; remove them")
        parsed = from_smiles(smiles, options.node_label, options.edge_label)
    except InputError as error:
        return on_line(number, error)
    counts = Counter({"names or values beside a SMILES, without a header": int(bool(rest))})
    return parsed._replace(ignored=counts + Counter(parsed.ignored)) if rest else parsed


def _column(file: TextFile, options: ReadOptions) -> tuple[int | None, str | None]:
    """The place of the SMILES and the header above them. No place if a header tells."""
    asked = options.smiles_column
    is_number = asked is not None and bool(re.fullmatch(r"[1-9][0-9]{0,5}", asked))
    if not is_number and (asked is not None or row_table.READER.recognises(file, options)):
        return None, None
    rows = _sample(file, options)
    places = _places(rows) if asked is None else [int(asked) - 1]
    if len(places) > 1 and not any(looks_like_smiles(rows[0][at]) for at in places):
        choice = ", ".join(short_repr(rows[0][at]) for at in places[:9])
        raise InputError(f"several columns hold SMILES; pass --smiles-column with one of {choice}")
    place = places[0] if places else 0
    first = rows[0][place] if rows and place < len(rows[0]) else ""
    # A model's first sample may be invalid too, but it is no word.
    is_word = bool(_WORD.fullmatch(first)) and not (_SMILES.fullmatch(first) or first in GAPS)
    has_header = options.header is not False and is_word and bool(places)
    return place, first if has_header else None


def _sample(file: TextFile, options: ReadOptions) -> list[list[str]]:
    return [cells for _, cells in Table(file, options).sample_rows()[:SAMPLE_LINES]]


def _places(rows: list[list[str]]) -> list[int]:
    """The columns that hold SMILES below the first row."""
    columns = enumerate(islice(zip(*rows[1:], strict=False), len(rows[0]) if rows else 0))
    return [at for at, cells in islice(columns, 100) if _has_syntax(_mostly_smiles(cells))]


def _in_column(
    file: TextFile, options: ReadOptions, place: int
) -> Iterator[tuple[int, tuple[str, str]]]:
    """By line, the SMILES and what is beside it."""
    if not place:
        return ((number, _split(line)) for number, line in file.content())
    rows = Table(file, options).rows()
    return ((number, ("".join(cells[place : place + 1]), cells[0])) for number, cells in rows)


def _is_tokenised(first: str, rest: str) -> bool:
    tokens = rest.split()
    is_spaced = len(tokens) > 1 and all(map(_TOKEN.fullmatch, [first, *tokens]))
    return is_spaced and looks_like_smiles(first + "".join(tokens))


def looks_like_smiles(word: str) -> bool:
    bare = _BRACKET_ATOM.sub("C", word[:2000])
    if not _SMILES.fullmatch(bare):
        return False
    # A ring's number stands twice, unlike that of a name such as C1.
    rings = Counter(re.findall(r"%\d\d|\d", bare))
    has_open_ring = any(count % 2 for count in rings.values())
    is_aromatic_chain = not rings and re.search("[bcnops]", bare)
    return len(word) > 2000 or not (has_open_ring or is_aromatic_chain)


def _split(line: str) -> tuple[str, str]:
    smiles, *rest = _AFTER_SMILES.split(line, 1)
    return smiles.strip('"'), "".join(rest)


def _mostly_smiles(words: Sequence[str]) -> list[str]:
    """Those that are, unless they are too few. A model's samples may be invalid."""
    found = list(filter(looks_like_smiles, words))
    return found if len(found) * 3 >= len(words) * 2 else []


def _has_syntax(found: list[str]) -> bool:
    return sum(bool(re.search(r"[(=#\[]|\d.+\d", smiles)) for smiles in found) * 3 > len(found)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    if row_table.READER.recognises(file, options) or looks_like_string(file.head_content[0]):
        return Evidence.NONE
    rows = _sample(file, options)
    # Molecules may be the nodes, as in a list of reactions.
    if rows and (names_node_and_edge(rows[0], options) or member_columns(rows[0])):
        return Evidence.NONE
    places = _places(rows)
    if len(places) > 1:
        return Evidence.clear_if(not any(looks_like_smiles(rows[0][at]) for at in places))
    if places and len({cells[places[0]] for cells in rows}) * 10 >= len(rows) * 9:
        return Evidence.CLEAR
    lines = list(map(_split, file.head_content[:SAMPLE_LINES]))
    if not (found := _mostly_smiles([smiles for smiles, _ in lines])):
        return Evidence.NONE
    if _has_syntax(found) or not any(rest for _, rest in lines):
        return Evidence.CLEAR
    is_long = sum(len(smiles) > 2 for smiles in found) * 2 > len(found)
    return Evidence.PLAUSIBLE if is_long else Evidence.NONE


READER = Reader(
    "smiles",
    "molecules, a SMILES a line",
    read_smiles,
    (".smi", ".smiles"),
    is_asked_for=lambda options: (options.smiles_column or "").isdecimal(),
    recognises=_recognises,
    has_independent_lines=True,
)
