"""The script behind `make demo`."""

import os
import subprocess
import sys
from pathlib import Path

from matplotlib.image import imread

import isalhg_ml as ih

DEMO = Path(__file__).parents[1] / "examples" / "demo.py"
# `make demo` installs the base package alone.
WITHOUT_TORCH = f"""
import runpy, sys
runpy.run_path({str(DEMO)!r})
assert not sys.modules.keys() & {{"torch", "transformers"}}
"""


def test_the_demo_prints_a_summary_and_draws_a_picture(tmp_path):
    out = tmp_path / "demo"
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_TORCH, out],
        # Otherwise `datasets` imports torch wherever it is installed.
        env=os.environ | {"HF_HOME": str(tmp_path / "cache"), "USE_TORCH": "0"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("-> V1,1 V1,2\n") == 2
    assert f"have {len(list(ih.read(out / 'dataset')))} shapes" in done.stdout
    assert "500 of 500 come back the same" in done.stdout
    assert imread(out / "demo.png")[..., :3].min() < 0.3
