"""Turn strings, one a line, or the canonical rows of a dataset back into hypergraphs.

A blank line is the string of a single node. HIF, edge lists and CNF hold one hypergraph a file, so
for several give --out a folder.

examples:
  echo 'V1,2 P2 C2' | isalhg-ml decode
  isalhg-ml decode samples.txt --out samples.jsonl.gz
  isalhg-ml decode samples.txt --out samples/ --format hif
  isalhg-ml decode samples.txt --out formulas/ --format cnf
  isalhg-ml decode samples.txt --out molecules.smi --on-error skip
  isalhg-ml decode out/imdb --out imdb.jsonl
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from isalhg_ml.cli.inputs import add_stream_arguments, handle_bad_record, stream_sources
from isalhg_ml.errors import InputError
from isalhg_ml.formats import WRITE_FORMATS, ReadOptions, read_records, write
from isalhg_ml.formats.writing import is_written_as_smiles
from isalhg_ml.graph.hypergraph import Hypergraph, derive
from isalhg_ml.records import BadRecord


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stream_arguments(parser, "a file of strings, a folder of them or a dataset")
    parser.add_argument(
        "--out", default="-", metavar="PATH", help="a file or a folder (default: standard output)"
    )
    parser.add_argument(
        "--format",
        choices=WRITE_FORMATS,
        help="of the output (default: by the name of --out; hif in a folder, jsonl in a pipe)",
    )
    parser.add_argument("--drop-singletons", action="store_true", help="leave out one-node edges")


def run(arguments: argparse.Namespace) -> None:
    write(_hypergraphs(arguments), arguments.out, format=arguments.format)


def _hypergraphs(arguments: argparse.Namespace) -> Iterator[Hypergraph]:
    options = ReadOptions(format="strings")
    # A model's samples are not all molecules, and those that are not can be skipped.
    skips_others = arguments.on_error == "skip" and is_written_as_smiles(
        arguments.out, arguments.format
    )
    # Opening all first reports a mistyped name before there is any output.
    for records in [read_records(source, options) for source in stream_sources(arguments)]:
        for record in records:
            if isinstance(record, BadRecord):
                handle_bad_record(record.reason, arguments)
                continue
            h = record.hypergraph
            if arguments.drop_singletons:
                h = derive(h, edges=[i for i, edge in enumerate(h.edges) if len(edge) > 1])
            try:
                if skips_others:
                    h.to_rdkit()
            except InputError as error:
                handle_bad_record(f"{record.source}: {error}", arguments)
            else:
                yield h
