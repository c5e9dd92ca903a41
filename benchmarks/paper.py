"""Reproduce the paper: round trips, verdicts and partitions, then time, memory and length."""

import argparse
import random
import runpy
import statistics
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import baselines
import matplotlib.pyplot as plt
import pynauty
from families import Edges
from measure import added_memory, median_seconds, print_table, relabelled

import isalhg_ml as ih

Cell = tuple[int, float]
Figures = dict[Cell, dict[str, list[float]]]

SCHEMES = ("greedy", "sweep", "grow", "lexmin")
DESIGNS = ("fano", "sts9", "c13-014", "c13-016", "gq22")
METHODS: dict[str, Callable[[int, Edges], str | bytes]] = {
    **{s: lambda _, edges, s=s: ih.encode(edges, scheme=s) for s in SCHEMES},
    "nauty": baselines.nauty,
    "bliss": baselines.bliss,
    "Traces": baselines.traces,
}


def load_cohort() -> dict[Cell, list[Edges]]:
    recipe = runpy.run_path(str(Path(__file__).parents[1] / "data_scripts" / "cohort.py"))
    cells = defaultdict(list)
    for n, c, edges in recipe["cohort"]():
        cells[n, c].append(edges)
    return cells


def round_trips(n: int, edges: Edges, scheme: str) -> bool:
    back = ih.decode(ih.encode(edges, scheme=scheme))
    edges_back = list(map(list, back.edges))
    return back.num_nodes == n and baselines.nauty(n, edges_back) == baselines.nauty(n, edges)


def check(cells: dict[Cell, list[Edges]], designs: dict[str, tuple[int, Edges]]) -> bool:
    rng = random.Random(0)
    instances = [(n, edges) for (n, _), cell in cells.items() for edges in cell]

    def partition(method: str, n: int, cell: list[Edges]) -> list[int]:
        prints = [METHODS[method](n, edges) for edges in cell]
        return [prints.index(fingerprint) for fingerprint in prints]

    results = {}
    for name, method in METHODS.items():
        results[name] = (
            [method(n, e) == method(n, relabelled(n, e, rng)) for n, e in instances],
            [partition(name, n, c) == partition("nauty", n, c) for (n, _), c in cells.items()],
            [round_trips(*h, name) for h in [*instances, *designs.values()] if name in SCHEMES],
        )
    print_table(
        "Method | Isomorphic pairs confirmed | Cells partitioned as by nauty | Round trips",
        ([name, *(f"{sum(r)}/{len(r)}" if r else "" for r in rs)] for name, rs in results.items()),
    )
    return all(all(verdicts) for rs in results.values() for verdicts in rs)


def time_methods(n: int, edges: Edges) -> dict[str, float]:
    text = ih.encode(edges)
    calls = {name: partial(method, n, edges) for name, method in METHODS.items()}
    calls["bliss"] = partial(baselines.bliss_order, n, edges)
    calls["prebuilt"] = partial(pynauty.certificate, baselines.levi_for_nauty(n, edges))
    calls["seeded"] = lambda: ih.encode(edges, seed=1)
    calls["decode"] = lambda: ih.decode(text)
    # Starting a process empties the caches, so Traces takes no turns with the others.
    return median_seconds({"Traces": calls.pop("Traces")}, 5) | median_seconds(calls, 31)


def measure(cells: dict[Cell, list[Edges]]) -> tuple[Figures, Figures, Figures]:
    seconds, memory, length = (defaultdict(lambda: defaultdict(list)) for _ in range(3))
    for (n, c), cell in cells.items():
        for edges in cell:
            for name, value in time_methods(n, edges).items():
                seconds[n, c][name].append(value)
        for edges in cell:
            for name, method in METHODS.items():
                fingerprint = method(n, edges)
                if isinstance(fingerprint, str):
                    fingerprint = ih.to_paper_form(fingerprint)
                length[n, c][name].append(len(fingerprint))
        for name, method in METHODS.items():
            memory[n, c][name].append(added_memory(partial(method, n, cell[0])) / 1024)
    return seconds, memory, length


def ratio(cells: list[dict[str, list[float]]], name: str, against: str = "nauty") -> float:
    pairs = (pair for cell in cells for pair in zip(cell[name], cell[against], strict=True))
    return statistics.geometric_mean(ours / theirs for ours, theirs in pairs)


def report(seconds: Figures, memory: Figures, length: Figures) -> None:
    columns = [*SCHEMES, "nauty", "prebuilt", "bliss", "Traces"]
    print_table(
        " | ".join(["n", "c", *(f"{name} µs" for name in columns)]),
        (
            [*cell, *(f"{1e6 * statistics.median(times[name]):.0f}" for name in columns)]
            for cell, times in seconds.items()
        ),
    )
    cells = list(seconds.values())
    comparisons = [(name, "nauty") for name in [*SCHEMES, "decode"]]
    comparisons += [(name, "prebuilt") for name in SCHEMES]
    comparisons += [("greedy", "bliss"), ("seeded", "greedy")]
    print_table(
        "Ratio | Geometric mean | Worst cell",
        (
            [
                " / ".join(pair),
                f"{ratio(cells, *pair):.2f}",
                f"{max(ratio([cell], *pair) for cell in cells):.2f}",
            ]
            for pair in comparisons
        ),
    )
    print_table(
        "Method | Median length, bytes | Largest added memory, KiB",
        (
            [
                name,
                statistics.median(size for cell in length.values() for size in cell[name]),
                max(cell[name][0] for cell in memory.values()),
            ]
            for name in METHODS
        ),
    )


def plot(figures: tuple[Figures, Figures, Figures], path: Path) -> None:
    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), layout="constrained")
    titles = ("Seconds a fingerprint", "Added peak memory, KiB", "Fingerprint length, bytes")
    for axis, title, by_cell in zip(axes, titles, figures, strict=True):
        sizes = sorted({n for n, _ in by_cell})
        for name in METHODS:
            medians = [
                statistics.median(v for (n, _), c in by_cell.items() if n == size for v in c[name])
                for size in sizes
            ]
            axis.plot(sizes, medians, "o-" if name in SCHEMES else "s--", label=name)
        axis.set(title=title, xlabel="nodes", xticks=sizes)
    axes[0].set_yscale("log")
    axes[1].set_ylim(bottom=0)
    axes[2].legend()
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("out/paper.png"))
    path = parser.parse_args().plot
    cells = load_cohort()
    generated = {name: next(ih.generate(f"design:{name}")) for name in DESIGNS}
    designs = {name: (h.num_nodes, list(map(list, h.edges))) for name, h in generated.items()}
    if not check(cells, designs):
        raise SystemExit("the methods disagree")
    figures = measure(cells)
    report(*figures)
    rows = []
    for name, (n, edges) in designs.items():
        times = time_methods(n, edges)
        size = len(ih.to_paper_form(ih.encode(edges, scheme="lexmin")))
        rows.append([name, size, *(f"{times[s] / times['nauty']:.2f}" for s in SCHEMES)])
    print_table("Design | w* bytes | " + " | ".join(f"{s} / nauty" for s in SCHEMES), rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    plot(figures, path)


if __name__ == "__main__":
    main()
