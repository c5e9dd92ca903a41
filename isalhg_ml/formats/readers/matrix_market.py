"""Matrix Market files. scipy parses them."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.locations import reported
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Evidence, Reader
from isalhg_ml.formats.readers.matrices import layout_by_shape, parse_matrix
from isalhg_ml.formats.text.lines import LineError, TextFile, with_comments_blank
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.graph.limits import check_counts

# The files of the Network Repository have one percent sign.
_BANNER = re.compile(r"%%?MatrixMarket\b(.*)", re.IGNORECASE)
_INVALID = "not a valid Matrix Market file"


def read_matrix_market(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    import scipy.io
    import scipy.sparse

    banner = _banner(file)
    if banner is None:
        raise InputError(f"{_INVALID}: it does not start with %%MatrixMarket")
    # Comments become blank lines, so that scipy's line numbers are the file's.
    text = with_comments_blank(file.text())
    if " \n" in text or "\t\n" in text or text.endswith((" ", "\t")):
        text = "\n".join(line.rstrip(" \t") for line in text.split("\n"))
    content = f"%%MatrixMarket{banner[1]}{text}\n".encode(errors="backslashreplace")
    with reported(_INVALID):
        rows, columns, entries, form, field, symmetry = scipy.io.mminfo(io.BytesIO(content))
    check_counts(nodes=min(rows, columns), edges=max(rows, columns), incidences=entries)
    _check_entries(text, entries, form, field, symmetry, is_square=rows == columns)
    with reported(_INVALID):
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(content)))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if field == "pattern":
        matrix.data[:] = 1
    yield parse_matrix(matrix, options.matrix or layout_by_shape(matrix), None, file, options)


def _check_entries(
    text: str, entries: int, form: str, field: str, symmetry: str, *, is_square: bool
) -> None:
    """scipy allocates what the header declares, and stops at the first odd character of a line."""
    if field == "complex" or (symmetry != "general" and not is_square):
        raise InputError(f"{_INVALID}, or one of complex numbers, which are not read")
    if entries > len(text) * (1 if form == "coordinate" else 2):
        raise InputError(f"the file ends before the {entries:,} entries that its header declares")
    value = r"[-+]?\d+" if field == "integer" else r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
    line = (
        value if form == "array" else rf"\d+[ \t]+\d+(?:[ \t]+{value}){'?' * (field == 'pattern')}"
    )
    start = text.find("\n", len(text) - len(text.lstrip())) + 1
    odd = re.compile(rf"(?m)^(?![ \t]*(?:{line})?$).+", re.ASCII).search(text, start)
    if odd and start:
        number = text.count("\n", 0, odd.start()) + 1
        raise LineError(number, f"{short_repr(odd[0])} is no entry of a {field} matrix")


def _banner(file: TextFile) -> re.Match[str] | None:
    return next(filter(None, (_BANNER.match(line.strip()) for line in file.head[:10])), None)


READER = Reader(
    "mtx",
    "a Matrix Market file",
    read_matrix_market,
    recognises=lambda file, options: Evidence.clear_if(_banner(file)),
)
