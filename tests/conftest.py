import os
from pathlib import Path

import pytest

os.environ.setdefault("HF_HUB_OFFLINE", "1")
os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
os.environ.setdefault("MPLBACKEND", "Agg")

# Scripts, which the search for doctests would import.
collect_ignore = ["release_check.py", "dataset/ray_cluster.py"]


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public data that ISALHG_DATA names."""
    if not os.environ.get("ISALHG_DATA"):
        pytest.skip("set ISALHG_DATA to run the tests on real data")
    return Path(os.environ["ISALHG_DATA"]).resolve()
