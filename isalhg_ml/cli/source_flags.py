"""The flags that choose, sample and filter inputs."""

from __future__ import annotations

import argparse
from dataclasses import fields

from isalhg_ml.cli.read_flags import add_read_flags, read_options
from isalhg_ml.sources import SourceOptions
from isalhg_ml.sources.options import (
    DEFAULT_SAMPLE_EDGES,
    DEFAULT_SAMPLE_NODES,
    DEFAULT_SAMPLES,
    SAMPLERS,
)


def add_source_flags(parser: argparse.ArgumentParser) -> None:
    add_read_flags(parser)
    filters = parser.add_argument_group(
        "filters", "Inputs outside a bound are left out and counted; samples stay within bounds."
    )
    filters.add_argument(
        "--largest-component", action="store_true", help="keep only each input's largest component"
    )
    filters.add_argument(
        "--multiplicity", action="store_true", help="label each edge with how often it occurs"
    )
    for flag, meaning in {
        "--min-nodes": "fewest nodes",
        "--max-nodes": f"most nodes (with a sampler, {DEFAULT_SAMPLE_NODES} by default)",
        "--max-edges": f"most edges (with a sampler, {DEFAULT_SAMPLE_EDGES} by default)",
        "--max-arity": "most nodes in one edge",
    }.items():
        filters.add_argument(flag, type=int, metavar="N", help=meaning)
    sampling = parser.add_argument_group("sampling a large network")
    sampling.add_argument(
        "--sampler", choices=SAMPLERS, help="cut each input into small connected samples"
    )
    sampling.add_argument(
        "--samples", type=int, metavar="N", help=f"from each input (default: {DEFAULT_SAMPLES})"
    )
    sampling.add_argument(
        "--induced", action="store_true", help="add the other edges among a sample's nodes"
    )


def source_options(arguments: argparse.Namespace) -> SourceOptions:
    names = [option.name for option in fields(SourceOptions) if option.name != "read"]
    return SourceOptions(read_options(arguments), **{n: getattr(arguments, n) for n in names})
