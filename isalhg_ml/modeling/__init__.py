"""Parts for training generative models on the strings, and the two reference models.

`Tracker`, `Constraints`, `Steps`, `Drafts` and `Rules` need no torch. The rest needs the `train`
extra.
"""

from typing import TYPE_CHECKING

from isalhg_ml.lazy import lazy_hooks

if TYPE_CHECKING:
    from isalhg_ml.modeling.collator import Collator
    from isalhg_ml.modeling.constraints import Constraints
    from isalhg_ml.modeling.llama_config import StateLlamaConfig
    from isalhg_ml.modeling.model import StateLlama
    from isalhg_ml.modeling.pointer.head import PointerHead
    from isalhg_ml.modeling.pointer.steps import Drafts, Steps, Views
    from isalhg_ml.modeling.processor import ConstraintProcessor
    from isalhg_ml.modeling.random_strings import RandomStrings
    from isalhg_ml.modeling.rules import Rules
    from isalhg_ml.modeling.sampling import Sample, sample
    from isalhg_ml.modeling.tracker import Tracker
    from isalhg_ml.modeling.training import train

__all__ = [
    "Collator",
    "ConstraintProcessor",
    "Constraints",
    "Drafts",
    "PointerHead",
    "RandomStrings",
    "Rules",
    "Sample",
    "StateLlama",
    "StateLlamaConfig",
    "Steps",
    "Tracker",
    "Views",
    "sample",
    "train",
]

# Each loads on first use, so that the parts without torch never import it.
_MODULE_OF = {
    "Collator": "collator",
    "ConstraintProcessor": "processor",
    "Constraints": "constraints",
    "Drafts": "pointer.steps",
    "PointerHead": "pointer.head",
    "RandomStrings": "random_strings",
    "Rules": "rules",
    "Sample": "sampling",
    "StateLlama": "model",
    "StateLlamaConfig": "model",
    "Steps": "pointer.steps",
    "Tracker": "tracker",
    "Views": "pointer.steps",
    "sample": "sampling",
    "train": "training",
}

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazy_hooks(__name__, __all__, _MODULE_OF)
