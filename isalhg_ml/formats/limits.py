"""Limits on files. Those on hypergraphs are the core's."""

from isalhg_ml.errors import LimitError

MIB = 1 << 20

MAX_LINE = 64 * MIB
# For text that holds a whole hypergraph: a JSON document, a line of JSON Lines, a string.
MAX_RECORD = 512 * MIB
MAX_NESTING = 64
# Collections stream, so they may be of any size; what marks a decompression bomb is the ratio.
MAX_EXPANSION = 250
ALWAYS_EXPANDED = 64 * MIB
# NetworkX needs an object for each node, and a line of sparse6 can declare any number.
MAX_SPARSE6_NODES = 1_000_000


def check_expansion(expanded: int, packed: int) -> None:
    if expanded > max(ALWAYS_EXPANDED, packed * MAX_EXPANSION):
        raise LimitError(
            f"the file expands past the limit of {MAX_EXPANSION} times its compressed size; if it "
            "is sound, decompress it first"
        )
