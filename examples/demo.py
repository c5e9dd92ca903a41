"""Load a dataset folder and decode its first training row."""

import sys

from datasets import load_dataset

import isalhg_ml as ih

data = load_dataset(sys.argv[1])
tokenizer = ih.Tokenizer.from_pretrained(sys.argv[1])
row = data["train"][0]
print("rows: ", data.num_rows)
print("text: ", row["text"])
print("ids:  ", row["input_ids"])
print("edges:", tokenizer.to_hypergraph(row["input_ids"]).edges)
