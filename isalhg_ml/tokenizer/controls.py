"""Control tokens: ids after all the others, which stand for no instruction."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.language.instructions import normalise
from isalhg_ml.tokenizer.conditions import CONDITION_TOKEN, conditions_in, prompt_for
from isalhg_ml.tokenizer.pieces import SPECIALS


class Controls:
    """A tokenizer's conditions, and the tokens that its user has added."""

    def __init__(self, tokens: Iterable[str], first_id: int, words: Sequence[str]) -> None:
        """`words` are the instructions that have ids."""
        self.tokens = tuple(dict.fromkeys(map(_checked, tokens)))
        self.first_id = first_id
        self.ids = {token: first_id + place for place, token in enumerate(self.tokens)}
        self.conditions = conditions_in(self.tokens)
        # As in `tokenizers`, the longest wins. An unknown condition matches too, to be refused.
        own = sorted(self.ids.keys() - set(filter(CONDITION_TOKEN.fullmatch, self.ids)), key=len)
        for token in own:
            _check_apart(token, words)
        self._pattern = re.compile("|".join([*map(re.escape, own[::-1]), CONDITION_TOKEN.pattern]))

    def occur_in(self, text: str) -> bool:
        return self._pattern.search(text) is not None

    def places_among(self, texts: Sequence[object]) -> list[int]:
        """Of the texts that have a control token. Usually one search shows that none has."""
        if not self.occur_in(" ".join([text for text in texts if isinstance(text, str)])):
            return []
        return [
            at for at, text in enumerate(texts) if isinstance(text, str) and self.occur_in(text)
        ]

    def split(self, text: str) -> list[str | int]:
        """The ids of the control tokens, and the stretches of text around them."""
        parts: list[str | int] = []
        start = 0
        for match in self._pattern.finditer(text):
            parts += [text[start : match.start()], self._id_of(match[0])]
            start = match.end()
        return [*parts, text[start:]]

    def _id_of(self, token: str) -> int:
        if token in self.ids:
            return self.ids[token]
        [(name, asked)] = conditions_in([token]).items()
        # An unknown name or value raises here, with the known ones.
        known = prompt_for(self.conditions, {name: (asked.values or asked.bins[0])[0]})
        raise InputError(f"the tokenizer has no token {token}; for that value, write {known}")


def _checked(token: object) -> str:
    if not isinstance(token, str) or not token.strip() or token in SPECIALS:
        raise InputError(f"a control token is a new word, such as '<sep>', not {short_repr(token)}")
    try:
        is_instruction = bool(normalise(token))
    except InputError:
        is_instruction = False
    if is_instruction:
        raise InputError(why_no_control(token))
    return token


def why_no_control(instruction: str) -> str:
    return (
        f"the added token {instruction!r} is an instruction, which decoding must not skip; "
        "make a Tokenizer with the arity, labels and roles that it needs"
    )


def _check_apart(token: str, words: Sequence[str]) -> None:
    """A control token is found even inside a word, so "0" would turn N10 into N1."""
    hosts = [next((word for word in words if part in word), None) for part in token.split()]
    if all(hosts):
        raise InputError(
            f"the added token {token!r} would cut the instruction {hosts[0]} apart; "
            f"write it in angle brackets, as '<{token}>'"
        )
