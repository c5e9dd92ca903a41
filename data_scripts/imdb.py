"""Build IMDB_dir_form from DATA/collections: its hypergraphs of arity up to 10, split 75:5:20.

Each isomorphism class has one row in one split. With the copies, the data itself would be far from
95% unique.
"""

import argparse
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary

NAMES = ("IMDB_dir_form",)


def files(data: Path, name: str) -> list[Path]:
    return [data / "collections" / f"{name}.txt"]


def build(data: Path, name: str, out: Path, **options: Any) -> dict[str, Any]:
    source = files(data, name)
    return ih.build_dataset(source, out, splits=(0.75, 0.05, 0.2), max_arity=10, **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--scheme", default="sweep")
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(build(name=NAMES[0], **vars(parser.parse_args()))))
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
