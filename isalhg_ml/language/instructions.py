"""The core's table of instructions, and its tools for strings. Python parses none itself."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from isalhg_ml import _core
from isalhg_ml.graph.labels import Label, read_label, spell_label
from isalhg_ml.graph.roles import Roles, read_roles, spell_roles

# Strings to ids and back, the plain spelling of a string, the least arity whose vocabulary has its
# instructions, and the ring and pointers after it. `_core.pyi` describes each.
Vocabulary = _core.Vocabulary
normalise = _core.normalise
arity_of = _core.arity_of
machine_state = _core.machine_state
# A fresh seeded string for each text, or for each row of ids.
randomise_texts = _core.randomise_texts
randomise_ids = _core.randomise_ids


class Operation(NamedTuple):
    """One row of the table: a kind of instruction."""

    name: str
    spelling: str
    operands: Literal["none", "number", "two numbers", "label", "labels"]
    pointer_effect: Literal["none", "back", "forward", "join", "reset"]

    def word(self, *numbers: int) -> str:
        """The instruction with these operands.

        >>> OPERATIONS["grow"].word(1, 2)
        'V1,2'
        """
        return self.spelling + ",".join(map(str, numbers))

    def label_word(self, label: object) -> str:
        """The instruction that gives this label, or these roles."""
        return self.spelling + (spell_roles if self.operands == "labels" else spell_label)(label)

    def labels_in(self, words: Iterable[str]) -> tuple[Label, ...]:
        """The labels that this operation gives among plainly spelled `words`."""
        own = (word for word in words if word.startswith(self.spelling))
        return tuple(read_label(word.removeprefix(self.spelling)) for word in own)


class Instruction(NamedTuple):
    operation: Operation
    word: str
    """Its plain spelling, with operands."""


_ROWS = [Operation(*row) for row in _core.OPERATIONS]
OPERATIONS = {operation.name: operation for operation in _ROWS}
NODE_LABEL, EDGE_LABEL = OPERATIONS["node_label"], OPERATIONS["edge_label"]
ROLES = OPERATIONS["roles"]


def roles_in(words: Iterable[str]) -> tuple[Roles, ...]:
    """As `Operation.labels_in`, for `ROLES`."""
    own = (word for word in words if word.startswith(ROLES.spelling))
    return tuple(read_roles(word.removeprefix(ROLES.spelling)) for word in own)


def parse(text: str) -> list[Instruction]:
    """The instructions of a string in any accepted spelling. Raises `InputError`.

    >>> [(instruction.operation.name, instruction.word) for instruction in parse("V_{1,2} n=%61")]
    [('grow', 'V1,2'), ('node_label', 'n=a')]
    """
    return [Instruction(_ROWS[row], word) for row, word in _core.split_instructions(text)]
