import json
import multiprocessing
import pickle
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracle import certificate, random_hypergraph

import isalhg_ml as ih
from isalhg_ml import InputError, LimitError, Tokenizer

LABELS = ["C", "a b", "<eos>", "\u2581", "é;[", "", "2", 2, -1, None]

# Runs where importing isalhg_ml fails, as it does for a user who has only transformers.
AUTO_TOKENIZER = """
import json, sys
sys.modules["isalhg_ml"] = sys.modules["torch"] = None
from transformers import AutoTokenizer
results = []
for folder, texts in json.load(sys.stdin):
    tokenizer = AutoTokenizer.from_pretrained(folder)
    batch = tokenizer(texts)
    tokenizer.save_pretrained(folder + "-again")
    results.append({
        "keys": sorted(batch),
        "ids": batch["input_ids"],
        "texts": tokenizer.batch_decode(batch["input_ids"], skip_special_tokens=True),
        "specials": [tokenizer.pad_token_id, tokenizer.bos_token_id, tokenizer.eos_token_id],
        "size": len(tokenizer),
    })
print(json.dumps(results))
"""


def strings(seed, count=150, **shape):
    rng = random.Random(seed)
    return [ih.encode(random_hypergraph(rng, **shape), seed=i) for i in range(count)]


@pytest.fixture(scope="module")
def merged():
    return Tokenizer.train(strings(0, labels=LABELS), merges=200)


def test_the_vocabulary_is_the_papers_with_dot_and_specials():
    paper = {"W", *(f"{op}{i}" for op in "NPC" for i in range(1, 11))}
    paper |= {f"V{i},{j}" for i in range(1, 10) for j in range(1, 11 - i)}
    assert len(paper) == 76
    assert sorted(Tokenizer().pieces) == sorted(["", "", "", "", ".", *paper])


def test_ids_are_frozen():
    tokenizer = Tokenizer(3, node_labels=["b", 10, 9], edge_labels=["a"], merged_tokens=["N1 N1"])
    assert "|".join(tokenizer.pieces) == (
        "||||.|W|N1|P1|C1|N2|P2|C2|V1,1|N3|P3|C3|V1,2|V2,1|n=|n=10|n=9|n=b|e=|e=a|N1 N1"
    )
    assert (tokenizer.pad_id, tokenizer.bos_id, tokenizer.eos_id) == (0, 1, 2)
    assert Tokenizer(110).encode("V9,1 N11 V109,1") == [1, 80, 81, 6330, 2]


def test_each_arity_extends_the_one_before():
    for arity in range(1, 30):
        smaller = Tokenizer(arity).pieces
        assert Tokenizer(arity + 1).pieces[: len(smaller)] == smaller


def test_the_ready_made_tokenizer_is_current(tmp_path):
    shipped = Path(__file__).parents[1] / "tokenizer"
    Tokenizer().save_pretrained(tmp_path)
    for file in tmp_path.iterdir():
        assert json.loads(file.read_bytes()) == json.loads((shipped / file.name).read_bytes())
    assert Tokenizer.from_pretrained(shipped) == Tokenizer()


def test_every_id_sequence_decodes(merged):
    rng = np.random.default_rng(0)
    rows = [rng.integers(merged.vocab_size, size=rng.integers(40)) for _ in range(500)]
    for ids, text, h in zip(
        rows, merged.decode_batch(rows), merged.to_hypergraph_batch(rows), strict=True
    ):
        before_end = [*ids, merged.eos_id][: [*ids, merged.eos_id].index(merged.eos_id)]
        assert text == " ".join(merged.pieces[i] for i in before_end if merged.pieces[i])
        assert h == merged.to_hypergraph(ids) == ih.decode(text)


def test_labelled_hypergraphs_come_back(merged, tmp_path):
    merged.save_pretrained(tmp_path)
    loaded = Tokenizer.from_pretrained(tmp_path)
    assert loaded == merged
    assert set(loaded.node_labels) == set(loaded.edge_labels) == set(LABELS)
    rng = random.Random(1)
    hypergraphs = [random_hypergraph(rng, labels=LABELS) for _ in range(100)]
    for h, ids in zip(hypergraphs, loaded.encode_batch(hypergraphs), strict=True):
        assert ids == loaded.encode(h)
        assert certificate(loaded.to_hypergraph(ids)) == certificate(h)


def test_a_hypergraph_is_encoded_with_the_saved_scheme(tmp_path):
    h = next(ih.generate("er:n=12,c=2"))
    Tokenizer(scheme="sweep").save_pretrained(tmp_path)
    tokenizer = Tokenizer.from_pretrained(tmp_path)
    assert tokenizer.decode(tokenizer.encode(h)) == ih.encode(h, scheme="sweep") != ih.encode(h)


def test_other_spellings_get_the_same_ids():
    tokenizer = Tokenizer()
    expected = tokenizer.encode("V1,2 N1 C3", add_special_tokens=False)
    spellings = [" V_{1,2}\n N1\tC3 ", "V[0;1;2;0,0];N[1];C[0;3]"]
    assert tokenizer.encode_batch(spellings, add_special_tokens=False) == [expected] * 2


def test_merges_keep_the_base_ids_and_give_the_fewest_tokens():
    texts = strings(2)
    tokenizer, base = Tokenizer.train(texts, merges=50), Tokenizer.train(texts)
    assert tokenizer.pieces[: base.vocab_size] == base.pieces
    assert tokenizer.vocab_size == base.vocab_size + 50
    assert tokenizer == Tokenizer.train(texts[::-1], merges=50)
    pieces = set(tokenizer.pieces)
    for text in strings(3):
        words, fewest = text.split(), [0]
        for end in range(1, len(words) + 1):
            fewest.append(
                1 + min(fewest[i] for i in range(end) if " ".join(words[i:end]) in pieces)
            )
        assert len(tokenizer.encode(text)) == fewest[-1] + 2


def test_auto_tokenizer_agrees_without_this_package(merged, tmp_path):
    pytest.importorskip("transformers")
    wide = strings(4, max_nodes=30, max_arity=24)
    # Cutting N10 into N1 and 0 would save many tokens here.
    tempting = Tokenizer(10, merged_tokens=[" ".join(["N1"] * 64)])
    cases = [
        (Tokenizer(), strings(5)),
        (Tokenizer(node_labels=LABELS, edge_labels=LABELS), strings(6, labels=LABELS)),
        (merged, strings(7, labels=LABELS)),
        (Tokenizer.train(wide[:75], merges=300, max_arity=24), wide),
        (tempting, ["N1 " * 63 + "N10", "N1 " * 150 + "N1"]),
    ]
    jobs = []
    for index, (tokenizer, texts) in enumerate(cases):
        tokenizer.save_pretrained(tmp_path / str(index))
        jobs.append([str(tmp_path / str(index)), [*texts, "", " ", ". .", " V1,1\n\tN1  . "]])
    printed = subprocess.run(
        [sys.executable, "-c", AUTO_TOKENIZER],
        input=json.dumps(jobs),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout
    for (tokenizer, _), (folder, texts), got in zip(cases, jobs, json.loads(printed), strict=True):
        assert got["ids"] == tokenizer.encode_batch(texts)
        assert got["texts"] == [" ".join(text.split()) for text in texts]
        assert got["keys"] == ["attention_mask", "input_ids"]
        assert got["specials"] == [tokenizer.pad_id, tokenizer.bos_id, tokenizer.eos_id]
        assert got["size"] == tokenizer.vocab_size
        assert Tokenizer.from_pretrained(folder + "-again") == tokenizer


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_works_in_worker_processes(merged, method):
    assert pickle.loads(pickle.dumps(merged)) == merged
    texts = strings(8, count=20, labels=LABELS)
    expected = merged.encode_batch(texts, workers=2)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(merged.encode_batch, (texts,), {"workers": 2}).get(60) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: t.encode("V1,11 N14"), r"V1,11 is past .* Tokenizer\(max_arity=14\)"),
        (lambda t: t.encode_batch(["N1", [range(12)]]), "string 1: V1,11 is past"),
        (lambda t: t.encode("n=C"), "no id for the node label n=C"),
        (lambda t: t.encode("V1,1 e=C"), r"edge_labels=\.\.\."),
        (lambda t: t.encode("N1 X3"), "X3"),
        (lambda t: t.encode_batch("N1"), "must be a collection"),
        (lambda t: t.decode([5, 81]), "81"),
        (lambda t: t.decode([-100]), "-100"),
        (lambda t: t.decode([[1, 2], [1, 2]]), "batch form"),
        (lambda t: t.decode([1.5]), "integer ids"),
        (lambda t: t.decode("N1"), "integer ids"),
        (lambda t: t.decode(5), "integer ids"),
        (lambda t: Tokenizer(0), "max_arity"),
        (lambda t: Tokenizer(node_labels="CNO"), "must be a collection"),
        (lambda t: Tokenizer(2, merged_tokens=["N1 N3"]), "merged token 'N1 N3'"),
        (lambda t: Tokenizer.train(["N3"], max_arity=2), "N3 is past"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call(Tokenizer())


def test_a_huge_arity_is_refused():
    with pytest.raises(LimitError, match="at most 1,000"):
        Tokenizer(10**9)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tokenizer_config.json", 'version": 1', 'version": 99', "version 99.*upgrade"),
        ("tokenizer_config.json", "isalhg_format", "other", "not from an isalhg-ml tokenizer"),
        ("tokenizer.json", '"N1": 6', '"N1": 600', "no readable vocabulary"),
        ("tokenizer.json", '"N1": 6', '"hello": 6', "not those of an isalhg-ml tokenizer"),
        ("tokenizer.json", "<eos>", "</s>", "special tokens"),
        ("tokenizer.json", "{", "", "not valid JSON"),
    ],
)
def test_foreign_damaged_and_newer_files_are_refused(tmp_path, name, old, new, message):
    Tokenizer().save_pretrained(tmp_path)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        Tokenizer.from_pretrained(tmp_path)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="nowhere has no tokenizer_config"):
        Tokenizer.from_pretrained(tmp_path / "nowhere")
