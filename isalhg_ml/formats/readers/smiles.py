"""Molecules, as a SMILES at the start of each line. RDKit parses them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers import row_table
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.readers.strings import looks_like_string
from isalhg_ml.formats.text.lines import TextFile, on_line
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.interop.molecules import from_smiles

_BRACKET_ATOM = re.compile(r"\[\d*[A-Za-z*][\w@+:-]*\]")
_ATOM = r"Cl|Br|[BCNOPSFI*bcnops]"
_SMILES = re.compile(rf"(?:{_ATOM})(?:{_ATOM}|[-=#$:/\\().%\d<>])*")
_AFTER_SMILES = re.compile(r"[\s,;]+")


def read_smiles(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    if row_table.READER.recognises(file, options) or options.smiles_column is not None:
        yield from row_table.read_row_table(file, options)
        return
    if options.target_column is not None:
        raise InputError("--target-column needs a header, such as the first line 'smiles,logp'")
    lines = file.content()
    if options.header:
        next(lines, None)
    for number, line in lines:
        smiles, rest = _split(line)
        try:
            parsed = from_smiles(smiles, options.node_label, options.edge_label)
        except InputError as error:
            yield on_line(number, error)
            continue
        counts = Counter({"names or values after a SMILES, without a header": int(bool(rest))})
        yield parsed._replace(ignored=counts + Counter(parsed.ignored)) if rest else parsed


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


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    if row_table.READER.recognises(file, options) or looks_like_string(file.head_content[0]):
        return Evidence.NONE
    lines = list(map(_split, file.head_content[:SAMPLE_LINES]))
    found = [smiles for smiles, _ in lines if looks_like_smiles(smiles)]
    # A model's samples may be invalid.
    if len(found) * 4 < len(lines) * 3:
        return Evidence.NONE
    has_syntax = sum(bool(re.search(r"[(=#\[]|\d.+\d", smiles)) for smiles in found) * 3 > len(
        found
    )
    if has_syntax or not any(rest for _, rest in lines):
        return Evidence.CLEAR
    is_long = sum(len(smiles) > 2 for smiles in found) * 2 > len(found)
    return Evidence.PLAUSIBLE if is_long else Evidence.NONE


READER = Reader(
    "smiles",
    "molecules, a SMILES a line",
    read_smiles,
    (".smi", ".smiles"),
    recognises=_recognises,
    has_independent_lines=True,
)
