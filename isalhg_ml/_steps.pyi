from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

NODE_FEATURES: list[str]
DRAFT_FEATURES: list[str]
NUM_FOCUS_NODES: int
ROLES_A_NODE: int
NUM_EVENTS: int

class Alphabet:
    """The labels and roles are spelled, without `n=`, `e=` or `r=`."""

    def __init__(
        self,
        max_arity: int,
        node_labels: Sequence[str],
        edge_labels: Sequence[str],
        roles: Sequence[str],
        scheme: str,
    ) -> None: ...

class Script:
    """The steps of a string, the end included. Looks far and a scaffold's are not counted."""

    def __init__(self, alphabet: Alphabet, text: bytes) -> None: ...
    def __len__(self) -> int: ...

class Draft:
    """A hypergraph being written. It starts after all steps of `prompt` but the end."""

    def __init__(self, alphabet: Alphabet, prompt: Script | None) -> None: ...
    def act(self, action: int) -> None: ...
    def pick(self, node: int) -> None: ...
    def pickable(self) -> list[int]:
        """All nodes that may be picked, on the shortlist or not. The newest come first."""

    def open_edge(self) -> list[int]:
        """The anchor, and then the members picked so far."""

    def seeks_anchor(self) -> bool: ...
    def has_ended(self) -> bool: ...
    def text(self) -> str: ...

def view_scripts(windows: Sequence[tuple[Script, int, int]]) -> dict[str, NDArray[Any]]:
    """Flat arrays for the steps from `first` up to `last` of each script."""

def view_drafts(drafts: Sequence[Draft]) -> dict[str, NDArray[Any]]:
    """The same for the next step of each draft, without targets."""
