"""Hypergraphs from a spec such as `er:n=16,c=1.5,count=1000`."""

from __future__ import annotations

import contextlib
import functools
import gc
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from isalhg_ml.errors import InputError
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.records import Record
from isalhg_ml.sources.generators import designs, families, from_xgi
from isalhg_ml.sources.generators.base import Family
from isalhg_ml.sources.generators.spec import Spec, with_seed
from isalhg_ml.sources.randomness import checked_seed, sample_keys
from isalhg_ml.sources.sizes import spans

FAMILIES: dict[str, Callable[[Spec], Family]] = {
    "er": families.erdos_renyi,
    "sbm": families.block_model,
    "ego": families.ego,
    "hypertree": families.hypertree,
    "design": designs.design,
    "xgi": from_xgi.xgi_generator,
}


def generate(spec: str, *, seed: int = 0) -> Iterator[Hypergraph]:
    """The hypergraphs of a generator. Each depends only on the settings, the seed and its index.

    The families are `er`, `sbm`, `ego`, `hypertree`, `design` and `xgi`. All take `count=`
    (1 by default), and `seed=`, which replaces the argument.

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
    """Whether a source is a generator's spec. Write `./er:x` for a file of such a name."""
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
        try:
            graphs = self.family.draw(sample_keys(self.identity, seed, start, stop))
        except InputError as error:
            raise type(error)(f"{self.text}: {error}") from None
        name, wrap, new = with_seed(self.text, seed), Hypergraph._wrap, tuple.__new__
        # For small samples these objects are a third of the cost. So skip the Python call in
        # Record(...), and the collections that so many new objects, all alive, would set off.
        with _collector_paused():
            return [
                new(Record, (wrap(graph), f"{name}#{index}", None))
                for index, graph in enumerate(graphs, start)
            ]


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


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
