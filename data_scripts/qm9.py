"""Build QM9 from DATA/generation, with about 10,000 each for validation and test. Needs rdkit.

A node is a heavy atom, labelled with its element and charge: "C", "N+" or "O-". An edge is a bond,
labelled with its order in the Kekulé form. Hydrogens are implicit, and stereochemistry is dropped.
The target is {"rings": the least number of bonds whose removal leaves no ring}.
"""

import argparse
import csv
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary

NAMES = ("qm9",)


def from_smiles(smiles: str) -> ih.Hypergraph:
    from rdkit import Chem

    molecule = Chem.MolFromSmiles(smiles)
    if molecule is None:
        raise ih.InputError(f"RDKit cannot read the SMILES {smiles!r}")
    Chem.Kekulize(molecule)
    atoms = map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms()))
    elements = [(atom.GetSymbol(), atom.GetFormalCharge()) for atom in atoms]
    bonds = list(map(molecule.GetBondWithIdx, range(molecule.GetNumBonds())))
    return ih.Hypergraph(
        [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds],
        num_nodes=len(elements),
        node_labels=[symbol + "+" * charge + "-" * -charge for symbol, charge in elements],
        edge_labels=[int(bond.GetBondTypeAsDouble()) for bond in bonds],
        target={"rings": len(bonds) - len(elements) + len(Chem.GetMolFrags(molecule))},
    )


def files(data: Path, name: str) -> list[Path]:
    return [data / "generation" / f"{name}.csv"]


def build(data: Path, name: str, out: Path, **options: Any) -> dict[str, Any]:
    with open(*files(data, name), newline="") as file:
        molecules = (from_smiles(row["smiles"]) for row in csv.DictReader(file))
        return ih.build_dataset(molecules, out, splits=(0.85, 0.075, 0.075), **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--scheme", default="auto")
    parser.add_argument(
        "--condition", action="append", dest="conditions", default=[], metavar="NAME"
    )
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(build(name=NAMES[0], **vars(parser.parse_args()))))
    except ModuleNotFoundError as error:
        raise SystemExit(f"error: {error}; run `pip install rdkit`") from None
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
