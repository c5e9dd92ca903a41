"""Score generated hypergraphs against a dataset.

Uniqueness and novelty are exact, by isomorphism class. Distances are to the test split, and
lower is better. The floor is what the training split itself scores.

examples:
  isalhg-ml evaluate samples.txt out/sbm --family sbm
  isalhg-ml sample out/model | isalhg-ml evaluate - out/imdb --json
"""

from __future__ import annotations

import argparse
import json

from isalhg_ml.cli.read_flags import add_read_flags, read_options
from isalhg_ml.metrics import evaluate_dataset
from isalhg_ml.metrics.table import score_table
from isalhg_ml.metrics.validity import FAMILIES
from isalhg_ml.sources import SourceOptions
from isalhg_ml.sources.chunks import good_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "samples", metavar="SAMPLES", help="strings, one a line, or any other source; - for stdin"
    )
    parser.add_argument("dataset", metavar="DATASET", help="a folder that `isalhg-ml build` wrote")
    parser.add_argument("--family", choices=FAMILIES, help="also test the samples' validity")
    parser.add_argument(
        "--split",
        choices=("test", "validation"),
        default="test",
        help="the split to measure distances to (default: test)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    records = good_records(arguments.samples, SourceOptions(read_options(arguments)), 0)
    scores = evaluate_dataset(
        (record.hypergraph for record in records),
        arguments.dataset,
        family=arguments.family,
        split=arguments.split,
    )
    print(json.dumps(scores, indent=2) if arguments.json else score_table(scores))
