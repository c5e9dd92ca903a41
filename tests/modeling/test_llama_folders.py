"""What `transformers` makes of a trained model's folder."""

import shutil
import subprocess
import sys

import pytest

import isalhg_ml as ih

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")

import datasets  # noqa: E402
from modeling.llamas import TEXTS, TOKENIZER, assert_close, ids_of, sensitive_llama  # noqa: E402

from isalhg_ml.modeling import (  # noqa: E402
    ConstraintProcessor,
    Constraints,
    StateLlama,
    sample,
    train,
)

WITHOUT_THE_PACKAGE = """
import sys
sys.modules["isalhg_ml"] = None
from transformers import AutoModelForCausalLM, AutoTokenizer
model, auto = (kind.from_pretrained(sys.argv[1]) for kind in (AutoModelForCausalLM, AutoTokenizer))
ids = auto("V1,2 V1,1", return_tensors="pt").input_ids
print(type(model).__name__, model(ids, labels=ids).loss.item())
"""


def test_prompts_from_auto_tokenizer_are_continued(trained):
    folder, prompts = trained[0], ["V1,2 P2", "V1,1 V1,1 N1 V1,3 N2 N2", ""]
    tokenizer, model = ih.Tokenizer.from_pretrained(folder), StateLlama.from_pretrained(folder)
    inputs = transformers.AutoTokenizer.from_pretrained(folder)(
        prompts, padding=True, return_tensors="pt"
    )
    processor = ConstraintProcessor(Constraints(tokenizer, num_nodes=9, max_length=40))
    rows = model.generate(**inputs, max_length=40, logits_processor=[processor])
    for prompt, ids in zip(prompts, rows, strict=True):
        assert tokenizer.decode(ids).startswith(prompt)
        assert tokenizer.to_hypergraph(ids).num_nodes == 9


@pytest.mark.parametrize("merged", [[], ["V1,2 P2", "N1 N1"]], ids=["plain", "merged"])
def test_a_pipeline_gives_strings_that_decode(merged, tmp_path):
    tokenizer = ih.Tokenizer(3, merged_tokens=merged, control_tokens=["<size=1>"])
    StateLlama.for_tokenizer(tokenizer, width=16, layers=1).save_pretrained(tmp_path)
    tokenizer.save_pretrained(tmp_path, for_generation=True)
    generate = transformers.pipeline("text-generation", str(tmp_path))
    for prompt in "V1,2 P2", "<size=1>", "":
        settings = {"num_return_sequences": 5, "max_new_tokens": 6, "suppress_tokens": [0, 1, 2, 3]}
        torch.manual_seed(0)
        texts = [row["generated_text"] for row in generate(prompt, **settings)]
        torch.manual_seed(0)
        rows = generate(prompt, return_tensors=True, **settings)
        for text, row in zip(texts, rows, strict=True):
            assert len(row["generated_token_ids"]) == len(tokenizer.encode(prompt)) + 5
            assert ih.decode(text) == tokenizer.to_hypergraph(row["generated_token_ids"])


def test_the_datasets_tokenizer_keeps_its_end_token(dataset, trained):
    row = ih.dataset.read_split(dataset, "train").to_pylist()[0]
    of_data, of_model = map(transformers.AutoTokenizer.from_pretrained, (dataset, trained[0]))
    assert of_data(row["text"]).input_ids == row["input_ids"]
    assert of_model(row["text"]).input_ids == row["input_ids"][:-1]
    assert ih.Tokenizer.from_pretrained(trained[0]) == ih.Tokenizer.from_pretrained(dataset)


def test_a_model_without_state_is_a_stock_llama(dataset, tmp_path):
    train(dataset, tmp_path, state=False, steps=2, width=16, layers=1, batch_tokens=64)
    command = [sys.executable, "-c", WITHOUT_THE_PACKAGE, tmp_path]
    name, loss = subprocess.run(command, capture_output=True, check=True).stdout.split()
    own = StateLlama.from_pretrained(tmp_path)
    ids = torch.tensor([ih.Tokenizer.from_pretrained(tmp_path).encode("V1,2 V1,1")[:-1]])
    assert (name, type(own)) == (b"LlamaForCausalLM", StateLlama)
    assert own(ids, labels=ids).loss.item() == pytest.approx(float(loss))

    expected = sample(tmp_path, 3, max_length=9)
    transformers.LlamaForCausalLM.from_pretrained(tmp_path).save_pretrained(tmp_path)
    assert sample(tmp_path, 3, max_length=9) == expected


def test_state_can_be_added_to_a_plain_model(tmp_path):
    sensitive_llama(pointers=0).save_pretrained(tmp_path)
    model = StateLlama.from_pretrained(tmp_path, state_pointers=2)
    assert torch.equal(model.landing_head.landings, sensitive_llama(2).landing_head.landings)
    assert all(weight.abs().max() < 5 for weight in model.parameters())
    model.save_pretrained(tmp_path)
    again = transformers.AutoModelForCausalLM.from_pretrained(tmp_path)
    assert_close(again(ids_of(TEXTS[0])).logits, model(ids_of(TEXTS[0])).logits)


def test_state_needs_the_pieces_of_a_tokenizer(tmp_path):
    sensitive_llama(pointers=0).save_pretrained(tmp_path)
    with pytest.raises(ih.InputError, match="pieces"):
        StateLlama.from_pretrained(tmp_path, state_pointers=2, pieces=[])


def test_added_ids_are_control_tokens(model, tmp_path):
    ids, size = ids_of(TEXTS[0]), TOKENIZER.vocab_size
    before = model(ids).logits
    with pytest.raises(ih.InputError, match=f"need {size} ids"):
        model.resize_token_embeddings(size - 1)
    model.resize_token_embeddings(size + 1, pad_to_multiple_of=32)
    assert_close(model(ids).logits[..., :size], before)
    ids[0, 1] = size
    assert model.tracker.states(ids)["num_edges"][0, 1] == 0
    model.save_pretrained(tmp_path)
    assert_close(StateLlama.from_pretrained(tmp_path)(ids).logits, model(ids).logits)


def test_a_resized_model_still_samples(trained, tmp_path):
    folder = shutil.copytree(trained[0], tmp_path / "model")
    auto = transformers.AutoTokenizer.from_pretrained(folder)
    auto.add_special_tokens({"additional_special_tokens": ["<sep>"]})
    model = StateLlama.from_pretrained(folder)
    model.resize_token_embeddings(len(auto), pad_to_multiple_of=128)
    for part in model, auto:
        part.save_pretrained(folder)
    assert len(sample(folder, 20, constrained=False, temperature=100, max_length=20)) == 20


@pytest.mark.parametrize(
    "call",
    [
        lambda name: train(name, "model"),
        lambda name: sample(name),
        lambda name: sample(name, like_training=True),
        ih.Tokenizer.from_pretrained,
    ],
    ids=["train", "sample", "like_training", "tokenizer"],
)
def test_a_hub_id_or_a_loaded_dataset_is_named_as_the_cause(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ih.InputError, match="snapshot_download"):
        call("someone/hypergraphs")
    with pytest.raises(ih.InputError, match=r"folder.*not (a )?DatasetDict"):
        call(datasets.DatasetDict(train=datasets.Dataset.from_dict({"text": TEXTS})))
