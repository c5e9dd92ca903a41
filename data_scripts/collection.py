"""Build a dataset for generative training from a file of many small hypergraphs.

It suits the collections of github.com/iMoonLab/HIC, such as IMDB_dir_form.txt. No input is left
out, and the inputs' class labels become the column `target`.
"""

import argparse

import isalhg_ml as ih
from isalhg_ml.dataset import summary


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", metavar="FILE")
    parser.add_argument("out", metavar="OUT")
    parser.add_argument("--scheme", default="sweep")
    parser.add_argument("--merges", type=int, default=500)
    parser.add_argument("--augment", type=int, default=4)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(ih.build_dataset(**vars(parser.parse_args()))))
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None


if __name__ == "__main__":
    main()
