"""`build_dataset`."""

from __future__ import annotations

import contextlib
import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args

from isalhg_ml import __version__, sources
from isalhg_ml.checks import one_of
from isalhg_ml.dataset.format.card import render_card
from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.manifest import CARD_FILE, DATASET_FORMAT, MANIFEST_FILE, SKIPPED_FILE
from isalhg_ml.dataset.format.splits import SPLITS
from isalhg_ml.dataset.options import BuildOptions, OnError
from isalhg_ml.dataset.pipeline.report import json_digest
from isalhg_ml.dataset.pipeline.stages import Stages
from isalhg_ml.dataset.runtime.destination import Destination
from isalhg_ml.dataset.runtime.engines import Engine, LocalEngine
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.graph.builder import describe_label_request
from isalhg_ml.language import codec
from isalhg_ml.language.codec import Scheme
from isalhg_ml.options import values_for
from isalhg_ml.sources.listing import Sources, as_source_list, is_path_or_spec
from isalhg_ml.sources.options import SourceKeywords
from isalhg_ml.tokenizer import Tokenizer

if TYPE_CHECKING:
    from typing_extensions import Unpack

EngineName = Literal["local", "ray"]
ENGINES: tuple[EngineName, ...] = get_args(EngineName)


def build_dataset(
    source: Sources,
    out: str | os.PathLike[str],
    *,
    scheme: Scheme = BuildOptions.scheme,
    augment: int = BuildOptions.augment,
    seed: int = BuildOptions.seed,
    splits: Sequence[float] = BuildOptions.splits,
    keep_duplicates: bool = BuildOptions.keep_duplicates,
    merges: int = BuildOptions.merges,
    tokenizer: Tokenizer | str | os.PathLike[str] | None = None,
    max_length: int | None = BuildOptions.max_length,
    on_error: OnError = BuildOptions.on_error,
    budget: int = BuildOptions.budget,
    overwrite: bool = False,
    workers: int | None = None,
    engine: EngineName = "local",
    ray_address: str | None = None,
    progress: bool = True,
    **source_options: Unpack[SourceKeywords],
) -> dict[str, Any]:
    """Build a dataset that `datasets.load_dataset` opens. Every row is proved by decoding it.

    The rows depend on neither `workers` nor `engine`. If the build is stopped, `out` stays as it
    was, and the same call resumes it.

    Args:
        source: A file, a folder, a generator such as "er:n=16,c=1.5,count=1000", a list of these,
            or any iterable of hypergraphs.
        out: A folder, or an fsspec URL.
        scheme: The order of the edges in a string.
        augment: The most randomised rows that follow each canonical row in `train`.
        seed: For generators, samplers and randomised rows. Splits do not depend on it.
        splits: Train, validation and test, as shares or, if integers, as exact counts of classes.
        keep_duplicates: One canonical row for each input, instead of one for each class.
        merges: The most merged tokens to learn from `train`.
        tokenizer: One to reuse, or its folder, instead of making one from the data.
        max_length: Leave out strings of more ids than this, counting the start and end tokens,
            before merging.
        on_error: "stop" at a bad input, or "skip" it and list it in `skipped.log`.
        budget: The most work that the `lexmin` search may do for one input.
        overwrite: Replace the dataset in `out`. Any other folder with content is never replaced.
        workers: How many cores to use; by default all.
        engine: "local" or "ray".
        ray_address: The Ray cluster to use; by default one is started on this machine.
        progress: Show progress on standard error.
        **source_options: The keywords of `read`, and the filters and sampler of `SourceOptions`,
            such as `node_label`, `max_arity` and `sampler`.

    Returns:
        The dataset's manifest.

    Raises:
        InputError: An option or an input is bad, no input is left, or `out` may not be replaced.
        ValidationError: A row failed its proof, which is a bug in this package.
        IsalHGError: Another build is writing to `out`, or a worker died.

    Example:
        >>> manifest = build_dataset("hypertree:count=10", "trees", splits=(8, 1, 1))
        >>> {name: split["rows"] for name, split in manifest["splits"].items()}
        {'train': 8, 'validation': 1, 'test': 1}
    """
    options = BuildOptions(**values_for(BuildOptions, locals()))
    reading = sources.SourceOptions.from_keywords(**source_options)
    reused = _reused_tokenizer(tokenizer, options)
    _check_engine(engine, ray_address, workers)
    items = as_source_list(source)
    recipe = {
        "isalhg_ml_version": __version__,
        "sources": _source_names(items),
        "options": options.to_manifest(),
        "source_options": asdict(reading),
    }
    fingerprint = sources.fingerprint(items)
    key = fingerprint and json_digest([recipe, fingerprint, reused and reused.pieces])
    destination = Destination(out, overwrite, key)
    work = destination.work
    with destination.reserved():
        with contextlib.closing(_start_engine(engine, ray_address, workers, work)) as runner:
            account, files = Stages(work, options, runner, progress).run(
                sources.open_chunks(items, reading, options.seed),
                sources.expected_count(items, reading),
                reused,
            )
        header = {
            "format": DATASET_FORMAT,
            "format_version": options.format_version,
            "build_key": key,
        }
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
    one_of("engine", engine, ENGINES)
    if address is not None and engine != "ray":
        raise InputError("a Ray address needs --engine ray")


def _start_engine(engine: str, address: str | None, workers: int | None, work: Folder) -> Engine:
    if engine == "local":
        return LocalEngine(codec.worker_count(workers), work.is_shared)
    if not work.is_shared:
        raise InputError("Ray's workers cannot see this process's memory://; use a shared path")
    from isalhg_ml.dataset.runtime.ray_engine import RayEngine

    return RayEngine(address, workers)


def _source_names(items: Any) -> list[str]:
    """Without their folders, which a published card should not give away."""
    if not isinstance(items, list | tuple) or not all(map(is_path_or_spec, items)):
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
    for kind in ("node", "edge"):
        request = describe_label_request(kind, manifest["source_options"]["read"][f"{kind}_label"])
        if request in counts["ignored"]:
            messages.append(f"ignored {request} ({counts['ignored'][request]:,})")
    if counts["skipped"]:
        messages.append(f"skipped {counts['skipped']:,} bad input(s); see {SKIPPED_FILE}")
    if several := counts["classes_with_several_targets"]:
        messages.append(
            f"{several:,} class(es) have inputs with different targets: `target` is the most "
            "frequent and `targets` has all; --keep-duplicates gives each input its own row"
        )
    return messages
