"""The arrays that store the matrices S_j of the second level. docs/records.md lists them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lsengine.model.vertex_duals import (
    Factor,
    InvariantRoot,
    SecondLevelPoint,
    SecondLevelProof,
    VertexDual,
)
from lstui.records.joined_arrays import Arrays, joined, separated

PREFIX = "block_"


def proof_arrays(proof: SecondLevelProof | None) -> Arrays:
    if proof is None:
        return {}
    return _dual_arrays(proof.duals) | {
        "block_multiplier": np.array([proof.multiplier]),
        "block_most_vertices": np.array([proof.most_vertices]),
    }


def read_proof(arrays: Mapping[str, Any], n: int) -> SecondLevelProof | None:
    """The proof that `proof_arrays` stored, for a graph with n vertices."""
    if "block_centres" not in arrays:
        return None
    most_vertices = int(arrays["block_most_vertices"].item())
    multiplier = float(arrays["block_multiplier"].item())
    return SecondLevelProof(_read_duals(arrays, n), most_vertices, multiplier)


def point_arrays(point: SecondLevelPoint | None) -> Arrays:
    if point is None:
        return {}
    return _dual_arrays(point.duals) | {"triples": point.triples.astype(np.float32)}


def read_point(arrays: Mapping[str, Any], n: int) -> SecondLevelPoint | None:
    """The point that `point_arrays` stored, for a graph with n vertices."""
    if "block_centres" not in arrays:
        return None
    return SecondLevelPoint(_read_duals(arrays, n), arrays["triples"].astype(np.float64).ravel())


def _dual_arrays(duals: Sequence[VertexDual]) -> Arrays:
    arrays = joined([_arrays_of_one(dual) for dual in duals])
    arrays["centres"] = np.array([dual.centre for dual in duals], dtype=np.int32)
    return {PREFIX + name: array for name, array in arrays.items()}


def _arrays_of_one(dual: VertexDual) -> Arrays:
    arrays: Arrays = {"members": dual.members.astype(np.int32)}
    if len(dual.generators):
        arrays["generators"] = dual.generators.ravel()
    matrix = dual.matrix
    if isinstance(matrix, Factor):
        return arrays | {"factor": matrix.integers.ravel(), "exponent": np.array([matrix.exponent])}
    return arrays | {
        "root": matrix.values,
        "root_rows": matrix.rows,
        "root_columns": matrix.columns,
    }


def _read_duals(arrays: Mapping[str, Any], n: int) -> tuple[VertexDual, ...]:
    own = {name.removeprefix(PREFIX): arrays[name] for name in arrays if name.startswith(PREFIX)}
    centres = own["centres"].astype(np.int64).ravel().tolist()
    pieces = zip(centres, separated(own, len(centres)), strict=True)
    return tuple(_read_one(centre, piece, n) for centre, piece in pieces)


def _read_one(centre: int, arrays: Arrays, n: int) -> VertexDual:
    members = arrays["members"].astype(np.int64).ravel()
    generators = arrays.get("generators", np.zeros(0)).astype(np.int32).reshape(-1, n)
    matrix: Factor | InvariantRoot
    if "root" in arrays:
        values = arrays["root"].astype(np.float64).ravel()
        matrix = InvariantRoot(values, arrays["root_rows"], arrays["root_columns"])
    else:
        order = len(members) + 1
        integers = arrays["factor"].astype(np.int32).reshape(order, len(arrays["factor"]) // order)
        matrix = Factor(integers, int(arrays["exponent"].item()))
    return VertexDual(centre, members, generators, matrix)
