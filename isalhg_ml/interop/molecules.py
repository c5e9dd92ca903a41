"""RDKit's molecules: atoms are nodes, and bonds are edges. Equal molecules become isomorphic."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from typing import Any

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.graph.builder import Parsed, missing_attribute
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE
from isalhg_ml.graph.hypergraph import Hypergraph, canonical_order
from isalhg_ml.graph.molecules import BOND_LABELS, atom_label, import_rdkit, short_cause
from isalhg_ml.graph.raw_edges import require_attribute
from isalhg_ml.graph.roles import HEAD, TAIL

# RDKit's search for rings needs memory that grows faster than the molecule.
MAX_SMILES = 10_000

_Pair = tuple[int, int]
_LOST_MARKS = re.compile(r"[@/\\:]")


def from_smiles(smiles: str, node_label: str | None, edge_label: str | None) -> Parsed:
    rdkit = import_rdkit()
    if len(smiles) > MAX_SMILES:
        raise LimitError(f"the SMILES is longer than the limit of {MAX_SMILES:,} characters")
    # RDKit takes what follows a space for a name, and drops other characters at either end.
    if not (smiles and smiles.isascii() and smiles.isprintable()) or " " in smiles:
        raise InputError(f"{short_repr(smiles)} is no SMILES")
    with rdkit.rdBase.BlockLogs():
        molecule = rdkit.Chem.MolFromSmiles(smiles)
        if molecule is None:
            unchecked = rdkit.Chem.MolFromSmiles(smiles, sanitize=False)
            problems = () if unchecked is None else rdkit.Chem.DetectChemistryProblems(unchecked)
            cause = f": {short_cause(problems[0].Message())}" if problems else ""
            raise InputError(f"RDKit cannot read the SMILES {short_repr(smiles)}{cause}")
        # Asking each atom takes a tenth of the time, and the SMILES shows that there is no need.
        ignored = _count_lost(molecule) if _LOST_MARKS.search(smiles) else {}
        return Parsed(_from_sanitised(rdkit.Chem, molecule, node_label, edge_label), ignored)


def from_molecule(molecule: Any, node_label: str | None, edge_label: str | None) -> Parsed:
    require_attribute(molecule, "GetBondWithIdx", "an RDKit Mol")
    rdkit = import_rdkit()
    copy = rdkit.Chem.Mol(molecule)
    with rdkit.rdBase.BlockLogs():
        try:
            rdkit.Chem.SanitizeMol(copy)
        except (ValueError, RuntimeError) as error:
            raise InputError(f"RDKit cannot sanitise the Mol: {short_cause(error)}") from None
        ignored = _count_lost(copy)
        return Parsed(_from_sanitised(rdkit.Chem, copy, node_label, edge_label), ignored)


def _atoms_and_bonds(molecule: Any) -> tuple[list[Any], list[Any]]:
    """Several times faster than RDKit's own iterators."""
    atoms = list(map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())))
    return atoms, list(map(molecule.GetBondWithIdx, range(molecule.GetNumBonds())))


def _count_lost(molecule: Any) -> Counter[str]:
    atoms, bonds = _atoms_and_bonds(molecule)
    counts = {
        "stereocentres": sum(bool(atom.GetChiralTag()) for atom in atoms),
        "stereo bonds": sum(bool(bond.GetStereo()) for bond in bonds),
        "atom map numbers": sum(bool(atom.GetAtomMapNum()) for atom in atoms),
    }
    return +Counter(counts)


def _from_sanitised(
    chem: Any, molecule: Any, node_label: str | None, edge_label: str | None
) -> Hypergraph:
    """Changes `molecule`."""
    for kind, name in ("node", node_label), ("edge", edge_label):
        if name not in (None, LABEL_ATTRIBUTE):
            raise missing_attribute(kind, str(name), [LABEL_ATTRIBUTE])
    atoms, bonds = _atoms_and_bonds(molecule)
    aromatic = [place for place, bond in enumerate(bonds) if bond.GetIsAromatic()]
    if aromatic:
        try:
            chem.Kekulize(molecule, clearAromaticFlags=True)
        except ValueError as error:
            raise InputError(f"it has no Kekulé form: {short_cause(error)}") from None
    pairs = [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds]
    orders = list(map(_bond_label, bonds))
    elements = list(map(_atom_label, atoms))
    dative = [order == BOND_LABELS["DATIVE"] for order in orders]
    roles = [(TAIL, HEAD) if own else (None, None) for own in dative] if any(dative) else None

    def with_bonds(labels: list[str | int]) -> Hypergraph:
        return Hypergraph(
            pairs, num_nodes=len(atoms), node_labels=elements, edge_labels=labels, roles=roles
        )

    # Which Kekulé form RDKit picks may depend on the order of the atoms and on its version.
    doubled = {atom for place in aromatic if orders[place] == 2 for atom in pairs[place]}
    free = [p for p in aromatic if orders[p] in (1, 2) and doubled.issuperset(pairs[p])]
    if len(free) >= 4:
        for place in free:
            orders[place] = "aromatic"
        ranked = [atom for atom in canonical_order(with_bonds(orders)) if atom in doubled]
        rank = {atom: place for place, atom in enumerate(ranked)}
        key_of = {place: _sorted_pair(*map(rank.__getitem__, pairs[place])) for place in free}
        doubles = _first_matching(tuple(sorted(key_of.values())))
        for place, key in key_of.items():
            orders[place] = 2 if key in doubles else 1
    return with_bonds(orders)


def _sorted_pair(a: int, b: int) -> _Pair:
    return (a, b) if a < b else (b, a)


@lru_cache(maxsize=2**14)
def _first_matching(pairs: tuple[_Pair, ...]) -> frozenset[_Pair]:
    """Of the ways to give each atom one double bond, the one with the earliest bonds."""
    import networkx

    graph = networkx.Graph()
    # No two sets of these weights have one sum, so there is no tie for the library to break.
    graph.add_weighted_edges_from((*pair, 1 << at) for at, pair in enumerate(reversed(pairs)))
    matching = networkx.max_weight_matching(graph, maxcardinality=True)
    return frozenset(_sorted_pair(*pair) for pair in matching)


def _bond_label(bond: Any) -> str | int:
    kind = bond.GetBondType().name
    if kind not in BOND_LABELS:
        raise InputError(f"bond {bond.GetIdx()} is of the type {kind}, which has no label")
    return BOND_LABELS[kind]


def _atom_label(atom: Any) -> str:
    hydrogens = None
    if atom.GetNoImplicit() or atom.GetNumExplicitHs():
        present = atom.GetTotalNumHs()
        atom.SetNoImplicit(False)
        atom.SetNumExplicitHs(0)
        atom.SetNumRadicalElectrons(0)
        atom.UpdatePropertyCache(strict=False)
        hydrogens = None if atom.GetTotalNumHs() == present else present
    symbol = atom.GetSymbol() if atom.GetAtomicNum() else "*"
    return atom_label(symbol, atom.GetFormalCharge(), atom.GetIsotope(), hydrogens)
