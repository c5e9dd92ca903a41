"""The runs of generation.py. Each returns rows of scores."""

import random
import runpy
import time
from pathlib import Path
from typing import Any

import generation_baseline as baseline
import torch
from transformers import LlamaConfig, LlamaForCausalLM
from transformers.utils import logging

import isalhg_ml as ih
from isalhg_ml import metrics, modeling
from isalhg_ml.dataset import read_split
from isalhg_ml.modeling.batches import Batches
from isalhg_ml.modeling.loop import Loop
from isalhg_ml.modeling.model import small_llama_settings
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.modeling.sampling import generate_rows

HYGENE = runpy.run_path(str(Path(__file__).parents[1] / "data_scripts" / "hygene.py"))
MERGES = 256
IMDB_ARITY = 10
FEW = 200

Row = dict[str, Any]


def build(name: str, folder: Path, imdb: Path | None) -> None:
    if (folder / "manifest.json").exists():
        return
    if name in HYGENE["FAMILIES"]:
        source = f"{HYGENE['FAMILIES'][name]},count={sum(HYGENE['SPLITS'])}"
        options = {"splits": HYGENE["SPLITS"]}
    else:
        source, options = imdb, {"splits": (0.75, 0.05, 0.2), "max_arity": IMDB_ARITY}
    ih.build_dataset(source, folder, scheme="sweep", merges=MERGES, **options)


class Data:
    """One pair of splits serves every run on a dataset, whatever its strings."""

    def __init__(self, folder: Path) -> None:
        self.family = folder.name if folder.name in HYGENE["FAMILIES"] else None
        self.train, self.test = (
            ih.decode_batch(read_split(folder, split, ["text"])["text"].to_pylist(), workers=1)
            for split in ("train", "test")
        )
        nodes = [h.num_nodes for h in self.train]
        # Only what holds for every training hypergraph.
        self.rules = {
            "arities": {len(edge) for h in self.train for edge in h.edges},
            "num_nodes": (min(nodes), max(nodes)),
            "connected": all("." not in text for text in ih.encode_batch(self.train, workers=1)),
        }

    def score(self, samples: list[tuple[ih.Hypergraph, bool]], **about: Any) -> Row:
        hypergraphs = [h for h, _ in samples]
        scores = metrics.evaluate(hypergraphs, self.train, self.test, family=self.family)
        if self.family:
            valid = [not cut and metrics.is_valid(h, self.family) for h, cut in samples]
            scores["samples"]["valid"] = sum(valid) / len(samples)
        # The MMD falls as the samples grow in number, and the floor has about this many.
        few = (
            metrics.evaluate(hypergraphs[:FEW], self.train, self.test)
            if len(samples) > FEW
            else scores
        )
        scores["mmd_of_few"] = few["samples"]["spectral_mmd"]
        return {**about, **scores, "cut": sum(cut for _, cut in samples)}


def ablation(
    folder: Path, strings: str, state: bool, minutes: float, count: int, seed: int
) -> list[Row]:
    """On one thread. The baseline has the same transformer, optimiser, batches and time."""
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    data, options = Data(folder), TrainOptions(minutes=minutes)
    if strings == "list":
        vocab_size = baseline.FIRST_NODE + max(h.num_nodes for h in data.train)
        shape = small_llama_settings(options.width, options.layers)
        model = LlamaForCausalLM(LlamaConfig(vocab_size=vocab_size, **shape))
        decode = baseline.decode

        def encode(hs: list[ih.Hypergraph], seed: int) -> list[list[int]]:
            rng = random.Random(seed)
            return [baseline.encode(h, rng) for h in hs]
    else:
        tokenizer = ih.Tokenizer.train(data.train, MERGES, scheme=strings)
        model = modeling.StateLlama.for_tokenizer(tokenizer, pointers=None if state else 0)
        decode = tokenizer.to_hypergraph

        def encode(hs: list[ih.Hypergraph], seed: int) -> list[list[int]]:
            texts = ih.encode_batch(hs, scheme=strings, seed=seed, workers=1)
            return tokenizer.encode_batch(texts, workers=1)

    def make_rows(indices: Any, seed: int) -> list[list[int]]:
        return [row[: options.max_length] for row in encode([data.train[i] for i in indices], seed)]

    loop = Loop(model, Batches(make_rows, len(data.train), options.batch_tokens, seed), options)
    while loop.progress < 1:
        loop.step()
    model.eval()
    max_length = 2 * max(map(len, make_rows(range(len(data.train)), 0)))
    modes: dict[str, Any] = {"free": None}
    if strings != "list":
        modes["constrained"] = modeling.Constraints(tokenizer, max_length=max_length, **data.rules)
    rows = []
    for mode, constraints in modes.items():
        ids = generate_rows(model, [ih.Tokenizer.bos_id], count, max_length, 1.0, seed, constraints)
        samples = [(decode(row), cut) for row, cut in ids]
        rows.append(data.score(samples, sampling=mode, steps=loop.steps, minutes=minutes))
    return rows


def recipe(
    folder: Path, out: Path, minutes: float, temperature: float, count: int, seed: int
) -> list[Row]:
    """What `isalhg-ml train` and `isalhg-ml sample` do."""
    data = Data(folder)
    history = modeling.train(folder, out, minutes=minutes, seed=seed, overwrite=True, device="cpu")
    about = {"steps": history[-1]["step"], "minutes": minutes, "temperature": temperature}
    about["threads"] = torch.get_num_threads()
    rows = []
    for mode, rules in (("free", {"constrained": False}), ("constrained", data.rules)):
        strings = modeling.sample(
            out, count, seed=seed, temperature=temperature, device="cpu", **rules
        )
        samples = [(ih.decode(text), cut) for text, cut in strings]
        rows.append(data.score(samples, sampling=mode, **about))
    rows[-1]["overhead"] = overhead(out, data.rules, min(count, 100))
    return rows


class TimedProcessor(modeling.ConstraintProcessor):
    seconds = 0.0

    def __call__(self, input_ids: torch.Tensor, scores: torch.Tensor) -> torch.Tensor:
        start = time.perf_counter()
        scores = super().__call__(input_ids, scores)
        self.seconds += time.perf_counter() - start
        return scores


def overhead(folder: Path, rules: dict[str, Any], count: int) -> float:
    """Time in the processor over all other time of one `generate`, so for equal strings."""
    logging.disable_progress_bar()
    model = modeling.StateLlama.from_pretrained(folder)
    tokenizer = ih.Tokenizer.from_pretrained(folder)
    # Rows that have ended cost the processor nothing, so stop while most are still going.
    length = max(model.generation_config.max_length // 3, 4)
    processor = TimedProcessor(modeling.Constraints(tokenizer, **rules))
    torch.manual_seed(0)
    start = time.perf_counter()
    ids = torch.full((count, 1), tokenizer.bos_id)
    model.generate(ids, max_length=length, logits_processor=[processor])
    return processor.seconds / (time.perf_counter() - start - processor.seconds)
