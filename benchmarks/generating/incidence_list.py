"""The baseline: a plain Llama that reads a hypergraph as a breadth-first list of its edges."""

import random
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from transformers import LlamaConfig, LlamaForCausalLM
from transformers.utils import logging

import isalhg_ml as ih
from isalhg_ml.modeling.batches import Batches
from isalhg_ml.modeling.llama_config import small_llama_settings
from isalhg_ml.modeling.llama_sampling import generate_rows
from isalhg_ml.modeling.loop import Loop
from isalhg_ml.modeling.options import TrainOptions

BOS, EOS = ih.Tokenizer.bos_id, ih.Tokenizer.eos_id
END_OF_EDGE, ISOLATED, FIRST_NODE = 3, 4, 5


def train(hypergraphs: list[ih.Hypergraph], out: Path, **options: Any) -> dict[str, Any]:
    """With the optimiser, batches and options of `isalhg-ml train`, and fresh random ties."""
    settings = TrainOptions(**options)

    def make_rows(indices: Sequence[int], seed: int) -> list[list[int]]:
        rng = random.Random(seed)
        return [encode(hypergraphs[index], rng)[: settings.max_length] for index in indices]

    torch.manual_seed(settings.seed)
    vocab_size = FIRST_NODE + max(h.num_nodes for h in hypergraphs)
    shape = small_llama_settings(settings.width, settings.layers)
    model = LlamaForCausalLM(LlamaConfig(vocab_size=vocab_size, **shape))
    batches = Batches(make_rows, len(hypergraphs), settings.batch_tokens, settings.seed)
    loop = Loop(model, batches, settings)
    while loop.progress < 1:
        loop.step()
    model.generation_config.max_length = 2 * max(map(len, make_rows(range(len(hypergraphs)), 0)))
    logging.disable_progress_bar()
    model.save_pretrained(out)
    return {"step": loop.steps, "seconds": loop.seconds}


def sample(folder: Path, count: int, temperature: float, seed: int) -> list[tuple[str, bool]]:
    """Strings of the language, each with whether the length limit cut it off."""
    logging.disable_progress_bar()
    model = LlamaForCausalLM.from_pretrained(folder)
    max_length = model.generation_config.max_length
    rows = generate_rows(model, [BOS], count, max_length, temperature, seed, None)
    return [(ih.encode(decode(ids), scheme="sweep"), cut) for ids, cut in rows]


def encode(h: ih.Hypergraph, rng: random.Random) -> list[int]:
    """Starts at a node of maximal degree, as `sweep` does, and breaks all ties at random."""
    edges_at: list[list[tuple[int, ...]]] = [[] for _ in range(h.num_nodes)]
    for edge in rng.sample(h.edges, h.num_edges):
        for node in edge:
            edges_at[node].append(edge)
    ids, number, written = [BOS], {}, set()
    for start in sorted(range(h.num_nodes), key=lambda v: (-len(edges_at[v]), rng.random())):
        if start in number:
            continue
        number[start] = FIRST_NODE + len(number)
        if not edges_at[start]:
            ids += [number[start], ISOLATED]
        queue = deque([start])
        while queue:
            for edge in edges_at[queue.popleft()]:
                if edge in written:
                    continue
                written.add(edge)
                for node in rng.sample(edge, len(edge)):
                    if node not in number:
                        number[node] = FIRST_NODE + len(number)
                        queue.append(node)
                ids += [*sorted(number[node] for node in edge), END_OF_EDGE]
    return [*ids, EOS]


def decode(ids: list[int]) -> ih.Hypergraph:
    """Forgiving: skipped numbers are no nodes, repeats count once, an open edge is dropped."""
    index: dict[int, int] = {}
    edges, members = set(), set()
    for token in ids[: ids.index(EOS)] if EOS in ids else ids:
        if token >= FIRST_NODE:
            members.add(token)
        elif token in (END_OF_EDGE, ISOLATED) and members:
            edge = tuple(sorted(index.setdefault(node, len(index)) for node in sorted(members)))
            if token == END_OF_EDGE:
                edges.add(edge)
            members = set()
    return ih.Hypergraph(sorted(edges), num_nodes=max(len(index), 1))
