"""Train the reference model, a small Llama that sees the machine's state, on a dataset.

  isalhg-ml train out/sbm --out out/sbm-model --minutes 10
  isalhg-ml train out/sbm --out out/sbm-model --resume

Training stops after --steps or --minutes, whichever comes first, and the learning rate falls to
zero by then. A checkpoint is saved at least once a minute. Build the dataset with
`--scheme sweep --merges 256`: models learn such strings best.
"""

from __future__ import annotations

import argparse
import dataclasses
import sys

from isalhg_ml.modeling.options import DEFAULT_STEPS, TrainOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dataset", help="a folder that `isalhg-ml build` wrote")
    parser.add_argument("--out", required=True, metavar="DIR", help="the model's folder")
    parser.add_argument(
        "--steps", type=int, metavar="N", help=f"default: {DEFAULT_STEPS}, without --minutes"
    )
    parser.add_argument("--minutes", type=float, metavar="M", help="a time budget")
    for name, kind, about in (
        ("width", int, "hidden size, a multiple of 16"),
        ("layers", int, "transformer layers"),
        ("batch_tokens", int, "tokens in a batch, without padding"),
        ("learning_rate", float, "the peak learning rate"),
        ("max_length", int, "use only this many tokens of a string"),
        ("seed", int, "decides the first weights, the order and the strings"),
    ):
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=kind,
            metavar="N" if kind is int else "X",
            help=f"{about} (default: {getattr(TrainOptions, name)})",
        )
    for flag, name, about in (
        ("--no-state", "state", "train a plain Llama, which sees only the tokens"),
        ("--stored-strings", "random_strings", "use the dataset's rows, not fresh random strings"),
    ):
        parser.add_argument(flag, dest=name, action="store_false", default=None, help=about)
    parser.add_argument("--device", help="such as cpu or cuda:1 (default: a GPU if there is one)")
    parser.add_argument("--resume", action="store_true", help="go on from the last checkpoint")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier run")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def run(arguments: argparse.Namespace) -> None:
    from isalhg_ml.modeling import train

    given = {
        field.name: getattr(arguments, field.name) for field in dataclasses.fields(TrainOptions)
    }
    history = train(
        arguments.dataset,
        arguments.out,
        resume=arguments.resume,
        overwrite=arguments.overwrite,
        device=arguments.device,
        progress=not arguments.quiet,
        **{name: value for name, value in given.items() if value is not None},
    )
    if not arguments.quiet:
        print(f"{arguments.out} holds the model of step {history[-1]['step']}", file=sys.stderr)
