"""The release of format 1 opens what today's code writes as format 1, and refuses all else.

    python tests/old_release_check.py NEW_PYTHON OLD_PYTHON

Each interpreter has its version of the package and the `train` extra. Each runs this file once,
because importing torch takes longer than all the checks.
"""

import contextlib
import io
import json
import os
import pickle
import random
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

SPEC = "er:n=7,c=1.5,count=60"
# The flags of `build`, the constructor's keywords, and the dataset and flags of `train`.
DATASETS = {
    1: {"plain": SPEC, "merged": f"{SPEC} --scheme sweep --augment 1 --merges 8"},
    2: {
        "roles": "roles.txt",
        "conditions": f"{SPEC} --condition num_edges",
        "grow": f"{SPEC} --scheme grow",
        "published": f"--train {SPEC} --test {SPEC},seed=1",
        "reused": f"{SPEC} --tokenizer tokenizers/controls",
    },
}
TOKENIZERS = {
    1: {"labels": {"node_labels": ["C"], "merged_tokens": ["N1 N1"]}},
    2: {
        "roles": {"roles": ["tail", "head"]},
        "controls": {"control_tokens": ["<rings=2>", "<sep>"]},
        "grow": {"scheme": "grow"},
    },
}
MODELS = {
    1: {"llama": "plain", "stateless": "merged --no-state"},
    2: {
        "pointer": "plain --model pointer",
        "roles": "roles",
        "conditions": "conditions",
        "grow": "grow",
        "scaffolds": "plain --scaffolds 0.25",
    },
}
TINY = "--steps 1 --width 16 --layers 1 --batch-tokens 64 --quiet"
UPGRADE = "upgrade isalhg-ml"


def check(new_python, old_python):
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"HF_HUB_OFFLINE": "1", "HF_HOME": f"{folder}/cache"}
        for python, job in (new_python, "--write"), (old_python, "--open"):
            command = [os.path.abspath(python), os.path.abspath(__file__), job]
            subprocess.run(command, cwd=folder, env=environment, check=True)


def command(line):
    """Runs in this process. Raises `InputError` with what it printed, if it fails."""
    import isalhg_ml as ih
    from isalhg_ml.cli import main

    out, errors = (io.TextIOWrapper(io.BytesIO(), write_through=True) for _ in range(2))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
        status = main(line.split())
    if status != 0:
        raise ih.InputError(errors.buffer.getvalue().decode().strip() or f"exit status {status}")


def meaning_of_format_1():
    """What a version reads in the folders that both must open."""
    import isalhg_ml as ih
    from isalhg_ml.modeling import sample

    found = {}
    for name in DATASETS[1]:
        path = f"datasets/{name}"
        found[path] = ih.verify_dataset(path, workers=1), [h.edges for h in ih.read(path)]
    for name in TOKENIZERS[1]:
        found[f"tokenizers/{name}"] = ih.Tokenizer.from_pretrained(f"tokenizers/{name}").pieces
    for name in MODELS[1]:
        found[f"models/{name}"] = [one.text for one in sample(f"models/{name}", 3, max_length=12)]
    return json.loads(json.dumps(found))


def write():
    import isalhg_ml as ih

    rng = random.Random(0)
    pairs = ([(rng.sample(range(6), 2), [rng.randrange(6)]) for _ in range(4)] for _ in range(60))
    directed = [ih.Hypergraph.directed(edges) for edges in pairs]
    Path("roles.txt").write_text("".join(f"{text}\n" for text in ih.encode_batch(directed)))
    Path("samples.txt").write_text("V1,1 V1,2\nV1,2 N1 C2\n")
    Path("hypergraph.pickle").write_bytes(pickle.dumps(directed[0]))
    Path("graph.pickle").write_bytes(pickle.dumps(directed[0]._graph))
    for name, keywords in (TOKENIZERS[1] | TOKENIZERS[2]).items():
        ih.Tokenizer(**keywords).save_pretrained(f"tokenizers/{name}")
    for name, flags in (DATASETS[1] | DATASETS[2]).items():
        command(f"build {flags} --out datasets/{name} --workers 1 --quiet")
    for name, flags in (MODELS[1] | MODELS[2]).items():
        command(f"train datasets/{flags} --out models/{name} {TINY}")
    Path("meaning.json").write_text(json.dumps(meaning_of_format_1()))


def ways_to_open(kind, path, out):
    """Each command and function of the release that opens such a folder. `out` is a new name."""
    import isalhg_ml as ih
    from isalhg_ml import dataset, metrics, modeling

    name = Path(path).name
    scheme = "sweep" if name in ("merged", "stateless") else "greedy"
    lines = [f"build design:fano --tokenizer {path} --scheme {scheme} --workers 1 --out {out}/a"]
    calls = {"Tokenizer.from_pretrained": lambda: ih.Tokenizer.from_pretrained(path)}
    if path == "datasets/published":
        # Its tokenizer has nothing new, and is format 1.
        lines, calls = [], {}
    if kind == "datasets":
        lines += [
            f"verify {path} --workers 1",
            f"build {path} --workers 1 --out {out}/b",
            f"encode {path}",
            f"decode {path} --out {out}/c.jsonl",
            f"evaluate samples.txt {path}",
            f"evaluate {path} datasets/plain",
            f"train {path} --out {out}/d {TINY}",
        ]
        calls |= {
            "read": lambda: list(ih.read(path)),
            "verify_dataset": lambda: ih.verify_dataset(path, workers=1),
            "build_dataset": lambda: ih.build_dataset(path, f"{out}/e", workers=1, progress=False),
            "read_manifest": lambda: dataset.read_manifest(path),
            "read_split": lambda: dataset.read_split(path, "train"),
            "evaluate_dataset": lambda: metrics.evaluate_dataset([[[0, 1]]], path),
            "train": lambda: modeling.train(path, f"{out}/f", steps=1, width=16, batch_tokens=64),
        }
        if name in DATASETS[2]:
            lines += [
                f"train {path} --out models/llama --resume --steps 2",
                f"draw {path} --out {out}/g.svg",
            ]
    if kind == "models":
        data = "datasets/" + (MODELS[1] | MODELS[2])[name].split()[0]
        lines += [
            f"sample {path} --count 2 --max-length 12",
            f"train {data} --out {path} --resume --steps 2 --quiet",
        ]
        calls |= {
            "sample": lambda: modeling.sample(path, 2, max_length=12),
            "train(resume=True)": lambda: modeling.train(data, path, resume=True, steps=3),
        }
    return calls | {line: lambda line=line: command(line) for line in lines}


def stored_files():
    files = (
        path for kind in ("datasets", "tokenizers", "models") for path in Path(kind).rglob("*")
    )
    return {path: path.read_bytes() for path in files if path.is_file()}


def faults_in_format(version):
    """One item for each way to open each folder: what went wrong, or None."""
    import isalhg_ml as ih

    for kind, cases in ("datasets", DATASETS), ("tokenizers", TOKENIZERS), ("models", MODELS):
        for name in cases[version]:
            path, out = f"{kind}/{name}", tempfile.mkdtemp(dir=".")
            for way, call in ways_to_open(kind, path, out).items():
                try:
                    call()
                    outcome = None if version == 1 else "it opens"
                except ih.IsalHGError as error:
                    outcome = None if version == 2 and UPGRADE in str(error) else str(error)
                yield outcome and f"{path}, {way}: {outcome}"


def open_all():
    from isalhg_ml import versions

    assert versions.FORMAT_VERSION == 1, "this is not the release of format 1"
    before, expected = stored_files(), json.loads(Path("meaning.json").read_text())
    results = list(faults_in_format(2))
    results.append(stored_files() != before and "a refused folder was changed")
    for path, meaning in meaning_of_format_1().items():
        results.append(meaning != expected[path] and f"{path} is read differently")
    results += faults_in_format(1)
    for name in "hypergraph.pickle", "graph.pickle":
        stored = Path(name).read_bytes()
        with contextlib.suppress(Exception):
            results.append(f"{name} opens as {pickle.loads(stored)!r}")
    if faults := list(filter(None, results)):
        sys.exit("\n".join(faults))
    print(f"The old release opens format 1 and refuses format 2, in {len(results)} checks.")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    match sys.argv[1:]:
        case ["--write"]:
            write()
        case ["--open"]:
            open_all()
        case [new_python, old_python]:
            check(new_python, old_python)
        case _:
            sys.exit(__doc__)
