"""Format 2 is frozen. If one of these fails, mend the code: stored datasets depend on it."""

from pathlib import Path

import pytest
from dataset.support import build, rows_of
from oracle import certificate

import isalhg_ml as ih
from isalhg_ml.dataset import read_manifest

# Built from INPUTS with OPTIONS and merges=4 when format 2 was frozen. Never build it again.
STORED = Path(__file__).parent / "format2"


def example(n):
    """Reactions or tuples around a ring."""
    extras = {"node_labels": ["C", *[None] * (n - 1)], "edge_labels": ["a b", *[None] * (n - 1)]}
    extras["target"] = {"kind": "tuples" if n % 2 else "a reaction", "mass": n / 3}
    if n % 2:
        return ih.Hypergraph.ordered([(v, (v + 1) % n, v) for v in range(n)], **extras)
    return ih.Hypergraph.directed([([v, 0], [(v + 1) % n]) for v in range(n)], **extras)


INPUTS = {
    "train": [example(n) for n in range(3, 12)],
    "validation": [example(12)],
    "test": [example(13), ih.Hypergraph([[0, 1, 2], [2, 3]], num_nodes=5)],
}
OPTIONS = {"scheme": "grow", "augment": 1, "seed": 5, "conditions": ["kind", "mass", "num_nodes"]}


def test_the_stored_dataset_and_tokenizer_open(load_dataset):
    verified, splits = ih.verify_dataset(STORED), load_dataset(STORED)
    tokenizer = ih.Tokenizer.from_pretrained(STORED)
    assert len(tokenizer.merged_tokens) == 4
    for name, inputs in INPUTS.items():
        assert verified[name]["inputs"] == len(inputs)
        decoded = [tokenizer.to_hypergraph(row["input_ids"]) for row in splits[name]]
        assert set(map(certificate, decoded)) == set(map(certificate, inputs))


def test_both_tokenizers_give_the_stored_ids():
    transformers = pytest.importorskip("transformers")
    ours = ih.Tokenizer.from_pretrained(STORED)
    stock = transformers.AutoTokenizer.from_pretrained(STORED)
    for row in rows_of(STORED):
        text = f"{row['prompt']} {row['text']}"
        assert ours.encode(text) == stock(text)["input_ids"] == row["input_ids"]


def test_a_new_build_gives_the_stored_rows(out):
    build(INPUTS, out, tokenizer=STORED, **OPTIONS)
    assert rows_of(out) == rows_of(STORED)


def test_a_new_tokenizer_has_the_stored_bins_and_order_of_ids(out):
    build(INPUTS, out, **OPTIONS)
    assert read_manifest(out)["conditions"] == read_manifest(STORED)["conditions"]
    stored = ih.Tokenizer.from_pretrained(STORED)
    unmerged = [piece for piece in stored.pieces if piece not in stored.merged_tokens]
    assert list(ih.Tokenizer.from_pretrained(out).pieces) == unmerged
