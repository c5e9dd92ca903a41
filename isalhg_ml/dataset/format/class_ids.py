"""The id of an isomorphism class."""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import sha256

import numpy as np
from numpy.typing import NDArray

ID_BYTES = 16


def class_id(text: str) -> str:
    """Give the id of an isomorphism class, as in a dataset's column `class_id`.

    Args:
        text: The class's canonical string. Ids of different schemes are not comparable.

    Returns:
        The first 32 hexadecimal digits of its SHA-256.

    Example:
        >>> class_id("")
        'e3b0c44298fc1c149afbf4c8996fb924'
    """
    return sha256(text.encode()).hexdigest()[: 2 * ID_BYTES]


def id_halves(texts: Sequence[str]) -> NDArray[np.uint64]:
    """`class_id` of many texts, as one (high, low) pair each."""
    digests = b"".join([sha256(text.encode()).digest() for text in texts])
    return np.frombuffer(digests, ">u8").reshape(-1, 4)[:, :2].astype(np.uint64)
