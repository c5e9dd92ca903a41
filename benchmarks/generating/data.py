"""The benchmark's datasets, built by the scripts in data_scripts/."""

import runpy
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from generating.cache import Cache, digest_of_files
from generating.plan import Run
from isalhg_ml import _core
from isalhg_ml.dataset import read_split

SCRIPTS = Path(__file__).parents[2] / "data_scripts"
SPLITS = ("train", "validation", "test")
NOT_TEST = "train and validation"
DIGRESS = {
    "graph-planar": "digress-planar.jsonl",
    "graph-sbm": "digress-sbm.jsonl",
    "qm9": "digress-qm9.txt",
}


class Dataset:
    """`key` holds all that the dataset depends on, the package's code included."""

    def __init__(self, run: Run, data: Path, cache: Cache) -> None:
        self.name = run.data
        self.digress = data / "generation" / DIGRESS[run.data] if run.data in DIGRESS else None
        recipe = _recipe(run.data)
        self._files = recipe["files"](data, run.data)
        options = {"scheme": run.scheme, "merges": run.merges}
        inputs = digest_of_files([*self._files, Path(recipe["__file__"])])
        self.key = {"name": run.data, "inputs": inputs, "package": package_digest(), **options}

        def build(folder: Path) -> None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*(duplicate|different targets)")
                recipe["build"](
                    data, run.data, folder / "data", workers=1, progress=False, **options
                )

        self.folder = cache.folder("datasets", self.key, build) / "data"

    @cached_property
    def splits(self) -> dict[str, list[ih.Hypergraph]]:
        # A dataset's order depends on its scheme, and the groups of the MMDs' floor must not.
        if len(self._files) == len(SPLITS):
            return {s: list(ih.read(path)) for s, path in zip(SPLITS, self._files, strict=True)}
        splits = {split: ih.decode_batch(self.texts(split), workers=1) for split in SPLITS}
        return splits | {NOT_TEST: splits["train"] + splits["validation"]}

    def texts(self, split: str) -> list[str]:
        return read_split(self.folder, split, ["text"])["text"].to_pylist()


def package_digest() -> str:
    """An editable install keeps its compiled modules apart from its sources."""
    folders = {Path(ih.__file__).parent, Path(_core.__file__).parent}
    paths = {path for folder in folders for path in folder.rglob("*")}
    return digest_of_files(path for path in paths if path.suffix in (".py", ".so", ".pyd"))


def _recipe(name: str) -> dict[str, Any]:
    scripts = ("graphs.py", "hygene_files.py", "imdb.py", "qm9.py")
    recipes = (runpy.run_path(str(SCRIPTS / script)) for script in scripts)
    return next(recipe for recipe in recipes if name in recipe["NAMES"])
