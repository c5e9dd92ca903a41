"""Turn hypergraphs into a dataset of strings, read the strings back, and draw both.

Run as `python examples/demo.py out/demo`. It needs no torch.
"""

import sys
from pathlib import Path

import datasets

import isalhg_ml as ih
from isalhg_ml.draw import draw_grid

SOURCE = "hypertree:n=8-12,p=0.6,count=500"
DRAWN = 4

out = Path(sys.argv[1])
folder, picture = out / "dataset", out / "demo.png"

print("1. A hypergraph becomes a string, whatever its nodes are called.")
for edges in [["ann", "bo", "cy"], ["cy", "di"]], [[7, 1], [4, 1, 9]]:
    print(f"   {edges!s:38}-> {ih.encode(edges)}")

print("\n2. Every string is a hypergraph, even one that is made up.")
print(f"   {'V1,2 P2 C2 N1 V1,1':38}-> {ih.decode('V1,2 P2 C2 N1 V1,1').edges}")

print("\n3. Many hypergraphs become a Hugging Face dataset, with one row for each shape.")
inputs = list(ih.generate(SOURCE))
ih.build_dataset(inputs, folder, overwrite=True, progress=False)
datasets.disable_progress_bars()
splits = datasets.load_dataset(str(folder))
rows = {row["text"]: row for split in splits.values() for row in split}
sizes = ", ".join(f"{len(split)} {name}" for name, split in splits.items())
print(f"   {len(inputs)} random hypertrees have {len(rows)} shapes: {sizes}")

print("\n4. The token ids of a row give the hypergraph back.")
tokenizer = ih.Tokenizer.from_pretrained(folder)
texts = ih.encode_batch(inputs)
decoded = [tokenizer.to_hypergraph(rows[text]["input_ids"]) for text in texts]
same = sum(map(ih.is_isomorphic, inputs, decoded))
print(f"   {same} of {len(inputs)} come back the same, apart from the numbers of their nodes")

titles = [f"input {number}" for number in range(1, DRAWN + 1)] + texts[:DRAWN]
draw_grid(inputs[:DRAWN] + decoded[:DRAWN], columns=DRAWN, titles=titles).savefig(picture, dpi=130)
print(f"\nOpen {picture} to see {DRAWN} inputs above what their strings decode to.")
print(f"The dataset is in {folder}. To train a model, follow docs/tutorial.md.")
