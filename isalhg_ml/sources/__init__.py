"""Where the hypergraphs of a build come from: files, generators, samplers and Python iterables."""

from isalhg_ml.sources.chunks import Batch, Chunk, open_chunks
from isalhg_ml.sources.generators import generate, is_generator
from isalhg_ml.sources.listing import expected_count, fingerprint
from isalhg_ml.sources.options import SourceOptions
from isalhg_ml.sources.samplers import sample_network

__all__ = [
    "Batch",
    "Chunk",
    "SourceOptions",
    "expected_count",
    "fingerprint",
    "generate",
    "is_generator",
    "open_chunks",
    "sample_network",
]
