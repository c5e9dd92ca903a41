"""What the training loop needs of a `StateLlama`: rows, their loss, and its files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from torch import Tensor

from isalhg_ml.modeling.batches import Rows
from isalhg_ml.modeling.corpus import Corpus
from isalhg_ml.modeling.llama_storage import write_model
from isalhg_ml.modeling.loop import token_losses
from isalhg_ml.modeling.model import MOST_DEFAULT_POINTERS, StateLlama
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.modeling.prompts import SCAFFOLD_MARK
from isalhg_ml.modeling.storage import GROWS_SCAFFOLDS
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.versions import SECOND_FORMAT


class LlamaTrainee:
    def __init__(self, tokenizer: Tokenizer, corpus: Corpus, options: TrainOptions) -> None:
        pointers = min(corpus.max_arity, MOST_DEFAULT_POINTERS) if options.state else 0
        self.model = StateLlama.for_tokenizer(
            tokenizer, width=options.width, layers=options.layers, pointers=pointers
        )
        self.format_version = tokenizer._format_version
        if corpus.scaffold_share:
            self.format_version = SECOND_FORMAT
            setattr(self.model.config, GROWS_SCAFFOLDS, True)
        self._pieces, self._mark = tokenizer.pieces, tokenizer.pieces.index(SCAFFOLD_MARK)

    def rows(self, corpus: Corpus, indices: Sequence[int], seed: int) -> Rows:
        return corpus.rows(indices, seed)

    def losses(self, model: StateLlama, rows: Rows) -> Iterator[tuple[Tensor, int]]:
        return token_losses(model, rows, self._count_given)

    def write_model(self, folder: Path, longest: int) -> None:
        write_model(folder, self.model, 2 * longest)

    def _count_given(self, row: list[int]) -> int:
        """The start token, the conditions and a scaffold. The last id is always predicted."""
        last = len(row) - 1
        count = next((at for at in range(1, last) if self._pieces[row[at]]), last)
        if row[count] != self._mark:
            return count
        return next((at + 1 for at in range(count + 1, last) if row[at] == self._mark), last)
