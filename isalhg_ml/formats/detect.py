"""Which reader a text file is for, by its name and its first lines."""

from __future__ import annotations

from typing import NamedTuple

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import Format, ReadOptions
from isalhg_ml.formats.readers import (
    benson,
    cnf,
    edge_list,
    gml,
    graph6,
    graphml,
    hic,
    hif,
    hmetis,
    incidence,
    json_files,
    matrix,
    matrix_market,
    networkx_edges,
    obj,
    off,
    row_table,
    smiles,
    strings,
    tu,
    xgi_json,
)
from isalhg_ml.formats.readers.base import Evidence, Reader
from isalhg_ml.formats.text.lines import NoHypergraphs, TextFile
from isalhg_ml.formats.unsupported import refuse_unsupported

# A refusal names them in this order.
READERS = {
    reader.format: reader
    for reader in (
        *(hif.READER, xgi_json.READER, json_files.LINES_READER, json_files.DOCUMENT_READER),
        *(cnf.READER, hmetis.READER, benson.READER, tu.READER, off.READER, obj.READER),
        *(gml.READER, graphml.READER, graph6.READER, networkx_edges.READER, matrix_market.READER),
        *(row_table.READER, incidence.READER, matrix.READER, strings.READER, smiles.READER),
        *(hic.READER, edge_list.READER),
    )
}
READER_OF_SUFFIX = {suffix: reader for reader in READERS.values() for suffix in reader.suffixes}

# No column's flag makes one of these a table. `evaluate` gives its flags to all its files.
_NEVER_TABLES: tuple[Format, ...] = ("jsonl", "json", "mtx", "strings")


class Detected(NamedTuple):
    reader: Reader
    is_guess: bool
    """Whether only the look of the content speaks for it."""


def detect_reader(file: TextFile, options: ReadOptions) -> Detected:
    if options.format:
        return Detected(READERS[options.format], False)
    if file.head == [""]:
        raise InputError("the file is empty")
    if cnf.is_formula(file):
        return Detected(cnf.READER, file.suffix not in cnf.READER.suffixes)
    if json_files.is_misnamed_document(file):
        return Detected(json_files.DOCUMENT_READER, True)
    if file.suffix in READER_OF_SUFFIX:
        return Detected(READER_OF_SUFFIX[file.suffix], False)
    if asked := next((own for own in READERS.values() if own.is_asked_for(options)), None):
        others = (READERS[name] for name in _NEVER_TABLES if file.head_content)
        clear = (own for own in others if own.recognises(file, options) is Evidence.CLEAR)
        return Detected(next(clear, asked), False)
    if declared := next((own for own in READERS.values() if own.is_declared(file)), None):
        return Detected(declared, False)
    # A folder may hold a million such files, and asking every reader takes longer than one does.
    if file.suffix in json_files.SUFFIXES and file.head[0].startswith(('{"', "[[", "[{")):
        readers = json_files.LINES_READER, json_files.DOCUMENT_READER
        found = [own for own in readers if own.recognises(file, options) is Evidence.CLEAR]
        if len(found) == 1:
            return Detected(found[0], False)
    refuse_unsupported(file)
    if not any(map(str.strip, file.head)):
        raise InputError(
            "the file has only blank lines; if each is the string of one node, "
            "pass --format strings"
        )
    reader = _by_evidence(file, options)
    return Detected(reader, file.suffix not in json_files.SUFFIXES)


def _by_evidence(file: TextFile, options: ReadOptions) -> Reader:
    if not file.head_content:
        # So far there are only comments. The edge list's reader judges all of a file.
        has_graphs = graph6.READER.recognises(file, options)
        return graph6.READER if has_graphs else edge_list.READER
    votes = {reader: reader.recognises(file, options) for reader in READERS.values()}
    best = max(votes.values())
    if best is Evidence.NONE:
        raise NoHypergraphs(
            f"the file, which starts with {short_repr(file.head_content[0])}, is of no format "
            "that is read; if each line is an edge, pass --format edges"
        )
    readers = [reader for reader, evidence in votes.items() if evidence is best]
    if len(readers) > 1:
        readings = " or as ".join(f"{own.about} (--format {own.format})" for own in readers)
        raise InputError(f"the file could be read as {readings}; pass one of these")
    return readers[0]
