"""Limits on files. Those on hypergraphs are the core's."""

MIB = 1 << 20

MAX_LINE = 64 * MIB
# For text that holds a whole hypergraph: a JSON document, a line of JSON Lines, a string.
MAX_RECORD = 512 * MIB
MAX_NESTING = 64
# Collections stream, so they may be of any size; what marks a decompression bomb is the ratio.
MAX_EXPANSION = 250
ALWAYS_EXPANDED = 64 * MIB
