"""Check a dataset again: checksums, token ids, decoding, class ids, counts and splits.

No class may be in two splits, except in published ones, whose overlaps must be as reported.
Exits with 1, naming the file and the row, at the first fault.

example:
  isalhg-ml verify out/imdb
"""

from __future__ import annotations

import argparse

from isalhg_ml.dataset import verify_dataset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the dataset's folder or fsspec URL")
    parser.add_argument("--workers", type=int, metavar="N", help="cores to use (default all)")


def run(arguments: argparse.Namespace) -> None:
    for split, counts in verify_dataset(arguments.folder, workers=arguments.workers).items():
        print(f"{split}: {counts['rows']:,} rows of {counts['classes']:,} classes are correct")
