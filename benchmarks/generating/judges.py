"""The scores of each set. A model's samples, DiGress's and real ones all take the same path."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from statistics import fmean

import numpy as np
from field import block_model, graph_mmd, molecules, require

import isalhg_ml as ih
from generating.cache import Cache, digest_of_files
from generating.data import Dataset
from generating.plan import Scores
from isalhg_ml import metrics

FAMILIES = {
    "graph-planar": "planar",
    "graph-tree": "tree",
    "hygene-tree": "hypertree",
    "hygene-ego": "ego",
}
WITH_MMDS = ("graph-planar", "graph-sbm")
MOLECULES_IN_FCD = 5000

# A hypergraph, and whether the length limit cut it off.
Sample = tuple[ih.Hypergraph, bool]


def code_digest() -> str:
    return digest_of_files([Path(__file__), *Path(molecules.__file__).parent.glob("*.py")])


def judge_for(dataset: Dataset, cache: Cache) -> "Judge | MoleculeJudge":
    return MoleculeJudge(dataset, cache) if dataset.name == "qm9" else Judge(dataset)


class Judge:
    """For every set but QM9. It computes only what the tables print."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset, self._name = dataset, dataset.name
        self._described: dict[str, graph_mmd.Descriptors] = {}

    def score(self, samples: Sequence[Sample], split: str) -> Scores:
        hs = [h for h, _ in samples]
        is_mesh, is_imdb = self._name.startswith("mesh"), self._name.startswith("IMDB")
        wanted = ["unique", "novel", *["pairs"] * is_mesh, *["degree"] * is_imdb]
        splits = self._dataset.splits
        both = metrics.evaluate(hs, splits["train"], splits[split], scores=wanted)
        own, floor = both["samples"], both["floor"]
        scores = _sizes(samples) | {"unique": own["unique"], "novel": own["novel"]}
        if (passed := self._validity(hs)) is not None:
            scores["valid"] = fmean(
                ok and not cut for ok, (_, cut) in zip(passed, samples, strict=True)
            )
        if is_mesh:
            scores["pair share"] = own["pairs_in_two_edges"]
            scores["test pair share"] = own["reference_pairs_in_two_edges"]
            scores["pair distance"] = own["pairs_in_two_edges_distance"]
        if is_imdb:
            scores["degree ratio"] = own["degree_wasserstein"] / floor["degree_wasserstein"]
        if self._name in WITH_MMDS:
            scores |= self._mmds(hs, split)
        return scores

    def real(self, count: int) -> Scores:
        """Training hypergraphs, since the validation split is too small. None can be novel."""
        samples = [(h, False) for h in self._dataset.splits["train"][:count]]
        return self.score(samples, "test") | {"novel": None}

    def digress(self) -> Scores:
        return self.score([(h, False) for h in ih.read(self._dataset.digress)], "test")

    def _validity(self, hs: list[ih.Hypergraph]) -> list[bool] | None:
        if self._name == "hygene-sbm":
            return block_model.are_block_models(hs)
        if self._name not in FAMILIES:
            return None
        # The planar family has hypergraphs too.
        needs_pairs = self._name.startswith("graph")
        return [
            (not needs_pairs or all(len(edge) == 2 for edge in h.edges))
            and metrics.is_valid(h, FAMILIES[self._name])
            for h in hs
        ]

    def _mmds(self, hs: list[ih.Hypergraph], split: str) -> Scores:
        for name in {"train", split} - set(self._described):
            self._described[name] = graph_mmd.describe(self._dataset.splits[name])
        floor = graph_mmd.mmds_in_groups(self._described["train"], self._described[split])
        mmds = graph_mmd.mmds_in_groups(graph_mmd.describe(hs), self._described[split])
        return {"ratio": graph_mmd.ratio(mmds, floor), "mmds": mmds}


class MoleculeJudge:
    """Unique and novel are shares of the valid molecules."""

    def __init__(self, dataset: Dataset, cache: Cache) -> None:
        self._dataset, self._cache = dataset, cache
        self._code = [digest_of_files([Path(molecules.__file__)]), require("rdkit").__version__]

    def score(self, samples: Sequence[Sample], split: str) -> Scores:
        smiles = [None if cut else molecules.to_smiles(h) for h, cut in samples]
        whole = metrics.evaluate([h for h, _ in samples], None, [[[0]]], scores=["connected"])
        connected = {"connected": whole["samples"]["connected"]}
        return _sizes(samples) | connected | self._of_smiles(smiles, with_fcd=split == "test")

    def real(self, count: int) -> Scores:
        return self.score([(h, False) for h in self._dataset.splits["validation"][:count]], "test")

    def digress(self) -> Scores:
        lines = self._dataset.digress.read_text().splitlines()
        return self._of_smiles(list(map(molecules.canonical, lines)), with_fcd=True)

    def _of_smiles(self, smiles: list[str | None], with_fcd: bool) -> Scores:
        valid = [text for text in smiles if text]
        scores = {"count": len(smiles), "valid": len(valid) / len(smiles)}
        if valid:
            scores["unique"] = len(set(valid)) / len(valid)
            scores["novel"] = fmean(text not in self._known for text in valid)
        # The FCD falls as the molecules grow many, so every row gives it equally many.
        if with_fcd and len(valid) >= MOLECULES_IN_FCD:
            pair = valid[:MOLECULES_IN_FCD], self._smiles_of("test")
            scores["FCD"] = molecules.frechet_distance(*map(self._statistics, pair))
        return scores

    @cached_property
    def _known(self) -> set[str]:
        return set(self._smiles_of("train"))

    def _smiles_of(self, split: str) -> list[str]:
        texts = self._dataset.texts(split)
        return self._cache.value(
            "smiles",
            [texts, self._code],
            lambda: [molecules.to_smiles(h) for h in ih.decode_batch(texts, workers=1)],
        )

    def _statistics(self, smiles: list[str]) -> molecules.Statistics:
        def save(folder: Path) -> None:
            np.savez(folder / "statistics.npz", *molecules.chemnet_statistics(smiles))

        folder = self._cache.folder("chemnet", [sorted(smiles), self._code], save)
        with np.load(folder / "statistics.npz") as arrays:
            return arrays["arr_0"], arrays["arr_1"]


def _sizes(samples: Sequence[Sample]) -> Scores:
    return {
        "count": len(samples),
        "cut": sum(cut for _, cut in samples),
        "nodes": fmean(h.num_nodes for h, _ in samples),
        "edges": fmean(len(set(h.edges)) for h, _ in samples),
    }
