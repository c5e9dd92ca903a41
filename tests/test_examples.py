"""The scripts for pretrained models and rewards run, and learn."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import isalhg_ml as ih

transformers = pytest.importorskip("transformers")

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture(scope="module")
def trees(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples") / "trees"
    source = "hypertree:n=12,p=0.4,r=4,count=200"
    ih.build_dataset(source, folder, scheme="sweep", merges=32, splits=(0.9, 0.1, 0), workers=1)
    return folder


def before_and_after(printed):
    return map(float, re.search(r"([\d.]+) before, ([\d.]+) after", printed).groups())


def test_distilgpt2_learns_and_samples_within_constraints(trees, tmp_path):
    script = EXAMPLES / "finetune_gpt2.py"
    done = subprocess.run(
        [sys.executable, script, trees, tmp_path, "--steps", "5", "--nodes", "7"],
        env=os.environ | {"HF_HUB_OFFLINE": "0", "HF_DATASETS_CACHE": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    if "couldn't connect to" in done.stderr:
        pytest.skip("distilgpt2 cannot be downloaded")
    assert done.returncode == 0, done.stderr[-3000:]
    before, after = before_and_after(done.stdout)
    assert after < before - 0.1
    samples = re.findall("^Sample: (.*)", done.stdout, re.M)
    assert [(ih.decode(text).num_nodes, "." in text) for text in samples] == [(7, False)] * 5
    rows = transformers.pipeline("text-generation", str(tmp_path))("V1,2 P1", max_new_tokens=3)
    assert ih.decode(rows[0]["generated_text"]).num_nodes >= 3


def test_grpo_raises_the_reward(trees, tmp_path, capsys):
    pytest.importorskip("trl")
    from isalhg_ml.modeling import sample, train

    train(trees, tmp_path / "base", state=False, steps=40, width=32, layers=1, batch_tokens=256)
    example = runpy.run_path(str(EXAMPLES / "reward_grpo.py"))
    example["main"](str(tmp_path / "base"), str(tmp_path / "improved"), steps=30)
    before, after = before_and_after(capsys.readouterr().out)
    assert after > before + 0.08
    assert len(sample(tmp_path / "improved", 2)) == 2
