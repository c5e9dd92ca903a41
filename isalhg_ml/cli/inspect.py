"""Say what a source holds, and how to build a dataset from it.

A large source is sampled, so the answer takes a second or two. If the sizes are not what you
expect, the source is being misread: the flags below say how to read it.

examples:
  isalhg-ml inspect molecules.csv
  isalhg-ml inspect papers.xlsx --node-column author --edge-column paper
"""

from __future__ import annotations

import argparse
import re
import shlex
import statistics
import textwrap
import time
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from isalhg_ml.cli.flags import add_option_flags, flags_for, given_options
from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts, short_repr
from isalhg_ml.formats.locations import STANDARD_STREAM, last_name
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.language.codec import Encodings, Scheme
from isalhg_ml.sources import is_generator, sample_network
from isalhg_ml.sources.listing import check_name
from isalhg_ml.sources.overview import Overview, look_at

# Not lexmin, whose search can take minutes.
_SCHEMES: tuple[Scheme, ...] = ("greedy", "sweep", "grow")
_SECONDS_FOR_STRINGS = 0.2
_MAX_STRINGS = 300
# Strings of hypergraphs with more nodes or edges are too long to learn from, and slow to make.
_LARGE = 2000
_FEW_HYPERGRAPHS = 10
_MOST_LISTED = 8
_SPLIT_NAME = re.compile(r"(?:^|[._-])(?:(train)|(test)|val|valid|validation|dev)(?:[._-]|$)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="SOURCE", help="a file, a folder, a URL, - or a generator"
    )
    add_option_flags(parser, ReadOptions)


def run(arguments: argparse.Namespace) -> None:
    check_name(arguments.source)
    options = ReadOptions(**given_options(arguments, ReadOptions))
    overview = look_at(arguments.source, options)
    for caution in overview.cautions:
        warnings.warn(caution, IsalHGWarning, stacklevel=1)
    pieces = _pieces(overview)
    parts = [
        _facts(_describe(overview)),
        _table(_sizes(overview)),
        _lengths(pieces or overview.hypergraphs, "a piece" if pieces else "a string"),
        f"To build a dataset{' of small pieces of it' if pieces else ''}:\n"
        f"  {_build_command(arguments.source, options, overview, is_cut_up=bool(pieces))}",
    ]
    print("\n\n".join(filter(None, parts)))


def _describe(overview: Overview) -> Iterator[tuple[str, str]]:
    hs = overview.hypergraphs
    for about, files in overview.formats.most_common(_MOST_LISTED):
        yield "format", about + (f", in {files:,} file(s)" if len(overview.formats) > 1 else "")
    if overview.files > 1:
        yield "files", f"{overview.files:,}"
    count = f"{overview.count:,.0f}"
    if overview.is_estimate:
        count = f"about {float(f'{overview.count:.2g}'):,.0f}"
    yield "hypergraphs", "at least " * overview.is_lower_bound + count
    if sample := _describe_sample(overview):
        yield "sample", sample
    arities = Counter(len(edge) for h in hs for edge in h.edges)
    if arities:
        yield "edge sizes", _shares(arities)
    roles = (role for h in hs for edge in h.roles or () for own in edge for role in own)
    for name, values in (
        ("node labels", chain.from_iterable(h.node_labels or () for h in hs)),
        ("edge labels", chain.from_iterable(h.edge_labels or () for h in hs)),
        ("roles", roles),
    ):
        if found := Counter(value for value in values if value is not None):
            yield name, _listed([value for value, _ in found.most_common()])
    for kind, names in ("node", overview.node_attributes), ("edge", overview.edge_attributes):
        yield f"for --{kind}-label", _listed(sorted(names), 20) if names else "no attributes"
    if targets := [h.target for h in hs if h.target is not None]:
        yield "targets", _describe_targets(targets)
    if overview.ignored:
        yield "ignored", describe_counts(overview.ignored)
    for name, errors in ("bad records", overview.errors), ("other files", overview.passed_over):
        if errors:
            yield name, f"{len(errors):,}, such as {errors[0]}"


def _describe_sample(overview: Overview) -> str | None:
    hs, share = overview.hypergraphs, overview.share_of_lines
    if overview.edge_count:
        which = "its" if len(hs) == 1 else "a large one's"
        return f"the figures below are of only the first of {which} {overview.edge_count:,} edges"
    if share is None:
        return "the figures below are of the first rows only"
    if share < 1:
        edges = float(f"{sum(h.num_edges for h in hs) / len(hs) / share:.2g}")
        return (
            f"the figures below are of {share:.1%} of the lines, from all over the source; all of "
            f"it has about {edges:,.0f} edges"
        )
    if overview.is_complete:
        return None
    where = "from all over the source" if overview.is_spread else "from its start"
    return f"the figures below are of {len(hs):,}, {where}"


def _describe_targets(targets: list[object]) -> str:
    if all(isinstance(target, dict) for target in targets):
        keys = dict.fromkeys(
            key for target in targets if isinstance(target, dict) for key in target
        )
        return f"dicts with the keys {_listed(keys, 20)}"
    return _listed(list({repr(target): target for target in targets}.values()))


def _listed(values: Collection[object], most: int = _MOST_LISTED) -> str:
    shown = ", ".join(short_repr(value) for value in list(values)[:most])
    return shown if len(values) <= most else f"{shown}, ... ({len(values):,} different)"


def _shares(arities: Counter[int]) -> str:
    sizes = sorted(arities)
    shares = [(str(size), arities[size]) for size in sizes[:_MOST_LISTED]]
    if larger := sizes[_MOST_LISTED:]:
        shares.append(("larger", sum(map(arities.__getitem__, larger))))
    return ", ".join(f"{size} ({count / arities.total():.1%})" for size, count in shares)


def _sizes(overview: Overview) -> list[tuple[str, Sequence[int]]]:
    hs = overview.hypergraphs
    degrees: list[int] = []
    for h in hs:
        counts = Counter(chain.from_iterable(h.edges))
        degrees += chain(counts.values(), [0] * (h.num_nodes - len(counts)))
    return [
        ("nodes", [h.num_nodes for h in hs]),
        ("edges", [h.num_edges for h in hs]),
        ("nodes in an edge", [len(edge) for h in hs for edge in h.edges]),
        ("edges at a node", degrees),
    ]


def _pieces(overview: Overview) -> list[Hypergraph]:
    """Samples of the source, if it is a few large networks and no collection to learn from."""
    hs = overview.hypergraphs
    size = statistics.median(max(h.num_nodes, h.num_edges) for h in hs)
    if size <= _LARGE and (overview.count >= _FEW_HYPERGRAPHS or size <= 100):
        return []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", IsalHGWarning)
            return list(sample_network(hs[0], sampler="ego", samples=50))
    except InputError:
        return []


def _lengths(hs: Sequence[Hypergraph], what: str) -> str:
    small = [h for h in hs if max(h.num_nodes, h.num_edges) <= _LARGE]
    lengths: dict[Scheme, list[int]] = {scheme: [] for scheme in _SCHEMES}
    deadline = time.monotonic() + _SECONDS_FOR_STRINGS
    for h in small[:: len(small) // _MAX_STRINGS + 1]:
        for scheme, own in lengths.items():
            encoded = Encodings([h], scheme, workers=1)
            own += [] if encoded.failures else encoded.lengths().tolist()
        if time.monotonic() > deadline:
            break
    rows = [(f"  {scheme}", own) for scheme, own in lengths.items()]
    return _table(rows, f"tokens in {what}") if small else ""


def _build_command(
    source: str, options: ReadOptions, overview: Overview, *, is_cut_up: bool
) -> str:
    name = "" if source == STANDARD_STREAM else last_name(source)
    name = source.partition(":")[0] if is_generator(source) else name.partition(".")[0]
    sources = _published_splits(source) or [
        f"./{source}" if source[1:] and source[0] == "-" else source
    ]
    words = ["isalhg-ml", "build", *sources, "--out", f"out/{name or 'data'}"]
    words += [*flags_for(options), "--scheme", "auto"]
    words += ["--sampler", "ego"] * is_cut_up + ["--on-error", "skip"] * bool(overview.errors)
    return _printable(shlex.join(words))


def _published_splits(source: str) -> list[str]:
    """Their flags, if all that is in a folder is named as a split is."""
    inside = sorted(Path(source).iterdir()) if Path(source).is_dir() else []
    paths: dict[str, list[str]] = {"train": [], "validation": [], "test": []}
    for path in inside:
        if found := _SPLIT_NAME.search(path.name):
            paths[found[1] or found[2] or "validation"].append(str(path))
        elif not re.match(r"\.|readme|license|dataset_dict\.json", path.name, re.IGNORECASE):
            return []
    if sum(map(bool, paths.values())) < 2 or len(inside) > _MOST_LISTED:
        return []
    return [word for split, own in paths.items() if own for word in (f"--{split}", *own)]


def _facts(facts: Iterable[tuple[str, str]]) -> str:
    return "\n".join(
        textwrap.fill(
            _printable(text),
            100,
            initial_indent=name.ljust(18),
            subsequent_indent=" " * 18,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for name, text in facts
    )


def _table(rows: Iterable[tuple[str, Sequence[int]]], title: str = "") -> str:
    lines = [[title, "least", "median", "mean", "90%", "most"]]
    for name, values in rows:
        if ordered := sorted(values):
            least, median, high, most = (
                f"{ordered[round(share * (len(ordered) - 1))]:,}" for share in (0, 0.5, 0.9, 1)
            )
            lines.append([name, least, median, f"{statistics.fmean(ordered):,.1f}", high, most])
    return "\n".join(line[0].ljust(18) + "".join(f"{c:>11}" for c in line[1:]) for line in lines)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
