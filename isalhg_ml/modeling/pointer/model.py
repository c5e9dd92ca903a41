"""The reference pointer model: a small transformer between the two ends of a `PointerHead`."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from isalhg_ml.modeling.checks import model_shape
from isalhg_ml.modeling.pointer.head import PointerHead
from isalhg_ml.modeling.pointer.segments import Segments
from isalhg_ml.modeling.pointer.steps import Steps, Views

# A step attends to this many. The features carry what is older, so the cost of a step is the same
# in a string of any length, and a batch can mix pieces of many strings.
WINDOW = 64


class Memory:
    """The keys and values of the last `WINDOW` steps of rows that advance together."""

    def __init__(self, model: PointerModel, rows: int) -> None:
        shape = (len(model.layers), 2, rows, model.heads, WINDOW, model.width // model.heads)
        self.slots = model.head.key.weight.new_zeros(shape)
        self.steps = 0

    def keep(self, rows: list[int]) -> None:
        self.slots = self.slots[:, :, rows]


class Layer(nn.Module):
    def __init__(self, width: int, heads: int) -> None:
        super().__init__()
        self.heads = heads
        self.attention_norm, self.mlp_norm = nn.LayerNorm(width), nn.LayerNorm(width)
        self.attention_in = nn.Linear(width, 3 * width, bias=False)
        self.attention_out = nn.Linear(width, width, bias=False)
        self.mlp_in = nn.Linear(width, 3 * width)
        self.mlp_out = nn.Linear(3 * width, width, bias=False)

    def forward(self, hidden: Tensor, rows: Segments, bias: Tensor) -> Tensor:
        """Whole rows, end to end. Only the attention sees them padded."""
        padded = rows.padded(self.attention_in(self.attention_norm(hidden)), 0)
        query, key, value = torch.unflatten(padded, 2, (3, self.heads, -1)).permute(2, 0, 3, 1, 4)
        mixed = nn.functional.scaled_dot_product_attention(query, key, value, bias)
        mixed = mixed.transpose(1, 2).flatten(2).flatten(0, 1)
        return self._finish(hidden, mixed.index_select(0, rows.places(padded.shape[1])))

    def step(self, hidden: Tensor, slots: Tensor, slot: int, bias: Tensor) -> Tensor:
        """One more step of each row, which is written to `slot`."""
        parts = self.attention_in(self.attention_norm(hidden)).unflatten(1, (3, self.heads, -1))
        slots[:, :, :, slot] = parts[:, 1:].transpose(0, 1)
        key, value = slots[:, :, :, : bias.shape[-1]]
        mixed = nn.functional.scaled_dot_product_attention(parts[:, 0, :, None], key, value, bias)
        return self._finish(hidden, mixed.flatten(1))

    def _finish(self, hidden: Tensor, mixed: Tensor) -> Tensor:
        hidden = hidden + self.attention_out(mixed)
        result: Tensor = hidden + self.mlp_out(self.mlp_in(self.mlp_norm(hidden)).relu_())
        return result


class PointerModel(nn.Module):
    # The optimiser takes their matrices for hidden layers.
    hidden_parts = ("layers.", "head.key.", "head.state.", "head.mix.", "head.query.")

    def __init__(self, steps: Steps, width: int, layers: int) -> None:
        super().__init__()
        self.steps = steps
        self.width, layers, self.heads = model_shape(width, layers)
        self.head = PointerHead(steps, width)
        self.layers = nn.ModuleList(Layer(width, self.heads) for _ in range(layers))
        self.norm = nn.LayerNorm(width)

    def forward(self, views: Views) -> Tensor:
        """Logits by [step, choice], for whole rows."""
        hidden, choices = self.head.embed(views)
        lengths = torch.from_numpy(views.lengths).to(hidden.device)
        rows = Segments(nn.functional.pad(lengths.cumsum(0), (1, 0)))
        places = torch.arange(int(lengths.max()), device=hidden.device)
        bias = self._bias(places[:, None] - places)
        for layer in self.layers:
            hidden = layer(hidden, rows, bias)
        logits: Tensor = self.head(self.norm(hidden), choices)
        return logits

    def step(self, views: Views, memory: Memory) -> Tensor:
        """The same for one more step of each row."""
        inputs, choices = self.head.embed(views)
        logits: Tensor = self.head(self.norm(self._advance(inputs, memory)), choices)
        return logits

    def recall(self, prompt: Views, memory: Memory) -> None:
        """Gives every row of a new memory the steps of one row, without its end."""
        inputs, _ = self.head.embed(prompt)
        single = Memory(self, 1)
        for step in inputs[:-1][-len(self.layers) * WINDOW :]:
            self._advance(step[None], single)
        memory.slots[:], memory.steps = single.slots, single.steps

    def _advance(self, hidden: Tensor, memory: Memory) -> Tensor:
        filled = torch.arange(min(memory.steps + 1, WINDOW), device=hidden.device)
        bias = self._bias((memory.steps - filled[None]) % WINDOW)
        for layer, slots in zip(self.layers, memory.slots, strict=True):
            assert isinstance(layer, Layer)
            hidden = layer.step(hidden, slots, memory.steps % WINDOW, bias)
        memory.steps += 1
        return hidden

    def _bias(self, ages: Tensor) -> Tensor:
        """Each head forgets at its own rate, which is all that the model knows of positions."""
        rates = 2 ** -torch.linspace(1, 5, self.heads, device=ages.device)
        bias = -rates[:, None, None] * ages
        return bias.masked_fill((ages < 0) | (ages >= WINDOW), -torch.inf)[None]
