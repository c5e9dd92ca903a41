"""What a matrix from a file stands for: an incidence matrix, either way round, or a graph."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats.options import MatrixLayout, ReadOptions
from isalhg_ml.formats.text.lines import TextFile
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.hypergraph import derive
from isalhg_ml.graph.limits import check_counts
from isalhg_ml.interop.arrays import from_columns, is_adjacency

_MEANINGS: dict[MatrixLayout, str] = {
    "nodes-by-edges": "a row a node and a column an edge",
    "edges-by-nodes": "a row an edge and a column a node",
    "adjacency": "the adjacency matrix of a graph",
}


def layout_by_shape(matrix: Any) -> MatrixLayout:
    """For a matrix without names. A row a node is the custom of XGI, HyperNetX and `to_scipy`."""
    if matrix.shape[0] != matrix.shape[1]:
        return "nodes-by-edges"
    if is_adjacency(matrix):
        return "adjacency"
    raise unknown_layout("is square, but not symmetric with an empty diagonal", is_square=True)


def unknown_layout(cause: str, *, is_square: bool) -> InputError:
    layouts = [layout for layout in _MEANINGS if is_square or layout != "adjacency"]
    choice = ", or ".join(f"--matrix {layout} for {_MEANINGS[layout]}" for layout in layouts)
    return InputError(f"the matrix {cause}, so it can be read in several ways; pass {choice}")


def parse_matrix(
    matrix: Any,
    layout: MatrixLayout,
    ids: Sequence[Hashable] | None,
    file: TextFile,
    options: ReadOptions,
) -> Parsed:
    """`matrix` is sparse, with no duplicate or zero entries. `ids` are those of its nodes."""
    file.detail = _MEANINGS[layout]
    if layout == "edges-by-nodes":
        matrix = matrix.T
    check_counts(nodes=matrix.shape[0])
    if layout == "adjacency":
        builder = _graph(matrix, file, options)
    else:
        columns, stop = matrix.tocsc(), file.stop_among(matrix.shape[1])
        builder = from_columns(columns[:, :stop] if stop else columns)
    parsed = builder.build(options.node_label, options.edge_label)
    if ids is None or list(ids) == list(range(len(ids))):
        return parsed
    return parsed._replace(hypergraph=derive(parsed.hypergraph, node_ids=tuple(ids)))


def _graph(matrix: Any, file: TextFile, options: ReadOptions) -> HypergraphBuilder:
    if matrix.shape[0] != matrix.shape[1]:
        rows, columns = matrix.shape
        raise InputError(f"an adjacency matrix is square, and this is {rows:,} x {columns:,}")
    entries = matrix.tocsr().tocoo()
    if file.most_edges and entries.nnz > 2 * file.most_edges:
        entries = _first_arcs(entries, file)
    arcs = list(zip(entries.row.tolist(), entries.col.tolist(), strict=True))
    weights = entries.data.tolist()
    builder = HypergraphBuilder({}, span=range(matrix.shape[0]))
    labels = weights if options.edge_label is not None else None
    builder.set_arcs(arcs, labels, options.ignore_direction)
    if labels or any(weight != 1 for weight in weights):
        builder.edge_attributes = {place: {"weight": weights[place]} for place in builder.edges}
    return builder


def _first_arcs(entries: Any, file: TextFile) -> Any:
    """Those at the first nodes, with their reverses, so that a symmetric matrix stays so."""
    is_symmetric = not (entries != entries.T).nnz
    lower = entries.row.clip(max=entries.col)
    counted = lower[entries.row <= entries.col] if is_symmetric else lower
    stop = file.stop_among(len(counted)) or len(counted)
    kept = lower <= counted[counted.argpartition(stop - 1)[stop - 1]]
    places = entries.row[kept], entries.col[kept]
    return type(entries)((entries.data[kept], places), shape=entries.shape)
