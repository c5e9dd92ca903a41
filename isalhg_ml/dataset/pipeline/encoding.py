"""Stage 1: load inputs, encode them, prove each string, and write the classes as a run."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from typing import TypedDict

import numpy as np
import pyarrow as pa

from isalhg_ml.dataset.format import targets
from isalhg_ml.dataset.format.class_ids import id_halves
from isalhg_ml.dataset.format.folder import FileInfo, Folder
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.dataset.pipeline.classes import CLASS_SCHEMA, sort_classes
from isalhg_ml.dataset.pipeline.runs import RunReceipt, write_run
from isalhg_ml.dataset.runtime.receipts import run_or_reuse
from isalhg_ml.errors import InputError, IsalHGError, LimitError, ValidationError
from isalhg_ml.language.codec import Encodings, label_words
from isalhg_ml.records import Record
from isalhg_ml.sources import Chunk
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
    chunks: Sequence[Chunk]
    options: BuildOptions
    split: str | None

    def __call__(self, threads: int) -> EncodeReceipt:
        return run_or_reuse(self.work, self.name, lambda: self._run(threads))

    def _run(self, threads: int) -> EncodeReceipt:
        encoder = _ChunkEncoder(self.options, self.split, threads)
        runs: list[RunReceipt] = []
        pending: list[pa.Table] = []
        for index, chunk in enumerate(self.chunks, 1):
            pending.append(encoder.encode(chunk))
            if index == len(self.chunks) or sum(table.nbytes for table in pending) > RUN_BYTES:
                runs.append(self._write(f"{self.name}-{len(runs)}", pending))
        files = {name: info for run in runs for name, info in run["files"].items()}
        report = f"skipped/{self.name}" if encoder.skipped else None
        if report:
            files[report] = self.work.write(report, "".join(encoder.skipped).encode())
        findings = encoder.tally.findings()
        return {"files": files, "runs": runs, "skipped_report": report, "findings": findings}

    def _write(self, name: str, tables: list[pa.Table]) -> RunReceipt:
        """Empties `tables`, to free them before sorting makes another copy."""
        table = pa.concat_tables(tables).combine_chunks()
        tables.clear()
        table = sort_classes(table, self.options.keep_duplicates)
        return write_run(self.work, name, table, depth=0)


def encode_tasks(
    work: Folder, chunks: Iterable[Chunk], options: BuildOptions, split: str | None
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


class _ChunkEncoder:
    def __init__(self, options: BuildOptions, split: str | None, threads: int) -> None:
        self._options, self._split, self._threads = options, split, threads
        self.tally = Tally()
        self.skipped: list[str] = []

    def encode(self, chunk: Chunk) -> pa.Table:
        batch = chunk.load()
        self.tally.filtered.update(batch.filtered)
        for bad in batch.bad:
            self._reject(bad.source, InputError(bad.reason))
        records = batch.records
        hs, options = [record.hypergraph for record in records], self._options
        encodings = Encodings(hs, options.scheme, budget=options.budget, workers=self._threads)
        texts, failures = encodings.texts, encodings.failures
        unproved = encodings.first_unproved()
        if unproved is not None:
            raise ValidationError(
                f"{records[unproved].source}: the string does not decode to its hypergraph; "
                "this is a bug in isalhg-ml, so please report it with that input"
            )

        keep = np.ones(len(records), dtype=bool)
        if self._options.max_length is not None:
            keep = encodings.lengths() <= options.max_instructions
            keep[list(failures)] = True
            self.tally.filtered[TOO_LONG] += int((~keep).sum())
        arities = np.array([h.max_arity for h in hs], dtype=np.int32)
        for index in np.flatnonzero(arities > MAX_TOKENIZER_ARITY).tolist():
            failures.setdefault(index, _too_wide(arities[index]))
        stored_targets = _stored_targets(records, failures)
        for index, error in sorted(failures.items()):
            if keep[index]:
                keep[index] = False
                source = records[index].source
                self._reject(source, type(error)(f"{source}: {error}"))

        merged, halves = encodings.merged_edges(), id_halves(texts)
        columns = {
            "high": halves[:, 0],
            "low": halves[:, 1],
            "text": texts,
            "count": np.ones(len(records), dtype=np.int64),
            "num_nodes": [h.num_nodes for h in hs],
            "num_edges": np.array([h.num_edges for h in hs], dtype=np.int64) - merged,
            "max_arity": arities,
            "source": _source_column(records),
            "target": stored_targets,
        }
        table = pa.table(columns, CLASS_SCHEMA)
        if not keep.all():
            table, records = table.filter(keep), [records[i] for i in np.flatnonzero(keep)]
        self.tally.counts.update(encoded=len(table), merged_edges=int(merged[keep].sum()))
        for size in "num_nodes", "num_edges":
            self.tally.counts[size] += int(table[size].to_numpy().sum())
        self.tally.max_arity = int(arities[keep].max(initial=self.tally.max_arity))
        self.tally.target_kinds |= targets.kinds_of(table["target"].drop_null().to_pylist())
        self._note_labels_and_omissions(records)
        return table

    def _reject(self, source: str, error: IsalHGError) -> None:
        if self._options.on_error == "stop":
            raise type(error)(f"{error} (--on-error skip leaves such inputs out)")
        self.tally.counts["skipped"] += 1
        entry = {"source": source, "reason": str(error)}
        if self._split:
            entry["split"] = self._split
        self.skipped.append(json.dumps(entry) + "\n")

    def _note_labels_and_omissions(self, records: Sequence[Record]) -> None:
        for record in records:
            if record.ignored:
                self.tally.ignored.update(record.ignored)
        self.tally.label_tokens |= label_words(record.hypergraph for record in records)


def _too_wide(arity: int) -> LimitError:
    return LimitError(
        f"an edge has {arity:,} nodes, and a tokenizer's arity is at most "
        f"{MAX_TOKENIZER_ARITY:,}; filter with --max-arity"
    )


def _stored_targets(records: Sequence[Record], failures: dict[int, InputError]) -> list[str | None]:
    """Each target as JSON. One that has no JSON form is added to `failures`."""
    stored: list[str | None] = [None] * len(records)
    for index, target in enumerate([record.hypergraph.target for record in records]):
        if target is not None:
            try:
                stored[index] = targets.to_json(target)
            except (TypeError, ValueError, RecursionError) as error:
                failures.setdefault(index, InputError(f"the target cannot be stored: {error}"))
    return stored


def _source_column(records: Sequence[Record]) -> pa.Array:
    sources = [record.source for record in records]
    try:
        return pa.array(sources, pa.string())
    except UnicodeError:
        # A file name need not be UTF-8.
        return pa.array([source.encode(errors="backslashreplace").decode() for source in sources])
