"""A `StateLlama` under `Trainer`, trl and PEFT: trained as it generates, or refused."""

import pytest

import isalhg_ml as ih

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")
peft = pytest.importorskip("peft")
trl = pytest.importorskip("trl")

import datasets  # noqa: E402
from modeling.llamas import (  # noqa: E402
    TEXTS,
    TOKENIZER,
    assert_close,
    ids_of,
    left_padded,
    quiet_arguments,
    sensitive_llama,
)

from isalhg_ml.modeling import Collator, StateLlama  # noqa: E402

ROWS = [{"input_ids": TOKENIZER.encode(text)} for text in TEXTS]
ADAPTERS = {
    "lora": lambda: peft.LoraConfig(
        task_type="CAUSAL_LM", target_modules=["q_proj", "v_proj"], init_lora_weights=False
    ),
    "prompt": lambda: peft.PromptTuningConfig(task_type="CAUSAL_LM", num_virtual_tokens=3),
    "prompt of tokens": lambda: peft.PromptTuningConfig(
        task_type="CAUSAL_LM", num_virtual_tokens=3, prompt_tuning_init="SAMPLE_VOCAB"
    ),
    "prefix": lambda: peft.PrefixTuningConfig(task_type="CAUSAL_LM", num_virtual_tokens=3),
}


class OwnLlama(StateLlama):
    pass


@pytest.mark.parametrize("kind", ["itself", "subclass", "lora"])
def test_label_smoothing_predicts_the_next_token(model, kind, tmp_path):
    if kind == "subclass":
        model = OwnLlama(model.config)
    elif kind == "lora":
        model = peft.get_peft_model(model, ADAPTERS["lora"]())
    arguments = quiet_arguments(
        transformers.TrainingArguments, tmp_path, label_smoothing_factor=0.1
    )
    batch = Collator()(ROWS)
    expected = torch.nn.functional.cross_entropy(
        model(**batch).logits[:, :-1].transpose(1, 2), batch["labels"][:, 1:], label_smoothing=0.1
    )
    assert_close(transformers.Trainer(model, arguments).compute_loss(model, batch), expected)


@pytest.mark.parametrize("adapter", ADAPTERS)
def test_peft_keeps_the_state_in_training_and_generation(model, adapter):
    ids, seen = ids_of(TEXTS[0]), []
    model.state_embedding.register_forward_pre_hook(lambda _, args: seen.append(args[0]))
    model(ids)
    tuned = peft.get_peft_model(model, ADAPTERS[adapter]()).eval()
    tuned(input_ids=ids, attention_mask=torch.ones_like(ids), labels=ids).loss.backward()
    assert_close({name: v[:, -ids.shape[1] :] for name, v in seen[1].items()}, seen[0])
    assert all(weight.grad.any() for weight in tuned.parameters() if weight.requires_grad)

    rows = tuned.generate(
        **left_padded(TEXTS[0]),
        max_new_tokens=6,
        suppress_tokens=[0, 1, 2],
        output_logits=True,
        return_dict_in_generate=True,
    )
    whole = tuned(input_ids=rows.sequences, attention_mask=torch.ones_like(rows.sequences)).logits
    assert_close(torch.stack(rows.logits, 1), whole[:, -7:-1])


def trl_trainer(name, model, folder, **keywords):
    model.save_pretrained(folder)
    TOKENIZER.save_pretrained(folder, for_generation=True)
    rows, settings = {"text": TEXTS}, {"max_steps": 1, "per_device_train_batch_size": 3}
    if name == "DPO":
        rows = {"prompt": ["V1,2"] * 3, "chosen": [" P2 C2"] * 3, "rejected": [" N1"] * 3}
    elif name == "GRPO":
        rows = {"prompt": ["V1,2"] * 3}
        settings |= {"num_generations": 3, "max_completion_length": 4}
        keywords["reward_funcs"] = lambda completions, **_: list(map(len, completions))
    return getattr(trl, f"{name}Trainer")(
        str(folder),
        args=quiet_arguments(getattr(trl, f"{name}Config"), folder / "run", **settings),
        train_dataset=datasets.Dataset.from_dict(rows),
        **keywords,
    )


@pytest.mark.parametrize("name", ["SFT", "DPO", "GRPO"])
def test_trl_is_refused_with_state_and_works_without(name, model, tmp_path):
    with pytest.raises(ih.InputError, match="--no-state"):
        trl_trainer(name, model, tmp_path / "state").train()
    plain = sensitive_llama(pointers=0)
    trainer = trl_trainer(name, plain, tmp_path / "plain")
    loss = trainer.train().training_loss
    assert not torch.equal(trainer.model.lm_head.weight, plain.lm_head.weight)
    if name == "SFT":
        assert loss == pytest.approx(plain(**Collator()(ROWS)).loss.item(), abs=1e-3)


@pytest.mark.parametrize("adapter", ["lora", "prompt"])
def test_trl_is_refused_through_peft_too(adapter, model, tmp_path):
    with pytest.raises(ih.InputError, match="--no-state"):
        trl_trainer("SFT", model, tmp_path, peft_config=ADAPTERS[adapter]()).train()
