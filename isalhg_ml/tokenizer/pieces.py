"""Which id stands for what: specials, instructions by arity, labels, then merged tokens."""

from __future__ import annotations

from collections.abc import Iterable

from isalhg_ml.labels import Label, read_label, spell_label

SPECIALS = ("<pad>", "<bos>", "<eos>", "<unk>")
PAD_ID, BOS_ID, EOS_ID, UNK_ID = range(len(SPECIALS))

# The vocabulary grows with the square of the arity: this one has half a million ids.
MAX_TOKENIZER_ARITY = 1_000
MAX_LABELS = 100_000
MAX_MERGED_LENGTH = 64


def instructions(max_arity: int) -> list[str]:
    """In id order, which makes the list for one arity a prefix of the list for the next."""
    words = [".", "W"]
    for k in range(1, max_arity + 1):
        words += [f"N{k}", f"P{k}", f"C{k}", *(f"V{i},{k - i}" for i in range(1, k))]
    return words


def arity_of(word: str) -> int:
    """The least arity whose vocabulary has this instruction."""
    return sum(map(int, word[1:].split(","))) if word[0] in "NPCV" else 1


def label_tokens(prefix: str, labels: Iterable[Label]) -> list[str]:
    """Sorted by spelling. Where there is any label, there is also the token for "no label"."""
    words = {prefix + spell_label(label) for label in labels}
    return sorted(words | {prefix}) if words else []


def labels_in(prefix: str, words: Iterable[str]) -> tuple[Label, ...]:
    """The labels that the tokens with this prefix name."""
    return tuple(read_label(word[len(prefix) :]) for word in words if word.startswith(prefix))
