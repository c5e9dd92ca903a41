"""Build a dataset of small connected pieces of the SAT formulas in DATA/directed/*.cnf.

A node is a variable and an edge is a clause, whose members have the roles "+" and "-". A piece is
16 to 18 neighbouring variables, with up to 60 of the clauses among them. No clause is cut, and
those of over 8 variables are left out.

Pieces of one formula overlap, also across the splits. So the test split shows how well a model has
learned these formulas, and not how it does on others.

To turn a model's samples into a folder of DIMACS files:

  isalhg-ml decode samples.txt --format cnf --out formulas/
"""

import argparse
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary


def build(data: Path, out: Path, **options: Any) -> dict[str, Any]:
    formulas = sorted((data / "directed").glob("*.cnf"))
    if not formulas:
        raise ih.InputError(f"there is no .cnf file in {data / 'directed'}")
    bounds = {"min_nodes": 16, "max_nodes": 18, "max_edges": 60, "max_arity": 8}
    return ih.build_dataset(formulas, out, sampler="snowball", induced=True, **bounds, **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--samples", type=int, default=1500, help="pieces of each formula")
    parser.add_argument("--scheme", default="auto")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(build(**vars(parser.parse_args()))))
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
