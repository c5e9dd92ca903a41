"""Timing, peak memory and tables for the benchmarks of the core."""

import multiprocessing
import os
import random
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from families import Edges


def median_seconds(calls: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """The calls take turns in random order, so drift and cold caches affect them alike."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    rng = random.Random(0)
    for _ in range(repeats):
        for name, call in rng.sample(list(calls.items()), len(calls)):
            start = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(values) for name, values in times.items()}


def in_child(call: Callable[[], Any], timeout: float) -> Any:
    """The call's result from a forked process, or None if it takes longer than `timeout`."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=lambda: sender.send(call()))
    child.start()
    sender.close()
    result = receiver.recv() if receiver.poll(timeout) else None
    child.kill()
    child.join()
    return result


def added_memory(call: Callable[[], object]) -> int:
    """Bytes by which the call raises the peak resident set of a fresh fork. Linux only."""

    def peak() -> int:
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])

    def measure() -> int:
        before = peak()
        call()
        return peak() - before

    return in_child(measure, timeout=600)


def relabelled(num_nodes: int, edges: Edges, rng: random.Random) -> Edges:
    image = rng.sample(range(num_nodes), num_nodes)
    return [[image[v] for v in edge] for edge in rng.sample(edges, len(edges))]


def data_folder() -> Path:
    if not os.environ.get("ISALHG_DATA"):
        raise SystemExit("set ISALHG_DATA to the folder of public data (see docs/benchmarks.md)")
    return Path(os.environ["ISALHG_DATA"])


def print_table(header: str, rows: Iterable[Iterable[object]]) -> None:
    """A Markdown table; `header` is the column names joined by " | "."""
    print(f"\n| {header} |\n|{'---|' * len(header.split(' | '))}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
