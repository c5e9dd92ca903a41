"""Draw hypergraphs, or the machine as it runs a string.

examples:
  isalhg-ml draw samples.txt --out samples.png
  isalhg-ml draw hypertree:count=6 --columns 3 --out trees.svg
  isalhg-ml draw network.txt --sampler ego --count 9 --out egos.png
  isalhg-ml draw design:fano --steps --out fano.png
  isalhg-ml draw --string "V1,2 P2 C2" --steps --out steps.png
"""

from __future__ import annotations

import argparse
import itertools

from isalhg_ml.checks import whole_number
from isalhg_ml.cli.inputs import add_source_flags, checked_names, source_options, warn_ignored
from isalhg_ml.draw import draw_grid, draw_steps
from isalhg_ml.draw.pictures import MAX_PANELS, save
from isalhg_ml.errors import InputError
from isalhg_ml.language.codec import SCHEMES, decode, encode
from isalhg_ml.records import Record
from isalhg_ml.sources.chunks import good_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="*", metavar="SOURCE", help="a file, a folder, - or a generator"
    )
    parser.add_argument("--string", metavar="TEXT", help="an instruction string, in place of these")
    parser.add_argument("--out", required=True, metavar="FILE", help=".png, .svg, .pdf or .jpg")
    parser.add_argument(
        "--count", type=int, default=16, metavar="N", help="how many to draw (default: 16)"
    )
    parser.add_argument("--skip", type=int, default=0, metavar="N", help="pass over the first N")
    parser.add_argument("--columns", type=int, metavar="N", help="of the grid")
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="for generators and samplers (default: 0)"
    )
    machine = parser.add_argument_group("the machine")
    machine.add_argument(
        "--steps", action="store_true", help="show it running --string, or the first input's string"
    )
    machine.add_argument(
        "--frames", type=int, default=6, metavar="N", help="how many moments (default: 6)"
    )
    machine.add_argument(
        "--scheme",
        choices=SCHEMES,
        default="greedy",
        help="of the input's string (default: greedy)",
    )
    add_source_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    text = arguments.string
    if (text is None) != bool(arguments.sources):
        raise InputError("give either a source or --string")
    if arguments.steps:
        if text is None:
            text = encode(_chosen(arguments, 1)[0].hypergraph, scheme=arguments.scheme)
        figure = draw_steps(text, frames=arguments.frames)
    elif text is not None:
        figure = draw_grid([decode(text)], titles=[text])
    else:
        hypergraphs, titles, _ = zip(*_chosen(arguments, arguments.count), strict=True)
        figure = draw_grid(hypergraphs, columns=arguments.columns, titles=titles)
    save(figure, arguments.out)


def _chosen(arguments: argparse.Namespace, count: int) -> list[Record]:
    count = whole_number("--count", count, 1, MAX_PANELS)
    skip = whole_number("--skip", arguments.skip, 0)
    records = good_records(
        checked_names(arguments.sources), source_options(arguments), arguments.seed
    )
    chosen = list(itertools.islice(records, skip, skip + count))
    if not chosen:
        raise InputError("there are no hypergraphs to draw, after --skip and the filters")
    warn_ignored(chosen)
    return chosen
