"""Format 1: users have stored these strings. If this fails, the change is wrong."""

import hashlib
import json
from pathlib import Path

import pytest

import isalhg_ml as ih

GOLDEN = [
    json.loads(line) for line in Path(__file__).with_name("golden.jsonl").read_text().splitlines()
]


def digest(texts):
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]


@pytest.mark.parametrize("case", GOLDEN, ids=lambda case: case["name"])
def test_strings_never_change(case):
    hs = [ih.Hypergraph(**fields) for fields in case["hypergraphs"]]
    for scheme, seed, wanted in case["strings"]:
        texts = ih.encode_batch(hs, scheme=scheme, seed=seed)
        # Long strings are stored as digests.
        assert wanted in (texts, digest(texts)), (scheme, seed)


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize(
    ("scheme", "wanted"), [("greedy", "91bbe2b38dbf51ba"), ("sweep", "9a140993fb92210c")]
)
def test_strings_of_the_real_collections_never_change(data_dir, scheme, wanted):
    names = "IMDB_dir_form", "IMDB_wri_genre", "RHG_10", "stream_player"
    hs = [h for name in names for h in ih.read(data_dir / "collections" / f"{name}.txt")]
    assert digest(ih.encode_batch(hs, scheme=scheme)) == wanted
