"""A solution in the user's labels, from its arrays in memory or in a run folder."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lscheck.arrays import Arrays
from lscheck.tree import separated
from lsengine.arrays import Floats
from lsengine.presolve.reductions.steps import unfold
from lstui.errors import InputError
from lstui.machine import usable_memory
from lstui.records.arrays import opened_arrays, read_labels
from lstui.records.folder import RunFolder
from lstui.records.schema import Record, Status
from lstui.records.solution import DROPPED, KEPT, LINEAR, NOT_LIFTED, PARTLY_LINEAR, Cut, Solution

WHY_NO_MATRIX = {
    DROPPED: "Y was not saved; run it again with --keep-solution, or keep_solution=True",
    LINEAR: "an LP bound has x, but no matrix Y",
    PARTLY_LINEAR: "there is no matrix Y, as a part past --max-part got only an LP bound",
}


class StoredSolution(Solution):
    """The solution that `solution_arrays` describes. Each piece is built when it is first used.

    Args:
        place: What messages call the run.
    """

    def __init__(self, arrays: Mapping[str, Any], labels: Sequence[Hashable], place: str) -> None:
        self.vertices = list(labels)
        self.value = float(arrays["value"])
        self.violation = float(arrays["violation"])
        self._place = place
        self._x: Floats = arrays["x"].reshape(len(labels))
        self._matrix_status = str(arrays["matrix"])
        self._steps = {key: arrays[key] for key in arrays if key.startswith("step_")}
        self._parts = separated(Arrays(arrays), int(arrays["part_count"]))
        for part in self._parts:
            part["copies"] = part["copies"].reshape(-1, part["size"].item())
        self._with_cuts = [part for part in self._parts if "cut_row" in part]
        self.cut_count = sum(len(part["copies"]) * len(part["cut_row"]) for part in self._with_cuts)

    @cached_property
    def x(self) -> dict[Hashable, float]:
        return dict(zip(self.vertices, self._x.tolist(), strict=True))

    @cached_property
    def Y(self) -> Floats:
        """Components are independent of each other, so X_ij = x_i x_j between them.

        A vertex that presolve has folded away is an affine function of the others, and its row and
        its column are that function of theirs.
        """
        from lsengine.model.layout import unpack_triangle  # it imports scipy.linalg

        if self._matrix_status != KEPT:
            raise InputError(f"{self._place}: {WHY_NO_MATRIX[self._matrix_status]}")
        order = len(self._x) + 1
        if 8 * order**2 > usable_memory():
            size = f"{8 * order**2 / 2**30:,.0f} GB"
            raise InputError(f"{self._place}: Y has order {order}, and would take {size}")
        first_row = np.append(1.0, self._x)
        matrix = np.outer(first_row, first_row)
        for part in self._parts:
            if "products" in part:
                lower = unpack_triangle(part["products"], part["size"].item())
                products = lower + np.tril(lower, -1).T
                for rows in part["copies"] + 1:
                    matrix[np.ix_(rows, rows)] = products
        unfold(self._steps, matrix[1:], matrix[0])
        unfold(self._steps, matrix.T[1:], matrix.T[0])
        return matrix

    def iter_cuts(self) -> Iterator[Cut]:
        parts = self._with_cuts
        if not parts:
            return
        counts = [len(part["cut_row"]) for part in parts]
        part_of = np.repeat(np.arange(len(parts)), counts)
        starts = np.cumsum([0, *counts])
        multipliers = np.concatenate([part["cut_multiplier"] for part in parts])
        for index in np.argsort(-multipliers, kind="stable"):
            number = part_of[index]
            yield from self._copies_of_cut(parts[number], int(index - starts[number]))

    def _copies_of_cut(self, part: Mapping[str, Any], cut: int) -> Iterator[Cut]:
        """Yield a cut of a part once for each component that is a copy of the part."""
        row, vertex = part["cut_row"][cut], part["cut_vertex"][cut]
        entries = slice(*part["row_starts"][row : row + 2])
        coefficients = part["row_coefficients"][entries].tolist()
        is_lifted = vertex != NOT_LIFTED
        for copy in part["copies"]:
            labels = [self.vertices[member] for member in copy[part["row_vertices"][entries]]]
            yield Cut(
                row=(dict(zip(labels, coefficients, strict=True)), float(part["row_rhs"][row])),
                vertex=self.vertices[copy[vertex]] if is_lifted else None,
                side=int(part["cut_side"][cut]) if is_lifted else None,
                multiplier=float(part["cut_multiplier"][cut]),
                family=str(part["families"][part["row_family"][row]]),
            )


def read_solution(folder: RunFolder, record: Record) -> Solution:
    """Read the solution of a saved run, or raise an InputError that says why it has none."""
    if record.status.active or not folder.solution.exists():
        raise InputError(f"{folder.path}: {why_no_solution(record)}")
    labels = read_labels(folder.problem)
    with opened_arrays(folder.solution) as arrays:
        return StoredSolution(arrays, labels, str(folder.path))


def why_no_solution(record: Record) -> str:
    """Say why the run of this record might have no solution."""
    if record.status.active:
        return f"the run is still {record.status.value}, and has a solution only when it has ended"
    if record.status is Status.FAILED:
        return "the run failed, and has no solution"
    if record.status is Status.INFEASIBLE:
        return "the relaxation is infeasible, and has no solution"
    if record.format == 1:
        return "the run is from a release that saved no solution; run it again with --force"
    if not record.status.finished:
        return "the run ended before it had saved a solution; run it again to resume it"
    return "no solution was saved with this run; run it again with --force"
