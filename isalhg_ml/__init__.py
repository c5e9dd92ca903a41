"""Hypergraphs as strings for machine learning."""

import pkgutil
from typing import TYPE_CHECKING

# Run from a checkout, this folder hides the installed package, which has the compiled modules.
__path__ = pkgutil.extend_path(__path__, __name__)

from isalhg_ml.errors import (
    BudgetError,
    InputError,
    IsalHGError,
    IsalHGWarning,
    LimitError,
    ValidationError,
)
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph
from isalhg_ml.language.codec import (
    Scheme,
    decode,
    decode_batch,
    encode,
    encode_batch,
    is_isomorphic,
    isomorphism,
    node_order,
    to_paper_form,
)
from isalhg_ml.lazy import lazy_hooks

if TYPE_CHECKING:
    from isalhg_ml.dataset import build_dataset, verify_dataset
    from isalhg_ml.formats import read, write
    from isalhg_ml.sources import generate, sample_network
    from isalhg_ml.tokenizer import Tokenizer

__version__ = "1.1.0"

__all__ = [
    "BudgetError",
    "Hypergraph",
    "HypergraphLike",
    "InputError",
    "IsalHGError",
    "IsalHGWarning",
    "LimitError",
    "Scheme",
    "Tokenizer",
    "ValidationError",
    "as_hypergraph",
    "build_dataset",
    "decode",
    "decode_batch",
    "encode",
    "encode_batch",
    "generate",
    "is_isomorphic",
    "isomorphism",
    "node_order",
    "read",
    "sample_network",
    "to_paper_form",
    "verify_dataset",
    "write",
]

# These need numpy, pyarrow or tokenizers, so they load on first use.
_MODULE_OF = {
    "Tokenizer": "tokenizer",
    "build_dataset": "dataset",
    "verify_dataset": "dataset",
    "read": "formats",
    "write": "formats",
    "generate": "sources",
    "sample_network": "sources",
}

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazy_hooks(__name__, __all__, _MODULE_OF)
