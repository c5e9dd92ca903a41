"""Which reader a text file is for, by its name and its first lines."""

from __future__ import annotations

import re

from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers import (
    benson,
    cnf,
    edge_list,
    hic,
    hif,
    hmetis,
    incidence,
    json_files,
    obj,
    off,
    strings,
    xgi_json,
)
from isalhg_ml.formats.readers.base import Reader
from isalhg_ml.formats.text.lines import TextFile

# In the order that they are asked. Edge lists come last, and take whatever is left.
READERS = {
    reader.format: reader
    for reader in (
        hif.READER,
        xgi_json.READER,
        json_files.LINES_READER,
        json_files.DOCUMENT_READER,
        cnf.READER,
        hmetis.READER,
        benson.READER,
        off.READER,
        obj.READER,
        incidence.READER,
        strings.READER,
        hic.READER,
        edge_list.READER,
    )
}
READER_OF_SUFFIX = {suffix: reader for reader in READERS.values() for suffix in reader.suffixes}

_NOT_READ = {
    r"%%MatrixMarket": "a Matrix Market file; load it with scipy.io.mmread and use as_hypergraph",
    r"<(\?xml|!doctype|html|graphml|gexf)": "XML or a web page, not a format that is read",
    r"version https://git-lfs": "a Git LFS pointer; fetch the data with git lfs pull",
    r"ply$": "a PLY mesh; export it as OFF or OBJ",
    r"\*(vertices|network) ": "a Pajek network; load it with NetworkX and use as_hypergraph",
}


def detect_reader(file: TextFile, options: ReadOptions) -> Reader:
    if cnf.is_formula(file):
        return cnf.READER
    if json_files.is_misnamed_document(file):
        return json_files.DOCUMENT_READER
    if file.suffix in READER_OF_SUFFIX:
        return READER_OF_SUFFIX[file.suffix]
    for reader in READERS.values():
        if reader.is_declared(file):
            return reader
    for start, what in _NOT_READ.items():
        if re.match(start, file.head[0].strip(), re.IGNORECASE):
            raise InputError(f"the file is {what}")
    if not any(map(str.strip, file.head)):
        raise InputError(
            "the file has only blank lines; if each is the string of one node, "
            "pass --format strings"
        )
    if not file.head_content:
        return edge_list.READER
    return next(reader for reader in READERS.values() if reader.recognises(file, options))
