"""The two ends of a pointer model: from views to a transformer's inputs, and on to scores."""

from __future__ import annotations

from typing import NamedTuple

import torch
from torch import Tensor, nn

from isalhg_ml import _steps
from isalhg_ml.checks import whole_number
from isalhg_ml.modeling.pointer.conditions import embedding_for
from isalhg_ml.modeling.pointer.segments import Segments
from isalhg_ml.modeling.pointer.steps import STATE_SIZE, Steps, Views, own_steps

_KEY_WIDTH = 48
# Node counts from here up share one embedding.
_LARGEST_COUNT = 255
# Up to here, a product with zeros and ones has a faster gradient on a CPU than a look-up has.
_LARGEST_DENSE_TABLE = 256


class Choices(NamedTuple):
    """What each step may choose from, as `PointerHead.embed` found it."""

    allowed: Tensor
    keys: Tensor
    segments: Segments


class PointerHead(nn.Module):
    """Makes any causal transformer a pointer model: `embed` before it, and a call after it.

    One softmax covers the fixed actions and the candidate nodes. A candidate's score is a query
    from the transformer's output times a key from the node's features. No node number is embedded,
    so no table bounds the size of a hypergraph.

    Args:
        steps: Gives the actions, labels, roles and conditions.
        width: The transformer's hidden size.

    Raises:
        InputError: An argument is not valid.

    Example:
        >>> from isalhg_ml import Tokenizer
        >>> steps = Steps(Tokenizer(max_arity=3))
        >>> head, views = PointerHead(steps, 32), steps.read(["V1,2 P2 C2"])
        >>> inputs, choices = head.embed(views)
        >>> hidden, _ = nn.GRU(32, 32)(inputs)
        >>> nn.functional.cross_entropy(head(hidden, choices), torch.tensor(views.targets)).shape
        torch.Size([])
    """

    most_nodes: Tensor

    def __init__(self, steps: Steps, width: int) -> None:
        super().__init__()
        num_actions = len(own_steps(steps).actions)
        width = whole_number("width", width, 1)
        self._num_labels = 1 + len(steps.tokenizer.node_labels)
        self.key = nn.Linear(len(steps.node_features), _KEY_WIDTH)
        self.state = nn.Linear(STATE_SIZE + 2 * _KEY_WIDTH, 2 * width)
        self.mix = nn.Linear(2 * width, width)
        self.previous = _small_embedding(num_actions + _steps.NUM_EVENTS, 2 * width)
        self.num_nodes = _small_embedding(_LARGEST_COUNT + 1, 2 * width)
        # A sample that outgrows the training data keeps this count's embedding, which says to end.
        self.register_buffer("most_nodes", torch.tensor(0))
        if self._num_labels > 1:
            self.key_label = _small_embedding(self._num_labels, _KEY_WIDTH)
            self.focus_label = _small_embedding(
                _steps.NUM_FOCUS_NODES * self._num_labels, 2 * width
            )
        self._num_roles = 1 + len(steps.tokenizer.roles)
        if self._num_roles > 1:
            tables = _steps.ROLES_A_NODE * self._num_roles
            self.key_roles = _small_embedding(tables, _KEY_WIDTH)
            self.focus_roles = _small_embedding(_steps.NUM_FOCUS_NODES * tables, 2 * width)
            self.edge_roles = nn.Linear(self._num_roles - 1, 2 * width, bias=False)
        self.conditions = nn.ModuleList(embedding_for(c, 2 * width) for c in steps._conditions)
        self.query = nn.Linear(width, _KEY_WIDTH)
        self.action = nn.Linear(width, num_actions)

    def embed(self, views: Views) -> tuple[Tensor, Choices]:
        """Make the transformer's input for each step.

        Args:
            views: From `Steps.read` or `Drafts.views`.

        Returns:
            The inputs by [step, width], with the rows end to end as `views.lengths` says; and the
            choices, to pass to the call.

        Example:
            >>> from isalhg_ml import Tokenizer
            >>> steps = Steps(Tokenizer())
            >>> PointerHead(steps, 32).embed(steps.read(["V1,1", "V1,2"]))[0].shape
            torch.Size([4, 32])
        """
        like = self.key.weight
        given = {name: torch.from_numpy(a).to(like.device) for name, a in views._asdict().items()}
        segments = Segments(given["offsets"])
        keys = self.key(given["node_features"].to(like.dtype))
        context = self.previous(given["previous"])
        counts = given["num_nodes"].clamp(max=_LARGEST_COUNT)
        if self.training:
            self.most_nodes = torch.maximum(self.most_nodes, counts.max())
        context = context + self.num_nodes(torch.minimum(counts, self.most_nodes))
        if self._num_labels > 1:
            keys = keys.add_(_sum_of_columns(self.key_label, given["node_labels"][:, None]))
            context = context + _sum_of_columns(self.focus_label, given["focus_labels"])
        if self._num_roles > 1:
            keys = keys.add_(_sum_of_columns(self.key_roles, given["node_roles"]))
            context = context + _sum_of_columns(self.focus_roles, given["focus_roles"])
            context = context + self.edge_roles(given["edge_roles"].sqrt().to(like.dtype))
        for column, embedding in enumerate(self.conditions):
            context = context + embedding(given["conditions"][:, column], given)
        keys = keys.relu_()
        total = segments.sum(keys)
        mean = total / segments.sizes.clamp(min=1)[:, None]
        state = torch.cat([given["state"].to(like.dtype), mean, total / 16], 1)
        inputs = self.mix((self.state(state) + context).relu_())
        return inputs, Choices(given["allowed"], keys, segments)

    def forward(self, hidden: Tensor, choices: Choices) -> Tensor:
        """Score the choices of each step.

        Args:
            hidden: The transformer's output, shaped like its input.
            choices: From `embed`.

        Returns:
            Logits by [step, choice], numbered as `views.targets`. What is not allowed, and the
            padding after a step's last candidate, is minus infinity.
        """
        actions = self.action(hidden).masked_fill(~choices.allowed, -torch.inf)
        nodes = choices.segments.dot(choices.keys, self.query(hidden).to(choices.keys.dtype))
        return torch.cat([actions, choices.segments.padded(nodes, -torch.inf)], 1)


def _sum_of_columns(embedding: nn.Embedding, values: Tensor) -> Tensor:
    """Each column has its own, equal part of the table."""
    table = embedding.weight
    rows = values + torch.arange(0, len(table), len(table) // values.shape[1], device=table.device)
    if len(table) > _LARGEST_DENSE_TABLE:
        return nn.functional.embedding_bag(rows, table, mode="sum")
    return table.new_zeros(len(rows), len(table)).scatter_(1, rows, 1) @ table


def _small_embedding(count: int, width: int) -> nn.Embedding:
    return nn.Embedding(count, width, _weight=0.1 * torch.randn(count, width))
