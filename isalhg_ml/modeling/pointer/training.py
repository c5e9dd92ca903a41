"""What the training loop needs of the pointer model: rows, their loss, and its files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from isalhg_ml.modeling.corpus import Corpus
from isalhg_ml.modeling.options import TrainOptions
from isalhg_ml.modeling.pointer.model import WINDOW, PointerModel
from isalhg_ml.modeling.pointer.steps import Script, Steps, script_of, view_windows
from isalhg_ml.modeling.pointer.storage import write_model
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.versions import SECOND_FORMAT


@dataclass(frozen=True, slots=True)
class Window:
    """The steps of a string from `first` up to `last`."""

    script: Script
    first: int
    last: int

    def __len__(self) -> int:
        return self.last - self.first


class PointerTrainee:
    format_version = SECOND_FORMAT

    def __init__(self, tokenizer: Tokenizer, corpus: Corpus, options: TrainOptions) -> None:
        self.model = PointerModel(Steps(tokenizer), options.width, options.layers)
        self._grows_scaffolds = corpus.scaffold_share > 0

    def rows(self, corpus: Corpus, indices: Sequence[int], seed: int) -> list[Window]:
        """Every step once, in windows that are shuffled so that a batch mixes many strings."""
        random = np.random.default_rng(seed)
        windows: list[Window] = []
        for text in corpus.texts(indices, seed):
            script = script_of(self.model.steps, text, "a string of the dataset")
            length = len(script.steps)
            corpus.longest = max(corpus.longest, length)
            first_cut = int(random.integers(1, WINDOW + 1)) if length > WINDOW else length
            cuts = [0, *range(first_cut, length, WINDOW), length]
            windows += map(Window, [script] * len(cuts), cuts, cuts[1:])
        return [windows[index] for index in random.permutation(len(windows))]

    def losses(self, model: PointerModel, rows: list[Window]) -> Iterator[tuple[Tensor, int]]:
        views = view_windows(model.steps, [(row.script, row.first, row.last) for row in rows])
        logits = model(views)
        targets = torch.from_numpy(views.targets).to(logits.device)
        yield nn.functional.cross_entropy(logits, targets, reduction="sum"), len(targets)

    def write_model(self, folder: Path, longest: int) -> None:
        write_model(folder, self.model, 2 * longest, self._grows_scaffolds)
