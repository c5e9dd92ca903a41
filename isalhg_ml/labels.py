"""How a label is spelled inside a string: one word of ASCII that keeps its name and type."""

from __future__ import annotations

import numbers
import re
from urllib.parse import quote, unquote

from isalhg_ml.errors import InputError

Label = str | int | None

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def spell_label(label: object) -> str:
    """The text after `n=` or `e=`. Distinct labels, also `2` and `"2"`, get distinct spellings."""
    if label is None:
        return ""
    if isinstance(label, str):
        word = quote(label, safe="/+", errors="surrogatepass")
        return f"'{word}'" if not word or _INTEGER.fullmatch(word) else word
    if isinstance(label, numbers.Integral):
        if abs(int(label)) >= 10**100:
            raise InputError("an integer label has at most 100 digits; pass it as a string")
        return str(int(label))
    raise InputError(
        f"the label {label!r} is a {type(label).__name__}; "
        "a label is a string, an integer or None, so convert it first"
    )


def read_label(word: str) -> Label:
    """The inverse of `spell_label`."""
    if not word:
        return None
    if _INTEGER.fullmatch(word):
        return int(word)
    quoted = len(word) >= 2 and word[0] == word[-1] == "'"
    try:
        return unquote(word[1:-1] if quoted else word, errors="surrogatepass")
    except UnicodeDecodeError:
        raise InputError(f"the escapes in the label {word!r} are not UTF-8") from None
