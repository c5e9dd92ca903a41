"""Hypergraphs from and to files."""

from isalhg_ml.formats.folders import input_files
from isalhg_ml.formats.options import FORMATS, ReadOptions
from isalhg_ml.formats.reading import read, read_records
from isalhg_ml.formats.writing import WRITE_FORMATS, write

__all__ = [
    "FORMATS",
    "WRITE_FORMATS",
    "ReadOptions",
    "input_files",
    "read",
    "read_records",
    "write",
]
