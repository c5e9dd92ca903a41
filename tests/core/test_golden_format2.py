"""Format 2: `grow` strings and strings with roles. If this fails, the change is wrong."""

import json
from pathlib import Path

import pytest
from core.test_golden import GOLDEN, digest
from core.test_roles import REAL_FILES

import isalhg_ml as ih

pytestmark = pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")

STORED = json.loads(Path(__file__).with_name("golden_format2.json").read_text())
SCHEMES = ("greedy", "sweep", "grow")
# Ways to give roles to the cases of format 1. The first keeps all their symmetry.
ROLES_OF_EDGE = {
    "one role": lambda edge: ["a"] * len(edge),
    "first is the tail": lambda edge: ["tail", *["head"] * (len(edge) - 1)],
    "ordered": lambda edge: list(range(len(edge))),
}


def strings(hs, schemes=SCHEMES):
    """For each scheme, canonical and seeded. Long ones are digests."""
    batches = (ih.encode_batch(hs, scheme=s, seed=seed) for s in schemes for seed in (None, 7))
    return [texts[0] if len("".join(texts)) < 120 else digest(texts) for texts in batches]


def strings_of_first_format_case(case):
    found = {"no roles": strings([ih.Hypergraph(**own) for own in case["hypergraphs"]], ["grow"])}
    for name, roles_of in ROLES_OF_EDGE.items():
        hs = [
            ih.Hypergraph(**own, roles=list(map(roles_of, own["edges"])))
            for own in case["hypergraphs"]
        ]
        found[name] = digest(strings(hs))
    return found


def strings_of_file(path, name):
    hs = list(ih.read(path, **REAL_FILES.get(name, {})))
    if name not in REAL_FILES:
        return strings(hs, ["grow"])
    pieces = list(ih.sample_network(hs[0], "snowball", samples=100))
    return strings(pieces) + ([] if "wd50k" in name else strings(hs))


@pytest.mark.parametrize("case", GOLDEN, ids=lambda case: case["name"])
def test_grow_and_roles_on_the_cases_of_format_1(case):
    assert strings_of_first_format_case(case) == STORED["cases of format 1"][case["name"]]


@pytest.mark.parametrize("case", STORED["roles"], ids=lambda case: case["name"])
def test_strings_with_roles_never_change(case):
    assert strings([ih.Hypergraph(**fields) for fields in case["hypergraphs"]]) == case["strings"]


@pytest.mark.parametrize("name", STORED["real files"])
def test_strings_of_real_files_never_change(data_dir, name):
    assert strings_of_file(data_dir / name, name) == STORED["real files"][name]
