"""What a pointer model makes of the conditions that it is given."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import torch
from torch import Tensor, nn

from isalhg_ml.tokenizer.conditions import Condition

# These conditions count what a draft has so far, under the same names in `Views`.
_SIZES = ("num_nodes", "num_edges")
# What is left of a size has an embedding up to here. Beyond, only how much it is counts.
_MOST_LEFT = 12


class ValueEmbedding(nn.Module):
    """A vector for each value. Numbers also share a direction, so that a rare one is understood."""

    ranks: Tensor

    def __init__(self, condition: Condition, width: int) -> None:
        super().__init__()
        count = len(condition.tokens)
        self.values = nn.Parameter(0.1 * torch.randn(1 + count, width))
        self.direction = nn.Parameter(0.1 * torch.randn(width))
        ranks = torch.zeros(1 + count)
        if numbers := _numbers(condition):
            ranks[1 + torch.tensor(numbers).argsort()] = torch.linspace(-1, 1, count)
        self.register_buffer("ranks", ranks[:, None], persistent=False)

    def forward(self, value: Tensor, views: Mapping[str, Tensor]) -> Tensor:
        return nn.functional.embedding(value, self.values + self.ranks * self.direction)


class SizeEmbedding(nn.Module):
    """How much is left to write. A vector for each size would tell large hypergraphs apart."""

    sizes: Tensor

    def __init__(self, name: str, sizes: Sequence[float], width: int) -> None:
        super().__init__()
        self._name = name
        self.left = nn.Parameter(0.1 * torch.randn(_MOST_LEFT + 3, width))
        self.amounts = nn.Linear(3, width, bias=False)
        self.register_buffer("sizes", torch.tensor([0.0, *sizes]), persistent=False)

    def forward(self, value: Tensor, views: Mapping[str, Tensor]) -> Tensor:
        wanted, is_given = self.sizes[value], value > 0
        left, largest = wanted - views[self._name], self.sizes.max().clamp(min=1)
        rows = (left.clamp(-1, _MOST_LEFT).long() + 2) * is_given
        left = left.clamp(min=0)
        amounts = torch.stack([left / wanted.clamp(min=1), left / largest, wanted / largest], 1)
        scaled = 2 * amounts.sqrt().to(self.left.dtype)
        embedded: Tensor = nn.functional.embedding(rows, self.left) + self.amounts(scaled)
        return embedded


def embedding_for(condition: Condition, width: int) -> nn.Module:
    """It takes one column of `Views.conditions`, and all the views as tensors."""
    numbers = _numbers(condition)
    if condition.name in _SIZES and numbers and min(numbers) >= 0:
        return SizeEmbedding(condition.name, numbers, width)
    return ValueEmbedding(condition, width)


def _numbers(condition: Condition) -> list[float]:
    """One for each token, or none unless all are numbers."""
    if condition.bins:
        return [low / 2 + high / 2 for low, high in condition.bins]
    values = [float(value) for value in condition.values if isinstance(value, int)]
    return values if len(values) == len(condition.values) else []
