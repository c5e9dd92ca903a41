"""Score generated hypergraphs against a dataset, or against plain files.

Uniqueness and novelty are exact, by isomorphism class. Distances are to the reference, and
lower is better. The floor is what the training set itself scores, on groups of the same size.

examples:
  isalhg-ml evaluate samples.txt out/sbm --family sbm --plot sbm.png
  isalhg-ml evaluate samples.jsonl test.jsonl --train train.jsonl --family planar
  isalhg-ml evaluate samples.txt out/qm9 --split validation --scores unique,novel,degree
  isalhg-ml sample out/model | isalhg-ml evaluate - out/imdb --json
"""

from __future__ import annotations

import argparse
import dataclasses
import json
import warnings
from pathlib import Path

from isalhg_ml.checks import missing_folder_hint
from isalhg_ml.cli.flags import add_option_flags, given_options
from isalhg_ml.cli.inputs import warn_ignored
from isalhg_ml.dataset.format.manifest import MANIFEST_FILE, is_dataset_file
from isalhg_ml.dataset.format.shards import StoredDataset
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.formats import FORMATS
from isalhg_ml.formats.locations import is_url, locate
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.metrics import evaluate, evaluate_dataset
from isalhg_ml.metrics.scores import SCORE_NAMES, Scores, checked_scores
from isalhg_ml.metrics.stored import first_rows
from isalhg_ml.metrics.validity import FAMILIES
from isalhg_ml.sources.chunks import good_records
from isalhg_ml.sources.options import SourceOptions

_ROWS = {
    "count": ("hypergraphs", ","),
    "too_large": ("too large for some score", ","),
    "valid": ("valid", ".1%"),
    "connected": ("connected", ".1%"),
    "unique": ("unique", ".1%"),
    "novel": ("novel", ".1%"),
    "valid_unique_novel": ("valid, unique and novel", ".1%"),
    "known_role_patterns": ("only known role patterns", ".1%"),
    "pairs_in_two_edges": ("pairs in two edges", ".1%"),
    "pairs_in_two_edges_distance": ("pairs in two edges (gap)", ".3f"),
    "node_count_wasserstein": ("node count (Wasserstein)", ".3f"),
    "degree_wasserstein": ("degree (Wasserstein)", ".3f"),
    "edge_size_wasserstein": ("edge size (Wasserstein)", ".3f"),
    "clustering_wasserstein": ("clustering (Wasserstein)", ".4f"),
    "closeness_wasserstein": ("closeness (Wasserstein)", ".4f"),
    "betweenness_wasserstein": ("betweenness (Wasserstein)", ".5f"),
    "harmonic_wasserstein": ("harmonic (Wasserstein)", ".3f"),
    "spectral_mmd": ("spectrum (MMD)", ".5f"),
    "role_pattern_distance": ("role patterns (TV)", ".3f"),
    "role_degree_wasserstein": ("role degree (Wasserstein)", ".3f"),
    "role_balance_wasserstein": ("role balance (Wasserstein)", ".4f"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "samples", metavar="SAMPLES", help="strings, one a line, or any other source; - for stdin"
    )
    parser.add_argument(
        "reference",
        metavar="REFERENCE",
        help="a folder that `isalhg-ml build` wrote, or any other source of test hypergraphs",
    )
    parser.add_argument(
        "--train", metavar="SOURCE", help="for novelty and the floor, if REFERENCE is no dataset"
    )
    parser.add_argument("--family", choices=FAMILIES, help="also test the samples' validity")
    parser.add_argument(
        "--split",
        choices=("test", "validation"),
        default="test",
        help="the dataset's split to measure distances to (default: test)",
    )
    parser.add_argument(
        "--scores",
        metavar="NAME,...",
        help=f"compute only these, of {', '.join(SCORE_NAMES)} (default: all)",
    )
    parser.add_argument(
        "--plot", metavar="FILE", help="also draw the comparison, as .png, .svg, .pdf or .jpg"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument(
        "--reference-format",
        choices=FORMATS,
        help="of REFERENCE and --train, since --format is that of SAMPLES (default: detected)",
    )
    add_option_flags(parser, ReadOptions)


def run(arguments: argparse.Namespace) -> None:
    names = arguments.scores
    chosen = checked_scores(None if names is None else names.replace(" ", "").split(","))
    is_dataset = _is_dataset(arguments.reference)
    _check_sources(arguments, is_dataset)
    if arguments.plot is not None:
        # Only a plot needs matplotlib, which is slow to import.
        from isalhg_ml.draw import draw_comparison, pictures

        pictures.check_picture_name(arguments.plot)
    options = ReadOptions(**given_options(arguments, ReadOptions))
    samples = _read(arguments.samples, options)
    if is_dataset:
        folder, split = arguments.reference, arguments.split
        scores = evaluate_dataset(
            samples, folder, family=arguments.family, split=split, scores=chosen
        )
        reference = first_rows(StoredDataset(folder), split) if arguments.plot else []
    else:
        options = dataclasses.replace(options, format=arguments.reference_format)
        reference = _read(arguments.reference, options)
        train = None if arguments.train is None else _read(arguments.train, options)
        if train is None:
            message = "without --train, there is no novelty and no floor"
            warnings.warn(message, IsalHGWarning, stacklevel=1)
        scores = evaluate(samples, train, reference, family=arguments.family, scores=chosen)
    print(json.dumps(scores, indent=2) if arguments.json else _score_table(scores), flush=True)
    if arguments.plot is not None:
        pictures.save(draw_comparison(samples, reference), arguments.plot)


def _is_dataset(source: str) -> bool:
    """Also a damaged one, which must not be read as plain files, with its splits mixed."""
    if is_url(source):
        return (locate(source) / MANIFEST_FILE).is_file()
    shards = (f"data/{path.name}" for path in Path(source).glob("data/*.parquet"))
    return Path(source, MANIFEST_FILE).exists() or any(map(is_dataset_file, shards))


def _check_sources(arguments: argparse.Namespace, is_dataset: bool) -> None:
    reference, train = arguments.reference, arguments.train
    if [arguments.samples, reference, train].count("-") > 1:
        raise InputError("only one source can be -, standard input")
    if is_dataset and (train is not None or arguments.reference_format):
        raise InputError(
            f"{reference} is a dataset, with its own train split; "
            "--train and --reference-format are for plain files"
        )
    if not is_dataset and arguments.split != "test":
        raise InputError(
            f"{reference} is no dataset, so it has no splits; "
            f"give the validation file itself as REFERENCE{missing_folder_hint(reference)}"
        )
    if train is not None and _is_dataset(train):
        raise InputError(f"--train {train} is a dataset, with several splits; give it as REFERENCE")


def _read(source: str, options: ReadOptions) -> list[Hypergraph]:
    records = list(good_records(source, SourceOptions(options), 0))
    warn_ignored(records)
    if not records:
        raise InputError(f"there are no hypergraphs in {source}")
    for record in records:
        if not record.hypergraph.num_nodes:
            raise InputError(f"{record.source} has no nodes")
    return [record.hypergraph for record in records]


def _score_table(scores: Scores) -> str:
    ours = scores["samples"]
    columns = {"samples": ours, "floor (train)": scores["floor"]}
    if not scores["floor"]["count"]:
        del columns["floor (train)"]
    columns["reference"] = {key: ours.get(f"reference_{key}") for key in _ROWS}
    lines = [" " * 26 + "".join(f"{heading:>15}" for heading in columns)]
    for key, (name, style) in _ROWS.items():
        values = [column[key] for column in columns.values()]
        if any(values) if key == "too_large" else any(value is not None for value in values):
            cells = ["-" if value is None else format(value, style) for value in values]
            if values[-1] is None:
                cells.pop()
            lines.append(f"{name:26}" + "".join(f"{cell:>15}" for cell in cells))
    lines.append(
        f"Distances are means over groups of {ours['group_size']:,}, each against the reference."
    )
    return "\n".join(lines)
