"""One run: build, train, choose each temperature on validation, and score once against test."""

import json
import sys
import time
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from field.graph_mmd import GROUP

import isalhg_ml as ih
from generating import judges
from generating.cache import Cache, digest_of_files
from generating.data import NOT_TEST, Dataset
from generating.plan import SAMPLING, Result, Row, Run, Scores, Settings
from generating.targets import CHOOSES_WITH_TRAIN, TARGETS, choose_temperature, sample_count
from isalhg_ml import modeling

TRIAL_SHARE = 0.6


def perform(name: str, run: Run, settings: Settings) -> Result:
    """Rewrites OUT/results/NAME.json after each row."""
    stages = Stages(run, settings)
    # First, so that a missing package shows before the training and not after it.
    result = Result(run, context=stages.context())
    model = stages.model()
    result.training = json.loads((model / "training.json").read_text())
    path = settings.out / "results" / f"{name}.json"
    path.parent.mkdir(exist_ok=True)
    for sampling in ["free"] if run.is_ablation or run.is_baseline else TARGETS[run.data]:
        row = stages.row(model, sampling)
        result.rows.append(row)
        path.write_text(json.dumps(asdict(result) | {"model": str(model)}, indent=1))
        figures = (
            f"{key} {value:.3g}" for key, value in row.scores.items() if type(value) is float
        )
        print(f"{name}, {sampling} at {row.temperature}: {', '.join(figures)}", file=sys.stderr)
    return result


class Stages:
    """Each stage is cached under its own options and the stage before it, and under no more."""

    def __init__(self, run: Run, settings: Settings) -> None:
        self._run, self._seed = run, settings.seed
        self._count = sample_count(run.data, settings.samples)
        self._cache = Cache(settings.out)
        self._dataset = Dataset(run, settings.data, self._cache)
        self._judge = judges.judge_for(self._dataset, self._cache)
        self._judging = [self._dataset.key, judges.code_digest()]

    def context(self) -> dict[str, Scores]:
        if self._run.is_ablation or self._run.is_baseline:
            return {}
        key = [self._judging, "real", self._count]
        context = {"real": self._cache.value("scores", key, lambda: self._judge.real(self._count))}
        if self._dataset.digress:
            key = [self._judging, "DiGress", digest_of_files([self._dataset.digress])]
            context["DiGress"] = self._cache.value("scores", key, self._judge.digress)
        return context

    def model(self) -> Path:
        options = {"minutes": self._run.minutes, "seed": self._seed} | self._run.options
        baseline = [Path(__file__).with_name("incidence_list.py")] * self._run.is_baseline
        key = [self._dataset.key, options, digest_of_files(baseline), version("torch")]
        return self._cache.folder("models", key, lambda folder: self._train(folder, options))

    def row(self, model: Path, sampling: str) -> Row:
        temperature, trials = self._run.temperatures[0], {}
        if len(self._run.temperatures) > 1:
            count = max(GROUP, round(TRIAL_SHARE * self._count))
            # Among fewer molecules more are unique, which would favour too cold a choice.
            count = self._count if self._run.data == "qm9" else count
            split = NOT_TEST if self._run.data in CHOOSES_WITH_TRAIN else "validation"
            for tried in self._run.temperatures:
                trials[tried], _ = self._scored(model, sampling, tried, count, split)
            target = TARGETS[self._run.data][sampling]
            temperature = choose_temperature(self._run.data, target, trials)
        scores, seconds = self._scored(model, sampling, temperature, self._count, "test")
        return Row(sampling, temperature, seconds, scores, trials)

    def _scored(
        self, model: Path, sampling: str, temperature: float, count: int, split: str
    ) -> tuple[Scores, float]:
        # The test split gets samples that had no part in the choice.
        seed = 2 * self._seed + (split == "test")
        options = {"count": count, "temperature": temperature, "seed": seed}
        options |= {} if self._run.is_baseline else SAMPLING[sampling]
        # By the model's files too, as a budget in minutes never gives the same weights twice.
        key = [model.name, digest_of_files(p for p in model.rglob("*") if p.is_file()), options]
        drawn = self._cache.value("samples", key, lambda: self._sample(model, options))

        def score() -> Scores:
            samples = [(ih.decode(text), cut) for text, cut in drawn["samples"]]
            return self._judge.score(samples, split)

        key = [self._judging, split, drawn["samples"]]
        return self._cache.value("scores", key, score), drawn["seconds"]

    def _train(self, folder: Path, options: dict[str, Any]) -> None:
        import torch

        if self._run.is_baseline:
            from generating import incidence_list

            last = incidence_list.train(self._dataset.splits["train"], folder / "model", **options)
        else:
            history = modeling.train(
                self._dataset.folder, folder / "model", device="cpu", **options
            )
            last = history[-1]
        record = {"seconds": last["seconds"], "steps": last["step"]}
        (folder / "training.json").write_text(
            json.dumps(record | {"threads": torch.get_num_threads()})
        )

    def _sample(self, model: Path, options: dict[str, Any]) -> dict[str, Any]:
        if self._run.is_baseline:
            from generating.incidence_list import sample
        else:
            sample, options = modeling.sample, options | {"device": "cpu"}
        start = time.perf_counter()
        samples = [(text, cut) for text, cut in sample(model / "model", **options)]
        return {"samples": samples, "seconds": time.perf_counter() - start}
