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

from isalhg_ml.cli.flags import add_option_flags, given_options
from isalhg_ml.cli.inputs import warn_ignored
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.metrics import evaluate_dataset
from isalhg_ml.metrics.scores import Scores
from isalhg_ml.metrics.validity import FAMILIES
from isalhg_ml.sources.chunks import good_records
from isalhg_ml.sources.options import SourceOptions

_ROWS = {
    "count": ("hypergraphs", ","),
    "valid": ("valid", ".1%"),
    "connected": ("connected", ".1%"),
    "unique": ("unique", ".1%"),
    "novel": ("novel", ".1%"),
    "valid_unique_novel": ("valid, unique and novel", ".1%"),
    "node_count_wasserstein": ("node count (Wasserstein)", ".3f"),
    "degree_wasserstein": ("degree (Wasserstein)", ".3f"),
    "edge_size_wasserstein": ("edge size (Wasserstein)", ".3f"),
    "spectral_mmd": ("spectrum (MMD)", ".5f"),
}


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
    add_option_flags(parser, ReadOptions)


def run(arguments: argparse.Namespace) -> None:
    options = SourceOptions(ReadOptions(**given_options(arguments, ReadOptions)))
    records = list(good_records(arguments.samples, options, 0))
    warn_ignored(records)
    scores = evaluate_dataset(
        (record.hypergraph for record in records),
        arguments.dataset,
        family=arguments.family,
        split=arguments.split,
    )
    print(json.dumps(scores, indent=2) if arguments.json else _score_table(scores))


def _score_table(scores: Scores) -> str:
    lines = [f"{'':24}{'samples':>10}{'floor (train)':>16}"]
    for key, (name, style) in _ROWS.items():
        values = scores["samples"][key], scores["floor"][key]
        if values != (None, None):
            ours, floor = ("-" if value is None else format(value, style) for value in values)
            lines.append(f"{name:24}{ours:>10}{floor:>16}")
    return "\n".join(lines)
