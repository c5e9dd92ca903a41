"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats.containers.archives import open_zip
from isalhg_ml.formats.locations import reported
from isalhg_ml.graph.limits import MAX_INCIDENCES

_MAX_ROWS = 1 << 20
_DAMAGED = "the Excel workbook is damaged"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
# Only a spreadsheet program works formulas out, so a script's have no value.
_BARE_FORMULA = re.compile(
    rb'<c r="(\w{1,10})"(?![^<>]*t="str")[^<>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def sheet_rows(stream: IO[bytes], wanted: str | int | None) -> Iterator[list[object]]:
    """The rows of the sheet that is asked for, or of the only one with content."""
    import openpyxl

    if "xl/workbook.xml" not in open_zip(stream).namelist():
        raise InputError("a zip archive is read only as a source of its own, and not from a pipe")
    with _guarded():
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs write wrong ones.
    sheet = _chosen(book.worksheets, wanted)
    merged = _merged_cells(sheet)
    carried: dict[int, tuple[int, object]] = {}
    for number, row in enumerate(_rows(sheet), 1):
        for column, last_row in merged.get(number, ()):
            carried[column] = last_row, row[column] if column < len(row) else None
        # A cell that is merged with those below it stands for each of them.
        for column, (last_row, value) in list(carried.items()):
            row += [None] * (column + 1 - len(row))
            row[column] = value
            if last_row <= number:
                del carried[column]
        yield row


@contextmanager
def _guarded() -> Iterator[None]:
    with reported(_DAMAGED), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of styles and extensions that it leaves out.
        yield


def _rows(sheet: Any) -> Iterator[list[object]]:
    cells = 0
    with reported(_DAMAGED):
        for number, row in enumerate(sheet.iter_rows(values_only=True)):
            cells += len(row)
            if number >= _MAX_ROWS or cells > MAX_INCIDENCES:
                raise LimitError(
                    f"the sheet is past the limit of {_MAX_ROWS:,} rows or {MAX_INCIDENCES:,} cells"
                )
            yield list(row)


def _chosen(sheets: list[Any], wanted: str | int | None) -> Any:
    if wanted is None:
        sheets = [s for s in sheets if any(v is not None for row in _rows(s) for v in row)]
        if len(sheets) == 1:
            return sheets[0]
        if not sheets:
            raise InputError("the workbook is empty")
    titles = [sheet.title for sheet in sheets]
    for names in titles, [str(number) for number in range(1, len(titles) + 1)]:
        if wanted is not None and str(wanted) in names:
            return sheets[names.index(str(wanted))]
    fault = "has several sheets" if wanted is None else f"has no sheet {short_repr(wanted)}"
    choice = ", ".join(map(short_repr, titles[:20]))
    raise InputError(f"the workbook {fault}; pass --sheet with one of {choice}")


def _merged_cells(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """By first row, the column and the last row of each. A streamed sheet does not list them."""
    from openpyxl.utils import column_index_from_string

    with _guarded(), sheet._get_source() as source:
        xml = source.read()
    if b"<f" in xml and (formula := _BARE_FORMULA.search(xml)):
        raise InputError(
            f"the formula in {formula[1].decode()} has no value yet; open the workbook in a "
            "spreadsheet program and save it"
        )
    merged: dict[int, list[tuple[int, int]]] = {}
    for letters, first, last in _MERGED.findall(xml) if b"mergeCell" in xml else ():
        column = column_index_from_string(letters.decode()) - 1
        merged.setdefault(int(first), []).append((column, int(last)))
    return merged
