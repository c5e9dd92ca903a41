"""A quick look at a source: what it is, and a sample of its hypergraphs."""

from __future__ import annotations

import random
import time
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

from isalhg_ml.errors import InputError
from isalhg_ml.formats.files import files_of, storable
from isalhg_ml.formats.locations import Location
from isalhg_ml.formats.opening import Reading
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.sampling import TextSampler
from isalhg_ml.formats.text.lines import NoHypergraphs, with_file_name
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.sources import generators

MAX_RECORDS = 2000
_SECONDS = 0.6
_MAX_FILES = 500
# Listing them may take a pass over a hypergraph, and the first few show what there is.
_RECORDS_FOR_ATTRIBUTES = 20


@dataclass
class Overview:
    hypergraphs: list[Hypergraph] = field(default_factory=list)
    formats: Counter[str] = field(default_factory=Counter)
    """In words, with the number of files read in each."""
    files: int = 0
    count: float = 0
    """Of all the source's records, as far as that is known."""
    is_estimate: bool = False
    is_lower_bound: bool = False
    is_spread: bool = True
    """Whether the sample is from all over the source, and not from its start."""
    share_of_lines: float | None = 1.0
    """Where only some lines of a hypergraph were read; None if the share is not known."""
    edge_count: int | None = None
    """Of a hypergraph of which only the first edges were read."""
    errors: list[InputError] = field(default_factory=list)
    passed_over: list[InputError] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)
    cautions: list[str] = field(default_factory=list)
    node_attributes: set[str] = field(default_factory=set)
    edge_attributes: set[str] = field(default_factory=set)

    @property
    def is_complete(self) -> bool:
        is_exact = not (self.is_estimate or self.is_lower_bound) and self.share_of_lines == 1
        return is_exact and self.count == len(self.hypergraphs) + len(self.errors)


def look_at(source: str, options: ReadOptions) -> Overview:
    """Takes about a second, but for one large document. Raises if nothing is readable."""
    if generators.is_generator(source):
        return _look_at_generator(source)
    files, is_folder = files_of(source)
    overview = Overview(files=len(files))
    places = list(range(len(files)))
    if len(files) > 1:
        random.Random(0).shuffle(places)
    deadline, opened = None, 0
    for place in places[:_MAX_FILES]:
        records = MAX_RECORDS // min(len(files), _MAX_FILES)
        deadline = _add_file(overview, *files[place], options, records, deadline, is_folder)
        opened += 1
        if time.monotonic() > deadline and overview.hypergraphs:
            break
    if opened < len(files):
        overview.count *= len(files) / opened
        overview.is_estimate = True
    if not overview.hypergraphs:
        faults = overview.errors + overview.passed_over
        raise faults[0] if faults else InputError(f"there are no hypergraphs in {source}")
    return overview


def _look_at_generator(source: str) -> Overview:
    spec = generators.parse(source)
    start, stop = next(iter(spec.spans()))
    records = spec.records(0, start, min(stop, MAX_RECORDS // 10))
    hypergraphs = [record.hypergraph for record in records]
    return Overview(hypergraphs, Counter({"a generator": 1}), count=spec.count)


def _add_file(
    overview: Overview,
    path: Location | None,
    name: str,
    options: ReadOptions,
    records: int,
    deadline: float | None,
    is_folder: bool,
) -> float:
    """Returns the deadline, which counts from the first record, when libraries have loaded."""
    sampler = TextSampler(records, options.encoding)
    reading = Reading(path, options, sampler)
    shown = storable(str(path or name))
    seen, is_cut = 0, False
    for item in reading.items():
        deadline = deadline or time.monotonic() + _SECONDS
        # A sample of the lines is already of the right size.
        is_enough = seen >= 2 * records and sampler.share == 1
        if is_cut := is_enough or (seen > 0 and time.monotonic() > deadline):
            break
        if is_folder and isinstance(item, NoHypergraphs):
            overview.passed_over.append(with_file_name(item, shown))
            return deadline
        seen += 1
        if isinstance(item, InputError):
            where = shown if sampler.share in (1, None) else f"a sample of the lines of {shown}"
            overview.errors.append(with_file_name(item, where))
        else:
            _add_record(overview, item)
    if reading.format:
        flag = "" if reading.format == "dataset" else f" (--format {reading.format})"
        overview.formats[reading.about + flag] += 1
    overview.is_spread &= sampler.share is not None and not (is_cut and sampler.share == 1)
    overview.edge_count = reading.edge_count or overview.edge_count
    if sampler.splits_hypergraphs:
        overview.share_of_lines = sampler.share
        overview.count += seen
        overview.is_lower_bound |= reading.format == "incidence"
    elif reading.count is not None and is_cut:
        overview.count += reading.count
    elif sampler.share not in (1, None):
        overview.count += (sampler.lines if is_cut else seen) / (sampler.share or 1)
        overview.is_estimate = True
    else:
        overview.count += seen
        overview.is_lower_bound |= is_cut
    return deadline or time.monotonic() + _SECONDS


def _add_record(overview: Overview, parsed: Parsed) -> None:
    overview.hypergraphs.append(parsed.hypergraph)
    overview.ignored.update(parsed.ignored)
    overview.cautions += islice(parsed.cautions, 0 if overview.cautions else None)
    if len(overview.hypergraphs) <= _RECORDS_FOR_ATTRIBUTES:
        of_nodes, of_edges = parsed.attributes()
        overview.node_attributes.update(map(str, of_nodes))
        overview.edge_attributes.update(map(str, of_edges))
