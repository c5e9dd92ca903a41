"""`verify_dataset`: check a dataset again, trusting nothing that its build computed."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from dataclasses import dataclass, field
from fnmatch import fnmatch
from itertools import pairwise
from typing import Any, NoReturn

import pyarrow as pa
import yaml

from isalhg_ml.dataset.format.card import card_configs
from isalhg_ml.dataset.format.class_ids import class_id
from isalhg_ml.dataset.format.folder import FileInfo, Folder
from isalhg_ml.dataset.format.manifest import CARD_FILE, MANIFEST_FILE, read_manifest, shard_pattern
from isalhg_ml.dataset.format.overlaps import find_overlaps
from isalhg_ml.dataset.format.prompts import Prompter
from isalhg_ml.dataset.format.shards import Shard, row_schema
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.dataset.pipeline.rows import token_column
from isalhg_ml.dataset.runtime.engines import Engine, LocalEngine
from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.language import codec
from isalhg_ml.tokenizer import Tokenizer

# The search's work depends on the numbering of the nodes, which decoding changes.
_BUDGET_MARGIN = 64


def verify_dataset(
    folder: str | os.PathLike[str], *, workers: int | None = None
) -> dict[str, dict[str, int]]:
    """Check a dataset's checksums, and each row's ids, prompt, sizes, class and split.

    Published splits may share classes, but only those that the manifest reports.

    Args:
        folder: The dataset's folder or fsspec URL.
        workers: How many cores to use; by default all.

    Returns:
        For each split, its numbers of "rows", "classes" and "inputs".

    Raises:
        InputError: The folder holds no finished dataset, or one of a newer format.
        ValidationError: At the first fault, naming the file and the row.

    Example:
        >>> import isalhg_ml as ih
        >>> _ = ih.build_dataset("hypertree:count=10", "trees", splits=(8, 1, 1))
        >>> verify_dataset("trees")["train"]
        {'rows': 8, 'classes': 8, 'inputs': 8}
    """
    manifest, root = read_manifest(folder), Folder.at(folder)
    with contextlib.closing(LocalEngine(codec.worker_count(workers), root.is_shared)) as engine:
        try:
            options, ranges = _recipe(manifest)
            _check_files(root, manifest, engine)
            _check_card(root, manifest)
            tokenizer = Tokenizer.from_pretrained(folder)
            if tokenizer.scheme != options.scheme:
                raise ValidationError(
                    f"the tokenizer's scheme is {tokenizer.scheme}, but {MANIFEST_FILE} says "
                    f"{options.scheme}"
                )
            if tokenizer._format_version > manifest["format_version"]:
                raise ValidationError(
                    f"the tokenizer needs a later format than {MANIFEST_FILE} says"
                )
            prompter = Prompter(options.conditions, manifest["target_type"])
            found = {}
            for name, split in manifest["splits"].items():
                tasks = [
                    _ShardCheck(Shard(root, shard), ranges[name], prompter, options, tokenizer)
                    for shard in split["shards"]
                ]
                found[name] = _check_split(name, split, tasks, engine)
            if options.splits is None:
                _check_overlaps(root, manifest)
        except (InputError, ValidationError) as error:
            raise ValidationError(f"{folder}: {error}") from None
    return found


def _recipe(manifest: dict[str, Any]) -> tuple[BuildOptions, dict[str, tuple[str, str]]]:
    """The options, and each split's first and last class id."""
    try:
        options = BuildOptions.from_manifest(manifest["options"], manifest["format_version"])
        row_schema(manifest["target_type"], options.keep_duplicates, bool(options.conditions))
        card_configs(manifest)
        ranges = {
            name: (str(split["first_class_id"]), str(split["last_class_id"]))
            for name, split in manifest["splits"].items()
        }
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise ValidationError(f"{MANIFEST_FILE} is damaged") from None
    if options.format_version > manifest["format_version"]:
        raise ValidationError(f"{MANIFEST_FILE} is damaged: its options need a later format")
    ends = sorted(ranges.values())
    if options.splits is not None and any(
        last >= first for (_, last), (first, _) in pairwise(ends)
    ):
        raise ValidationError("the splits' ranges of class ids overlap")
    return options, ranges


@dataclass(frozen=True)
class _Checksum:
    root: Folder
    name: str

    def __call__(self, threads: int) -> FileInfo | None:
        return self.root.info(self.name)


def _check_files(root: Folder, manifest: dict[str, Any], engine: Engine) -> None:
    files = manifest["files"]
    for name, info in zip(files, engine.map(_Checksum(root, name) for name in files), strict=True):
        if info != files[name]:
            raise ValidationError(f"{name} {'has the wrong checksum' if info else 'is missing'}")
    loaded = [shard_pattern(split, manifest["content_hash"]) for split in manifest["splits"]]
    for name in (f"data/{name}" for name in (root / "data").names()):
        if name not in files and any(fnmatch(name, pattern) for pattern in loaded):
            raise ValidationError(f"{name} is not in {MANIFEST_FILE}")


def _check_card(root: Folder, manifest: dict[str, Any]) -> None:
    """Users edit the card, so only what `load_dataset` reads of it must be as it was built."""
    try:
        header = next(yaml.safe_load_all(root.read(CARD_FILE) or b""))
        is_intact = card_configs(manifest)[0] in header["configs"]
    except (yaml.YAMLError, StopIteration, KeyError, TypeError, ValueError, RecursionError):
        is_intact = False
    if not is_intact:
        raise ValidationError(f"{CARD_FILE} is missing, or its `configs` are not this dataset's")


def _check_overlaps(root: Folder, manifest: dict[str, Any]) -> None:
    splits = manifest["splits"].items()
    found = find_overlaps({name: [Shard(root, n) for n in own["shards"]] for name, own in splits})
    if found != manifest.get("overlaps"):
        counts = ", ".join(f"{o['classes']:,} in {' and '.join(o['splits'])}" for o in found)
        raise ValidationError(
            f"the classes that are in two splits ({counts or 'none'}) are not those that "
            f"{MANIFEST_FILE} reports"
        )


@dataclass
class _Seen:
    """What a shard holds, as far as its neighbours and the manifest are concerned."""

    counts: Counter[str] = field(default_factory=Counter)
    first_id: str = ""
    last_id: str = ""


def _check_split(
    name: str, split: dict[str, Any], tasks: list[_ShardCheck], engine: Engine
) -> dict[str, int]:
    counts: Counter[str] = Counter()
    last_id = ""
    for task, seen in zip(tasks, engine.map(tasks), strict=True):
        continues = seen.first_id == last_id
        if seen.first_id < last_id or (continues and not task.options.keep_duplicates):
            raise ValidationError(f"{task.shard.name} repeats a class, or is out of order")
        counts += seen.counts
        counts["classes"] -= continues
        last_id = seen.last_id
    for key, number in counts.items():
        if number != split.get(key):
            raise ValidationError(
                f"{name} has {number:,} {key}, but {MANIFEST_FILE} says {split.get(key)}"
            )
    return dict(counts)


class _WrongRow(Exception):
    """A fault whose row is known."""


@dataclass(frozen=True)
class _ShardCheck:
    shard: Shard
    id_range: tuple[str, str]
    prompter: Prompter
    options: BuildOptions
    tokenizer: Tokenizer

    def __call__(self, threads: int) -> _Seen:
        seen, options = _Seen(), self.options
        schema = row_schema(
            self.prompter.target_type, options.keep_duplicates, bool(options.conditions)
        )
        try:
            if not self.shard.schema().equals(schema):
                raise ValidationError("the file does not have this dataset's columns")
            for rows in self.shard.batches():
                self._check_rows(rows, seen, threads)
        except _WrongRow as error:
            raise ValidationError(f"{self.shard.name}, {error}") from None
        except (InputError, ValidationError) as error:
            place = f"{self.shard.name}, from row {seen.counts['rows']}"
            raise ValidationError(f"{place}: {error}") from None
        return seen

    def _check_rows(self, rows: pa.RecordBatch, seen: _Seen, threads: int) -> None:
        def fail(row: int, fault: str) -> NoReturn:
            raise _WrongRow(f"row {seen.counts['rows'] + row}: {fault}")

        for name in rows.column_names:
            if rows[name].null_count and name != "target":
                fail(rows[name].is_null().index(True).as_py(), f"{name} is missing")
        texts = rows["text"].to_pylist()
        stored = rows["input_ids"]
        prompts = self.prompter.tokens(rows, self.tokenizer) if self.prompter.names else []
        for row, prompt in enumerate(rows["prompt"].to_pylist() if prompts else ()):
            if prompt != " ".join(prompts[row]):
                fail(row, "prompt is not that of the row's values")
        expected = token_column(self.tokenizer, texts, threads, prompts)
        if not stored.equals(expected):
            row = next(i for i in range(len(rows)) if stored[i] != expected[i])
            fail(row, f"input_ids are not the ids of {'prompt and text' if prompts else 'text'}")
        ids, offsets = expected.values.to_numpy(), expected.offsets.to_numpy()
        wrong = self.tokenizer._vocabulary.first_mismatch(ids, offsets, texts, threads)
        if wrong is not None:
            fail(wrong, "input_ids do not decode to text")

        hs = codec.decode_batch(texts, workers=threads)
        budget = min(self.options.budget * _BUDGET_MARGIN, 2**62)
        encodings = codec.Encodings(hs, self.options.scheme, budget=budget, workers=threads)
        for row, error in encodings.failures.items():
            fail(row, str(error))
        names = ("class_id", "is_canonical", "count", "num_nodes", "num_edges", "max_arity")
        columns = zip(hs, encodings.texts, *(rows[n].to_pylist() for n in names), strict=True)
        classes = inputs = 0
        for row, (h, canonical, its_id, is_canonical, count, *sizes) in enumerate(columns):
            if its_id != class_id(canonical):
                fail(row, "class_id is not the class of text")
            if is_canonical != (texts[row] == canonical):
                fail(row, "is_canonical is wrong")
            if sizes != [h.num_nodes, h.num_edges, h.max_arity]:
                fail(row, "num_nodes, num_edges or max_arity is wrong")
            if not self.id_range[0] <= its_id <= self.id_range[1]:
                fail(row, "the class belongs to another split")
            if its_id != seen.last_id:
                if its_id < seen.last_id or not is_canonical:
                    fail(row, "the row is out of order, or its class has no canonical row")
                classes += 1
                seen.first_id, seen.last_id = seen.first_id or its_id, its_id
            elif is_canonical and not self.options.keep_duplicates:
                fail(row, "the class has two canonical rows")
            inputs += is_canonical * (1 if self.options.keep_duplicates else count)
        seen.counts.update(rows=len(rows), classes=classes, inputs=inputs)
