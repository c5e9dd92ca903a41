"""The options that say how sources become the inputs of a build."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypedDict, get_args

from isalhg_ml.checks import one_of
from isalhg_ml.errors import InputError
from isalhg_ml.formats import ReadOptions
from isalhg_ml.formats.options import Columns, Format, MatrixLayout
from isalhg_ml.options import check_options, declared_options, option, values_for

if TYPE_CHECKING:
    from typing_extensions import Unpack

Sampler = Literal["ego", "walk", "snowball"]
SAMPLERS: tuple[Sampler, ...] = get_args(Sampler)
DEFAULT_SAMPLES = 1000
DEFAULT_SAMPLE_NODES = 32
DEFAULT_SAMPLE_EDGES = 64


_FILTERS = "filters (inputs outside a bound are left out and counted; samples stay within bounds)"
_SAMPLING = "sampling a large network"


class SourceKeywords(TypedDict, total=False):
    """The fields of `ReadOptions` and `SourceOptions`, for type checkers and editors."""

    format: Format | None
    node_label: str | None
    edge_label: str | None
    ignore_direction: bool
    encoding: str | None
    delimiter: str | None
    header: bool | None
    node_column: str | int | None
    edge_column: str | int | None
    hypergraph_column: str | int | None
    role_column: str | int | None
    ordered: bool
    relation_column: int | None
    member_columns: Columns | None
    matrix: MatrixLayout | None
    smiles_column: str | None
    target_column: str | Sequence[str] | None
    sheet: str | int | None
    largest_component: bool
    multiplicity: bool
    sampler: Sampler | None
    samples: int | None
    induced: bool
    min_nodes: int | None
    max_nodes: int | None
    max_edges: int | None
    max_arity: int | None


def _count_option(about: str, group: str = _FILTERS) -> int | None:
    return option(None, about, group=group, bounds=(1, None))


@dataclass(frozen=True)
class SourceOptions:
    """How sources become the inputs of a build.

    They apply in this order: `largest_component`, `multiplicity`, the sampler, the bounds. A
    sampler keeps its samples within the upper bounds; without one, the bounds leave inputs out.

    Args:
        read: How to read files, and which attributes are labels.
        largest_component: Keep only each input's largest component.
        multiplicity: Label each edge with how often it occurs.
        sampler: Cut each input into small connected samples, as `sample_network` does.
        samples: How many from each input.
        induced: Add the other edges among a sample's nodes.
        min_nodes: The fewest nodes.
        max_nodes: The most nodes.
        max_edges: The most distinct edges.
        max_arity: The most nodes in one edge.

    Raises:
        InputError: A value is not valid, or two contradict each other.

    Example:
        >>> SourceOptions(sampler="ego", samples=10).read == ReadOptions()
        True
    """

    read: ReadOptions = field(default_factory=ReadOptions)
    largest_component: bool = option(
        False, "keep only each input's largest component", group=_FILTERS
    )
    multiplicity: bool = option(False, "label each edge with how often it occurs", group=_FILTERS)
    sampler: Sampler | None = option(
        None, "cut each input into small connected samples", group=_SAMPLING, choices=SAMPLERS
    )
    samples: int | None = _count_option(f"from each input (default: {DEFAULT_SAMPLES})", _SAMPLING)
    induced: bool = option(False, "add the other edges among a sample's nodes", group=_SAMPLING)
    min_nodes: int | None = _count_option("fewest nodes")
    max_nodes: int | None = _count_option(
        f"most nodes (with a sampler, {DEFAULT_SAMPLE_NODES} by default)"
    )
    max_edges: int | None = _count_option(
        f"most edges (with a sampler, {DEFAULT_SAMPLE_EDGES} by default)"
    )
    max_arity: int | None = _count_option("most nodes in one edge")

    def __post_init__(self) -> None:
        check_options(self, allow_boolean=False)
        if self.sampler is None and (self.samples or self.induced):
            raise InputError(f"samples and induced need a sampler: {', '.join(SAMPLERS)}")
        most = self.max_nodes or (DEFAULT_SAMPLE_NODES if self.sampler else None)
        if self.min_nodes and most and self.min_nodes > most:
            raise InputError(f"min_nodes is {self.min_nodes}, but max_nodes is {most}")

    @classmethod
    def from_keywords(cls, **keywords: Unpack[SourceKeywords]) -> SourceOptions:
        """Make options from flat keywords, as `build_dataset` takes them.

        Args:
            **keywords: This class's fields and those of `ReadOptions`, side by side.

        Returns:
            The options, with the keywords for reading in `read`.

        Raises:
            InputError: A keyword is unknown, or its value is not valid.

        Example:
            >>> SourceOptions.from_keywords(max_nodes=20, node_label="kind").read.node_label
            'kind'
        """
        known = [*declared_options(cls), *declared_options(ReadOptions)]
        for name in keywords:
            one_of("option", name, known)
        return cls(ReadOptions(**values_for(ReadOptions, keywords)), **values_for(cls, keywords))
