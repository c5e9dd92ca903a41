"""Build QM9 from DATA/generation/qm9.csv, with 7.5% each for validation and test. Needs rdkit.

A node is a heavy atom, labelled with its element and charge: "C", "N+" or "O-". An edge is a bond,
labelled with its order in the Kekulé form. Hydrogens are implicit, and stereochemistry is dropped.
"""


import isalhg_ml as ih

SPLITS = (0.85, 0.075, 0.075)


def from_smiles(smiles: str) -> ih.Hypergraph:
    from rdkit import Chem

    molecule = Chem.MolFromSmiles(smiles)
    if molecule is None:
        raise ih.InputError(f"RDKit cannot read {smiles!r}")
    Chem.Kekulize(molecule)
    atoms = [molecule.GetAtomWithIdx(i) for i in range(molecule.GetNumAtoms())]
    bonds = [molecule.GetBondWithIdx(i) for i in range(molecule.GetNumBonds())]
    charges = [atom.GetFormalCharge() for atom in atoms]
    return ih.Hypergraph(
        [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds],
        num_nodes=len(atoms),
        node_labels=[
            a.GetSymbol() + "+" * q + "-" * -q for a, q in zip(atoms, charges, strict=True)
        ],
        edge_labels=[int(bond.GetBondTypeAsDouble()) for bond in bonds],
    )
