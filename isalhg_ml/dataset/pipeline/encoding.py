"""Stage 1: load inputs, encode them, prove each string, and write the classes as a run."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from itertools import chain, compress, count, islice
from typing import Any, TypedDict

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from isalhg_ml.dataset.format import targets
from isalhg_ml.dataset.format.arrays import from_numpy, from_texts
from isalhg_ml.dataset.format.class_ids import id_halves
from isalhg_ml.dataset.format.folder import FileInfo, Folder
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.dataset.pipeline.classes import CLASS_SCHEMA, sort_classes
from isalhg_ml.dataset.pipeline.runs import RunReceipt, write_run
from isalhg_ml.dataset.runtime.receipts import run_or_reuse
from isalhg_ml.errors import InputError, IsalHGError, LimitError, ValidationError
from isalhg_ml.formats.files import storable
from isalhg_ml.formats.notices import Notice, Notices
from isalhg_ml.language.codec import Encodings, label_words
from isalhg_ml.records import RecordColumns
from isalhg_ml.sources.work import Work
from isalhg_ml.tokenizer.pieces import MAX_LABELS, MAX_TOKENIZER_ARITY

TOO_LONG = "over max_length"

# A chunk bounds its inputs, not their strings, so a task ends a run when it is past this size.
RUN_BYTES = 32 << 20
_MAX_CHUNKS_PER_TASK = 8


class Findings(TypedDict):
    """What a task saw in its inputs."""

    counts: dict[str, int]
    filtered: dict[str, int]
    ignored: dict[str, int]
    max_arity: int
    label_tokens: list[str]
    target_kinds: list[str]


class EncodeReceipt(TypedDict):
    files: dict[str, FileInfo]
    runs: list[RunReceipt]
    skipped_report: str | None
    findings: Findings
    notices: list[dict[str, Any]]


@dataclass
class Tally:
    """`Findings`, added up."""

    counts: Counter[str] = field(default_factory=Counter)
    filtered: Counter[str] = field(default_factory=Counter)
    ignored: Counter[str] = field(default_factory=Counter)
    max_arity: int = 1
    label_tokens: set[str] = field(default_factory=set)
    target_kinds: set[str] = field(default_factory=set)

    @property
    def inputs(self) -> int:
        return self.counts["encoded"] + self.counts["skipped"] + self.filtered.total()

    def add(self, findings: Findings) -> None:
        self.counts.update(findings["counts"])
        self.filtered.update(findings["filtered"])
        self.ignored.update(findings["ignored"])
        self.max_arity = max(self.max_arity, findings["max_arity"])
        self.label_tokens.update(findings["label_tokens"])
        self.target_kinds.update(findings["target_kinds"])
        if len(self.label_tokens) > MAX_LABELS:
            raise LimitError(
                f"the inputs have over {MAX_LABELS:,} different labels, and each needs a token; "
                "label by an attribute with fewer values"
            )

    def findings(self) -> Findings:
        return {
            "counts": dict(self.counts),
            "filtered": dict(self.filtered),
            "ignored": dict(self.ignored),
            "max_arity": self.max_arity,
            "label_tokens": sorted(self.label_tokens),
            "target_kinds": sorted(self.target_kinds),
        }


@dataclass(frozen=True)
class EncodeTask:
    work: Folder
    name: str
    chunks: Sequence[Work]
    options: BuildOptions
    split: str | None

    def __call__(self, threads: int) -> EncodeReceipt:
        return run_or_reuse(self.work, self.name, lambda: self._run(threads))

    def carried(self) -> EncodeTask:
        return replace(self, chunks=[chunk.carried() for chunk in self.chunks])

    def _run(self, threads: int) -> EncodeReceipt:
        encoder, notices = _BatchEncoder(self.options, self.split, threads), Notices()
        runs: list[RunReceipt] = []
        pending: list[pa.Table] = []
        for batch in chain.from_iterable(chunk.batches() for chunk in self.chunks):
            if isinstance(batch, Notice):
                notices.add(batch)
                continue
            pending.append(encoder.encode(batch))
            if sum(table.nbytes for table in pending) > RUN_BYTES:
                runs.append(self._write(f"{self.name}-{len(runs)}", pending))
        if pending:
            runs.append(self._write(f"{self.name}-{len(runs)}", pending))
        files = {name: info for run in runs for name, info in run["files"].items()}
        report = f"skipped/{self.name}" if encoder.skipped else None
        if report:
            files[report] = self.work.write(report, "".join(encoder.skipped).encode())
        return {
            "files": files,
            "runs": runs,
            "skipped_report": report,
            "findings": encoder.tally.findings(),
            "notices": list(map(asdict, notices)),
        }

    def _write(self, name: str, tables: list[pa.Table]) -> RunReceipt:
        """Empties `tables`, to free them before sorting makes another copy."""
        table = pa.concat_tables(tables).combine_chunks()
        tables.clear()
        table = sort_classes(table, self.options.keep_duplicates)
        return write_run(self.work, name, table, depth=0)


def encode_tasks(
    work: Folder, chunks: Iterable[Work], options: BuildOptions, split: str | None
) -> Iterator[EncodeTask]:
    """Small tasks first, so that a short build uses every worker; then larger, for fewer files."""
    remaining = iter(chunks)
    for index in count():
        group = list(islice(remaining, min(1 + index // 8, _MAX_CHUNKS_PER_TASK)))
        if not group:
            return
        yield EncodeTask(
            work, f"{split}-input-{index}" if split else f"input-{index}", group, options, split
        )


class _BatchEncoder:
    def __init__(self, options: BuildOptions, split: str | None, threads: int) -> None:
        self._options, self._split, self._threads = options, split, threads
        self.tally = Tally()
        self.skipped: list[str] = []

    def encode(self, batch: RecordColumns) -> pa.Table:
        self.tally.filtered.update(batch.filtered)
        for bad in batch.bad:
            self._reject(bad.source, InputError(bad.reason))
        hs, options = batch.hypergraphs, self._options
        encodings = Encodings(hs, options.scheme, budget=options.budget, workers=self._threads)
        texts, failures = encodings.texts, encodings.failures
        unproved = encodings.first_unproved()
        if unproved is not None:
            raise ValidationError(
                f"{batch.sources[unproved]}: the string does not decode to its hypergraph; "
                "this is a bug in isalhg-ml, so please report it with that input"
            )

        keep = np.ones(len(hs), dtype=bool)
        if self._options.max_length is not None:
            keep = encodings.lengths() <= options.max_instructions
            keep[list(failures)] = True
            self.tally.filtered[TOO_LONG] += int((~keep).sum())
        num_nodes, num_edges, arities = hs.sizes().T
        for index in np.flatnonzero(arities > MAX_TOKENIZER_ARITY).tolist():
            failures.setdefault(index, _too_wide(arities[index]))
        stored_targets = _stored_targets(hs.targets, failures)
        for index, error in sorted(failures.items()):
            if keep[index]:
                keep[index] = False
                source = batch.sources[index]
                self._reject(source, type(error)(f"{source}: {error}"))

        merged, halves = encodings.merged_edges(), id_halves(texts)
        columns = {
            "high": halves[:, 0],
            "low": halves[:, 1],
            "text": texts,
            "count": np.ones(len(hs), dtype=np.int64),
            "num_nodes": num_nodes,
            "num_edges": num_edges - merged,
            "max_arity": arities,
            "source": batch.sources,
            "target": stored_targets,
        }
        table = pa.table(
            [_as_array(columns[own.name], own.type) for own in CLASS_SCHEMA], schema=CLASS_SCHEMA
        )
        self._count(batch, keep, merged, columns)
        return table if keep.all() else table.filter(from_numpy(keep))

    def _count(
        self,
        batch: RecordColumns,
        keep: NDArray[np.bool_],
        merged: NDArray[np.int64],
        columns: dict[str, Any],
    ) -> None:
        tally, kept = self.tally, keep.tolist()
        tally.counts.update(encoded=sum(kept), merged_edges=int(merged[keep].sum()))
        for size in "num_nodes", "num_edges":
            tally.counts[size] += int(columns[size][keep].sum())
        tally.max_arity = int(columns["max_arity"][keep].max(initial=tally.max_arity))
        tally.target_kinds |= targets.kinds_of(filter(None, compress(columns["target"], kept)))
        tally.label_tokens |= label_words(batch.hypergraphs, kept)
        for index, counts in batch.ignored.items():
            if kept[index]:
                tally.ignored.update(counts)

    def _reject(self, source: str, error: IsalHGError) -> None:
        if self._options.on_error == "stop":
            raise type(error)(f"{error} (--on-error skip leaves such inputs out)")
        self.tally.counts["skipped"] += 1
        entry = {"source": source, "reason": str(error)}
        if self._split:
            entry["split"] = self._split
        self.skipped.append(json.dumps(entry) + "\n")


def _too_wide(arity: int) -> LimitError:
    return LimitError(
        f"an edge has {arity:,} nodes, and a tokenizer's arity is at most "
        f"{MAX_TOKENIZER_ARITY:,}; filter with --max-arity"
    )


def _stored_targets(given: list[Any], failures: dict[int, InputError]) -> list[str | None]:
    """Each target as JSON. One that has no JSON form is added to `failures`."""
    with suppress(TypeError, ValueError, RecursionError):
        return targets.all_to_json(given)
    stored: list[str | None] = [None] * len(given)
    for index, target in enumerate(given):
        if target is not None:
            try:
                stored[index] = targets.to_json(target)
            except (TypeError, ValueError, RecursionError) as error:
                failures.setdefault(index, InputError(f"the target cannot be stored: {error}"))
    return stored


def _as_array(column: NDArray[np.integer] | list[str | None], kind: pa.DataType) -> pa.Array:
    if not isinstance(column, list):
        return from_numpy(column, str(kind))
    try:
        return from_texts(column, kind)
    except UnicodeError:
        return from_texts([text and storable(text) for text in column], kind)
