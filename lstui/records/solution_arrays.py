"""Turning the engine's last state into the arrays of a solution, and storing them.

All vertices are numbered as in the instance, except within a part. docs/records.md has the list.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.methods.step import Step, StopReason
from lsengine.model.primal import PrimalPoint, better_point
from lsengine.model.problem import Problem
from lsengine.model.program import Program
from lsengine.presolve.reductions.steps import unfold
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.proof.tree import ComponentsProof, Proof, ReductionProof
from lstui.files import replacing
from lstui.records.schema import FORMAT
from lstui.records.solution import DROPPED, KEPT, LINEAR, NOT_LIFTED, PARTLY_LINEAR
from lstui.records.trees import joined

if TYPE_CHECKING:
    from lsengine.presolve.reductions.reduce import Reduction

Arrays = dict[str, Any]


def solution_arrays(
    problem: Problem, state: Step, *, lifted: bool, with_matrix: bool
) -> Arrays | None:
    """The arrays of a run that has ended, or None if it has no point, as a program may not."""
    if state.stop_reason is StopReason.INFEASIBLE:
        return None
    if state.parts is not None and not isinstance(state.proof, ReductionProof | ComponentsProof):
        return None  # a resumed run has not come back to its parts
    proof, graph, reduction = state.proof, problem, None
    if isinstance(proof, ReductionProof):
        graph, reduction, proof = proof.kernel.graph, proof.kernel.reduction, proof.child
    vertices = np.arange(graph.n) if reduction is None else reduction.survivors
    steps = state.parts or {"": state}
    leaves: list[tuple[Problem, Integers, Step]]
    if isinstance(proof, ComponentsProof):
        leaves = [(part.graph, vertices[part.copies], steps[part.key]) for part in proof.parts]
    else:
        leaves = [(graph, vertices[None], step) for step in steps.values()]
    if isinstance(problem, Program) and state.primal is None and state.incumbent is None:
        return None
    copies = [copies for _, copies, _ in leaves]
    certificates = [step.proof for _, _, step in leaves]
    points = [
        better_point(part, step.primal, step.incumbent) or PrimalPoint(np.zeros(part.n))
        for part, _, step in leaves
    ]

    matrix = _matrix_status(points, lifted=lifted, with_matrix=with_matrix)
    parts = []
    for vertices, point, certificate in zip(copies, points, certificates, strict=True):
        part = _cut_arrays(certificate)
        if matrix == KEPT and point.products is not None:
            part["products"] = point.products
        if part:
            parts.append(part | {"copies": vertices.ravel(), "size": np.array([len(point.x)])})
    x = _whole_vector(problem.n, reduction, copies, points)
    value = float(problem.weights @ x)
    arrays = joined(parts) | {
        "format": FORMAT,
        "part_count": len(parts),
        "x": x,
        "value": problem.value(value) if isinstance(problem, Program) else value,
        "violation": max((point.violation for point in points), default=0.0),
        "matrix": matrix,
    }
    if matrix == KEPT and reduction is not None:
        arrays |= reduction.steps
    return arrays


def write_solution(path: Path, arrays: Arrays) -> None:
    with replacing(path) as file:
        np.savez(file, **arrays)


def _matrix_status(points: list[PrimalPoint], *, lifted: bool, with_matrix: bool) -> str:
    if not lifted:
        return LINEAR
    if any(point.products is None and (point.x % 1).any() for point in points):
        return PARTLY_LINEAR
    return KEPT if with_matrix else DROPPED


def _whole_vector(
    n: int, reduction: "Reduction | None", copies: list[Integers], points: list[PrimalPoint]
) -> Floats:
    """The x of the instance, from those of its parts and the steps of presolve."""
    x = np.zeros(n)
    for vertices, point in zip(copies, points, strict=True):
        x[vertices] = point.x
    if reduction is None:
        return x
    x[reduction.is_fixed] = 1
    values = x.tolist()
    unfold(reduction.steps, values, 1.0)
    return np.array(values)


def _cut_arrays(proof: Proof) -> Arrays:
    """The cuts or rows that have a positive multiplier. Only a sum of squares has any."""
    arrays = proof.active_rows() if isinstance(proof, SumOfSquares) else {}
    if "row_multiplier" in arrays:
        multipliers = arrays["cut_multiplier"] = arrays.pop("row_multiplier")
        arrays["cut_row"] = np.arange(len(multipliers), dtype=np.int32)
        arrays["cut_vertex"] = np.full(len(multipliers), NOT_LIFTED, dtype=np.int32)
        arrays["cut_side"] = np.full(len(multipliers), NOT_LIFTED, dtype=np.int8)
    if arrays:
        arrays["families"] = arrays.pop("row_families")
        del arrays["row_centre"]
    return arrays
