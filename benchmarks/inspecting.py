"""How long `isalhg-ml inspect` takes on large files, against reading them whole.

Target: a second or two, whatever the size.

    python benchmarks/inspecting.py
"""

import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx
import pandas
import scipy.io
from measure import median_seconds, print_table

import isalhg_ml as ih

COUNT = 200_000


def large_files(folder: Path) -> Iterator[Path]:
    """Collections of `COUNT` small hypergraphs, and single networks of `COUNT` edges."""
    rng = random.Random(0)
    rows = [{"edges": [rng.sample(range(12), 3) for _ in range(10)]} for _ in range(COUNT)]
    edges = [rng.sample(range(1, COUNT // 4), rng.randint(2, 6)) for _ in range(COUNT)]
    network, graph = ih.Hypergraph(edges), networkx.gnm_random_graph(COUNT // 4, COUNT, 0)
    lines = "".join(f"{' '.join(map(str, edge))}\n" for edge in edges)
    writers = {
        "rows.jsonl": lambda path: path.write_text("".join(f"{json.dumps(r)}\n" for r in rows)),
        "rows.parquet": pandas.DataFrame(rows).to_parquet,
        "rows.json": lambda path: path.write_text(json.dumps(rows)),
        "network.txt": partial(ih.write, network),
        "network.csv": partial(ih.write, network),
        "network.hgr": lambda path: path.write_text(f"{COUNT} {COUNT // 4}\n{lines}"),
        "network.mtx": lambda path: scipy.io.mmwrite(path, network.to_scipy()),
        "network.hif": partial(ih.write, network),
        "graph.graphml": partial(networkx.write_graphml, graph),
        "graph.gml": partial(networkx.write_gml, graph),
    }
    for name, write in writers.items():
        write(folder / name)
        yield folder / name


def row(path: Path) -> list[str]:
    def timed(*arguments: str) -> partial:
        command = [sys.executable, *arguments, path]
        return partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)

    whole = "import sys, isalhg_ml; sum(1 for _ in isalhg_ml.read(sys.argv[1]))"
    calls = {"inspect": timed("-m", "isalhg_ml", "inspect"), "read": timed("-c", whole)}
    seconds = median_seconds(calls, 3)
    ratio = seconds["inspect"] / seconds["read"]
    megabytes = path.stat().st_size / 1e6
    return [f"`{path.name}`", f"{megabytes:.0f}", f"{seconds['inspect']:.1f}", f"{ratio:.2f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        files = list(large_files(Path(folder)))
        print_table("File | MB | inspect, s | inspect / read", map(row, files))
