"""Hypergraphs from and to files."""

from isalhg_ml.formats.folders import input_files
from isalhg_ml.formats.options import FORMATS, ReadOptions
from isalhg_ml.formats.reading import read, read_records

__all__ = ["FORMATS", "ReadOptions", "input_files", "read", "read_records"]
