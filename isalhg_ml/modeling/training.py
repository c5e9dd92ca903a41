"""Training a reference model on a dataset."""

from __future__ import annotations

import dataclasses
import os
import statistics
import sys
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import torch
from tqdm import tqdm

from isalhg_ml.checks import checked_folder, one_of
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.modeling import overfitting, storage
from isalhg_ml.modeling.batches import Batches, batches_of
from isalhg_ml.modeling.corpus import Corpus
from isalhg_ml.modeling.loop import Loop
from isalhg_ml.modeling.options import TrainKeywords, TrainOptions
from isalhg_ml.modeling.overfitting import History
from isalhg_ml.modeling.pointer.training import PointerTrainee
from isalhg_ml.modeling.rules import Rules
from isalhg_ml.options import declared_options
from isalhg_ml.tokenizer import Tokenizer

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from isalhg_ml.modeling.llama_training import LlamaTrainee

_REPORTS = 10
_MOST_SECONDS_UNSAVED = 60
_VALIDATION_ROWS = 256
_VALIDATION_BATCHES = 16
_BUDGET = ("steps", "minutes")


def train(
    dataset: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    resume: bool = False,
    overwrite: bool = False,
    device: str | None = None,
    progress: bool = False,
    **options: Unpack[TrainKeywords],
) -> History:
    """Train a reference model on a dataset. A checkpoint is saved at least once a minute.

    The model learns the dataset's conditions. Each is often left out, so that it samples without
    them too.

    Args:
        dataset: The folder that `build_dataset` wrote.
        out: A local folder for the model, its tokenizer, the rules that all training
            hypergraphs keep, and its checkpoint.
        resume: Go on from the checkpoint in `out`, with its options and any new budget.
        overwrite: Replace the run in `out`.
        device: A torch device; by default a CUDA GPU if there is one.
        progress: Show progress on standard error.
        **options: `model="pointer"` trains the pointer model, which generates far better than the
            default, a `StateLlama`. If it starts to learn the data by heart, it is trained anew
            for fewer steps, with a warning; `early_stop=False` prevents that.
            The budget is `steps` or `minutes`, whichever ends first: by default 2,000 steps.
            `width` (64) and `layers` (2) size the model, and `state=False` makes it a plain Llama.
            `random_strings=False` uses the stored rows instead of fresh strings. `scaffolds` is
            the share of strings that teach the model to grow a prompt: by default 0.2, but 0 with
            stored strings and for a llama that is otherwise format 1. The others are
            `batch_tokens` (2,048), `learning_rate` (0.01), `max_length` (2,048) and `seed` (0).

    Returns:
        One entry a checkpoint: `step`, `seconds`, `train_loss` and `validation_loss`, which is None
        if the dataset has no validation split. The last entry before an early stop also has
        `restarts_with_steps`.

    Raises:
        InputError: An option is not valid, `out` holds a run or other files, the checkpoint does
            not fit the data or the options, or the loss is no longer finite.

    Example:
        >>> import isalhg_ml as ih
        >>> _ = ih.build_dataset("hypertree:n=8,count=20", "trees", splits=(1, 0, 0))
        >>> train("trees", "model", steps=2, width=16)[-1]["step"]
        2
    """
    dataset = checked_folder(dataset)
    if "://" in os.fspath(out):
        raise InputError(f"train writes to a local folder, not to {out}")
    folder = Path(out)
    checkpoint = _checkpoint_in(folder, resume, overwrite)
    try:
        saved = TrainOptions(**checkpoint.run["options"]) if checkpoint else None
    except (KeyError, TypeError, InputError) as error:
        raise _damaged(folder, error) from None
    settings = _settings(options, saved)
    tokenizer = Tokenizer.from_pretrained(dataset)
    corpus = Corpus(dataset, "train", tokenizer, settings)
    if not len(corpus):
        raise InputError(f"{dataset} has no train split")
    fingerprint = corpus.fingerprint()
    if checkpoint and checkpoint.run.get("dataset") != fingerprint:
        raise InputError(f"{folder} was trained on other data than {dataset}, so it cannot resume")
    trainee = _new_trainee(tokenizer, corpus, settings)
    held_out = Corpus(dataset, "validation", tokenizer, settings)
    validation = _validation_batches(trainee, held_out, settings)
    make_rows: Any = partial(trainee.rows, corpus)
    batches = Batches[Any](make_rows, corpus.num_examples, settings.batch_tokens, settings.seed)
    model: Any = trainee.model
    loop = Loop(model.to(storage.choose_device(device)), batches, settings, trainee.losses)
    history: History = []
    if checkpoint:
        try:
            history = _restore(loop, corpus, checkpoint)
        except (KeyError, RuntimeError, TypeError, ValueError) as error:
            raise _damaged(folder, error) from None
    stops_early = settings.early_stop and settings.model == "pointer" and bool(validation)
    if stops_early and (steps := overfitting.restart_steps(history)):
        loop.limit_steps(steps)
    rules = Rules.learn(corpus.hypergraphs())
    folder.mkdir(parents=True, exist_ok=True)

    def write_others(staging: Path) -> None:
        trainee.write_model(staging, corpus.longest)
        # An older release reads the tokenizer first, and must learn there that it is too old.
        for name, content in tokenizer._files(trainee.format_version, for_generation=True).items():
            (staging / name).write_bytes(content)
        rules.save(staging)

    def save() -> None:
        run = {
            "options": _stored_options(settings, trainee.format_version),
            "dataset": fingerprint,
            "position": batches.position,
            "longest": corpus.longest,
            "history": history,
        }
        state = storage.Checkpoint(model.state_dict(), loop.optimizer.tensors(), run)
        storage.save(folder, state, trainee.format_version, write_others)

    # A kill may have left the model's files older than the checkpoint.
    if checkpoint:
        save()
    bar_format = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    hidden = None if progress else True
    with tqdm(total=1, initial=min(loop.progress, 1), bar_format=bar_format, disable=hidden) as bar:
        while loop.progress < 1:
            loss = _train_until_report(loop, bar, stops_early)
            history.append(
                {
                    "step": loop.steps,
                    "seconds": loop.seconds,
                    "train_loss": loss,
                    "validation_loss": loop.mean_loss(validation) if validation else None,
                }
            )
            save()
            if progress:
                bar.write(_describe(history[-1]), file=sys.stderr)
            if stops_early and (steps := overfitting.shorter_run(history, loop.progress)):
                _warn_of_overfitting(history, f"training starts again, for {steps} steps")
                history[-1][overfitting.RESTART] = steps
                loop.restart(_new_trainee(tokenizer, corpus, settings).model.state_dict())
                loop.limit_steps(steps)
    if stops_early:
        _warn_of_overfitting(history, "samples may be copies; train for fewer steps")
    return history


def _warn_of_overfitting(history: History, consequence: str) -> None:
    if best_step := overfitting.overfitted_since(history):
        warnings.warn(
            f"the validation loss has risen since step {best_step}: the model is learning the "
            f"data by heart, so {consequence}",
            IsalHGWarning,
            stacklevel=3,
        )


def _train_until_report(loop: Loop, bar: Any, stops_early: bool) -> float:
    """The mean loss on the way. The first report is after one step, so a bad folder shows early."""
    goal = min((int(loop.progress * _REPORTS + 1e-9) + 1) / _REPORTS, 1)
    deadline = loop.seconds + _MOST_SECONDS_UNSAVED
    last_step = overfitting.next_check(loop.steps) if stops_early else None
    losses = []
    while True:
        losses.append(loop.step())
        bar.set_postfix_str(f"step {loop.steps}, loss {losses[-1]:.3f}", refresh=False)
        bar.update(min(loop.progress, 1) - bar.n)
        if loop.steps in (1, last_step) or loop.progress >= goal or loop.seconds >= deadline:
            return statistics.fmean(losses)


def _describe(entry: dict[str, Any]) -> str:
    line = f"step {entry['step']}, {entry['seconds']:.0f} s: train loss {entry['train_loss']:.3f}"
    if entry["validation_loss"] is None:
        return line
    return f"{line}, validation loss {entry['validation_loss']:.3f}"


def _checkpoint_in(folder: Path, resume: bool, overwrite: bool) -> storage.Checkpoint | None:
    if resume and overwrite:
        raise InputError("choose one of resume and overwrite")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    if (folder / storage.CHECKPOINT).exists():
        if not (resume or overwrite):
            raise InputError(f"{folder} already holds a run; pass --resume or --overwrite")
        return storage.load_checkpoint(folder) if resume else None
    if folder.exists() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise InputError(f"{folder} has files but no {storage.CHECKPOINT}; choose a new folder")
    return None


def _settings(options: Mapping[str, Any], saved: TrainOptions | None) -> TrainOptions:
    for name, value in options.items():
        one_of("option", name, declared_options(TrainOptions))
        if saved and name not in (*_BUDGET, "early_stop") and value != getattr(saved, name):
            raise InputError(
                f"the run has {name}={getattr(saved, name)}, not {value}; "
                "only steps, minutes and early_stop can change on resuming"
            )
    if saved is None:
        return TrainOptions(**options)
    saved = dataclasses.replace(saved, early_stop=options.get("early_stop", saved.early_stop))
    budget: dict[str, Any] = {name: options.get(name) for name in _BUDGET}
    return saved if set(budget.values()) == {None} else dataclasses.replace(saved, **budget)


def _stored_options(settings: TrainOptions, version: int) -> dict[str, Any]:
    """Without those of a newer format, which an older release would take for damage."""
    declared = declared_options(settings).items()
    return {name: getattr(settings, name) for name, own in declared if own.since_format <= version}


def _new_trainee(
    tokenizer: Tokenizer, corpus: Corpus, settings: TrainOptions
) -> LlamaTrainee | PointerTrainee:
    kind: type[LlamaTrainee | PointerTrainee] = PointerTrainee
    if settings.model == "llama":
        # Importing transformers takes seconds.
        from isalhg_ml.modeling.llama_training import LlamaTrainee

        kind = LlamaTrainee
    with torch.random.fork_rng([]):
        torch.default_generator.manual_seed(settings.seed)
        return kind(tokenizer, corpus, settings)


def _validation_batches(
    trainee: LlamaTrainee | PointerTrainee, corpus: Corpus, settings: TrainOptions
) -> list[list[Any]]:
    """The same strings at every report, and few enough to cost little beside the training."""
    count = min(len(corpus), _VALIDATION_ROWS)
    rows, room = [], _VALIDATION_BATCHES * settings.batch_tokens
    indices = [index * len(corpus) // count for index in range(count)]
    for row in trainee.rows(corpus, indices, seed=0):
        if room > 0:
            rows.append(row)
        room -= len(row)
    return batches_of(rows, settings.batch_tokens)


def _restore(loop: Loop, corpus: Corpus, checkpoint: storage.Checkpoint) -> History:
    history = list(checkpoint.run["history"])
    loop.model.load_state_dict(checkpoint.weights)
    loop.optimizer.load(checkpoint.optimizer)
    loop.steps, loop.seconds = int(history[-1]["step"]), float(history[-1]["seconds"])
    loop.batches.seek(*map(int, checkpoint.run["position"]))
    corpus.longest = int(checkpoint.run["longest"])
    return history


def _damaged(folder: Path, error: Exception) -> InputError:
    return InputError(f"{folder / storage.CHECKPOINT} is damaged: {error!r:.200}")
