"""Build one of the sets that HYGENE ships, meshes included, from DATA/generation.

A file has 128 hypergraphs and no splits. The last 20 are for testing, and the 20 before them for
validation, whatever the scheme. Some meshes occur twice; only the first copy is kept, so that no
test mesh is also a training mesh. Faces that are listed twice are merged.
"""

import argparse
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary

NAMES = ("hygene-er", "hygene-sbm", "hygene-ego", "hygene-tree", "mesh-bookshelf", "mesh-piano")
HELD_OUT = 20


def files(data: Path, name: str) -> list[Path]:
    return [data / "generation" / f"{name}.jsonl"]


def build(data: Path, name: str, out: Path, **options: Any) -> dict[str, Any]:
    classes = dict.fromkeys(ih.encode_batch(ih.read(*files(data, name)), scheme="sweep"))
    distinct = [ih.decode(text) for text in classes]
    source = {
        "train": distinct[: -2 * HELD_OUT],
        "validation": distinct[-2 * HELD_OUT : -HELD_OUT],
        "test": distinct[-HELD_OUT:],
    }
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
