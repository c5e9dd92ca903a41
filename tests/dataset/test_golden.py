"""Format 1 is frozen. If one of these fails, mend the code: stored datasets depend on it."""

from pathlib import Path

import numpy as np
from dataset.support import build, rows_of

import isalhg_ml as ih
from isalhg_ml.dataset import class_id
from isalhg_ml.dataset.augment import attempt_seeds
from isalhg_ml.dataset.splits import ranges_of_shares

# Built from INPUTS with OPTIONS and merges=6 by the first release. Never build it again.
STORED = Path(__file__).parent / "format1"
INPUTS = [
    *(ih.Hypergraph([[i, i + 1] for i in range(n)], target=n) for n in (1, 2, 3, 3, 4, 5)),
    *(ih.Hypergraph([[0, 1, 2], range(2, n), [1, n]], target=n) for n in (4, 5, 6)),
    ih.Hypergraph([[i, (i + 1) % 7, (i + 3) % 7] for i in range(7)], target=7),
    ih.Hypergraph([[0], [1, 2], [2, 1]], num_nodes=4),
    ih.Hypergraph([[0, 1, 2], [2, 3]], node_labels=["C", 2, "2", None], edge_labels=["a b", "é"]),
]
OPTIONS = {"augment": 2, "seed": 5, "splits": (0.5, 0.25, 0.25)}


def test_class_ids():
    # printf 'V1,1 V1,2' | sha256sum
    assert class_id("V1,1 V1,2") == "8ac2cc85b89ff1a58976c390aa27673d"
    assert class_id("") == "e3b0c44298fc1c149afbf4c8996fb924"


def test_split_assignment():
    ranges = ranges_of_shares((0.8, 0.1, 0.1))
    assert {name: (f"{ids[0]:032x}", f"{ids[-1]:032x}") for name, ids in ranges.items()} == {
        "train": ("00000000000000000000000000000000", "cccccccccccccccccccccccccccccccb"),
        "validation": ("cccccccccccccccccccccccccccccccc", "e6666666666666666666666666666665"),
        "test": ("e6666666666666666666666666666666", "ffffffffffffffffffffffffffffffff"),
    }


def documented_seed(low, seed, copy, attempt):
    steps = seed * 0x9E3779B97F4A7C15 + copy * 0xBF58476D1CE4E5B9 + attempt * 0x94D049BB133111EB
    return (low + steps) % 2**64


def test_seeds_wrap_around():
    low = np.array([2**64 - 1], dtype=np.uint64)
    seeds = attempt_seeds(low, np.array([3]), np.array([7]), 2**64 - 2)
    assert seeds.tolist() == [documented_seed(2**64 - 1, 2**64 - 2, 3, 7)]


def test_randomised_rows_follow_the_documented_rule(out):
    build(INPUTS, out, augment=3, seed=5, splits=(1, 0, 0), keep_duplicates=True)
    rows, expected, seen = rows_of(out), [], []
    for row in (row for row in rows if row["is_canonical"]):
        h, low = ih.decode(row["text"]), int(row["class_id"][16:], 16)
        seeds = [documented_seed(low, 5, seen.count(low), attempt) for attempt in range(12)]
        seen.append(low)
        expected += list(dict.fromkeys([row["text"], *(ih.encode(h, seed=s) for s in seeds)]))[:4]
    assert [row["text"] for row in rows] == expected


def test_the_stored_dataset_and_tokenizer_open(load_dataset):
    assert sum(split["inputs"] for split in ih.verify_dataset(STORED).values()) == len(INPUTS)
    tokenizer = ih.Tokenizer.from_pretrained(STORED)
    assert len(tokenizer.merged_tokens) == 6
    rows = [row for split in load_dataset(STORED).values() for row in split]
    assert sum(row["is_canonical"] for row in rows) == len(INPUTS) - 1
    for row in rows:
        original = INPUTS[int(row["source"].partition("#")[2])]
        assert ih.is_isomorphic(tokenizer.to_hypergraph(row["input_ids"]), original)
        assert row["target"] == original.target


def test_a_new_build_gives_the_stored_rows(out):
    # The stored merges, since which ones are learned is up to the `tokenizers` library.
    build(INPUTS, out, tokenizer=STORED, **OPTIONS)
    assert rows_of(out) == rows_of(STORED)
