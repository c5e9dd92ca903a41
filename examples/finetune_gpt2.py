"""Fine-tune distilgpt2 on a dataset, and sample connected hypergraphs of a given size from it.

isalhg-ml build hypertree:n=12,p=0.4,r=4,count=1000 --out trees --scheme sweep --merges 64
python examples/finetune_gpt2.py trees gpt2-trees
"""

import argparse

import torch
from datasets import load_dataset
from transformers import AutoModelForCausalLM, AutoTokenizer, Trainer, TrainingArguments, set_seed

import isalhg_ml as ih
from isalhg_ml.modeling import Collator, ConstraintProcessor, Constraints, RandomStrings

PRETRAINED = "distilbert/distilgpt2"


def model_for(tokenizer: ih.Tokenizer) -> torch.nn.Module:
    """The pretrained layers, with our ids in place of English word pieces."""
    ids = {"pad_token_id": tokenizer.pad_id, "bos_token_id": tokenizer.bos_id}
    ids["eos_token_id"] = tokenizer.eos_id
    model = AutoModelForCausalLM.from_pretrained(PRETRAINED, **ids)
    model.generation_config.update(**ids)
    # Each id starts as the mean embedding of its spelling.
    english, old = AutoTokenizer.from_pretrained(PRETRAINED), model.get_input_embeddings().weight
    spellings = english([" " + piece if piece else "\n" for piece in tokenizer.pieces]).input_ids
    new = torch.stack([old[spelling].mean(0) for spelling in spellings]).detach()
    model.resize_token_embeddings(tokenizer.vocab_size).weight.data.copy_(new)
    return model


def main(dataset: str, out: str, steps: int, nodes: int) -> None:
    set_seed(0)
    tokenizer, data = ih.Tokenizer.from_pretrained(dataset), load_dataset(dataset)
    model = model_for(tokenizer)
    trainer = Trainer(
        model,
        TrainingArguments(out, max_steps=steps, learning_rate=3e-4, save_strategy="no"),
        data_collator=Collator(max_length=model.config.n_positions),
        train_dataset=data["train"].with_transform(RandomStrings(tokenizer)),
        eval_dataset=data["validation"].with_transform(RandomStrings(tokenizer)),
    )
    before = trainer.evaluate()["eval_loss"]
    trainer.train()
    print(f"Validation loss: {before:.2f} before, {trainer.evaluate()['eval_loss']:.2f} after")
    model.save_pretrained(out)
    tokenizer.save_pretrained(out, for_generation=True)

    length = 10 * nodes
    constraints = Constraints(tokenizer, num_nodes=nodes, connected=True, max_length=length)
    rows = model.eval().generate(
        do_sample=True,
        top_k=0,
        max_length=length,
        num_return_sequences=5,
        logits_processor=[ConstraintProcessor(constraints)],
    )
    for text in tokenizer.decode_batch(rows):
        print("Sample:", text)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("dataset", help="a folder that `isalhg-ml build` wrote")
    parser.add_argument("out", help="the folder for the model")
    parser.add_argument("--steps", type=int, default=200)
    parser.add_argument("--nodes", type=int, default=12, help="the size of each sample")
    main(**vars(parser.parse_args()))
