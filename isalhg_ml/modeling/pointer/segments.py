"""Sums and products over runs of rows of unequal length.

Autograd would take these through `index_add`, which on a CPU is several times slower than the
`embedding_bag` used here.
"""

from __future__ import annotations

from typing import Any

import torch
from torch import Tensor


class Segments:
    """Run `k` has the rows from `offsets[k]` up to `offsets[k + 1]`."""

    def __init__(self, offsets: Tensor) -> None:
        self.starts, self.sizes = offsets[:-1], offsets.diff()
        self.owners = torch.repeat_interleave(self.sizes)
        self.rows = torch.arange(len(self.owners), device=offsets.device)

    def sum(self, rows: Tensor) -> Tensor:
        """One sum for each run."""
        sums: Tensor = _Sum.apply(rows, self)  # type: ignore[no-untyped-call]
        return sums

    def dot(self, rows: Tensor, vectors: Tensor) -> Tensor:
        """Each row times the vector of its run."""
        products: Tensor = _Dot.apply(rows, vectors, self)  # type: ignore[no-untyped-call]
        return products

    def padded(self, values: Tensor, filler: float) -> Tensor:
        """By [run, place]."""
        longest = int(self.sizes.max()) if len(self.rows) else 0
        table = values.new_full((len(self.sizes), longest, *values.shape[1:]), filler)
        return table.flatten(0, 1).index_copy(0, self.places(longest), values).view_as(table)

    def places(self, longest: int) -> Tensor:
        """Of the rows in the flattened `padded` table."""
        return self.owners * longest + self.rows - self.starts[self.owners]

    def weighted_sum(self, rows: Tensor, weights: Tensor | None = None) -> Tensor:
        return torch.nn.functional.embedding_bag(
            self.rows, rows.detach(), self.starts, mode="sum", per_sample_weights=weights
        )


class _Sum(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, rows: Tensor, segments: Segments) -> Tensor:
        context.segments = segments
        return segments.weighted_sum(rows)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None]:
        return gradient.contiguous().index_select(0, context.segments.owners), None


class _Dot(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, rows: Tensor, vectors: Tensor, segments: Segments) -> Tensor:
        context.segments = segments
        context.save_for_backward(rows, vectors)
        return vectors.index_select(0, segments.owners).mul_(rows).sum(1)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor, None]:
        (rows, vectors), segments = context.saved_tensors, context.segments
        for_rows = vectors.index_select(0, segments.owners).mul_(gradient[:, None])
        return for_rows, segments.weighted_sum(rows, gradient.contiguous()), None
