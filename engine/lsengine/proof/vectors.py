"""Rows, cuts and matrices as the vectors of a stored node, and back. docs/proofs.md lists them.

Reading raises ValueError or LookupError for malformed vectors, since compiled code does not check
its indices.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Booleans, Floats
from lsengine.model.cuts import Cuts, join_keys, split_keys
from lsengine.model.layout import pack_triangle, unpack_triangle
from lsengine.model.rows import Family, Rows, row_arrays, row_matrix
from lsengine.model.vertex_duals import Factor, InvariantRoot, VertexDual
from lsengine.proof.tree import Node


def of_rows(rows: Rows) -> dict[str, Any]:
    return row_arrays(rows.matrix) | {
        "row_rhs": rows.rhs,
        "row_families": np.array([family.name for family in rows.families]),
        "row_family": rows.family_of.astype(np.int8),
        "row_centre": rows.centres.astype(np.int32),
    }


def read_rows(vectors: Mapping[str, Any], n: int) -> Rows:
    """Undo `of_rows`. Without `classes`, the cuts of each family are of one class of its name."""
    names = vectors["row_families"]
    classes = vectors.get("classes", names.repeat(6)).reshape(len(names), 2, 3).tolist()
    families = tuple(
        Family(name, *map(tuple, sides))
        for name, sides in zip(names.tolist(), classes, strict=True)
    )
    family_of = np.arange(len(names))[vectors["row_family"]]
    matrix, centres = row_matrix(vectors, n), vectors["row_centre"].astype(np.int64)
    rows = Rows(matrix, vectors["row_rhs"], families, family_of, centres)
    if not matrix.shape[0] == len(rows) == len(family_of) == len(centres):
        raise ValueError
    return rows


def of_cuts(cuts: Cuts, multipliers: Floats, chosen: Booleans) -> dict[str, Any]:
    """The chosen cuts, each as a row, a vertex and a side, so that it can be checked."""
    if cuts.rows is None or not chosen.any():
        return {}
    row, vertex, side = split_keys(cuts.keys[chosen], cuts.rows.n)
    used, renumbered = np.unique(row, return_inverse=True)
    return of_rows(cuts.rows.take(used)) | {
        "cut_row": renumbered.astype(np.int32),
        "cut_vertex": vertex.astype(np.int32),
        "cut_side": side.astype(np.int8),
        "cut_multiplier": multipliers[chosen],
    }


def read_cuts(vectors: Mapping[str, Any], n: int) -> tuple[Cuts, Floats]:
    """The cuts that `of_cuts` stored, as rows and keys only, and their multipliers."""
    if "cut_row" not in vectors:
        return Cuts.none(0), np.zeros(0)
    rows = read_rows(vectors, n)
    keys = join_keys(vectors["cut_row"], vectors["cut_vertex"], vectors["cut_side"], n)
    if not ((keys >= 0) & (keys < 2 * n * len(rows))).all():
        raise ValueError
    cuts = Cuts(csr_array((len(keys), 0)), np.zeros(len(keys)), rows, keys)
    return cuts, vectors["cut_multiplier"].reshape(len(keys))


def of_block(dual: VertexDual) -> Node:
    """The node for the matrix S_j of one block."""
    vectors: dict[str, Any] = {
        "centre": np.array([dual.centre], dtype=np.int32),
        "members": dual.members.astype(np.int32),
    }
    if len(dual.generators):
        vectors["generators"] = dual.generators.ravel()
    matrix = dual.matrix
    if isinstance(matrix, Factor):
        vectors |= {"factor": matrix.integers.ravel(), "exponent": np.array([matrix.exponent])}
    else:
        vectors |= {"root": matrix.values, "root_rows": matrix.rows, "root_columns": matrix.columns}
    return Node(vectors, "block")


def read_block(node: Node, n: int) -> VertexDual:
    vectors = node.content
    members = vectors["members"].astype(np.int64)
    generators = vectors.get("generators", np.zeros(0)).astype(np.int32).reshape(-1, n)
    matrix: Factor | InvariantRoot
    if "root" in vectors:
        values = vectors["root"].astype(np.float64)
        matrix = InvariantRoot(values, vectors["root_rows"], vectors["root_columns"])
    else:
        integers = vectors["factor"].astype(np.int32).reshape(len(members) + 1, -1)
        matrix = Factor(integers, int(vectors["exponent"].item()))
    return VertexDual(int(vectors["centre"].item()), members, generators, matrix)


def triangle_by_rows(by_columns: Floats) -> Floats:
    """Files hold a lower triangle row by row, where the engine packs it column by column."""
    order = math.isqrt(2 * len(by_columns))
    by_rows: Floats = unpack_triangle(by_columns, order)[np.tri(order, dtype=np.bool_)]
    return by_rows


def triangle_by_columns(by_rows: Floats, order: int) -> Floats:
    matrix = np.zeros((order, order), order="F")
    matrix[np.tri(order, dtype=np.bool_)] = by_rows
    return pack_triangle(matrix)
