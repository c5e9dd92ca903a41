"""Print one string for each hypergraph, in the order of the input.

Strings are canonical unless --seed is given. The string of a single node is an empty line.

examples:
  isalhg-ml encode molecules.jsonl > strings.txt
  isalhg-ml encode network.hif.json --node-label element --scheme sweep
  isalhg-ml encode facts.txt --ordered --relation-column 2
  printf '0 1 2\\n2 3\\n' | isalhg-ml encode
  isalhg-ml encode design:fano --scheme lexmin --paper-form
  isalhg-ml encode er:n=16,c=1.5,count=1000 | sort -u | wc -l
"""

from __future__ import annotations

import argparse
import sys
import warnings
from collections import Counter
from itertools import chain

from isalhg_ml.cli.inputs import (
    add_source_flags,
    add_stream_arguments,
    handle_bad_record,
    source_options,
    stream_sources,
)
from isalhg_ml.errors import IsalHGWarning, describe_counts
from isalhg_ml.formats.notices import Announcer, Notice
from isalhg_ml.language.codec import (
    DEFAULT_BUDGET,
    SCHEMES,
    Encodings,
    batch_seeds,
    checked_options,
    to_paper_form,
    worker_count,
)
from isalhg_ml.sources.work import open_work


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stream_arguments(parser, "a file, a folder or a generator")
    parser.add_argument(
        "--scheme", type=_not_auto, choices=SCHEMES, default="greedy", help="(default: greedy)"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="print randomised strings")
    parser.add_argument(
        "--source-seed",
        type=int,
        metavar="N",
        help="for generators and samplers; leaves the strings canonical (default: --seed, or 0)",
    )
    parser.add_argument("--workers", type=int, metavar="N", help="threads (default: one a core)")
    parser.add_argument(
        "--budget",
        type=int,
        default=DEFAULT_BUDGET,
        metavar="N",
        help="work allowed to lexmin for one hypergraph (default: %(default)s)",
    )
    parser.add_argument(
        "--paper-form", action="store_true", help="write V[0;1;2;0,0];N[1] in place of V1,2 N1"
    )
    add_source_flags(parser)


def _not_auto(scheme: str) -> str:
    if scheme == "auto":
        raise argparse.ArgumentTypeError(
            "auto is for build, which records its choice; bare strings would not say which scheme "
            f"they are in, so choose from {', '.join(SCHEMES)}"
        )
    return scheme


def run(arguments: argparse.Namespace) -> None:
    scheme, seed, budget = checked_options(arguments.scheme, arguments.seed, arguments.budget)
    workers = worker_count(arguments.workers)
    source_seed = (seed or 0) if arguments.source_seed is None else arguments.source_seed
    ignored: Counter[str] = Counter()
    filtered: Counter[str] = Counter()
    merged = done = 0
    announcer = Announcer()
    work = open_work(stream_sources(arguments), source_options(arguments), source_seed, announcer)
    for batch in chain.from_iterable(chunk.batches() for chunk in work):
        if isinstance(batch, Notice):
            announcer.add(batch)
            continue
        for bad_record in batch.bad:
            handle_bad_record(bad_record.reason, arguments)
        hs = batch.hypergraphs
        seeds = batch_seeds(seed, done, len(hs))
        encodings = Encodings(hs, scheme, seeds=seeds, budget=budget, workers=workers)
        failures = encodings.failures
        for place, text in enumerate(encodings.texts):
            if place in failures:
                handle_bad_record(f"{batch.sources[place]}: {failures[place]}", arguments)
                continue
            sys.stdout.write((to_paper_form(text) if arguments.paper_form else text) + "\n")
            if place in batch.ignored:
                ignored.update(batch.ignored[place])
        sys.stdout.flush()
        filtered.update(batch.filtered)
        merged += int(encodings.merged_edges().sum())
        done += len(hs)
    announcer.finish()

    for happened, message in (
        (merged, f"merged {merged:,} duplicate edge(s)"),
        (ignored, f"ignored {describe_counts(ignored)}"),
        (filtered, f"left out inputs with {describe_counts(filtered)}"),
    ):
        if happened:
            warnings.warn(message, IsalHGWarning, stacklevel=1)
