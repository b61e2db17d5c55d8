"""Making a graph of a numpy array, a sparse matrix of scipy, or a data frame."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from lstui.errors import InputError
from lstui.inputs.formats.document import Document
from lstui.inputs.formats.graph_builder import GraphBuilder
from lstui.inputs.formats.tables.layouts import read_table
from lstui.inputs.formats.tables.matrix import check_diagonal, check_has_zero
from lstui.inputs.formats.tables.table import TableBuilder
from lstui.inputs.instance import Instance

NUMERIC_KINDS = "biufc"


def is_matrix(value: object) -> bool:
    """Whether the value is an array of numpy, scipy or a library like them."""
    return scipy.sparse.issparse(value) or hasattr(value, "__array__")


def matrix_instance(
    document: Document, matrix: Any, *, first: int, is_half: bool = False
) -> Instance:
    """Read an adjacency matrix, whose vertices are numbered from `first`.

    `is_half` says that a sparse one has each edge on only one side of its diagonal.
    """
    shape = np.shape(matrix)
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        cause = f"the array has the shape {shape}, and an adjacency matrix is square"
        raise document.error(0, cause)
    n = int(shape[0])
    builder = GraphBuilder(document)
    labels = range(first, first + n)
    if scipy.sparse.issparse(matrix):
        document.options.check_size(n, document.place)
        entries = scipy.sparse.coo_array(matrix if is_half else scipy.sparse.csr_array(matrix))
        _check_values(builder, entries.data, entries.row != entries.col)
        check_diagonal(document, entries.diagonal().real)
        pairs = np.column_stack([entries.row, entries.col]).astype(np.int64)
        return builder.finish(labels, pairs[entries.data != 0], both_ways=not is_half)
    document.options.check_matrix(n, document.place)
    values = np.asarray(np.ma.filled(matrix, 0))
    if values.dtype.kind == "O":
        with document.library_errors("matrix"):
            values = values.astype(float)
    _check_values(builder, values, ~np.eye(n, dtype=np.bool_))
    arcs = (values != 0) & (values == values)
    check_has_zero(builder, arcs)
    check_diagonal(document, values.diagonal().real)
    return builder.finish_matrix(labels, arcs)


def frame_instance(document: Document, frame: Any) -> Instance:
    """Read a data frame of pandas whose rows and columns have the same labels."""
    labels = list(frame.index)
    if len(set(labels)) != len(frame.columns) or set(labels) != set(frame.columns):
        cause = "the rows and the columns have different names, so this is no adjacency matrix"
        raise document.error(0, cause)
    return replace(matrix_instance(document, frame[labels].to_numpy(), first=0), labels=labels)


def array_instance(document: Document, array: Any, *, first: int) -> Instance:
    """Read an adjacency matrix, or an array of edges with two or three columns, or two rows."""
    if not may_be_edges(array):
        return matrix_instance(document, array, first=first)
    rows, columns = array.shape
    if (rows == columns or (rows, columns) == (2, 3)) and not document.options.columns:
        cause = f"an array of {rows} by {columns} may hold its edges in more than one way"
        raise document.error(0, f"{cause}; give --columns 1,2 if each row is one")
    table = array if columns in (2, 3) else array.T
    builder = TableBuilder()
    # The weights of edges are dropped, so any word may stand for one that is not whole.
    builder.add_rows(1, np.where(_are_counts(table), table, np.int64(builder["0.5"])))
    options = replace(document.options, input_format="edgelist")
    return read_table(builder.table(replace(document, options=options)))


def may_be_edges(array: Any) -> bool:
    """Whether a dense array has two rows or columns of vertex numbers, and is no graph's matrix."""
    if not isinstance(array, np.ndarray) or array.ndim != 2 or array.dtype.kind not in "iuf":
        return False
    rows, columns = array.shape
    is_matrix = np.array_equal(array, array.T) and not array.diagonal().any()
    if not array.size or not (columns in (2, 3) or rows == 2) or is_matrix:
        return False
    ends = array[:, :2] if columns in (2, 3) else array
    return bool(_are_counts(ends).all() and (ends.max() > 1 or rows == 1))


def _are_counts(values: Any) -> Any:
    return (values == np.round(values)) & (values >= 0) & (values < 2.0**53)


def _check_values(builder: GraphBuilder, values: Any, is_off_diagonal: Any) -> None:
    """Refuse what is not a number, and record whether the edges have weights."""
    place = builder.document.place
    if values.dtype.kind not in NUMERIC_KINDS:
        raise InputError(f"{place}: the matrix holds {values.dtype.name}, and not numbers")
    if (is_off_diagonal & ~np.isfinite(values)).any():
        raise InputError(f"{place}: the matrix has nan or inf; write 0 where there is no edge")
    builder.edge_weights = bool((is_off_diagonal & (values != 0) & (values != 1)).any())
