from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.errors import InputError

MAX_ARITY: int
MAX_NODES: int
MAX_INCIDENCES: int
MAX_LABEL_DIGITS: int
DEFAULT_BUDGET: int
OPERATIONS: list[tuple[str, str, Any, Any]]
"""The table of instructions: name, spelling, operands and effect on the pointers."""

def split_instructions(text: str) -> list[tuple[int, str]]:
    """Each instruction's row in `OPERATIONS`, and its plain spelling."""

def arity_of(text: str) -> int:
    """The highest pointer or widest edge that the instructions name; at least 1."""

def spell_text(text: bytes) -> str:
    """The spelling of a label that is this UTF-8 text."""

def read_label(word: str) -> str | int | None: ...
def respell_roles(word: str) -> str:
    """The one spelling of a set of roles, from their spelled labels joined by commas."""

class Graph:
    """Immutable and picklable. Members are sorted; duplicate edges are still there."""

    @property
    def num_nodes(self) -> int: ...
    @property
    def num_edges(self) -> int: ...
    @property
    def max_arity(self) -> int: ...
    @property
    def is_labelled(self) -> bool: ...
    def edges(self) -> tuple[tuple[int, ...], ...]: ...
    def node_labels(self) -> list[str] | None: ...
    def edge_labels(self) -> list[str] | None: ...
    @property
    def role_names(self) -> list[str]:
        """The spelled sets of roles that its members have; empty if none has a role."""

    def roles(self) -> list[int]:
        """For each member of each edge, end to end, an index into `role_names`."""

    def with_labels(self, nodes: Sequence[str] | None, edges: Sequence[str] | None) -> Graph:
        """A copy with these spelled labels."""

    def part(self, nodes: Sequence[int], edges: Sequence[int]) -> Graph:
        """These nodes, in ascending order, and these edges among them, with all they carry."""

def graph_from_edges(
    edges: object, num_nodes: int | None, roles: Sequence[str] | None = None
) -> tuple[Graph, tuple[int, ...] | None] | None:
    """From lists, tuples or sets of plain ints; None for anything else, or an empty edge.

    Without `num_nodes` the ids are numbered in ascending order, and come back too unless they
    are 0..n-1. `roles` has a spelled word for each member as given, end to end.
    """

def graph_from_plain_edges(edges: object) -> Graph | None:
    """From a list of edges of plain ints. None if `as_hypergraph` must look at it."""

def graphs_from_arrays(
    num_nodes: NDArray[np.integer],
    num_edges: NDArray[np.integer],
    arities: NDArray[np.integer],
    members: NDArray[np.integer],
) -> list[Graph]:
    """Many graphs at once: two counts a graph, then every edge's size, then every member."""

def graph_sizes(graphs: Sequence[Graph]) -> NDArray[np.int64]:
    """A row for each: its nodes, its edges and its largest arity."""

def words_in_use(graphs: Sequence[Graph]) -> list[list[str]]:
    """The distinct spelled node labels, edge labels and sets of roles."""

_Integers = NDArray[np.int64]

class ScannedLines:
    """JSON Lines as columns, in the layout of `graph.columns.Column`. Each line is a row."""

    def __init__(self, text: bytes, fields: Sequence[tuple[bytes, int]]) -> None:
        """A field is a key and a depth. A line that is a list counts as the first field.

        In a line that is not surely valid, all fields are absent.
        """

    def column(
        self, field: int
    ) -> tuple[NDArray[np.uint8], _Integers, _Integers, _Integers, bytes] | None:
        """The distinct values are a JSON list. None if no row has the key."""

    def values(self, field: int) -> bytes:
        """A JSON list of each row's value, whatever its shape."""

def graphs_from_columns(
    wanted: NDArray[np.bool_],
    columns: Sequence[tuple[NDArray[np.uint8], _Integers, _Integers, _Integers, _Integers] | None],
    words: Sequence[str],
    is_ordered: bool,
) -> tuple[list[Graph], _Integers, _Integers, _Integers, _Integers, _Integers]:
    """Those of the wanted rows that need no error and no warning.

    `columns` are the edges, the node counts, the nodes, the labels of nodes and of edges, and the
    roles. In place of its distinct values each has their meanings: ~k for the k-th text among ids
    or the k-th of the spelled `words`, and the lowest integer for a value that cannot be used.

    Gives the graphs, and for each: its row, its empty edges, its repeated members, and the offset
    of its ids. Last come the ids, end to end; a graph whose ids are 0..n-1 has none there.
    """

class Encodings:
    """What `encode_batch` gives, one entry an input. A failed input has an empty text."""

    def texts(self) -> list[str]: ...
    def failures(self) -> dict[int, InputError]: ...
    def merged_edges(self) -> NDArray[np.int64]: ...
    def lengths(self) -> NDArray[np.int64]:
        """Instructions in each text, label tokens included."""

    def first_unproved(
        self,
        texts: Sequence[str],
        inputs: Sequence[Any],
        workers: int,
        convert: Callable[[int, Any], Graph],
    ) -> int | None:
        """Decode each text and compare it with its graph under the encoder's node map.

        Failed inputs are passed over.
        """

def encode(graph: Graph, scheme: str, seed: int | None, budget: int) -> tuple[str, int]:
    """The string, and how many duplicate edges were merged."""

def encode_edges(
    edges: object, scheme: str, seed: int | None, budget: int
) -> tuple[str, int] | None:
    """`graph_from_plain_edges` and `encode` in one call."""

def node_order(graph: Graph, scheme: str, seed: int | None, budget: int) -> list[int]: ...
def encode_batch(
    inputs: Sequence[Any],
    scheme: str,
    seeds: NDArray[np.uint64] | None,
    budget: int,
    workers: int,
    convert: Callable[[int, Any], Graph],
) -> Encodings:
    """`seeds` holds one seed an input; entry i equals `encode(inputs[i], scheme, seeds[i], ...)`.

    `convert(i, inputs[i])` stands in for an item that is no `Graph`, beside the encoding.
    """

def encode_with_scaffolds(graphs: Sequence[Graph], scheme: str, seeds: Sequence[int]) -> list[str]:
    """For each graph: `W`, a random connected piece, `W`, and the rest."""

def decode(text: str, drop_singletons: bool) -> Graph: ...
def decode_batch(texts: Sequence[str], drop_singletons: bool, workers: int) -> list[Graph]: ...
def isomorphism(a: Graph, b: Graph) -> list[int] | None: ...
def machine_state(text: str) -> tuple[list[int], list[int]]:
    """After `text`: the ring from its start node, and the node under each pointer that it uses."""

def normalise(text: str) -> str:
    """Any accepted spelling of a string, as instructions joined by one space."""

def to_paper_form(text: str) -> str: ...

class Vocabulary:
    """Token ids for whole instructions. Not picklable: keep the pieces."""

    def __init__(self, pieces: Sequence[str], end_id: int) -> None:
        """`pieces[id]` is one or more instructions, or "" for a special token."""

    def encode_batch(
        self, texts: Sequence[str], workers: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """All ids end to end, without specials, and each text's offset (one more than texts).

        Takes the fewest tokens, and among those the longest last token, as a Unigram model with
        equal scores does. An instruction that has no piece raises `InputError` with the
        attributes `instruction` (its text) and `index` (of the text).
        """

    def encode_to_lists(
        self, texts: Sequence[str], workers: int, before: Sequence[int], after: Sequence[int]
    ) -> list[list[int]]:
        """The same ids as a list for each text, between those of `before` and `after`."""

    def decode_batch(
        self, rows: Iterable[Any], to_array: Callable[[Any], NDArray[np.integer]]
    ) -> list[str]:
        """Stops at the first end token, skips other specials, refuses ids out of range.

        `to_array` converts a row that is no list of plain ints.
        """

    def first_mismatch(
        self,
        ids: NDArray[np.integer],
        offsets: NDArray[np.integer],
        texts: Sequence[str],
        workers: int,
    ) -> int | None:
        """The first row whose ids do not decode to exactly its text."""

def randomise_texts(texts: Sequence[str], scheme: str, seeds: NDArray[np.uint64]) -> list[str]:
    """`decode` and a seeded `encode` of each. An error has the attribute `index`."""

def randomise_ids(
    vocabulary: Vocabulary,
    rows: list[Any],
    to_array: Callable[[Any], NDArray[np.integer]],
    scheme: str,
    seeds: NDArray[np.uint64],
    start_end_and_first_control: tuple[int, int, int],
    with_texts: bool,
) -> tuple[list[list[int]], list[str]]:
    """The same for rows of ids, with errors as from `Vocabulary.encode_batch`.

    Control tokens stay before the string if they were, and else go after it.
    """
