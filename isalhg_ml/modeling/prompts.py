"""What a model is told before it writes: conditions, and a hypergraph to start from."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.graph.components import component_of_nodes
from isalhg_ml.interop.conversion import HypergraphLike
from isalhg_ml.language import codec
from isalhg_ml.language.instructions import OPERATIONS
from isalhg_ml.tokenizer import Tokenizer

# It stands before and after a scaffold. No encoder writes it, and the machine passes over it.
SCAFFOLD_MARK = OPERATIONS["wait"].word()


@dataclass(frozen=True)
class Prompt:
    conditions: tuple[str, ...]
    """Control tokens, in the order of the dataset's rows."""
    text: str
    """The string that every sample starts with."""
    is_scaffold: bool

    @property
    def marked_text(self) -> str:
        return f"{SCAFFOLD_MARK} {self.text} {SCAFFOLD_MARK}" if self.is_scaffold else self.text

    @property
    def for_model(self) -> str:
        return " ".join([*self.conditions, self.marked_text]).strip()

    def without_marks(self, sample: str) -> str:
        return self.text + sample.removeprefix(self.marked_text)


def make_prompt(
    tokenizer: Tokenizer,
    start: str | HypergraphLike | None,
    given: Mapping[str, object] | None,
    grows_scaffolds: bool,
) -> Prompt:
    """`start` may hold conditions too, as a dataset's column `prompt` does."""
    # The tokenizer names what its vocabulary lacks.
    ids = tokenizer.encode("" if start is None else start)
    asked = {*ids, *tokenizer.encode(tokenizer.prompt({} if given is None else given))}
    controls = tokenizer._controls
    tokens = {token for token, number in controls.ids.items() if number in asked}
    conditions = []
    for name, condition in controls.conditions.items():
        own = sorted(tokens.intersection(condition.tokens))
        if len(own) > 1:
            raise InputError(f"the condition {name} is given two values: {own[0]} and {own[1]}")
        conditions += own
    if unknown := tokens.difference(conditions):
        raise InputError(f"the prompt has {min(unknown)}, on which the model was not trained")
    text = tokenizer.decode(ids)
    if grows_scaffolds:
        text = " ".join(word for word in text.split() if word != SCAFFOLD_MARK)
    if text:
        _warn_if_unlike_the_data(tokenizer, text)
    return Prompt(tuple(conditions), text, grows_scaffolds and bool(text))


def _warn_if_unlike_the_data(tokenizer: Tokenizer, text: str) -> None:
    h = codec.decode(text)
    kinds = ["node_labels", *["edge_labels", "roles"] * (h.num_edges > 0)]
    lacking = [kind for kind in kinds if getattr(tokenizer, kind) and not getattr(h, kind)]
    doubts = []
    if lacking:
        names = " and no ".join(kind.replace("_", " ") for kind in lacking)
        doubts.append(f"the prompt has no {names}, though the model's data has")
    if len(set(component_of_nodes(h))) > 1:
        doubts.append("the prompt is disconnected, and only its last component can grow")
    for doubt in doubts:
        warnings.warn(doubt, IsalHGWarning, stacklevel=4)
