"""Role tokens, conditions and added tokens, against `transformers`."""

import pickle
import random

import pytest
from dataset.support import build, rows_of
from oracle import random_with_roles

from isalhg_ml import Hypergraph, InputError, Tokenizer

transformers = pytest.importorskip("transformers")
load_auto = transformers.AutoTokenizer.from_pretrained

CONDITIONS = ["<rings=1>", "<rings=2>", "<logp=-1.0:0.5>", "<logp=0.5:2.0>", "<ok=true>"]


@pytest.fixture(params=[[], ["V1,1 N1"]], ids=["plain", "merged"])
def base(request):
    return Tokenizer(node_labels=["Cl"], merged_tokens=request.param)


def saved_after(change, tokenizer, folder):
    tokenizer.save_pretrained(folder / "before")
    auto = load_auto(folder / "before")
    change(auto)
    auto.save_pretrained(folder / "after")
    return folder / "after"


@pytest.mark.parametrize("merges", [0, 40])
def test_auto_tokenizer_gives_the_rows_of_a_dataset(tmp_path, merges):
    rng, hs = random.Random(0), []
    for _ in range(80):
        h = random_with_roles(rng, roles=("tail", "a,b", "\u2581 <eos>", 0, None))
        target = {"a b": rng.choice(["<eos>", "", 1, 11, None]), "x": rng.gauss(0, 1e-6)}
        hs.append(Hypergraph(h.edges, num_nodes=h.num_nodes, roles=h.roles, target=target))
    build(hs, tmp_path, conditions=["a b", "x"], merges=merges, keep_duplicates=True, augment=1)
    auto, tokenizer, rows = (
        load_auto(tmp_path),
        Tokenizer.from_pretrained(tmp_path),
        rows_of(tmp_path),
    )
    ids = [row["input_ids"] for row in rows]
    for gap in " ", "":
        texts = [row["prompt"] + gap + row["text"] for row in rows]
        assert auto(texts)["input_ids"] == tokenizer.encode_batch(texts) == ids
    texts = [row["text"] for row in rows]
    assert auto.batch_decode(ids, skip_special_tokens=True) == tokenizer.decode_batch(ids) == texts
    assert len(auto) == auto.vocab_size == tokenizer.vocab_size
    assert len(tokenizer.merged_tokens) == merges
    auto.save_pretrained(tmp_path / "again")
    assert Tokenizer.from_pretrained(tmp_path / "again") == tokenizer


@pytest.mark.parametrize("controls", [[], CONDITIONS])
@pytest.mark.parametrize(
    "change",
    [
        lambda auto: auto.add_special_tokens({"additional_special_tokens": ["<sep>", "[X]"]}),
        lambda auto: [
            auto.add_special_tokens({key: token})
            for key, token in (("bos_token", "<sep>"), ("pad_token", "[X]"))
        ],
        lambda auto: auto.add_tokens(["<sep>", "[X]"]),
    ],
    ids=["special", "bos and pad", "ordinary"],
)
def test_added_tokens_keep_their_ids(base, tmp_path, change, controls):
    base = Tokenizer(node_labels=["Cl"], merged_tokens=base.merged_tokens, control_tokens=controls)
    folder = saved_after(change, base, tmp_path)
    tokenizer, auto = Tokenizer.from_pretrained(folder), load_auto(folder)
    assert tokenizer.control_tokens == (*controls, "<sep>", "[X]")
    assert (tokenizer.pieces[:-2], tokenizer.vocab_size) == (base.pieces, len(auto))
    text = "[X]<sep> V1,1 N1 n=Cl[X] V1,1<sep> N1"
    ids = tokenizer.encode(text)
    assert ids == auto(text)["input_ids"]
    assert tokenizer.decode(ids) == "V1,1 N1 n=Cl V1,1 N1"
    tokenizer.save_pretrained(tmp_path / "again")
    assert Tokenizer.from_pretrained(tmp_path / "again") == tokenizer != base
    assert pickle.loads(pickle.dumps(tokenizer)).encode(text) == ids
    assert load_auto(tmp_path / "again")(text.replace("<", " <"))["input_ids"] == ids


def test_padding_with_the_end_token_changes_nothing(base, tmp_path):
    folder = saved_after(lambda auto: setattr(auto, "pad_token", auto.eos_token), base, tmp_path)
    assert Tokenizer.from_pretrained(folder) == base


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda auto: auto.add_special_tokens({"eos_token": "</s>"}), "end token was replaced"),
        (lambda auto: setattr(auto, "eos_token", "<pad>"), "end token was replaced"),
        (lambda auto: setattr(auto, "pad_token", "W"), "'W' is an instruction"),
        (lambda auto: auto.add_tokens(["N1"]), "'N1' is an instruction"),
        (lambda auto: auto.add_tokens(["n=Cl"]), "'n=Cl' is an instruction"),
        (lambda auto: auto.add_tokens(["N11"]), "'N11' is an instruction"),
        (lambda auto: auto.add_tokens(["r=head N1"]), "is an instruction"),
        (lambda auto: auto.add_tokens(["0"]), "cut the instruction N10 apart"),
    ],
)
def test_a_token_that_would_be_misread_is_refused(base, tmp_path, change, message):
    with pytest.raises(InputError, match=f"after: .*{message}"):
        Tokenizer.from_pretrained(saved_after(change, base, tmp_path))


def test_no_control_token_is_found_in_the_label_of_a_hypergraph():
    tokenizer = Tokenizer(node_labels=["C"], control_tokens=["arbon"])
    with pytest.raises(InputError, match="no id for the node label n=Carbon"):
        tokenizer.encode(Hypergraph([[0]], node_labels=["Carbon"]))


def test_a_prompt_has_the_tokenizers_order():
    tokenizer = Tokenizer(control_tokens=CONDITIONS)
    assert tokenizer.prompt({"ok": "True", "logp": 0.5, "rings": "2"}) == " ".join(
        ["<rings=2>", "<logp=0.5:2.0>", "<ok=true>"]
    )
    assert [tokenizer.prompt({"logp": end}) for end in (-1, "2")] == CONDITIONS[2:4]
    assert Tokenizer.train(["<rings=2> V1,1", "<rings=1>V1,1"]).prompt({"rings": 1}) == "<rings=1>"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: t.prompt({"ring": 1}), "the known ones are rings, logp, ok"),
        (lambda t: t.prompt({"rings": 3}), "the known values are 1, 2"),
        (lambda t: t.prompt({"rings": True}), "the known values are 1, 2"),
        (lambda t: t.prompt({"logp": 2.1}), "between -1.0, 0.5, 2.0"),
        (lambda t: t.prompt({"logp": float("nan")}), "between -1.0, 0.5, 2.0"),
        (lambda t: t.encode("<rings=3> V1,1"), "the known values are 1, 2"),
        (lambda t: t.encode_batch(["<size=3> V1,1"]), "the known ones are"),
        (lambda t: t.encode("<logp=1>"), "write <logp=0.5:2.0>"),
        (lambda t: Tokenizer().prompt({"rings": 1}), "build the dataset with --condition"),
        (lambda t: Tokenizer(control_tokens=["<eos>"]), "a new word"),
    ],
)
def test_what_is_unknown_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call(Tokenizer(control_tokens=CONDITIONS))


def test_a_stock_model_learns_to_follow_a_prompt(tmp_path):
    torch = pytest.importorskip("torch")
    stars = [[[0, leaf] for leaf in range(1, size)] for size in (2, 3, 4)]
    build(stars, tmp_path, conditions="num_nodes", splits=(3, 0, 0))
    auto, rows = load_auto(tmp_path), rows_of(tmp_path)
    batch = transformers.DataCollatorForLanguageModeling(auto, mlm=False)(
        [{"input_ids": row["input_ids"]} for row in rows]
    )
    torch.manual_seed(0)
    ends = {"bos_token_id": 1, "eos_token_id": 2, "pad_token_id": 0}
    config = transformers.GPT2Config(vocab_size=len(auto), n_embd=32, n_layer=1, n_head=2, **ends)
    model = transformers.GPT2LMHeadModel(config).eval()
    optimizer = torch.optim.AdamW(model.parameters(), lr=0.005)
    for _ in range(80):
        optimizer.zero_grad()
        model(**batch).loss.backward()
        optimizer.step()
    for row in rows:
        start = auto(auto.bos_token + row["prompt"], add_special_tokens=False, return_tensors="pt")
        [ids] = model.generate(**start, max_new_tokens=10)
        assert auto.decode(ids, skip_special_tokens=True) == row["text"]
