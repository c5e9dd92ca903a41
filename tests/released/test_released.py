"""Programs and pickles of every release keep working. If this fails, the change is wrong."""

import ast
import pickle
from pathlib import Path

import pytest
from released.surface import facts

import isalhg_ml as ih

HERE = Path(__file__).parent


@pytest.mark.parametrize("listing", sorted(HERE.glob("*.txt")), ids=lambda path: path.stem)
def test_no_released_name_signature_or_flag_is_gone(listing):
    pytest.importorskip("transformers")
    today, released = set(facts()), listing.read_text().splitlines()
    required_today = dict(filter(None, map(requirement, today)))

    def holds(line):
        """What a release required may have become optional."""
        if found := requirement(line):
            return required_today.get(found[0], {"gone"}) <= found[1]
        return line in today

    assert [line for line in released if not holds(line)] == []


def requirement(line):
    caller, says_it, names = line.partition(" requires ")
    return (caller, set(ast.literal_eval(names))) if says_it else None


def test_pickles_of_the_first_release_open():
    stored = pickle.loads((HERE / "1.0.0.pickle").read_bytes())

    h = stored["hypergraph"]
    assert h == ih.Hypergraph(
        [[0, 1, 2], [2, 3]], node_labels=["C", 2, "2", None], edge_labels="é "
    )
    assert (h.node_ids, h.target) == (("a", "b", "c", "d"), {"y": 1.5})
    assert stored["record"] == (h, "file:0", None)

    tokenizer = stored["tokenizer"]
    assert tokenizer == ih.Tokenizer(
        3, node_labels=["C"], merged_tokens=["V1,1 N1"], scheme="sweep"
    )
    ids = tokenizer.encode("V1,2 P2 C2")
    assert stored["tracker"].states([ids])["nodes"][0, -1].tolist() == [0, 1]
    allowed = stored["constraints"].allowed([[tokenizer.bos_id]])[0]
    assert [p for p, ok in zip(tokenizer.pieces, allowed, strict=True) if ok and "," in p] == [
        "V1,2"
    ]
    assert (stored["options"].max_nodes, stored["options"].read.node_label) == (9, "kind")


def test_a_transform_of_the_first_release_goes_on_with_the_strings_that_it_gave():
    pytest.importorskip("torch")
    transform = pickle.loads((HERE / "1.0.0-random-strings.pickle").read_bytes())
    rows = transform({"text": ["V1,2 V1,2 P2 P2 C2 N1 C2 V1,1 N1 V1,2 N3 N3 C3"]})
    assert rows["text"] == ["V1,1 N1 V1,1 V1,2 N2 P1 V2,1 C2 P1 P1 V1,2 P3 C3"]


def test_pickles_of_format_2_open():
    from isalhg_ml.modeling import Rules

    assert pickle.loads((HERE / "1.1.0.pickle").read_bytes()) == {
        "hypergraph": ih.Hypergraph.directed([([0, 1], [1]), ([1], [2])]),
        "tokenizer": ih.Tokenizer(3, scheme="grow", roles=["head"], control_tokens=["<rings=2>"]),
        "rules": Rules(planar=True, arities=[2]),
    }
