"""Improve a stock language model against a reward on the decoded hypergraph, with trl's GRPO.

isalhg-ml build hypertree:n=12,p=0.4,r=4,count=1000 --out trees --scheme sweep --merges 64
isalhg-ml train trees --out base --no-state --steps 300
python examples/reward_grpo.py base improved
"""

import argparse
from collections import Counter
from statistics import fmean

import torch
from datasets import Dataset
from transformers import AutoModelForCausalLM, pipeline, set_seed
from trl import GRPOConfig, GRPOTrainer

import isalhg_ml as ih

NODES = 12
MAX_TOKENS = 40


def score(h: ih.Hypergraph) -> float:
    """1 for a hypergraph of NODES nodes that each lie in exactly two edges."""
    degrees = Counter(node for edge in h.edges for node in edge)
    in_two_edges = sum(degree == 2 for degree in degrees.values())
    # Without the cap at NODES, the model learns to write one endless path.
    return min(in_two_edges, NODES) / max(h.num_nodes, NODES)


def reward(prompts: list[str], completions: list[str], **_: object) -> list[float]:
    # Every string decodes, so no completion needs a penalty for being unreadable.
    return [score(ih.decode(p + c)) for p, c in zip(prompts, completions, strict=True)]


def mean_score(folder: str) -> float:
    set_seed(0)
    settings = {"do_sample": True, "temperature": 1.0, "top_k": 0, "max_length": 1 + MAX_TOKENS}
    rows = pipeline("text-generation", folder)("", num_return_sequences=200, **settings)
    return fmean(score(ih.decode(row["generated_text"])) for row in rows)


def main(model: str, out: str, steps: int) -> None:
    settings = GRPOConfig(
        out,
        max_steps=steps,
        learning_rate=1e-3,
        num_generations=16,
        per_device_train_batch_size=32,
        max_completion_length=MAX_TOKENS,
        bf16=False,
        use_cpu=not torch.cuda.is_available(),
        save_strategy="no",
        logging_strategy="no",
    )
    # An empty prompt asks for a whole hypergraph.
    prompts = Dataset.from_dict({"prompt": [""] * 64})
    network = AutoModelForCausalLM.from_pretrained(model)
    network.generation_config.max_length = None  # It would clash with max_completion_length.
    trainer = GRPOTrainer(network, reward, settings, prompts)
    trainer.train()
    trainer.save_model(out)
    print(f"Mean reward: {mean_score(model):.2f} before, {mean_score(out):.2f} after")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("model", help="a folder that `isalhg-ml train --no-state` wrote")
    parser.add_argument("out", help="the folder for the improved model")
    parser.add_argument("--steps", type=int, default=100)
    main(**vars(parser.parse_args()))
