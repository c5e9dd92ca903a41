"""Build a Hugging Face dataset: Parquet shards, a card, a tokenizer and a manifest.

A source is a file, a folder, - for standard input, or a generator. If a build is stopped, the
output stays as it was, and the same command resumes it.

examples:
  isalhg-ml build imdb.txt --out out/imdb --augment 4
  isalhg-ml build er:n=16,c=1.5,count=1000 --out out/er --scheme sweep --merges 256
  isalhg-ml build network.txt --sampler ego --samples 10000 --out out/ego
  isalhg-ml build er:n=25,c=2,count=100000000 --engine ray --ray-address auto --out /shared/er
"""

from __future__ import annotations

import argparse
from dataclasses import asdict

from isalhg_ml.cli.source_flags import add_source_flags, source_options
from isalhg_ml.codec import DEFAULT_BUDGET, SCHEMES
from isalhg_ml.dataset import build_dataset, summary
from isalhg_ml.dataset.build import ENGINES
from isalhg_ml.dataset.options import ON_ERROR
from isalhg_ml.dataset.splits import DEFAULT_SHARES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help="file, folder or generator")
    parser.add_argument("--out", required=True, metavar="DIR", help="a folder or an fsspec URL")
    parser.add_argument("--overwrite", action="store_true", help="replace the dataset in DIR")
    parser.add_argument("--quiet", action="store_true", help="show no progress and no summary")

    rows = parser.add_argument_group("rows").add_argument
    rows("--scheme", choices=SCHEMES, default="greedy", help="the edge order (default greedy)")
    rows(
        "--augment",
        type=int,
        default=0,
        metavar="N",
        help="add up to N randomised rows to each canonical row in train",
    )
    rows(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="for generators, samplers and randomised rows (default 0)",
    )
    rows(
        "--splits",
        type=_splits,
        default=DEFAULT_SHARES,
        metavar="TRAIN,VALIDATION,TEST",
        help="shares (default 0.8,0.1,0.1), or whole numbers for exact counts of classes",
    )
    rows(
        "--keep-duplicates",
        action="store_true",
        help="one canonical row for each input, not for each isomorphism class",
    )
    rows(
        "--max-length",
        type=int,
        metavar="N",
        help="leave out strings of over N ids, with start and end token, before merging",
    )
    rows(
        "--on-error",
        choices=ON_ERROR,
        default="stop",
        help="stop at a bad input (default), or skip it and list it in skipped.log",
    )
    rows(
        "--budget",
        type=int,
        default=DEFAULT_BUDGET,
        metavar="N",
        help=f"the most work that lexmin spends on one input (default {DEFAULT_BUDGET})",
    )

    tokens = parser.add_argument_group("tokenizer").add_argument
    tokens("--merges", type=int, default=0, metavar="N", help="learn up to N merged tokens")
    tokens("--tokenizer", metavar="DIR", help="reuse the tokenizer of this dataset or model")

    engine = parser.add_argument_group("where it runs").add_argument
    engine("--workers", type=int, metavar="N", help="cores to use (default all)")
    engine("--engine", choices=ENGINES, default="local", help="default local")
    engine("--ray-address", metavar="HOST:PORT", help="a running cluster, or auto to find one")
    add_source_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    reading = asdict(source_options(arguments))
    manifest = build_dataset(
        arguments.sources,
        arguments.out,
        scheme=arguments.scheme,
        augment=arguments.augment,
        seed=arguments.seed,
        splits=arguments.splits,
        keep_duplicates=arguments.keep_duplicates,
        merges=arguments.merges,
        tokenizer=arguments.tokenizer,
        max_length=arguments.max_length,
        on_error=arguments.on_error,
        budget=arguments.budget,
        overwrite=arguments.overwrite,
        workers=arguments.workers,
        engine=arguments.engine,
        ray_address=arguments.ray_address,
        progress=not arguments.quiet,
        **reading.pop("read"),
        **reading,
    )
    if not arguments.quiet:
        print(summary(manifest))


def _splits(text: str) -> list[float]:
    try:
        return [int(part) if part.strip().isdigit() else float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected three numbers, such as 0.8,0.1,0.1 or 160,32,200, not {text!r}"
        ) from None
