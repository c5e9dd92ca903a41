"""Molecules in and out. RDKit's canonical SMILES is the oracle."""

import random
import sys

import pandas
import pytest

import isalhg_ml as ih
from isalhg_ml import InputError, IsalHGWarning

Chem = pytest.importorskip("rdkit.Chem")

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

MOLECULES = [
    *("C", "O=C=O", "[O-]c1cc[nH+]cc1", "c1cc[nH]c1", "Cc1ccccc1C", "C[N+](=O)[O-]"),
    *("Cc1ccc2cc3c(O)cccc3cc2c1", "c1ccc2cccc2cc1", "c1cc2ccc3cccc4ccc(c1)c2c34", "C1=CC=CC=CC=C1"),
    *("[CH3]", "[CH2]", "[C]", "[O][O]", "[13CH4]", "[2H]O[2H]", "[H][H]", "[PH5]", "[Na+].[Cl-]"),
    *("[Fe+3]", "CS(C)(=O)=O", "[c]1ccccc1", "*c1ccccc1", "N->[Pt](<-N)(Cl)Cl", "[cH-]1cccc1"),
]


def canonical(smiles):
    molecule = Chem.MolFromSmiles(smiles)
    Chem.RemoveStereochemistry(molecule)
    return Chem.MolToSmiles(molecule)


def test_a_molecule_has_one_string_however_it_is_spelled():
    texts = set()
    for smiles in MOLECULES:
        spellings = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 10, randomSeed=1)
        spellings += Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 5, 1, kekuleSmiles=True)
        [text] = set(ih.encode_batch(ih.read(spellings, format="smiles")))
        assert ih.encode(Chem.MolFromSmiles(smiles)) == text
        assert Chem.MolToSmiles(ih.decode(text).to_rdkit()) == canonical(smiles)
        texts.add(text)
    assert len(texts) == len(MOLECULES)


def test_the_labels_are_pinned():
    molecule = Chem.MolFromSmiles("Cc1ccccc1[O-]")
    h = ih.as_hypergraph(molecule)
    assert (h.node_labels, h.edge_labels) == ((*"CCCCCCC", "O-"), (1, 2, 1, 2, 1, 2, 1, 1))
    assert molecule.GetBondWithIdx(1).GetIsAromatic()
    assert next(ih.read(["[13CH3].[Fe+2]"])).node_labels == ("13CH3", "Fe++")


def test_stereochemistry_is_counted_as_dropped(load):
    with pytest.warns(IsalHGWarning, match=r"stereo bonds \(1\), stereocentres \(1\)"):
        h = load("C/C=C/[C@H](N)O\n")
    assert Chem.MolToSmiles(h.to_rdkit()) == "CC=CC(N)O"


@pytest.mark.parametrize(
    ("name", "text", "options", "targets"),
    [
        ("a.smi", "CCO\nc1ccccc1\n", {}, [None, None]),
        ("a.txt", "CCO\nc1ccccc1\n", {}, [None, None]),
        ("a.smi", "SMILES Name\nCCO ethyl alcohol\nc1ccccc1 benzene\n", {}, [None, None]),
        ("a.csv", "mol_id,smiles,rings\na,CCO,0\nb,c1ccccc1,1\n", {}, [{"rings": 0}, {"rings": 1}]),
        (
            "a.csv",
            "Title\nSmiles;logP\nCCO;-0,5\nc1ccccc1;\n",
            {},
            [{"logP": -0.5}, {"logP": None}],
        ),
        ("a.tsv", "smiles\ttarget\tx\nCCO\t1\t2\nc1ccccc1\t0\t2\n", {}, [1, 0]),
        (
            "a.csv",
            ",mol,a,b\n0,CCO,1,2\n1,c1ccccc1,3,4\n",
            {"smiles_column": "mol", "target_column": "b"},
            [2, 4],
        ),
        ("a.csv", "name,smiles,y\n#1,CCO,1\n# a note\n%2,c1ccccc1,2\n", {}, [1, 2]),
        ("a.tab", 'id\tDrug\ty\n"a"\t"CCO"\t1\n"b"\t"c1ccccc1"\t2\n', {}, [1, 2]),
        ("a.csv", "mol,y\nCCO,1\nc1ccccc1,2\n", {"smiles_column": "1"}, [1, 2]),
        ("a.jsonl", '{"smiles": "CCO", "y": 1}\n{"smiles": "c1ccccc1", "y": 2}\n', {}, [1, 2]),
    ],
)
def test_files_and_tables(save, name, text, options, targets):
    hs = list(ih.read(save(text, name), **options))
    assert [Chem.MolToSmiles(h.to_rdkit()) for h in hs] == ["CCO", "c1ccccc1"]
    assert [h.target for h in hs] == targets


def test_the_column_is_found_by_its_content(run, save):
    smiles = ["CC(=O)O", "c1ccccc1O", "C1CC1N"]
    wanted = ih.encode_batch(map(Chem.MolFromSmiles, smiles))
    named = save("".join(f"Z{n}\t{own}\n" for n, own in enumerate(smiles)), "a.smi")
    assert run("encode", named)[1] == run("encode", named, "--smiles-column", 2)[1] == wanted
    for column, values in ("text", smiles), ("ROMol", list(map(Chem.MolFromSmiles, smiles))):
        assert ih.encode_batch(ih.read(pandas.DataFrame({column: values}))) == wanted
    rows = "".join(f"{own},{other}\n" for own, other in zip(smiles, smiles[::-1], strict=True))
    assert "--smiles-column with one of 'one', 'two'" in run("encode", save(f"one,two\n{rows}"))[2]
    assert "spaces between its tokens" in run("encode", save("C C ( = O ) O\n", "a.smi"))[2]


def test_molecules_may_be_the_nodes(load):
    assert load("node,edge\nCC(=O)O,r1\nC1CC1,r1\nC=O,r2\n").edges == ((0, 1), (2,))
    assert load("C=O C1CC1 C#N\nC#N C=C\nC=C C=O\n", format="edges").num_nodes == 4


def test_a_frame_and_a_condition(tmp_path):
    frame = pandas.DataFrame({"smiles": ["CCO", "C1CC1"], "rings": [0, 1]})
    manifest = ih.build_dataset(frame, tmp_path, splits=(2, 0, 0), conditions="rings", workers=1)
    assert manifest["conditions"][0]["tokens"] == ["<rings=0>", "<rings=1>"]


@pytest.mark.parametrize("smiles", ["C1CC", "C(C)(C)(C)(C)C", "CCé", "None", "C" * 10_001])
def test_a_bad_smiles_names_its_line_and_rdkit_stays_quiet(run, save, smiles):
    status, out, error = run("encode", save(f"CC\n{smiles}\nCO\n", "a.smi"), "--on-error", "skip")
    assert (status, len(out), error.count("\n")) == (0, 2, 1) and "a.smi, line 2" in error


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("V1,1", "not an atom's"),
        ("n=Xx", "not an atom's"),
        ("n=C V1,1 n=C", "not a bond's"),
        ("n=C V1,2 e=1 n=C n=C", "has 3 node"),
        ("n=O V1,1 e=3 n=C", "valence"),
        ("n=N V1,1 e=2 n=O V1,1 e=2 n=O V1,1 e=1 n=C", "valence"),
        ("n=C V1,1 e=1 n=C P2 C2 e=2", "two bonds"),
    ],
)
def test_nothing_is_repaired(text, cause):
    with pytest.raises(InputError, match=f"no molecule.*{cause}"):
        ih.decode(text).to_rdkit()


def test_decode_writes_smiles(run, tmp_path):
    piped, out = b"n=C V1,1 e=2 n=O\nn=O V1,1 e=3 n=C\nn=N\n", tmp_path / "x.smi"
    status, _, error = run("decode", "--out", out, stdin=piped)
    assert (status, out.exists()) == (1, False) and "hypergraph 1: it is no molecule" in error
    status, _, error = run("decode", "--out", out, "--on-error", "skip", stdin=piped)
    assert (status, out.read_text()) == (0, "C=O\nN\n") and "skipped stdin:1" in error


def test_without_rdkit_the_error_names_the_extra(run, save, monkeypatch):
    monkeypatch.setitem(sys.modules, "rdkit.Chem", None)
    status, _, error = run("encode", save("CCO\n", "a.smi"), "--on-error", "skip")
    assert status == 1 and ".[chem]" in error


def test_qm9(data_dir, save):
    header, *lines = (data_dir / "generation" / "qm9.csv").read_text().split()
    lines = random.Random(0).sample(lines, 3000)
    texts = ih.encode_batch(ih.read(save("\n".join([header, *lines]), "a.csv")))
    assert [Chem.MolToSmiles(h.to_rdkit()) for h in ih.decode_batch(texts)] == list(
        map(canonical, lines)
    )
