"""Which id stands for what: specials, instructions by arity, labels, roles, merged tokens.

Control tokens come after all of these.
"""

from __future__ import annotations

from collections.abc import Iterable

from isalhg_ml.graph.roles import RolesLike
from isalhg_ml.language.instructions import OPERATIONS, Operation

SPECIALS = ("<pad>", "<bos>", "<eos>", "<unk>")
PAD_ID, BOS_ID, EOS_ID, UNK_ID = range(len(SPECIALS))

# The vocabulary grows with the square of the arity: this one has half a million ids.
MAX_TOKENIZER_ARITY = 1_000
MAX_LABELS = 100_000
MAX_MERGED_LENGTH = 64


# Stored ids fix this order, so it names the operations: a new row of the table must not shift it.
_WITHOUT_OPERANDS = (OPERATIONS["component"], OPERATIONS["wait"])
_WITH_ONE_NUMBER = (OPERATIONS["retreat"], OPERATIONS["advance"], OPERATIONS["connect"])


def instruction_tokens(max_arity: int) -> list[str]:
    """In id order, which makes the list for one arity a prefix of the list for the next."""
    words, grow = [operation.word() for operation in _WITHOUT_OPERANDS], OPERATIONS["grow"]
    for k in range(1, max_arity + 1):
        words += [operation.word(k) for operation in _WITH_ONE_NUMBER]
        words += [grow.word(i, k - i) for i in range(1, k)]
    return words


def label_tokens(operation: Operation, labels: Iterable[RolesLike]) -> list[str]:
    """Sorted by spelling. Where there is any label, there is also the token for "no label"."""
    words = set(map(operation.label_word, labels))
    return sorted(words | {operation.label_word(None)}) if words else []
