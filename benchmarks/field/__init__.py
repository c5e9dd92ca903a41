"""The tests by which papers judge generated graphs, hypergraphs and molecules.

Each module needs packages that isalhg-ml does not, and says which if they are missing.
"""

import importlib
from types import ModuleType

# polygraph-benchmark would bring tabpfn, which its MMDs do not use, and pin an old numba.
INSTALL = (
    "pip install rdkit fcd orbit-count numba scikit-learn torch_geometric loguru rich"
    " && pip install --no-deps polygraph-benchmark"
)


class MissingRequirement(Exception):
    """A test needs a package that is not installed."""


def require(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingRequirement(f"{error}. Install the field's tests: {INSTALL}") from None
