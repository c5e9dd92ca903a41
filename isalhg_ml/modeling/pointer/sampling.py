"""Strings from a pointer model."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import torch
from numpy.typing import NDArray

from isalhg_ml.checks import whole_number
from isalhg_ml.language import codec
from isalhg_ml.modeling.constraints import checked_arities, node_range
from isalhg_ml.modeling.pointer.model import Memory, PointerModel
from isalhg_ml.modeling.pointer.refereeing import RefereedDraft
from isalhg_ml.modeling.pointer.steps import END, Drafts, Views
from isalhg_ml.modeling.pointer.storage import load_model
from isalhg_ml.modeling.request import Request
from isalhg_ml.modeling.rules import Referee
from isalhg_ml.modeling.storage import choose_device

_BATCH_ROWS = 250
# Enough to move the anchor, make an edge, and label it and its new node.
_STEPS_A_NODE = 5


def sample_pointer(
    request: Request, show_finished: Callable[[int], object]
) -> list[tuple[str, bool]]:
    """Each string with whether it was cut off. `show_finished` is told how many are finished."""
    model, usual_length = load_model(request.model, choose_device(request.device))
    tokenizer, text = model.steps.tokenizer, request.prompt.text
    if request.rules and request.rules.arities:
        checked_arities(request.rules.arities, tokenizer.max_arity)
    taken = int(model.steps.read([text]).lengths[0]) - 1 if text else 0
    max_length = request.max_length
    if max_length is None:
        least_nodes, _ = node_range(request.rules and request.rules.num_nodes)
        max_length = taken + usual_length + _STEPS_A_NODE * (least_nodes - 1)
    room = whole_number("max_length", max_length, taken + 1) - taken
    random = np.random.default_rng(request.seed)
    strings: list[tuple[str, bool]] = []
    with torch.inference_mode():
        for first in range(0, request.count, _BATCH_ROWS):
            batch = _Batch(model, min(_BATCH_ROWS, request.count - first), request)
            while batch.drafts.going:
                batch.step(request.temperature, random)
                if batch.steps >= room:
                    batch.cut_off()
                show_finished(first + batch.count - len(batch.drafts.going))
            strings += batch.strings()
    return strings


class _Batch:
    """Rows that advance together. One that has ended leaves, and costs nothing more."""

    def __init__(self, model: PointerModel, count: int, request: Request) -> None:
        self.count, self.steps = count, 0
        prompt = request.prompt.text
        self.drafts = Drafts(model.steps, count, request.prompt.for_model)
        self._model, self._memory = model, Memory(model, count)
        if prompt:
            model.recall(model.steps.read([request.prompt.for_model]), self._memory)
        self._cut_off: set[int] = set()
        self._refereed: list[RefereedDraft] = []
        if request.rules is not None:
            tokenizer, start = model.steps.tokenizer, codec.decode(prompt) if prompt else None
            vocabulary = tokenizer.node_labels, tokenizer.edge_labels, tokenizer.max_arity
            roles = tokenizer.roles
            for draft in self.drafts._all:
                referee = Referee(request.rules, *vocabulary, request.edge_test, start, roles)
                self._refereed.append(RefereedDraft(model.steps, draft, referee))

    def step(self, temperature: float, random: np.random.Generator) -> None:
        views, before = self.drafts.views(), self.drafts.going
        logits = self._model.step(views, self._memory).cpu().numpy()
        # The highest of these is a sample. So is the highest of those that a referee accepts,
        # from the distribution without the others.
        noisy = logits / np.float64(temperature) + random.gumbel(size=logits.shape)
        if self._refereed:
            self._take_accepted(noisy, views)
        else:
            self.drafts.take(noisy.argmax(1))
        self.steps += 1
        self._drop_finished(before)

    def cut_off(self) -> None:
        """Stops the rows that are between two edges. The others get there in a few steps."""
        before = self.drafts.going
        for place in np.flatnonzero(self.drafts.views().allowed[:, END]):
            self._cut_off.add(before[place])
            if self._refereed:
                self._refereed[before[place]].complete()
        self._drop_finished(before)

    def strings(self) -> list[tuple[str, bool]]:
        return [(text, row in self._cut_off) for row, text in enumerate(self.drafts.texts())]

    def _take_accepted(self, noisy: NDArray[np.float64], views: Views) -> None:
        best, offsets, nodes = (
            noisy.argmax(1).tolist(),
            views.offsets.tolist(),
            views.nodes.tolist(),
        )
        for place, row in enumerate(self.drafts.going):
            refereed, candidates = self._refereed[row], nodes[offsets[place] : offsets[place + 1]]
            if refereed.take_first_accepted([best[place]], candidates):
                continue
            ranked = np.argsort(-noisy[place], kind="stable")[1 : np.isfinite(noisy[place]).sum()]
            if not refereed.take_first_accepted(ranked.tolist(), candidates):
                self._cut_off.add(row)

    def _drop_finished(self, before: list[int]) -> None:
        self.drafts._drop_ended(self._cut_off)
        if len(self.drafts.going) < len(before):
            going = set(self.drafts.going)
            self._memory.keep([place for place, row in enumerate(before) if row in going])
