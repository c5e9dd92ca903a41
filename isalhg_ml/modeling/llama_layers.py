"""The two layers through which the machine's state enters a `StateLlama`."""

from __future__ import annotations

import torch
from torch import nn
from transformers import LlamaConfig

from isalhg_ml import _tracker
from isalhg_ml.modeling.tracker import Tracker

# Counts, node numbers and degrees from here up share one embedding.
_LARGEST_COUNT = 255

State = dict[str, torch.Tensor]


class StateEmbedding(nn.Module):
    """One vector for the state after each token."""

    def __init__(self, config: LlamaConfig) -> None:
        super().__init__()
        pointers, window = config.state_pointers, 2 * config.state_radius + 1
        self.counts = nn.Embedding((3 + 2 * pointers) * (_LARGEST_COUNT + 1), config.hidden_size)
        self.sizes = nn.Linear(3 + 2 * pointers, config.hidden_size)
        self.ring = nn.Linear(pointers * window * _tracker.NUM_FEATURES, config.hidden_size, False)

    def forward(self, state: State) -> torch.Tensor:
        totals = torch.stack([state["num_nodes"], state["num_edges"], state["num_passed"]], -1)
        counts = torch.cat([totals, state["nodes"], state["degrees"]], -1)
        tables = torch.arange(counts.shape[-1], device=counts.device) * (_LARGEST_COUNT + 1)
        dtype = self.ring.weight.dtype
        # The tables know each count by heart; the linear term knows that 31 is near 32.
        embedded: torch.Tensor = (
            self.counts(counts.clamp(max=_LARGEST_COUNT) + tables).sum(-2) / len(tables)
            + self.sizes(counts.to(dtype).sqrt() / 8)
            + self.ring(state["ring"].flatten(-3).to(dtype)) / self.ring.in_features**0.5
        )
        return embedded


class LandingHead(nn.Module):
    """Scores each token by the nodes that it moves the pointers to.

    `P2 P2 C2` and `N2 C2` have no weights in common in a plain output layer, so a model would learn
    anew for each which nodes are worth joining. Here it learns that once.
    """

    landings: torch.Tensor

    def __init__(self, config: LlamaConfig, tracker: Tracker) -> None:
        super().__init__()
        self.query = nn.Linear(
            config.hidden_size, 2 * config.state_pointers * _tracker.NUM_FEATURES
        )
        self.register_buffer("landings", landings_of(tracker))

    def forward(self, hidden: torch.Tensor, ring: torch.Tensor) -> torch.Tensor:
        queries = self.query(hidden).unflatten(-1, (ring.shape[-3], 2, -1))
        scores = queries @ ring.to(queries.dtype).transpose(-1, -2)
        return nn.functional.linear(scores.flatten(-3), self.landings.to(scores.dtype))


def landings_of(tracker: Tracker) -> torch.Tensor:
    """By [id, pointer, kind, window], flattened like the scores of `LandingHead`."""
    return torch.from_numpy(tracker._states.landings()).transpose(1, 2).flatten(1).contiguous()
