"""What each reader of a text format provides."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import Format, ReadOptions
from isalhg_ml.formats.text.lines import TextFile
from isalhg_ml.graph.builder import Parsed

# How many lines of a file its format is judged by.
SAMPLE_LINES = 200


class Reader(NamedTuple):
    format: Format
    read: Callable[[TextFile, ReadOptions], Iterator[Parsed | InputError]]
    """Yields an error for a record that it can go on after, and raises where it cannot."""
    suffixes: tuple[str, ...] = ()
    """Endings of a file's name that settle the format."""
    is_declared: Callable[[TextFile], bool] = lambda file: False
    """Whether anything else settles it, such as a marker or a companion file."""
    recognises: Callable[[TextFile, ReadOptions], bool] = lambda file, options: False
    """Whether the first lines look like it. Raises where they could be read in two ways."""
