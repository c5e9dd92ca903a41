"""How much merged tokens shorten the real collections, and how long each takes to build.

Target: with 1,024 ids, 2.3 times fewer tokens on IMDB_dir_form and stream_player.

A wide edge brings thousands of instructions into the vocabulary that no string uses. So "1,024
ids" counts the ids in use: the specials, the instructions that occur, and merged tokens for the
rest. Ratios leave out start and end tokens. Held out means validation and test, which the merges
never saw.

    python benchmarks/merges.py DATA/collections
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from isalhg_ml.dataset import read_manifest, read_split
from isalhg_ml.language.codec import SCHEMES
from isalhg_ml.tokenizer.pieces import SPECIALS

COLLECTIONS = ("IMDB_dir_form", "IMDB_wri_genre", "RHG_10", "stream_player")
IDS = 1024


def build(file: Path, out: Path, *flags: str) -> tuple[dict[str, Any], float]:
    """The manifest, and the seconds that the command took, start-up included."""
    command = [sys.executable, "-W", "ignore", "-m", "isalhg_ml", "build", "--quiet", "--overwrite"]
    start = time.perf_counter()
    subprocess.run([*command, str(file), "--out", str(out), *flags], check=True)
    return read_manifest(out), time.perf_counter() - start


def tokens(manifest: dict[str, Any], splits: tuple[str, ...]) -> int:
    chosen = [manifest["splits"][split] for split in splits]
    return sum(split["tokens"]["total"] - 2 * split["rows"] for split in chosen)


def measure(file: Path, scheme: str, out: Path) -> list[str]:
    plain, plain_seconds = build(file, out, "--scheme", scheme)
    everything, held_out = tuple(plain["splits"]), ("validation", "test")
    used = {
        word
        for split in everything
        for text in read_split(out, split, ["text"])["text"].to_pylist()
        for word in text.split()
    }
    merges = max(0, IDS - len(SPECIALS) - len(used))
    merged, merged_seconds = build(file, out, "--scheme", scheme, "--merges", str(merges))
    _, augmented_seconds = build(file, out, "--scheme", scheme, "--augment", "4")
    return [
        file.stem,
        f"{plain['tokenizer']['vocab_size']:,}",
        f"{len(used)}",
        f"{merged['tokenizer']['merged_tokens']}",
        *(f"{tokens(plain, s) / tokens(merged, s):.2f}" for s in (everything, held_out)),
        *(f"{seconds:.1f}" for seconds in (plain_seconds, merged_seconds, augmented_seconds)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="holds the collections, in HIC format")
    parser.add_argument("--scheme", choices=SCHEMES, default="greedy")
    parser.add_argument("--collections", nargs="+", default=COLLECTIONS)
    arguments = parser.parse_args()
    print(
        "| Collection | Base ids | Instructions in use | Merged tokens | Fewer tokens, all "
        "| Held out | Build, s | With merges, s | With --augment 4, s |"
    )
    print("|---" + "|---:" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.collections:
            cells = measure(arguments.folder / f"{name}.txt", arguments.scheme, Path(scratch, name))
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
