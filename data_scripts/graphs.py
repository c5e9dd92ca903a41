"""Build a standard set of graphs from DATA/generation, in its published splits."""

import argparse
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary

NAMES = ("graph-planar", "graph-sbm", "graph-tree")


def files(data: Path, name: str) -> list[Path]:
    splits = ("train", "validation", "test")
    return [data / "generation" / f"{name}.{split}.jsonl" for split in splits]


def build(data: Path, name: str, out: Path, **options: Any) -> dict[str, Any]:
    train, validation, test = files(data, name)
    source = {"train": train, "validation": validation, "test": test}
    return ih.build_dataset(source, out, **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("name", choices=NAMES)
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--scheme", default="auto")
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(build(**vars(parser.parse_args()))))
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
