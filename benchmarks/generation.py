"""How well small models generate hypergraphs: the recipe against its targets, and ablations.

  ISALHG_DATA=path/to/data python benchmarks/generation.py
  python benchmarks/generation.py --only 'sbm-*' --redo sbm-recipe

Prints Markdown. Each finished run is saved in --out, and a second call does only what is missing.
A run is named DATASET-recipe, DATASET-list, or DATASET-{greedy,sweep}-{plain,state}.
"""

import argparse
import json
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

IMDB = "IMDB_dir_form"
# Minutes on two cores, the sampling temperature, and the least share of valid samples.
RECIPES = {
    "sbm": (7, 0.8, 0.90),
    "ego": (3, 0.9, 0.99),
    "hypertree": (0.25, 1.0, 0.99),
    "er": (1.5, 1.0, None),
    IMDB: (0.5, 1.0, None),
}
ABLATIONS = {
    "greedy-plain": ("greedy", False),
    "greedy-state": ("greedy", True),
    "sweep-plain": ("sweep", False),
    "sweep-state": ("sweep", True),
    "list": ("list", False),
}
ABLATION_MINUTES = 0.75
RECIPE_SAMPLES = 4  # Times --samples: on 200, a share near 90% is off by two points.
SCORES = ["Valid", "Unique", "Novel", "Nodes W", "Degree W", "Size W", "Spectral MMD", "Cut off"]
NOTES = """\
- The floor is the training set scored against the test set. W is the Wasserstein distance.
- Constrained samples keep the arities, node range and connectedness of the training set. That makes
  `er` valid by construction, and leaves `sbm` only its eigenvalue test.
- A sample that the length limit cut off counts as invalid.
- The MMD falls as samples grow in number. Targets are judged on all samples.
- Overhead is the time in the logits processor over all other time of `generate`, for 100 rows.
- IMDB_dir_form has only its hypergraphs of arity up to 10, one for each class."""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--out", type=Path, default=Path("out/generation"))
    parser.add_argument(
        "--only", nargs="*", default=["*"], metavar="RUN", help="globs; none prints"
    )
    parser.add_argument("--redo", nargs="+", default=[], metavar="RUN", help="globs")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every training time")
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="give each seed its own --out")
    parser.add_argument("--cores", type=int, default=2, help="they must be idle")
    arguments = parser.parse_args()
    run_missing(arguments)
    results = {path.stem: json.loads(path.read_text()) for path in arguments.out.glob("*.json")}
    print(recipe_table(results), ablation_table(results), NOTES, sep="\n\n")


def run_missing(arguments: argparse.Namespace) -> None:
    import generation_runs as runs
    import torch

    torch.set_num_threads(arguments.cores)
    out, scale, count, seed = arguments.out, arguments.scale, arguments.samples, arguments.seed

    def is_wanted(name: str) -> bool:
        if any(fnmatch(name, pattern) for pattern in arguments.redo):
            return True
        chosen = any(fnmatch(name, pattern) for pattern in arguments.only)
        return chosen and not (out / f"{name}.json").exists()

    def save(name: str, rows: list[dict[str, Any]]) -> None:
        (out / f"{name}.part").write_text(json.dumps(rows, indent=1))
        (out / f"{name}.part").replace(out / f"{name}.json")
        print(f"finished {name}", file=sys.stderr)

    data = os.environ.get("ISALHG_DATA")
    imdb = Path(data, "collections", f"{IMDB}.txt") if data else None
    if not imdb:
        print(f"leaving out {IMDB}: set ISALHG_DATA", file=sys.stderr)
    folders = {name: out / "data" / name for name in RECIPES if imdb or name != IMDB}
    for dataset, folder in folders.items():
        runs.build(dataset, folder, imdb)
    for dataset, folder in folders.items():
        minutes, temperature, _ = RECIPES[dataset]
        if is_wanted(name := f"{dataset}-recipe"):
            model = out / "models" / dataset
            samples = RECIPE_SAMPLES * count
            save(name, runs.recipe(folder, model, minutes * scale, temperature, samples, seed))
    with ProcessPoolExecutor(arguments.cores, multiprocessing.get_context("spawn")) as pool:
        jobs = {
            pool.submit(
                runs.ablation, folder, *setting, ABLATION_MINUTES * scale, count, seed
            ): name
            for dataset, folder in folders.items()
            for variant, setting in ABLATIONS.items()
            if is_wanted(name := f"{dataset}-{variant}")
        }
        for job in as_completed(jobs):
            if error := job.exception():
                print(f"FAILED {jobs[job]}: {error!r}", file=sys.stderr)
            else:
                save(jobs[job], job.result())


def recipe_table(results: dict[str, Any]) -> str:
    lines = []
    for dataset, (*_, least_valid) in RECIPES.items():
        rows = results.get(f"{dataset}-recipe", [])
        for row in rows:
            setting = [
                f"{row['minutes']:g} on {row['threads']}",
                f"{row['temperature']:g}",
                row["sampling"],
            ]
            overhead = f"{row['overhead']:.1%}" if "overhead" in row else ""
            extras = [f"{row['mmd_of_few']:.5f}", overhead, verdict(row, least_valid)]
            lines.append([dataset, *setting, *cells(row), *extras])
        if rows:
            lines.append([dataset, "", "", "*floor*", *floor_cells(rows[0]), "", "", ""])
    head = ["Data", "Minutes on cores", "Temperature", "Sampling", *SCORES]
    head += ["MMD of the first 200", "Constraint overhead", "Targets"]
    return table("The recipe", head, lines)


def ablation_table(results: dict[str, Any]) -> str:
    lines = []
    for dataset in RECIPES:
        row = None
        for variant, (strings, state) in ABLATIONS.items():
            for row in results.get(f"{dataset}-{variant}", []):
                name = "incidence list" if strings == "list" else strings
                setting = [name, "yes" if state else "no", f"{row['minutes'] * 60:g}"]
                lines.append([dataset, *setting, row["sampling"], *cells(row)])
        if row:
            lines.append([dataset, "*floor*", "", "", "", *floor_cells(row)])
    head = ["Data", "Strings", "State", "Seconds", "Sampling", *SCORES]
    return table("Ablations, trained on one core and sampled at temperature 1", head, lines)


def verdict(row: dict[str, Any], least_valid: float | None) -> str:
    scores = row["samples"]
    met = {
        "valid": least_valid is None or scores["valid"] >= least_valid,
        "unique": scores["unique"] >= 0.95,
        "novel": scores["novel"] >= 0.95,
        "MMD": scores["spectral_mmd"] <= 2 * row["floor"]["spectral_mmd"],
    }
    missed = [name for name, is_met in met.items() if not is_met]
    return f"**missed: {', '.join(missed)}**" if missed else "met"


def cells(row: dict[str, Any]) -> list[str]:
    return [*score_cells(row["samples"]), f"{row['cut']}/{row['samples']['count']}"]


def floor_cells(row: dict[str, Any]) -> list[str]:
    return [*score_cells(row["floor"]), ""]


def score_cells(scores: dict[str, Any]) -> list[str]:
    forms = dict.fromkeys(("valid", "unique", "novel"), ".1%")
    forms |= {f"{name}_wasserstein": ".2f" for name in ("node_count", "degree", "edge_size")}
    forms["spectral_mmd"] = ".5f"
    return ["" if scores[key] is None else format(scores[key], form) for key, form in forms.items()]


def table(title: str, head: list[str], lines: list[list[str]]) -> str:
    rows = (f"| {' | '.join(line)} |" for line in [head, ["---"] * len(head), *lines])
    return "\n".join([f"### {title}", "", *rows])


if __name__ == "__main__":
    main()
