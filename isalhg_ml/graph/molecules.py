"""Molecules as labelled graphs, and back. RDKit is imported only when it is needed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from isalhg_ml.errors import InputError, IsalHGError, short_repr
from isalhg_ml.graph.exports import Exportable
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import HEAD, TAIL

# RDKit's names of the bond types, with their labels.
BOND_LABELS: dict[str, str | int] = {
    "SINGLE": 1,
    "DOUBLE": 2,
    "TRIPLE": 3,
    "QUADRUPLE": 4,
    "DATIVE": "dative",
}
_BOND_TYPES: dict[Label, str] = {label: name for name, label in BOND_LABELS.items()}
_ATOM = re.compile(r"([1-9]\d{0,2})?([A-Z][a-z]?|\*)(?:H(\d))?(\+{0,15}|-{1,15})")


def import_rdkit() -> Any:
    try:
        import rdkit.Chem
    except ModuleNotFoundError:
        raise IsalHGError(
            'molecules need RDKit: run pip install rdkit, or in the checkout pip install ".[chem]"'
        ) from None
    return rdkit


@lru_cache(maxsize=2**10)
def atom_label(symbol: str, charge: int, isotope: int, hydrogens: int | None) -> str:
    """`hydrogens` is None where the bonds imply how many there are.

    >>> atom_label("N", 1, 0, None), atom_label("C", 0, 13, 3)
    ('N+', '13CH3')
    """
    count = "" if hydrogens is None else f"H{hydrogens}"
    return f"{isotope or ''}{symbol}{count}{'+' * charge}{'-' * -charge}"


def to_rdkit(h: Exportable) -> Any:
    rdkit = import_rdkit()
    chem = rdkit.Chem
    molecule = chem.RWMol()
    with rdkit.rdBase.BlockLogs():
        for node, label in enumerate(h.node_labels or [None] * h.num_nodes):
            molecule.AddAtom(_atom(chem, node, label))
        for place, label in enumerate(h.edge_labels or [None] * h.num_edges):
            if label not in _BOND_TYPES:
                raise _no_molecule(
                    f"edge {place} has the label {short_repr(label)}, not a bond's, such as 1 or 2"
                )
            ends = _bond_ends(h, place, label)
            if molecule.GetBondBetweenAtoms(*ends) is not None:
                raise _no_molecule(f"the nodes {ends[0]} and {ends[1]} have two bonds")
            molecule.AddBond(*ends, chem.BondType.names[_BOND_TYPES[label]])
        # Cleaning up would repair: it turns a nitrogen with five bonds into an ion.
        repairs = chem.SANITIZE_CLEANUP | chem.SANITIZE_CLEANUP_ORGANOMETALLICS
        try:
            chem.SanitizeMol(molecule, chem.SANITIZE_ALL ^ repairs)
        except (ValueError, RuntimeError) as error:
            raise _no_molecule(f"RDKit says {short_cause(error)}") from None
    return molecule.GetMol()


def short_cause(error: object) -> str:
    """RDKit's message on one line."""
    return repr(" ".join(str(error).split())[:150])


def _atom(chem: Any, node: int, label: Label) -> Any:
    parts = _ATOM.fullmatch(str(label))
    try:
        atom = parts and chem.Atom(parts[2])
    except RuntimeError:
        atom = None
    if not parts or atom is None:
        raise _no_molecule(
            f"node {node} has the label {short_repr(label)}, not an atom's, such as 'C' or 'N+'"
        )
    isotope, _, hydrogens, signs = parts.groups()
    if isotope:
        atom.SetIsotope(int(isotope))
    if signs:
        counts = Counter(signs)
        atom.SetFormalCharge(counts["+"] - counts["-"])
    if hydrogens:
        atom.SetNoImplicit(True)
        atom.SetNumExplicitHs(int(hydrogens))
    return atom


def _bond_ends(h: Exportable, place: int, label: Label) -> Sequence[int]:
    ends = h.edges[place]
    if len(ends) != 2:
        raise _no_molecule(f"edge {place} has {len(ends)} node(s), and a bond has two")
    roles = tuple(h.roles[place]) if h.roles else ((), ())
    if label != BOND_LABELS["DATIVE"]:
        if any(roles):
            raise _no_molecule(f"edge {place} has roles, which only a dative bond has")
    elif set(roles) != {(TAIL,), (HEAD,)}:
        raise _no_molecule(f"edge {place} is a dative bond without a tail and a head")
    return ends[::-1] if roles[0] == (HEAD,) else ends


def _no_molecule(cause: str) -> InputError:
    return InputError(f"it is no molecule: {cause}")
