"""A short, seeded run of what `make fuzz-readers` does for minutes."""

import random
import re

import pytest
from fuzz.readers import SEEDS, check

from isalhg_ml.records import BadRecord

ODD_TOKENS = [*'\n#",\t\\ []{}:<-²\x1b\u2028', "", "0", "-1", "1.5", "9" * 30, "null", "nan", "[]"]


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_changed_files_give_records_or_short_messages(tmp_path, seed):
    rng = random.Random(seed)
    tokens = re.findall(r"\w+|\W", SEEDS[seed][1])
    outcomes = set()
    for _ in range(60):
        changed = tokens.copy()
        for _ in range(rng.randint(1, 3)):
            changed[rng.randrange(len(tokens))] = rng.choice(rng.choice([ODD_TOKENS, tokens]))
        outcomes |= check(tmp_path, seed, "".join(changed).encode())
    assert BadRecord in outcomes
