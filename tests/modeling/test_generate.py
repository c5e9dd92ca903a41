"""The reference model and the logits processor under `model.generate`."""

import copy

import pytest

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")

from modeling.llamas import TOKENIZER, left_padded  # noqa: E402

from isalhg_ml.modeling import ConstraintProcessor, Constraints  # noqa: E402


def test_cached_padded_steps_score_as_one_whole_pass(model):
    inputs = left_padded("V1,2 P2 C2 N1", "V1,1")
    out = model.generate(
        **inputs,
        max_new_tokens=8,
        suppress_tokens=[0, 2],
        output_logits=True,
        return_dict_in_generate=True,
    )
    for row, ids in enumerate(out.sequences):
        whole = model(ids[ids != TOKENIZER.pad_id][None]).logits[0, -9:-1]
        torch.testing.assert_close(torch.stack(out.logits)[:, row], whole, atol=1e-3, rtol=1e-3)


def test_beam_search_is_the_same_with_and_without_a_cache(model):
    settings = {"num_beams": 4, "do_sample": False, "max_new_tokens": 10, "min_new_tokens": 10}
    inputs = left_padded("V1,2", "")
    assert torch.equal(
        model.generate(**inputs, **settings), model.generate(**inputs, **settings, use_cache=False)
    )


def test_no_token_sees_a_later_state(model):
    a, b = (torch.tensor([TOKENIZER.encode(text)]) for text in ("V1,2 P2 C2 N1", "V1,2 P2 V2,1 ."))
    torch.testing.assert_close(model(a).logits[:, :2], model(b).logits[:, :2])


def test_landings_are_where_a_token_joins_nodes_and_leaves_pointers(model):
    landings = model.landing_head.landings.reshape(-1, 3, 2, 17)
    places = landings[TOKENIZER.pieces.index("N2 P3 C3 P1")].nonzero() - torch.tensor([-1, 0, 8])
    assert places.tolist() == [[1, 0, 0], [1, 1, 1], [2, 0, -1], [3, 0, 1]]


def test_saved_and_copied_models_score_alike(model, tmp_path):
    model.save_pretrained(tmp_path)
    ids = torch.tensor([TOKENIZER.encode("V1,2 P2 P2 C2")])
    for other in (
        transformers.AutoModelForCausalLM.from_pretrained(tmp_path),
        copy.deepcopy(model),
    ):
        torch.testing.assert_close(other(ids).logits, model(ids).logits)


@pytest.mark.parametrize("own", [False, True])
@pytest.mark.parametrize(
    "settings",
    [
        {"do_sample": True, "num_return_sequences": 8},
        {"do_sample": False},
        {"do_sample": False, "num_beams": 5, "num_return_sequences": 3},
        {"do_sample": True, "num_beams": 3},
    ],
)
def test_constraints_hold_for_any_model_and_search(model, own, settings):
    torch.manual_seed(0)
    if own:
        config = transformers.GPT2Config(
            vocab_size=64, n_embd=16, n_layer=1, n_head=1, bos_token_id=1, eos_token_id=2
        )
        model = transformers.GPT2LMHeadModel(config).eval()
    prompts = ["V1,2 P2 V2,1 N3", ""]
    constraints = Constraints(TOKENIZER, arities=[3], num_nodes=8, connected=True, max_length=30)
    processors = [ConstraintProcessor(constraints)]
    for _ in range(2):
        rows = model.generate(
            **left_padded(*prompts),
            **settings,
            max_length=30,
            pad_token_id=0,
            logits_processor=processors,
        )
        assert TOKENIZER.decode(rows[0]).startswith(prompts[0])
        for ids in rows:
            text, h = TOKENIZER.decode(ids), TOKENIZER.to_hypergraph(ids)
            assert TOKENIZER.eos_id in ids and "." not in text
            assert (h.num_nodes, {len(edge) for edge in h.edges}) == (8, {3})
            assert h.num_edges == text.count("V") + text.count("C")
