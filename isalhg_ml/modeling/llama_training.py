"""What the training loop needs of a `StateLlama`: rows, their loss, and its files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from isalhg_ml.modeling.batches import Rows
from isalhg_ml.modeling.corpus import Corpus
from isalhg_ml.modeling.llama_storage import write_model
from isalhg_ml.modeling.loop import token_losses
from isalhg_ml.modeling.model import MOST_DEFAULT_POINTERS, StateLlama
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.tokenizer import Tokenizer


class LlamaTrainee:
    losses = staticmethod(token_losses)

    def __init__(self, tokenizer: Tokenizer, corpus: Corpus, options: TrainOptions) -> None:
        pointers = min(corpus.max_arity, MOST_DEFAULT_POINTERS) if options.state else 0
        self.model = StateLlama.for_tokenizer(
            tokenizer, width=options.width, layers=options.layers, pointers=pointers
        )
        self.format_version = tokenizer._format_version

    def rows(self, corpus: Corpus, indices: Sequence[int], seed: int) -> Rows:
        return corpus.rows(indices, seed)

    def write_model(self, folder: Path, longest: int) -> None:
        write_model(folder, self.model, 2 * longest)
