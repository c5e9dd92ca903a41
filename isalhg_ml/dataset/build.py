"""`build_dataset`."""

from __future__ import annotations

import contextlib
import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from isalhg_ml import __version__, codec, sources
from isalhg_ml.dataset.card import render_card
from isalhg_ml.dataset.destination import Destination
from isalhg_ml.dataset.engines import Engine, LocalEngine
from isalhg_ml.dataset.manifest import CARD_FILE, MANIFEST_FILE, SKIPPED_FILE
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.dataset.report import digest
from isalhg_ml.dataset.splits import DEFAULT_SHARES, SPLITS
from isalhg_ml.dataset.stages import Stages
from isalhg_ml.dataset.storage import Folder
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.sources.listing import is_name, listed
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.versions import DATASET_FORMAT, FORMAT_VERSION

ENGINES = ("local", "ray")


def build_dataset(
    source: Any,
    out: str | os.PathLike[str],
    *,
    scheme: str = "greedy",
    augment: int = 0,
    seed: int = 0,
    splits: Sequence[float] = DEFAULT_SHARES,
    keep_duplicates: bool = False,
    merges: int = 0,
    tokenizer: Tokenizer | str | os.PathLike[str] | None = None,
    max_length: int | None = None,
    on_error: str = "stop",
    budget: int = codec.DEFAULT_BUDGET,
    overwrite: bool = False,
    workers: int | None = None,
    engine: str = "local",
    ray_address: str | None = None,
    progress: bool = True,
    **source_options: Any,
) -> dict[str, Any]:
    """Build a dataset that `datasets.load_dataset` opens, and return its manifest.

    The rows depend on neither `workers` nor `engine`. If the build is stopped, `out` stays as it
    was, and the same call resumes it.

    Args:
        source: a file, a folder, a generator such as "er:n=16,c=1.5,count=1000", a list of these,
            or any iterable of hypergraphs.
        out: a folder, or an fsspec URL.
        scheme: "greedy", "sweep" or "lexmin".
        augment: the most randomised rows that follow each canonical row in `train`.
        seed: for generators, samplers and randomised rows. Splits do not depend on it.
        splits: train, validation and test, as shares or, if integers, as exact counts of classes.
        keep_duplicates: one canonical row for each input, instead of one for each class.
        merges: the most merged tokens to learn from `train`.
        tokenizer: one to reuse, or its folder, instead of making one from the data.
        max_length: leave out strings of more ids than this, counting the start and end tokens,
            before merging.
        on_error: "stop" at a bad input, or "skip" it and list it in `skipped.log`.
        budget: bounds the work of the `lexmin` search for one input.
        overwrite: replace the dataset in `out`. Any other folder with content is never replaced.
        workers: how many cores to use; by default all.
        engine: "local" or "ray".
        ray_address: the Ray cluster to use; by default one is started on this machine.
        progress: show progress on standard error.
        **source_options: how to read, filter and sample, such as `format`, `node_label`,
            `max_arity` and `sampler`.
    """
    options = BuildOptions(
        scheme=scheme,
        seed=seed,
        budget=budget,
        augment=augment,
        merges=merges,
        splits=splits,
        keep_duplicates=keep_duplicates,
        max_length=max_length,
        on_error=on_error,
    )
    reading = sources.SourceOptions.from_keywords(**source_options)
    reused = _reused_tokenizer(tokenizer, options)
    _check_engine(engine, ray_address, workers)
    items = listed(source)
    recipe = {
        "isalhg_ml_version": __version__,
        "sources": _source_names(items),
        "options": asdict(options),
        "source_options": asdict(reading),
    }
    fingerprint = sources.fingerprint(items)
    key = fingerprint and digest([recipe, fingerprint, reused and reused.pieces])
    destination = Destination(out, overwrite, key)
    work = destination.work
    with destination.reserved():
        with contextlib.closing(_start_engine(engine, ray_address, workers, work)) as runner:
            account, files = Stages(work, options, runner, progress).run(
                sources.open_chunks(items, reading, options.seed),
                sources.expected_count(items, reading),
                reused,
            )
        header = {"format": DATASET_FORMAT, "format_version": FORMAT_VERSION, "build_key": key}
        text = json.dumps(header | recipe | account, indent=2) + "\n"
        manifest: dict[str, Any] = json.loads(text)
        for name, content in (MANIFEST_FILE, text.encode()), (CARD_FILE, render_card(manifest)):
            work.write(name, content, durable=True)
            files[name] = name
        destination.publish(files)
    for message in _cautions(manifest):
        warnings.warn(message, IsalHGWarning, stacklevel=2)
    return manifest


def _reused_tokenizer(given: Any, options: BuildOptions) -> Tokenizer | None:
    if given is None:
        return None
    if not isinstance(given, Tokenizer | str | os.PathLike):
        raise InputError(f"tokenizer must be an isalhg-ml Tokenizer or its folder, not {given!r}")
    if options.merges:
        raise InputError("a reused tokenizer keeps its merged tokens; leave out merges")
    tokenizer = given if isinstance(given, Tokenizer) else Tokenizer.from_pretrained(given)
    if tokenizer.scheme != options.scheme:
        raise InputError(
            f"the tokenizer is for the {tokenizer.scheme} scheme, but the build's is "
            f"{options.scheme}; strings of different schemes are not comparable"
        )
    return tokenizer


def _check_engine(engine: str, address: str | None, workers: int | None) -> None:
    codec.worker_count(workers)
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    if address is not None and engine != "ray":
        raise InputError("a Ray address needs --engine ray")


def _start_engine(engine: str, address: str | None, workers: int | None, work: Folder) -> Engine:
    if engine == "local":
        return LocalEngine(codec.worker_count(workers), work.is_shared)
    if not work.is_shared:
        raise InputError("Ray's workers cannot see this process's memory://; use a shared path")
    from isalhg_ml.dataset.ray_engine import RayEngine

    return RayEngine(address, workers)


def _source_names(items: Any) -> list[str]:
    """Without their folders, which a published card should not give away."""
    if not isinstance(items, list | tuple) or not all(map(is_name, items)):
        return ["a Python iterable"]
    return [item if sources.is_generator(item) else Path(item).absolute().name for item in items]


def _cautions(manifest: dict[str, Any]) -> list[str]:
    counts, shares = manifest["counts"], manifest["options"]["splits"]
    messages = [
        f"no class fell into {split}, so the dataset has no such split; "
        "splits given as counts, such as 8,1,1, are filled exactly"
        for split, share in zip(SPLITS, shares, strict=True)
        if share and split not in manifest["splits"]
    ]
    if counts["surplus_classes"] and sum(shares) == 100:
        messages.append(
            f"the splits took exactly 100 classes and left out {counts['surplus_classes']:,}; "
            f"for percentages, write {','.join(str(share / 100) for share in shares)}"
        )
    if counts["skipped"]:
        messages.append(f"skipped {counts['skipped']:,} bad input(s); see {SKIPPED_FILE}")
    if several := counts["classes_with_several_targets"]:
        messages.append(
            f"{several:,} class(es) have inputs with different targets: `target` is the most "
            "frequent and `targets` has all; --keep-duplicates gives each input its own row"
        )
    return messages
