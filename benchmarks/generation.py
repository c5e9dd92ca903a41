"""How well small models generate, on the field's benchmarks and against their targets.

  ISALHG_DATA=path/to/data python benchmarks/generation.py
  python benchmarks/generation.py --only graph-planar 'mesh-*' --scale 0.5
  python benchmarks/generation.py --only 'ablation-*'

Prints Markdown. Datasets, models, samples and scores are kept in --out, and each is reused only
if the options, data and code that made it are the same. NAME-list, such as hygene-sbm-list, is the
incidence-list baseline with the budget of NAME. It runs when it is named, or a target needs it.
"""

import argparse
import multiprocessing
import os
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from field import MissingRequirement
from generating import report
from generating.plan import LIST_SUFFIX, Result, Run, Settings
from generating.targets import NEEDS_BASELINE

POINTER = {"model": "pointer"}
# More updates in the same time, for large hypergraphs.
QUICK_POINTER = POINTER | {"layers": 1, "batch_tokens": 1024}

# fmt: off
RECIPES = [
    #   data              scheme   minutes  temperatures       options of `train`
    Run("graph-planar",   "grow",  9,       (0.85, 0.9, 0.95), POINTER),
    Run("graph-sbm",      "grow",  10,      (1.0, 1.03),       QUICK_POINTER),
    Run("graph-tree",     "sweep", 1,       (0.8, 1.0),        POINTER),
    Run("hygene-tree",    "sweep", 1,       (0.8, 1.0),        POINTER),
    Run("hygene-ego",     "sweep", 1,       (0.9, 1.0),        POINTER),
    Run("hygene-sbm",     "sweep", 5,       (0.6, 0.7, 0.85),  POINTER),
    Run("qm9",            "sweep", 8,       (0.9, 1.0),        POINTER),
    Run("mesh-bookshelf", "grow",  4,       (0.7, 0.8, 0.85),  POINTER),
    Run("mesh-piano",     "grow",  4,       (0.75, 0.8, 0.85), POINTER),
    Run("IMDB_dir_form",  "sweep", 3,       (0.9, 0.95, 1.0),  POINTER),
]
ABLATIONS = {
    "ablation-planar-grow":  Run("graph-planar", "grow",  1, (1.0,), POINTER),
    "ablation-planar-sweep": Run("graph-planar", "sweep", 1, (1.0,), POINTER),
    "ablation-planar-llama": Run("graph-planar", "grow",  1, (1.0,), {}, merges=256),
    "ablation-ego-grow":     Run("hygene-ego",   "grow",  1, (1.0,), POINTER),
    "ablation-ego-sweep":    Run("hygene-ego",   "sweep", 1, (1.0,), POINTER),
    "ablation-sbm-sweep":    Run("hygene-sbm",   "sweep", 1, (1.0,), POINTER),
    "ablation-sbm-llama":    Run("hygene-sbm",   "sweep", 1, (1.0,), {}, merges=256),
}
# fmt: on

THREAD_LIMITS = ("OMP", "MKL", "OPENBLAS", "NUMBA", "RAYON")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, default=os.environ.get("ISALHG_DATA"))
    parser.add_argument("--out", type=Path, default=Path("out/generation"))
    parser.add_argument("--only", nargs="+", default=["*"], metavar="NAME", help="or globs")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every training time")
    parser.add_argument("--samples", type=int, default=200, help="times 5 for IMDB, 50 for QM9")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--jobs", type=int, default=2, help="runs at a time; each needs an idle core"
    )
    arguments = parser.parse_args()
    if arguments.data is None:
        parser.error("set ISALHG_DATA, or give --data")
    if arguments.samples < 40 or arguments.jobs < 1 or not arguments.scale > 0:
        parser.error("--samples is at least 40, and --jobs and --scale are positive")
    try:
        runs = chosen_runs(arguments.only, arguments.scale)
    except LookupError as error:
        parser.error(str(error))
    settings = Settings(arguments.data, arguments.out, arguments.samples, arguments.seed)
    results = run_all(runs, settings, arguments.jobs)
    print(report.tables(results))
    if failed := [name for name in runs if name not in results]:
        raise SystemExit(f"error: these runs failed: {', '.join(failed)}")


def chosen_runs(patterns: list[str], scale: float) -> dict[str, Run]:
    """In the order of the tables above."""
    known: dict[str, Run] = {}
    for run in RECIPES:
        known[run.data] = run
        # An incidence list has no labels.
        if run.data != "qm9":
            known[run.data + LIST_SUFFIX] = run.as_baseline()
    known |= {name: replace(run, is_ablation=True) for name, run in ABLATIONS.items()}
    names = set()
    for pattern in patterns:
        found = {name for name in known if fnmatch(name, pattern)}
        if not pattern.endswith(LIST_SUFFIX):
            found = {name for name in found if not known[name].is_baseline}
        if not found:
            raise LookupError(f"no run is named {pattern}; there are {', '.join(known)}")
        names |= found | {name + LIST_SUFFIX for name in found & NEEDS_BASELINE}
    chosen = {name: run for name, run in known.items() if name in names}
    return {name: replace(run, minutes=run.minutes * scale) for name, run in chosen.items()}


def run_all(runs: dict[str, Run], settings: Settings, jobs: int) -> dict[str, Result]:
    """The longest first. A run that fails is reported, and the others go on."""
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in THREAD_LIMITS})
    results = {}

    def run_in_own_process(name: str) -> None:
        from generating.stages import perform

        try:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                results[name] = process.submit(perform, name, runs[name], settings).result()
        except (MissingRequirement, FileNotFoundError) as error:
            print(f"{name} failed: {error}", file=sys.stderr)
        except Exception:
            print(f"{name} failed: {traceback.format_exc()}", file=sys.stderr)

    with ThreadPoolExecutor(jobs) as threads:
        list(threads.map(run_in_own_process, sorted(runs, key=lambda name: -runs[name].minutes)))
    return {name: results[name] for name in runs if name in results}


if __name__ == "__main__":
    main()
