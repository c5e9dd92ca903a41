"""Hypergraphs from a spec such as `er:n=16,c=1.5,count=1000`."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from isalhg_ml.checks import checked_seed
from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.records import CollectorPause, Record
from isalhg_ml.sources.chunk_sizes import spans
from isalhg_ml.sources.generators import designs, families, from_xgi
from isalhg_ml.sources.generators.spec import Family, Spec, with_seed
from isalhg_ml.sources.randomness import sample_keys

FAMILIES: dict[str, Callable[[Spec], Family]] = {
    "er": families.erdos_renyi,
    "sbm": families.block_model,
    "ego": families.ego,
    "hypertree": families.hypertree,
    "design": designs.design,
    "xgi": from_xgi.xgi_generator,
}


def generate(spec: str, *, seed: int = 0) -> Iterator[Hypergraph]:
    """Draw hypergraphs from a generator. Each depends only on the settings, seed and index.

    Args:
        spec: `family:name=value,...`, where the family is `er`, `sbm`, `ego`, `hypertree`, `design`
            or `xgi`. All take `count=`, which is 1 by default, and `seed=`.
        seed: From 0 to 2**64 - 1. A `seed=` in the spec replaces it.

    Returns:
        The hypergraphs, drawn as you iterate.

    Raises:
        InputError: The spec is not valid, or its settings never give a connected sample.
        LimitError: One sample would be too large.

    Example:
        >>> [h.num_nodes for h in generate("er:n=16,c=1.5,count=3")]
        [16, 16, 16]
        >>> next(generate("design:fano"))
        <Hypergraph: 7 nodes, 7 edges>
    """
    if not is_generator(spec):
        raise InputError(f"{spec!r} is not a generator; one starts with {':, '.join(FAMILIES)}:")
    generator, seed = parse(spec), checked_seed(seed)
    return (
        record.hypergraph
        for start, stop in generator.spans()
        for record in generator.records(seed, start, stop)
    )


def is_generator(text: object) -> bool:
    """Tell a generator's spec from a path. Write `./er:x` for a file of such a name.

    Args:
        text: A source.

    Returns:
        Whether it is a string that starts with a family's name and a colon.

    Example:
        >>> is_generator("design:fano"), is_generator("fano.txt")
        (True, False)
    """
    return isinstance(text, str) and ":" in text and text.partition(":")[0] in FAMILIES


@dataclass(frozen=True)
class Generator:
    text: str
    identity: str
    family: Family
    count: int
    seed: int | None

    def spans(self) -> Iterator[tuple[int, int]]:
        return spans(self.count, self.family.size)

    def records(self, seed: int, start: int, stop: int) -> list[Record]:
        seed = seed if self.seed is None else self.seed
        # For small samples the objects are a third of the cost. So skip the Python call in
        # Record(...), and the collections that so many new objects, all alive, would set off.
        name, new = with_seed(self.text, seed), tuple.__new__
        with CollectorPause():
            try:
                hs = self.family.draw(sample_keys(self.identity, seed, start, stop))
            except InputError as error:
                raise type(error)(f"{self.text}: {error}") from None
            return [new(Record, (h, f"{name}#{index}", None)) for index, h in enumerate(hs, start)]


@functools.lru_cache(maxsize=64)
def parse(text: str) -> Generator:
    """Check a spec, with trial draws where it needs them. Cached, as each chunk asks again."""
    try:
        spec = Spec(text)
        count = spec.integer("count", 1, 1, 10**15)
        seed = spec.integer("seed", None, 0, 2**64 - 1) if "seed" in spec.unread else None
        family = FAMILIES[spec.family](spec)
        spec.finish()
    except InputError as error:
        raise type(error)(f"{text}: {error}") from None
    return Generator(text, spec.identity(), family, count, seed)
