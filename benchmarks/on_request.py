"""How often a model gives what it is asked for: ring counts, a class, or a scaffold.

  ISALHG_DATA=path/to/data python benchmarks/on_request.py qm9
  ISALHG_DATA=path/to/data python benchmarks/on_request.py RHG_10 --scheme grow

Prints Markdown. All sampling is free: no rule and no constraint helps the model.
"""

import argparse
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from field import MissingRequirement, molecules, require
from field.classifier import Classifier
from measure import data_folder, print_table

import isalhg_ml as ih
from isalhg_ml.dataset import read_split
from isalhg_ml.modeling import sample, train

sys.path.append(str(Path(__file__).parents[1] / "data_scripts"))
import qm9

SCAFFOLDS = ("C1CC1", "C1CCCC1", "C1=CC=CC=C1", "CC(=O)N")


def free_samples(model: Path, count: int, **options: object) -> list[ih.Hypergraph]:
    return ih.decode_batch([text for text, _ in sample(model, count, constrained=False, **options)])


def molecule_rows(model: Path, count: int, temperature: float) -> Iterator[list[str]]:
    chem = require("rdkit.Chem")

    def row(name: str, meets: object, **options: object) -> list[str]:
        hs = free_samples(model, count, temperature=temperature, **options)
        smiles = list(map(molecules.to_smiles, hs))
        valid = [text for text in smiles if text]
        met = sum(meets(chem.MolFromSmiles(text)) for text in valid)
        shares = len(valid) / count, met / count, len(set(valid)) / max(len(valid), 1)
        return [name, *(f"{share:.1%}" for share in shares)]

    def rings(molecule: object) -> int:
        return molecule.GetNumBonds() - molecule.GetNumAtoms() + 1

    yield row("nothing", lambda molecule: True)
    for wanted in range(4):
        yield row(f"rings={wanted}", lambda m, k=wanted: rings(m) == k, given={"rings": wanted})
    yield row("num_nodes=7", lambda m: m.GetNumAtoms() == 7, given={"num_nodes": 7})
    for smiles in SCAFFOLDS:
        [piece] = ih.read([smiles])
        yield row(
            f"scaffold {smiles}", lambda m, n=piece.num_nodes: m.GetNumAtoms() > n, prompt=piece
        )
    both = {"prompt": next(ih.read(SCAFFOLDS[:1])), "given": {"rings": 2}}
    yield row(f"scaffold {SCAFFOLDS[0]}, rings=2", lambda m: rings(m) == 2, **both)


def class_rows(model: Path, dataset: Path, count: int, temperature: float) -> Iterator[list[str]]:
    def examples(*splits: str) -> tuple[list[ih.Hypergraph], np.ndarray]:
        rows = [row for split in splits for row in read_split(dataset, split).to_pylist()]
        return ih.decode_batch([row["text"] for row in rows]), np.array([r["target"] for r in rows])

    known, classes = examples("train")
    held_out, true_classes = examples("validation", "test")
    classifier, seen = Classifier(known, classes), set(ih.encode_batch(known))
    accuracy = np.mean(classifier.predict(held_out) == true_classes)
    yield [f"{len(held_out)} real, held out", "", f"{accuracy:.1%}", ""]
    hits, copies = [], []
    for wanted in np.unique(classes).tolist():
        hs = free_samples(model, count, temperature=temperature, given={"target": wanted})
        hits.append(np.mean(classifier.predict(hs) == wanted))
        copies.append(np.mean([text in seen for text in ih.encode_batch(hs)]))
        yield [f"class {wanted}", sum(classes == wanted), f"{hits[-1]:.1%}", f"{copies[-1]:.1%}"]
    yield ["mean", "", f"{np.mean(hits):.1%}", f"{np.mean(copies):.1%}"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("name", choices=("qm9", "RHG_10"))
    parser.add_argument("--out", type=Path, default=Path("out/on_request"))
    parser.add_argument("--minutes", type=float, default=9)
    parser.add_argument("--samples", type=int, default=1000, help="a request; a fifth for RHG_10")
    parser.add_argument("--temperatures", type=float, nargs="+", default=[1, 0.8])
    parser.add_argument("--scheme", default="auto")
    parser.add_argument("--model", default="pointer")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", ih.IsalHGWarning)
    name, count = arguments.name, arguments.samples
    dataset, model = arguments.out / name, arguments.out / f"{name}-model"
    options = {"scheme": arguments.scheme, "overwrite": True}
    if name == "qm9":
        qm9.build(data_folder(), name, dataset, conditions=["rings", "num_nodes"], **options)
    else:
        require("sklearn")
        source = data_folder() / "collections" / f"{name}.txt"
        ih.build_dataset(source, dataset, conditions=["target"], **options)
    budget = {"minutes": arguments.minutes, "overwrite": True}
    last = train(dataset, model, model=arguments.model, **budget)[-1]
    print(f"\n{name}: {last['step']:,} steps in {last['seconds']:.0f} s")
    for temperature in arguments.temperatures:
        print(f"\nAt temperature {temperature}:")
        if name == "qm9":
            columns = "Valid | Valid and as asked | Unique among the valid"
            rows = molecule_rows(model, count, temperature)
        else:
            columns = "Training rows | Assigned to the class | Copies of training rows"
            rows = class_rows(model, dataset, count // 5, temperature)
        print_table(f"Asked for | {columns}", rows)


if __name__ == "__main__":
    try:
        main()
    except MissingRequirement as error:
        raise SystemExit(f"error: {error}") from None
