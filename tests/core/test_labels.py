"""One rule for what a label is, and one spelling for each."""

import json
import random
import re
from urllib.parse import quote, unquote

import networkx
import numpy as np
import pandas
import pytest

import isalhg_ml as ih

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
FRAGMENTS = [*"a0'1-%/F", "%61", "%2f", "%2F", "%30", "%27", "%25", "%+1", "%-1", "9" * 50]
FRAGMENTS += ["%C3", "%a9", "%ED%A0", "%80", "%C0", "%E0", "%F0%9F", "%F4%90", "%F4%8F%BF", "%FF"]


def naive_label(word):
    if not word or INTEGER.fullmatch(word):
        return int(word) if word else None
    is_quoted = len(word) >= 2 and word[0] == word[-1] == "'"
    return unquote(word[1:-1] if is_quoted else word, errors="surrogatepass")


def naive_spelling(label):
    if not isinstance(label, str):
        return str(label)
    word = quote(label, safe="/+", errors="surrogatepass")
    return f"'{word}'" if not word or INTEGER.fullmatch(word) else word


def test_any_spelling_reads_as_urllib_reads_it():
    rng, refused = random.Random(0), 0
    for _ in range(6000):
        word = "".join(rng.choices(FRAGMENTS, k=rng.randint(1, 4)))
        try:
            label = naive_label(word)
        except UnicodeDecodeError:
            refused += 1
            with pytest.raises(ih.InputError, match="not UTF-8"):
                ih.decode(f"n={word}")
            continue
        assert ih.decode(f"n={word}").node_labels == (label,)
        assert ih.encode(ih.decode(f"n={word}")) == f"n={naive_spelling(label)}"
        assert ih.encode(ih.Hypergraph([], num_nodes=1, node_labels=[label])) == ih.encode(
            ih.decode(f"n={word}")
        )
    assert 1000 < refused < 5000


@pytest.mark.parametrize(
    ("plain", "other"),
    [
        ("a", "%61"),
        ("a", "'a'"),
        ("a/b", "a%2fb"),
        ("'2'", "%32"),
        ("%C3%A9", "%c3%a9"),
        ("%25", "%"),
    ],
)
def test_two_spellings_of_a_label_are_one_label_everywhere(plain, other):
    wanted = ih.decode(f"V1,1 e={plain}")
    for text in f"V1,1 e={plain} P2 C2 e={other}", f"V[{other};1;1;0];P[2];C[{plain};2]":
        assert ih.decode(text) == ih.decode_batch([text])[0] == wanted
        tokenizer = ih.Tokenizer.train([text])
        assert tokenizer.edge_labels == (None, *wanted.edge_labels)
        assert tokenizer.decode(tokenizer.encode(text)) == f"V1,1 e={plain} P2 C2 e={plain}"


def test_a_number_and_its_text_stay_two_labels():
    assert ih.decode("V1,1 e=2 P2 C2 e=%32").edge_labels == (2, "2")


@pytest.mark.parametrize(
    ("value", "word"),
    [(True, "true"), (False, "false"), (2.0, "2"), (1.5, "1.5"), (1, "1"), ("1", "'1'")],
)
def test_a_value_is_the_same_label_on_every_way_in(value, word, tmp_path):
    graph = networkx.Graph([(0, 1, {"kind": value})])
    networkx.set_node_attributes(graph, value, "kind")
    record = {"edges": [[0, 1]], "node_labels": [value] * 2, "edge_labels": [value]}
    (tmp_path / "one.json").write_text(json.dumps(record))
    hs = [ih.as_hypergraph(graph, node_label="kind", edge_label="kind")]
    hs += ih.read(tmp_path / "one.json")
    for form in list, np.array, pandas.Series, lambda values: list(np.array(values)):
        hs.append(ih.Hypergraph([[0, 1]], node_labels=form([value] * 2), edge_labels=form([value])))
    hs.append(ih.Hypergraph([[0, 1]], node_labels={0: value, 1: value}, edge_labels=[value]))
    assert set(ih.encode_batch(hs)) == {f"n={word} V1,1 e={word} n={word}"}
    assert ih.Tokenizer(2, node_labels=[value], edge_labels=[value]) == ih.Tokenizer.train(hs)


def test_what_is_no_label():
    assert ih.Hypergraph([[0, 1]], node_labels=[float("nan"), "a"]).node_labels == (None, "a")
    for value, cause in ((1, 2), "cannot be a label"), (10**100, "at most 100 digits"):
        with pytest.raises(ih.InputError, match=cause):
            ih.Hypergraph([[0]], node_labels=[value])


@pytest.mark.parametrize(
    ("labels", "kept", "message"),
    [
        ({"0": "C"}, None, r"1 key.* such as '0'; the ids are \[0, 1\]"),
        ({0: "C", "1": "H"}, ("C", None), "1 key.* such as '1'"),
        ({0: "C", 1: "H", 2: "O", 3: "O"}, ("C", "H"), "2 key.* such as 2"),
        (pandas.Series({1: "H", 0: "C"}), ("H", "C"), r"dict\(node_labels\)"),
    ],
)
def test_keys_that_label_no_node_get_a_warning(labels, kept, message):
    with pytest.warns(ih.IsalHGWarning, match=message):
        assert ih.Hypergraph([[0, 1]], node_labels=labels).node_labels == kept
