"""A small `StateLlama` in which a wrong state shows, and inputs for it."""

import torch

import isalhg_ml as ih
from isalhg_ml.modeling import StateLlama

TOKENIZER = ih.Tokenizer(3, merged_tokens=["P2 P2 C2", "N2 P3 C3 P1", "V1,2 P2", "C3 N3"])
TEXTS = ["V1,2 P2 V2,1 N3 C3 N1 V1,1", "V1,1 N1 V1,2", "V1,2 V1,2 P2 P2 C2 N1 C2"]


def sensitive_llama(pointers=None, seed=0):
    torch.manual_seed(seed)
    model = StateLlama.for_tokenizer(TOKENIZER, width=32, layers=1, pointers=pointers).eval()
    # Large weights make the output depend strongly on the state.
    for weight in model.parameters():
        torch.nn.init.normal_(weight, std=0.3)
    return model


def ids_of(text):
    return torch.tensor([TOKENIZER.encode(text)])


def left_padded(*prompts):
    rows = [TOKENIZER.encode(prompt)[:-1] for prompt in prompts]
    width = max(map(len, rows))
    ids = torch.tensor([[TOKENIZER.pad_id] * (width - len(row)) + row for row in rows])
    return {"input_ids": ids, "attention_mask": (ids != TOKENIZER.pad_id).long()}


def assert_close(found, expected):
    torch.testing.assert_close(found, expected, atol=1e-3, rtol=1e-3)


def quiet_arguments(kind, folder, **settings):
    """A `TrainingArguments`, or one of trl's subclasses, for a short run on the CPU."""
    quiet = {"use_cpu": True, "bf16": False, "report_to": [], "disable_tqdm": True}
    return kind(str(folder), **quiet | {"save_strategy": "no"} | settings)
