"""From a user's file to a dataset, and back through the tokenizer, against the core alone.

    python benchmarks/files.py              # 30,000 molecules, then a million and ten million
    python benchmarks/files.py --quick      # only the 30,000

The exit status is 1 if a ratio is past its bound.
"""

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pyarrow.json
import pyarrow.parquet
from measure import data_folder, median_seconds, print_table
from scale import MB, run_build

import isalhg_ml as ih
from isalhg_ml.modeling import RandomStrings

COUNT = 30_000
LARGE = 1_000_000
BATCH = 256
Verdict = tuple[str, float, float, float]
"""The work, its ratio, and the most that it must and should be."""


def as_row(h: ih.Hypergraph) -> dict[str, object]:
    labels = {"node_labels": h.node_labels, "edge_labels": h.edge_labels or []}
    return {"num_nodes": h.num_nodes, "edges": h.edges, **labels}


def write_rows(rows: Iterator[dict[str, object]], path: Path) -> Path:
    with path.open("w") as file:
        file.writelines(f"{json.dumps(row)}\n" for row in rows)
    return path


def as_parquet(path: Path) -> Path:
    pyarrow.parquet.write_table(pyarrow.json.read_json(path), path.with_suffix(".parquet"))
    return path.with_suffix(".parquet")


def each(call: Callable[[object], object], items: list) -> None:
    """Keeps no result, so that the cycle collector does not slow `json.loads` down."""
    for item in items:
        call(item)


def one_worker(hs: list[ih.Hypergraph], folder: Path) -> list[Verdict]:
    rng = random.Random(0)
    plain = write_rows(map(as_row, hs), folder / "plain.jsonl")
    with_targets = (as_row(h) | {"target": round(rng.random(), 4)} for h in hs)
    files = {
        "JSON Lines": plain,
        "Parquet": as_parquet(plain),
        "JSON Lines with targets": write_rows(with_targets, folder / "targets.jsonl"),
    }
    build = partial(ih.build_dataset, out=folder / "out", workers=1, overwrite=True, progress=False)
    calls = {
        "json.loads": partial(each, json.loads, plain.read_text().splitlines()),
        "encode_batch": partial(ih.encode_batch, hs, workers=1),
        "decode_batch": partial(ih.decode_batch, ih.encode_batch(hs), workers=1),
        "read": lambda: list(ih.read(plain)),
        **{f"build from {name}": partial(build, path) for name, path in files.items()},
    }
    seconds = median_seconds(calls, 11)
    print_table(
        "Call | µs a molecule", ([n, f"{1e6 * s / len(hs):.1f}"] for n, s in seconds.items())
    )
    floor = seconds["json.loads"] + seconds["encode_batch"]
    return [
        *((f"build from {name}", seconds[f"build from {name}"] / floor, 3, 1.5) for name in files),
        ("decode_batch", seconds["decode_batch"] / seconds["encode_batch"], 1, 0.5),
    ]


def random_strings(name: str, given: list[ih.Hypergraph], merges: int) -> Verdict:
    texts = ih.encode_batch(given)
    tokenizer, hs = ih.Tokenizer.train(texts, merges), ih.decode_batch(texts)
    starts, ids = range(0, len(hs), BATCH), tokenizer.encode_batch(texts)
    batches = [{"input_ids": ids[at : at + BATCH]} for at in starts]
    encode = partial(ih.encode_batch, seed=1, workers=1)
    calls = {
        "transform": partial(each, RandomStrings(tokenizer), batches),
        "encode": partial(each, encode, [hs[at : at + BATCH] for at in starts]),
    }
    seconds = median_seconds(calls, 21)
    about = f"RandomStrings on {name}" + f", {merges} merged tokens" * bool(merges)
    return about, seconds["transform"] / seconds["encode"], 2, 1.5


def many(hs: list[ih.Hypergraph], count: int) -> Iterator[dict[str, object]]:
    """Atoms are drawn anew, so that most rows are classes of their own."""
    rng = random.Random(0)
    for row in itertools.islice(itertools.cycle(map(as_row, hs)), count):
        yield row | {"node_labels": rng.choices("CCNOFSP", k=row["num_nodes"])}


def large_builds(hs: list[ih.Hypergraph], folder: Path, repeats: int) -> bool:
    def arguments(path: Path, workers: int) -> list[str]:
        return [str(path), "--out", str(folder / "out"), "--overwrite", "--workers", str(workers)]

    def command(path: Path, workers: int) -> Callable[[], object]:
        program = [sys.executable, "-m", "isalhg_ml", "build", "--quiet"]
        return partial(subprocess.run, [*program, *arguments(path, workers)], check=True)

    def function(path: Path, workers: int) -> Callable[[], object]:
        options = {"workers": workers, "overwrite": True, "progress": False}
        return partial(ih.build_dataset, path, folder / "out", **options)

    lines = write_rows(many(hs, LARGE), folder / "large.jsonl")
    rows = []
    for path, way in itertools.product([lines, as_parquet(lines)], [command, function]):
        one, two = map(median_seconds({str(n): way(path, n) for n in (1, 2)}, repeats).get, "12")
        rows.append([path.suffix, way.__name__, f"{one:.1f}", f"{two:.1f}", round(one / two, 2)])
    print_table("File | Through the | 1 worker, s | 2 workers, s | Speed-up", rows)
    # Apart, since watching the memory takes a share of a core.
    sizes = []
    for count in LARGE, 10 * LARGE:
        seconds, memory, _ = run_build(arguments(write_rows(many(hs, count), lines), 2), folder)
        sizes.append([f"{count:,}", f"{seconds:.1f}", f"{memory / MB:.0f}"])
    print_table("Lines | 2 workers, s | Peak memory, MB", sizes)
    return min(row[-1] for row in rows) >= 1.7


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--repeats", type=int, default=3, help="of each build of a million")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", ih.IsalHGWarning)
    smiles = (data_folder() / "generation" / "qm9.csv").read_text().split()[1::4][:COUNT]
    hs = list(ih.read(smiles, format="smiles"))
    others = {
        "QM9": hs[::4],
        "er:n=25,c=2": list(ih.generate("er:n=25,c=2,count=4096")),
        "IMDB_dir_form": list(ih.read(data_folder() / "collections" / "IMDB_dir_form.txt")),
    }
    with tempfile.TemporaryDirectory() as folder:
        verdicts = one_worker(hs, Path(folder))
        verdicts += (random_strings(*own, merges) for own in others.items() for merges in (0, 256))
        rows = ([work, f"{ratio:.2f}", must, aim] for work, ratio, must, aim in verdicts)
        print_table("Work | Ratio | Bound | Aim", rows)
        scales = arguments.quick or large_builds(hs, Path(folder), arguments.repeats)
    return 0 if scales and all(ratio <= must for _, ratio, must, _ in verdicts) else 1


if __name__ == "__main__":
    raise SystemExit(main())
