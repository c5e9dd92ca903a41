"""Muon for the transformer's matrices, and AdamW for all other weights.

`torch.optim.Muon` works in bfloat16, which most CPUs only emulate, and on one matrix at a time.
"""

from __future__ import annotations

from collections import defaultdict

import torch
from torch import nn

_MOMENTUM = 0.9
_WEIGHT_DECAY = 0.05
# The momentum of an idle unit would fade into denormal numbers, on which a CPU is very slow.
_NEGLIGIBLE = 1e-12


class Optimizer:
    """Its whole state is named tensors, so that a checkpoint needs no pickle."""

    def __init__(self, model: nn.Module) -> None:
        # A pointer model names the parts of its head that are hidden layers too.
        hidden_parts = getattr(model, "hidden_parts", (".layers.",))
        by_shape: dict[torch.Size, list[torch.Tensor]] = defaultdict(list)
        self._others = []
        for name, weight in model.named_parameters():
            if weight.ndim == 2 and any(part in name for part in hidden_parts):
                by_shape[weight.shape].append(weight)
            else:
                self._others.append(weight)
        self._matrices = list(by_shape.values())
        self._momenta = [torch.zeros_like(torch.stack(group)) for group in self._matrices]
        self._adam = torch.optim.AdamW(
            self._others, betas=(0.9, 0.98), weight_decay=_WEIGHT_DECAY, fused=True
        )

    @torch.no_grad()
    def step(self, learning_rate: float) -> None:
        """Apply the gradients."""
        self._adam.param_groups[0]["lr"] = learning_rate
        self._adam.step()
        for group, momentum in zip(self._matrices, self._momenta, strict=True):
            gradients = torch.stack([weight.grad for weight in group])  # type: ignore[misc]
            momentum.lerp_(gradients, 1 - _MOMENTUM)
            momentum.copy_(nn.functional.hardshrink(momentum, _NEGLIGIBLE))
            updates = _orthogonalised(gradients.lerp_(momentum, _MOMENTUM))
            # At this scale an update is as large as a typical one of AdamW.
            scale = 0.2 * max(group[0].shape) ** 0.5
            for weight, update in zip(group, updates, strict=True):
                weight.mul_(1 - learning_rate * _WEIGHT_DECAY)
                weight.sub_(update, alpha=learning_rate * scale)

    def tensors(self) -> dict[str, torch.Tensor]:
        named = {f"muon.{index}": momentum for index, momentum in enumerate(self._momenta)}
        for index, state in self._adam.state_dict()["state"].items():
            named |= {f"adam.{index}.{name}": tensor for name, tensor in state.items()}
        return named

    def load(self, tensors: dict[str, torch.Tensor]) -> None:
        """Take up the `tensors()` of an optimizer that has made a step."""
        for index, momentum in enumerate(self._momenta):
            momentum.copy_(tensors[f"muon.{index}"])
        state = {
            index: {
                "step": tensors[f"adam.{index}.step"].reshape(()),
                "exp_avg": tensors[f"adam.{index}.exp_avg"].reshape_as(weight),
                "exp_avg_sq": tensors[f"adam.{index}.exp_avg_sq"].reshape_as(weight),
            }
            for index, weight in enumerate(self._others)
        }
        self._adam.load_state_dict(self._adam.state_dict() | {"state": state})


def _orthogonalised(matrices: torch.Tensor) -> torch.Tensor:
    """Newton-Schulz steps that bring every singular value near 1."""
    if matrices.shape[-2] > matrices.shape[-1]:
        return _orthogonalised(matrices.mT).mT
    x: torch.Tensor = matrices / (torch.linalg.matrix_norm(matrices, keepdim=True) + 1e-12)
    for _ in range(5):
        gram = x @ x.mT
        x = torch.baddbmm(
            x, torch.baddbmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445
        )
    return x
