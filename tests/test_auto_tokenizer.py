"""`transformers.AutoTokenizer` on words without an id, and beside other models' files."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isalhg_ml as ih
from isalhg_ml.tokenizer.word_pattern import word_pattern

transformers = pytest.importorskip("transformers")

WORDS = st.text("ab.(,", min_size=1, max_size=4)


@settings(derandomize=True, deadline=None)
@given(st.sets(WORDS, min_size=1), WORDS)
def test_a_word_pattern_matches_its_words_only(words, other):
    pattern = re.compile(word_pattern(words))
    assert {word for word in words | {other} if pattern.fullmatch(word)} == words


def test_labels_may_each_begin_with_the_one_before(tmp_path):
    labels = ["C" * length for length in range(1, 1200)]
    tokenizer = ih.Tokenizer(2, node_labels=labels, merged_tokens=["N1 N1"])
    tokenizer.save_pretrained(tmp_path)
    text = f"n={labels[-1]} V1,1 n={labels[40]}"
    assert transformers.AutoTokenizer.from_pretrained(tmp_path)(text).input_ids == (
        tokenizer.encode(text)
    )


@pytest.mark.parametrize("merged", [[], ["n=C V1,1", "V1,1 n=C"]], ids=["plain", "merged"])
@pytest.mark.parametrize("unknown", ["n=Cl", "N10", "V1,12", "n=W", "n=C.", "n=Cl n=Cl"])
def test_a_word_without_an_id_is_unknown_as_a_whole(merged, unknown, tmp_path):
    tokenizer = ih.Tokenizer(3, node_labels=["C", "C.b"], merged_tokens=merged)
    tokenizer.save_pretrained(tmp_path)
    auto, (known,) = (
        transformers.AutoTokenizer.from_pretrained(tmp_path),
        tokenizer.encode("V1,1")[1:-1],
    )
    ids = [3] * len(unknown.split())
    assert auto(f"{unknown} V1,1 {unknown}").input_ids == [1, *ids, known, *ids, 2]


@pytest.mark.parametrize("model_type", ["qwen2", "qwen3", "qwen3_5_text", "llama", "gpt2", "phi3"])
def test_it_is_not_swapped_beside_a_model(model_type, tmp_path):
    transformers.AutoConfig.for_model(model_type).save_pretrained(tmp_path)
    ih.Tokenizer().save_pretrained(tmp_path)
    for _ in range(2):
        auto = transformers.AutoTokenizer.from_pretrained(tmp_path)
        assert auto("V1,2 P2 C2").input_ids == ih.Tokenizer().encode("V1,2 P2 C2")
        auto.save_pretrained(tmp_path)


def test_a_swap_that_has_happened_is_told_and_can_be_undone(tmp_path):
    ih.Tokenizer().save_pretrained(tmp_path)
    transformers.Qwen2Config().save_pretrained(tmp_path)
    expected = ih.Tokenizer().encode("V1,2")
    assert (
        transformers.PreTrainedTokenizerFast.from_pretrained(tmp_path)("V1,2").input_ids == expected
    )
    transformers.Qwen2Tokenizer.from_pretrained(tmp_path).save_pretrained(tmp_path)
    with pytest.warns(ih.IsalHGWarning, match="Qwen2Tokenizer, which drops every instruction"):
        ih.Tokenizer.from_pretrained(tmp_path).save_pretrained(tmp_path)
    assert transformers.AutoTokenizer.from_pretrained(tmp_path)("V1,2").input_ids == expected
