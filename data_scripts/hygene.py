"""Build the four synthetic families of HYGENE (arXiv:2408.16457) as OUT/{er,sbm,ego,hypertree}.

Each has 160 hypergraphs for training, 32 for validation and 200 for testing.
"""

import argparse
from pathlib import Path

import isalhg_ml as ih

SPLITS = (160, 32, 200)
FAMILIES = {
    "er": "er:n=32,p2=0.1,p3=0.005,p4=0.0005",
    "sbm": "sbm:n=32,blocks=2,r=3,p=0.05,q=0.001",
    "ego": "ego:n=150-200,edges=3000,r=2-5",
    "hypertree": "hypertree:n=32,p=0.1,r=5",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--scheme", default="greedy")
    parser.add_argument("--merges", type=int, default=0)
    parser.add_argument("--augment", type=int, default=0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--overwrite", action="store_true")
    options = vars(parser.parse_args())
    out = options.pop("out")
    for family in options.pop("families"):
        source = f"{FAMILIES[family]},count={sum(SPLITS)}"
        try:
            ih.build_dataset(source, out / family, splits=SPLITS, **options)
        except (ih.IsalHGError, OSError) as error:
            raise SystemExit(f"error: {error}") from None
        print(out / family)


if __name__ == "__main__":
    main()
