"""However a `StateLlama` gets its tokens, it scores them as in one plain pass over each string."""

import copy
import warnings

import pytest

import isalhg_ml as ih

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")

from modeling.llamas import (  # noqa: E402
    TEXTS,
    TOKENIZER,
    assert_close,
    ids_of,
    left_padded,
    sensitive_llama,
)

from isalhg_ml.modeling import ConstraintProcessor, Constraints  # noqa: E402

GREEDY = {"do_sample": False, "max_new_tokens": 8, "suppress_tokens": [0, 1, 2]}
WITH_LOGITS = GREEDY | {"output_logits": True, "return_dict_in_generate": True}


def cache_of(output):
    return {name: v for name, v in output.items() if isinstance(v, transformers.Cache)}


def logits_of(output):
    return torch.stack(output.logits, 1)


@pytest.mark.parametrize("ends", [True, False], ids=["whole", "cut"])
def test_packed_rows(model, ends):
    rows = [TOKENIZER.encode(text)[: None if ends else -1] for text in TEXTS]
    batch = transformers.DataCollatorWithFlattening()([{"input_ids": row} for row in rows])
    alone = torch.cat([model(torch.tensor([row])).logits for row in rows], 1)
    assert_close(model(**batch).logits, alone)


@pytest.mark.parametrize("between", [[], [0, 0], [2]], ids=["nothing", "padding", "end tokens"])
def test_joined_strings_each_have_a_machine_of_their_own(model, between):
    seen = []
    model.state_embedding.register_forward_pre_hook(lambda _, args: seen.append(args[0]))
    first, second = map(TOKENIZER.encode, TEXTS[:2])
    model(torch.tensor([first + between + second]))
    model(torch.tensor([second]))
    assert_close({name: v[:, -len(second) :] for name, v in seen[0].items()}, seen[1])


def test_a_block_that_begins_inside_a_string_gets_a_warning(model):
    joined = torch.cat([ids_of(text) for text in TEXTS], 1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model(joined[:, :-3])
    with pytest.warns(ih.IsalHGWarning, match="middle of a string"):
        model(joined[:, 3:])


@pytest.mark.parametrize("filler", [0, 2, 12], ids=["pad", "end", "instruction"])
def test_masked_ids_leave_the_state_alone(model, filler):
    inputs = left_padded(*TEXTS[:2])
    mask = inputs["attention_mask"]
    logits = model(inputs["input_ids"].masked_fill(mask == 0, filler), mask).logits
    assert_close(logits[1][mask[1] > 0], model(ids_of(TEXTS[1])).logits[0, :-1])


@pytest.mark.parametrize(
    "settings",
    [
        {"prefill_chunk_size": 1},
        {"prefill_chunk_size": 3},
        {"cache_implementation": "static"},
        {"cache_implementation": "static", "prefill_chunk_size": 2},
        {"prefill_chunk_size": 2, "num_beams": 3},
    ],
    ids=str,
)
def test_chunks_and_other_caches(model, settings):
    inputs, plain = left_padded(*TEXTS), {"num_beams": settings.get("num_beams", 1)}
    expected = model.generate(**inputs, **WITH_LOGITS, **plain, use_cache=False)
    assert_close(
        logits_of(model.generate(**inputs, **WITH_LOGITS, **settings)), logits_of(expected)
    )


@pytest.mark.parametrize("first", [0, 3], ids=["whole prompt", "new ids only"])
def test_generating_on_from_a_cache(model, first):
    inputs = left_padded(TEXTS[0])
    ids = inputs["input_ids"]
    with torch.no_grad():
        cache = copy.deepcopy(cache_of(model(ids[:, :3], use_cache=True)))
    found = model.generate(**inputs | {"input_ids": ids[:, first:]}, **cache, **WITH_LOGITS)
    assert_close(logits_of(found), logits_of(model.generate(**inputs, **WITH_LOGITS)))


def test_a_cache_is_followed_through_crops_and_reorderings(model):
    ids = torch.cat([ids_of(text)[:, :4] for text in TEXTS])
    keywords = cache_of(model(ids, use_cache=True))
    (cache,), order = keywords.values(), torch.tensor([2, 0, 0, 1])
    cache.crop(-1)
    cache.reorder_cache(order)
    assert_close(model(ids[order, 3:], **keywords).logits, model(ids[order]).logits[:, 3:])


def test_a_cache_that_was_made_elsewhere_needs_the_whole_rows(model):
    ids = ids_of(TEXTS[0])
    ((name, own),) = cache_of(model(ids[:, :3], use_cache=True)).items()
    cache = transformers.DynamicCache()
    cache.update(own.layers[0].keys, own.layers[0].values, 0)
    with pytest.raises(ih.InputError, match="all_ids"):
        model(ids[:, 3:], **{name: cache})
    assert_close(model(ids[:, 3:], all_ids=ids, **{name: cache}).logits, model(ids).logits[:, 3:])


@pytest.mark.parametrize("helper", ["state", "plain", "lookup"])
def test_assisted_generation(model, helper):
    inputs, settings = left_padded(TEXTS[2]), GREEDY | {"max_new_tokens": 24}
    assistance = {"assistant_model": sensitive_llama(0 if helper == "plain" else None, seed=1)}
    if helper == "lookup":
        assistance = {"prompt_lookup_num_tokens": 3}
    expected = model.generate(**inputs, **settings)
    assert torch.equal(model.generate(**inputs, **settings, **assistance), expected)


def test_guidance(model):
    prompt, other = (ids_of(text)[:, :-1] for text in TEXTS[:2])
    rows = model.generate(
        prompt, guidance_scale=2.0, negative_prompt_ids=other, output_scores=True, **WITH_LOGITS
    )
    new = rows.sequences[:, prompt.shape[1] : -1]
    own, unguided = (
        model(torch.cat([start, new], 1)).logits[:, -8:].log_softmax(-1)
        for start in (prompt, other)
    )
    assert_close(torch.stack(rows.scores, 1)[..., 3:], (2 * own - unguided)[..., 3:])


def test_a_compiled_model(model):
    ids = ids_of(TEXTS[0])
    assert_close(torch.compile(model, backend="eager")(ids).logits, model(ids).logits)


def test_logits_to_keep(model):
    ids = torch.cat([ids_of(text)[:, :4] for text in TEXTS[:2]])
    whole, mask = model(ids).logits, torch.tensor([[1, 0, 1, 1], [0, 1, 0, 0]]).bool()
    for kept, expected in [
        (2, whole[:, 2:]),
        (torch.tensor([0, 2]), whole[:, [0, 2]]),
        (torch.tensor([[3], [1]]), torch.stack([whole[0, 3:], whole[1, 1:2]])),
        (mask, whole[mask]),
    ]:
        assert_close(model(ids, logits_to_keep=kept).logits, expected)


def test_embeddings_stand_for_their_ids(model):
    inputs = left_padded(*TEXTS)
    embedded = {"inputs_embeds": model.get_input_embeddings()(inputs["input_ids"]).detach()}
    found = model.generate(**embedded, attention_mask=inputs["attention_mask"], **WITH_LOGITS)
    assert_close(logits_of(found), logits_of(model.generate(**inputs, **WITH_LOGITS)))


def test_embeddings_that_are_no_ids_are_refused(model):
    ids = ids_of(TEXTS[0])
    embedded = model.get_input_embeddings()(ids).detach()
    with pytest.raises(ih.InputError, match="not inputs_embeds"):
        model(ids, inputs_embeds=embedded)
    embedded[0, 2] += 0.01
    with pytest.raises(ih.InputError, match="own embeddings"):
        model(inputs_embeds=embedded)


def test_a_prompt_that_has_ended_gets_a_warning(model):
    with pytest.warns(ih.IsalHGWarning, match="for_generation"):
        model.generate(input_ids=ids_of("V1,2"), max_new_tokens=1)
    stock = transformers.LlamaForCausalLM(sensitive_llama(0).config)
    processors = [ConstraintProcessor(Constraints(TOKENIZER, num_nodes=(1, 4), max_length=12))]
    with warnings.catch_warnings():
        warnings.simplefilter("error", ih.IsalHGWarning)
        stock.generate(
            **left_padded("", "V1,1"), max_length=12, do_sample=True, logits_processor=processors
        )
    with pytest.warns(ih.IsalHGWarning, match="end token"):
        stock.generate(ids_of(""), max_new_tokens=1, logits_processor=processors)
