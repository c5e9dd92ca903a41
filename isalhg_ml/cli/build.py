"""Build a Hugging Face dataset: Parquet shards, a card, a tokenizer and a manifest.

A source is a file, a folder, a URL, - for standard input, or a generator. If a build is stopped,
the output stays as it was, and the same command resumes it.

examples:
  isalhg-ml build imdb.txt --out out/imdb --augment 4
  isalhg-ml build er:n=16,c=1.5,count=1000 --out out/er --scheme sweep --merges 256
  isalhg-ml build --train a.jsonl --validation b.jsonl --test c.jsonl --out out/abc --scheme auto
  isalhg-ml build molecules.csv --out out/molecules --condition rings --condition num_nodes
  isalhg-ml build network.txt --sampler ego --samples 10000 --out out/ego
  isalhg-ml build er:n=25,c=2,count=100000000 --engine ray --ray-address auto --out /shared/er
"""

from __future__ import annotations

import argparse

from isalhg_ml.cli.flags import add_option_flags, given_options
from isalhg_ml.cli.inputs import add_source_flags, checked_names
from isalhg_ml.dataset import build_dataset, summary
from isalhg_ml.dataset.build import ENGINES
from isalhg_ml.dataset.format.splits import SPLITS
from isalhg_ml.dataset.options import RequestedOptions
from isalhg_ml.dataset.runtime.engines import claim_process
from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.sources.options import SourceOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources = parser.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="file, folder or generator"
    )
    # With nargs="*", some Pythons would refuse a source that follows a flag.
    sources.required = False
    parser.add_argument("--out", required=True, metavar="DIR", help="a folder or an fsspec URL")
    parser.add_argument("--overwrite", action="store_true", help="replace the dataset in DIR")
    parser.add_argument("--quiet", action="store_true", help="show no progress and no summary")

    parser.add_argument(
        "--tokenizer", metavar="DIR", help="reuse the tokenizer of this dataset or model"
    )
    parser.add_argument(
        "--condition",
        action="append",
        default=[],
        dest="conditions",
        metavar="NAME",
        help="put this value before each string, as a control token: target, a key of a dict "
        "target, num_nodes or num_edges; may be repeated",
    )
    published = parser.add_argument_group(
        "published splits (in place of SOURCE and --splits; each input stays in its split)"
    )
    for split in SPLITS:
        published.add_argument(
            f"--{split}", nargs="+", action="extend", metavar="SOURCE", help=f"the {split} inputs"
        )
    add_option_flags(parser, RequestedOptions)

    engine = parser.add_argument_group("where it runs").add_argument
    engine("--workers", type=int, metavar="N", help="cores to use (default all)")
    engine("--engine", choices=ENGINES, default="local", help="default local")
    engine("--ray-address", metavar="HOST:PORT", help="a running cluster, or auto to find one")
    add_source_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.owns_process:
        claim_process()
    manifest = build_dataset(
        _source(arguments),
        arguments.out,
        tokenizer=arguments.tokenizer,
        conditions=arguments.conditions,
        overwrite=arguments.overwrite,
        workers=arguments.workers,
        engine=arguments.engine,
        ray_address=arguments.ray_address,
        progress=not arguments.quiet,
        **given_options(arguments, RequestedOptions, ReadOptions, SourceOptions),
    )
    if not arguments.quiet:
        print(summary(manifest))


def _source(arguments: argparse.Namespace) -> list[str] | dict[str, list[str]]:
    published: dict[str, list[str]] = {
        split: checked_names(given) for split in SPLITS if (given := getattr(arguments, split))
    }
    if published and arguments.sources:
        raise InputError(
            f"{arguments.sources[0]} is in no split; with --train, --validation or --test, "
            "every source must follow one of them"
        )
    if not (published or arguments.sources):
        raise InputError("name a source, or published splits with --train, --validation and --test")
    return published or checked_names(arguments.sources)
