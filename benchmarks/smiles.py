"""QM9 as strings: ours beside RDKit's canonical SMILES and SELFIES, on one thread.

pip install selfies
python benchmarks/smiles.py
"""

import selfies
from measure import data_folder, median_seconds, print_table
from rdkit import Chem

import isalhg_ml as ih

EVERY = 10


def main() -> None:
    smiles = (data_folder() / "generation" / "qm9.csv").read_text().split()[1::EVERY]
    # QM9 writes nitro groups with five bonds, which the default constraints refuse.
    selfies.set_semantic_constraints("hypervalent")
    molecules = list(map(Chem.MolFromSmiles, smiles))
    hs = list(ih.read(smiles, format="smiles"))
    texts, robust = ih.encode_batch(hs), list(map(selfies.encoder, smiles))

    def as_smiles(hypergraphs: list[ih.Hypergraph]) -> list[str]:
        return [Chem.MolToSmiles(h.to_rdkit()) for h in hypergraphs]

    if as_smiles(ih.decode_batch(texts)) != list(map(Chem.MolToSmiles, molecules)):
        raise SystemExit("a molecule did not come back")
    jobs = {
        "Graph to canonical string": {
            "ours": lambda: ih.encode_batch(hs, workers=1),
            "RDKit": lambda: list(map(Chem.MolToSmiles, molecules)),
        },
        "String to graph": {
            "ours": lambda: ih.decode_batch(texts, workers=1),
            "RDKit": lambda: list(map(Chem.MolFromSmiles, smiles)),
        },
        "SMILES to string": {
            "ours": lambda: ih.encode_batch(ih.read(smiles, format="smiles"), workers=1),
            "RDKit": lambda: [Chem.MolToSmiles(Chem.MolFromSmiles(own)) for own in smiles],
            "selfies": lambda: list(map(selfies.encoder, smiles)),
        },
        "String to SMILES": {
            "ours": lambda: as_smiles(ih.decode_batch(texts, workers=1)),
            "selfies": lambda: list(map(selfies.decoder, robust)),
        },
    }
    rows = []
    for job, calls in jobs.items():
        seconds = median_seconds(calls, 5)
        ratios = (
            f"{seconds['ours'] / seconds[name]:.2f}" if name in seconds else ""
            for name in ("RDKit", "selfies")
        )
        rows.append([job, f"{1e6 * seconds['ours'] / len(hs):.1f}", *ratios])
    print(f"{len(hs):,} molecules, selfies {selfies.__version__}")
    print_table("Job | Ours, µs | Ours / RDKit | Ours / selfies", rows)


if __name__ == "__main__":
    main()
