"""Shared by the dataset tests."""

import random
import warnings
from pathlib import Path

from oracle import random_hypergraph

import isalhg_ml as ih
from isalhg_ml.dataset import read_split

SPLITS = ("train", "validation", "test")


def build(source, out, **options):
    """A quiet build in this process."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "no class fell into")
        return ih.build_dataset(source, out, **{"workers": 1, "progress": False, **options})


def rows_of(folder):
    return [
        {"split": split, **row} for split in SPLITS for row in read_split(folder, split).to_pylist()
    ]


def files_of(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def messy(count, seed=0, **shape):
    """Small enough that many are isomorphic."""
    rng = random.Random(seed)
    return [
        random_hypergraph(rng, **{"max_nodes": 5, "max_edges": 4, **shape}) for _ in range(count)
    ]


def path_graph(edges, target=None):
    return ih.Hypergraph([[i, i + 1] for i in range(edges)], target=target)
