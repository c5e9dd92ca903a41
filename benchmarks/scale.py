"""Time and memory of large builds, against `encode_batch` on the same hypergraphs and workers.

Targets: under 2 GB, memory flat, time linear, and at most 3 times `encode_batch`.

    python benchmarks/scale.py                 # 1M and 10M; needs about 6 GB of disk
    python benchmarks/scale.py --frequent      # half of the inputs are one class, and all are kept
"""

from __future__ import annotations

import argparse
import contextlib
import itertools
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import isalhg_ml as ih
from isalhg_ml.dataset import read_manifest
from isalhg_ml.language.codec import worker_count

BATCH = 100_000
MB = 1e6


def encode_seconds(specs: list[str], workers: int) -> float:
    """Only the calls of `encode_batch` count, not generating their inputs."""
    hypergraphs = itertools.chain.from_iterable(map(ih.generate, specs))
    seconds = 0.0
    while batch := list(itertools.islice(hypergraphs, BATCH)):
        start = time.perf_counter()
        ih.encode_batch(batch, workers=workers)
        seconds += time.perf_counter() - start
    return seconds


def run_build(arguments: list[str], folder: Path) -> tuple[float, int, int]:
    """Seconds with start-up, peak resident bytes of the whole process tree, peak disk bytes."""
    start, free = time.perf_counter(), shutil.disk_usage(folder).free
    build = psutil.Popen([sys.executable, "-m", "isalhg_ml", "build", "--quiet", *arguments])
    memory = disk = 0
    while build.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            tree = [build, *build.children(recursive=True)]
            memory = max(memory, sum(process.memory_info().rss for process in tree))
        disk = max(disk, free - shutil.disk_usage(folder).free)
        time.sleep(0.1)
    if build.returncode:
        raise subprocess.CalledProcessError(build.returncode, build.args)
    return time.perf_counter() - start, memory, disk


def measure(count: int, workers: int, frequent: bool, scratch: str | None) -> list[str]:
    specs, flags = [f"er:n=25,c=2,count={count}"], ["--workers", str(workers)]
    if frequent:
        specs = [f"er:n=25,c=2,count={count // 2}", f"design:fano,count={count // 2}"]
        flags.append("--keep-duplicates")
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        out = Path(folder, "dataset")
        seconds, memory, disk = run_build([*specs, "--out", str(out), *flags], Path(folder))
        manifest = read_manifest(out)
    shards = [info["bytes"] for name, info in manifest["files"].items() if name.startswith("data/")]
    baseline = encode_seconds(specs, workers)
    return [
        f"{count:,}",
        f"{seconds:.1f}",
        f"{seconds / count * 1e6:.1f}",
        f"{baseline:.1f}",
        f"{seconds / baseline:.2f}",
        f"{memory / MB:.0f}",
        f"{disk / MB:.0f}",
        f"{len(shards)}",
        f"{max(shards) / MB:.0f}",
        f"{sum(shards) / manifest['counts']['rows']:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--counts", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--workers", type=int, default=worker_count(None))
    parser.add_argument("--frequent", action="store_true")
    parser.add_argument("--scratch", help="where to build (default: the temporary folder)")
    arguments = parser.parse_args()
    print(f"{arguments.workers} workers\n")
    print(
        "| Inputs | Build, s | µs an input | encode_batch, s | Ratio | Peak memory, MB "
        "| Peak disk, MB | Shards | Largest, MB | Bytes a row |"
    )
    print("|---:" * 10 + "|")
    for count in arguments.counts:
        cells = measure(count, arguments.workers, arguments.frequent, arguments.scratch)
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
