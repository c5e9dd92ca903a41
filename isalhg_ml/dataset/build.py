"""`build_dataset`."""

from __future__ import annotations

import contextlib
import json
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

from isalhg_ml import __version__, sources
from isalhg_ml.checks import one_of
from isalhg_ml.dataset.format.card import describe_overlaps, render_card
from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.manifest import CARD_FILE, DATASET_FORMAT, MANIFEST_FILE, SKIPPED_FILE
from isalhg_ml.dataset.format.splits import DEFAULT_SHARES, SPLITS, checked_splits
from isalhg_ml.dataset.inputs import Inputs, with_splits_settled
from isalhg_ml.dataset.options import BuildOptions, OnError, RequestedOptions
from isalhg_ml.dataset.pipeline.report import json_digest
from isalhg_ml.dataset.pipeline.stages import Stages
from isalhg_ml.dataset.runtime.destination import Destination
from isalhg_ml.dataset.runtime.engines import Engine, LocalEngine
from isalhg_ml.errors import InputError, IsalHGWarning, short_repr
from isalhg_ml.formats.options import stored_read_options
from isalhg_ml.graph.builder import describe_label_request
from isalhg_ml.language import codec
from isalhg_ml.language.codec import Scheme
from isalhg_ml.options import values_for
from isalhg_ml.sources.listing import Sources
from isalhg_ml.sources.options import SourceKeywords
from isalhg_ml.tokenizer import Tokenizer

if TYPE_CHECKING:
    from typing_extensions import Unpack

EngineName = Literal["local", "ray"]
ENGINES: tuple[EngineName, ...] = get_args(EngineName)


def build_dataset(
    source: Sources | Mapping[str, Sources],
    out: str | os.PathLike[str],
    *,
    scheme: Scheme | Literal["auto"] = BuildOptions.scheme,
    augment: int = BuildOptions.augment,
    seed: int = BuildOptions.seed,
    splits: Sequence[float] = DEFAULT_SHARES,
    keep_duplicates: bool = BuildOptions.keep_duplicates,
    merges: int = BuildOptions.merges,
    tokenizer: Tokenizer | str | os.PathLike[str] | None = None,
    max_length: int | None = BuildOptions.max_length,
    on_error: OnError = BuildOptions.on_error,
    budget: int = BuildOptions.budget,
    conditions: str | Sequence[str] = BuildOptions.conditions,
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
        source: Whatever `read` takes, a generator such as "er:n=16,c=1.5,count=1000", a list of
            these, or any iterable of hypergraphs. For published splits, a dict from any of "train",
            "validation" and "test" to such a source: each input then stays in its split, and
            classes that occur in two are reported. A `DatasetDict` of several splits is such a
            dict, unless `splits` is given.
        out: A folder, or an fsspec URL.
        scheme: The order of the edges in a string. "auto" picks "sweep" or "grow" from the first
            inputs, and the manifest records why.
        augment: The most randomised rows that follow each canonical row in `train`.
        seed: For generators, samplers and randomised rows. Splits do not depend on it.
        splits: Train, validation and test, as shares or, if integers, as exact counts of classes.
            Not with published splits.
        keep_duplicates: One canonical row for each input, instead of one for each class.
        merges: The most merged tokens to learn from `train`.
        tokenizer: One to reuse, or its folder, instead of making one from the data.
        max_length: Leave out strings of more ids than this, counting the start and end tokens
            and one for each condition, before merging.
        on_error: "stop" at a bad input, or "skip" it and list it in `skipped.log`.
        budget: The most work that the `lexmin` search may do for one input.
        conditions: One name or several: "target", a key of a dict target, "num_nodes" or
            "num_edges". A row's values become control tokens after its start token, and their
            text is its `prompt`. Floats are binned.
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
        >>> given = {"train": "hypertree:count=5", "test": "design:fano"}
        >>> build_dataset(given, "published")["overlaps"]
        [{'splits': ['train', 'test'], 'classes': 0, 'examples': []}]
    """
    values = values_for(BuildOptions, locals())
    source = with_splits_settled(source, has_shares=splits is not DEFAULT_SHARES)
    values["splits"] = _splits_option(source, splits)
    requested = RequestedOptions(**values, conditions=conditions)
    reading = sources.SourceOptions.from_keywords(**source_options)
    reused = _reused_tokenizer(tokenizer, requested)
    _check_engine(engine, ray_address, workers)
    inputs = Inputs(source, reading, requested.seed)
    if inputs.pools[0].split not in (None, "train") and (requested.augment or requested.merges):
        raise InputError("augment and merges work on the train split, and none is given")
    fingerprint = inputs.fingerprint()
    choice = inputs.choose_scheme() if scheme == "auto" else None
    options = replace(requested, scheme=choice["scheme"]) if choice else requested
    recipe = {
        "isalhg_ml_version": __version__,
        "sources": inputs.names(),
        "options": options.to_manifest(),
        "source_options": asdict(reading) | {"read": stored_read_options(reading.read)},
        **({"auto_scheme": choice} if choice else {}),
    }
    vocabulary = reused and reused.pieces + reused.control_tokens
    key = fingerprint and json_digest([recipe, fingerprint, vocabulary])
    destination = Destination(out, overwrite, key)
    work = destination.work
    with destination.reserved():
        runner = _start_engine(engine, ray_address, workers, work, inputs.are_many())
        with contextlib.closing(runner):
            account, files, used = Stages(work, options, runner, progress).run(inputs.pools, reused)
        header = {
            "format": DATASET_FORMAT,
            "format_version": max(options.format_version, used._format_version),
            "build_key": key,
        }
        text = json.dumps(header | recipe | account, indent=2) + "\n"
        manifest: dict[str, Any] = json.loads(text)
        for name, content in (MANIFEST_FILE, text.encode()), (CARD_FILE, render_card(manifest)):
            work.write(name, content, durable=True)
            files[name] = name
        destination.publish(files)
    for message in _cautions(manifest) + _cautions_on_reuse(reused, options.conditions):
        warnings.warn(message, IsalHGWarning, stacklevel=2)
    return manifest


def _splits_option(source: object, splits: object) -> tuple[float, ...] | None:
    if not isinstance(source, Mapping):
        return checked_splits(splits)
    # By identity, so that the default shares are refused too when they are spelled out.
    if splits is not DEFAULT_SHARES:
        raise InputError("published splits are kept as they are given; leave out --splits")
    return None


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
            f"{options.scheme}; strings of different schemes are not comparable, so give "
            f"--scheme {tokenizer.scheme}"
        )
    known = tokenizer._controls.conditions
    order = [
        name for name in dict.fromkeys([*known, *options.conditions]) if name in options.conditions
    ]
    if order != list(options.conditions):
        raise InputError(
            "a reused tokenizer keeps the order of its conditions, and new ones follow them; "
            f"name them in the order {', '.join(map(short_repr, order))}"
        )
    return tokenizer


def _check_engine(engine: str, address: str | None, workers: int | None) -> None:
    codec.worker_count(workers)
    one_of("engine", engine, ENGINES)
    if address is not None and engine != "ray":
        raise InputError("a Ray address needs --engine ray")


def _start_engine(
    engine: str, address: str | None, workers: int | None, work: Folder, is_long: bool
) -> Engine:
    if engine == "local":
        return LocalEngine(codec.worker_count(workers), work.is_shared, is_long=is_long)
    if not work.is_shared:
        raise InputError("Ray's workers cannot see this process's memory://; use a shared path")
    from isalhg_ml.dataset.runtime.ray_engine import RayEngine

    return RayEngine(address, workers)


def _cautions_on_reuse(reused: Tokenizer | None, names: Sequence[str]) -> list[str]:
    if reused is None:
        return []
    known = reused._controls.conditions
    return [
        f"the given tokenizer has the condition {short_repr(name)}, but no row has its tokens, "
        "because --condition does not name it"
        for name in known
        if name not in names
    ] + [
        f"the given tokenizer has no condition {short_repr(name)}, so the dataset's has more ids "
        f"after those {reused.vocab_size:,}; a model needs embeddings for them"
        for name in names
        if name not in known
    ]


def _cautions(manifest: dict[str, Any]) -> list[str]:
    counts, shares = manifest["counts"], manifest["options"]["splits"]
    messages = [
        f"no class fell into {split}, so the dataset has no such split; "
        "splits given as counts, such as 8,1,1, are filled exactly"
        for split, share in zip(SPLITS, shares or (), strict=False)
        if share and split not in manifest["splits"]
    ]
    messages += describe_overlaps(manifest)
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
