"""Train a generative model on a dataset.

  isalhg-ml train out/sbm --out out/sbm-model --model pointer --minutes 10
  isalhg-ml train out/sbm --out out/sbm-model --resume

For good samples, build the dataset with `--scheme auto` and pass `--model pointer`. The default
model is a small Llama that sees the machine's state; choose it to work with transformers, and then
build with `--scheme sweep --merges 256`.

Training stops after --steps or --minutes, whichever comes first, and the learning rate falls to
zero by then. A checkpoint is saved at least once a minute.
"""

from __future__ import annotations

import argparse
import sys

from isalhg_ml.cli.flags import add_option_flags, given_options
from isalhg_ml.modeling.options import TrainOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dataset", help="a folder that `isalhg-ml build` wrote")
    parser.add_argument("--out", required=True, metavar="DIR", help="the model's folder")
    # A resumed run takes from its checkpoint whatever is not given.
    add_option_flags(parser, TrainOptions, with_defaults=False)
    parser.add_argument("--device", help="such as cpu or cuda:1 (default: a GPU if there is one)")
    parser.add_argument("--resume", action="store_true", help="go on from the last checkpoint")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier run")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def run(arguments: argparse.Namespace) -> None:
    from isalhg_ml.modeling import train

    history = train(
        arguments.dataset,
        arguments.out,
        resume=arguments.resume,
        overwrite=arguments.overwrite,
        device=arguments.device,
        progress=not arguments.quiet,
        **given_options(arguments, TrainOptions),
    )
    if not arguments.quiet:
        print(f"{arguments.out} holds the model of step {history[-1]['step']}", file=sys.stderr)
