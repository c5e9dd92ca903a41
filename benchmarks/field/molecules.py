"""Hypergraphs as molecules: validity by RDKit, and the Fréchet ChemNet Distance (FCD).

It builds them itself, and not with `to_rdkit`, so that the package is not its own judge.
"""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

import isalhg_ml as ih
from field import require

# The mean and covariance of ChemNet's activations.
Statistics = tuple[np.ndarray, np.ndarray]

_ATOM = re.compile(r"([A-Z][a-z]?)(\+*|-*)")


def to_smiles(h: ih.Hypergraph) -> str | None:
    """The canonical SMILES, or None unless the whole molecule sanitises. Nothing is repaired.

    Each node needs an atom's label, and each edge two nodes, a pair of its own and an order of 1
    to 3. A molecule in several parts is valid, and stands for its largest, as DiGress counts.
    """
    chem = require("rdkit.Chem")
    orders = {1: chem.BondType.SINGLE, 2: chem.BondType.DOUBLE, 3: chem.BondType.TRIPLE}
    atoms = [_ATOM.fullmatch(str(label)) for label in h.node_labels or [""] * h.num_nodes]
    bonds = dict(zip(h.edges, h.edge_labels or [None] * h.num_edges, strict=True))
    if not all(atoms) or len(bonds) < h.num_edges:
        return None
    if any(len(pair) != 2 or order not in orders for pair, order in bonds.items()):
        return None
    molecule = chem.RWMol()
    for symbol, signs in (match.groups() for match in atoms):
        try:
            with require("rdkit.rdBase").BlockLogs():
                atom = chem.Atom(symbol)
        except RuntimeError:
            return None
        atom.SetFormalCharge(signs.count("+") - signs.count("-"))
        molecule.AddAtom(atom)
    for pair, order in bonds.items():
        molecule.AddBond(*pair, orders[order])
    return _smiles_if_valid(molecule)


def canonical(smiles: str) -> str | None:
    """What `to_smiles` gives for this molecule. DiGress writes "None" for an invalid one."""
    with require("rdkit.rdBase").BlockLogs():
        molecule = require("rdkit.Chem").MolFromSmiles(smiles)
    return None if molecule is None else _smiles_if_valid(molecule)


def chemnet_statistics(smiles: Sequence[str]) -> Statistics:
    """The slow part of the FCD, so keep the result."""
    fcd = require("fcd")
    distinct, places = np.unique(smiles, return_inverse=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        rows = fcd.get_predictions(fcd.load_ref_model(), distinct.tolist(), n_jobs=0, device="cpu")
    return rows[places].mean(axis=0), np.cov(rows[places].T)


def frechet_distance(samples: Statistics, reference: Statistics) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return require("fcd").calculate_frechet_distance(*samples, *reference)


def _smiles_if_valid(molecule: Any) -> str | None:
    chem = require("rdkit.Chem")
    # Cleaning up would turn a nitrogen with five bonds into an ion, which is a repair.
    checks = chem.SANITIZE_ALL ^ chem.SANITIZE_CLEANUP
    with require("rdkit.rdBase").BlockLogs():
        if not molecule.GetNumAtoms() or chem.SanitizeMol(molecule, checks, catchErrors=True):
            return None
    chem.RemoveStereochemistry(molecule)
    parts = chem.GetMolFrags(molecule, asMols=True, sanitizeFrags=False)
    return max((part.GetNumAtoms(), chem.MolToSmiles(part)) for part in parts)[1]
