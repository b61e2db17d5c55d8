"""The metric in which ADMM works on the second level."""

import math

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.second_level.model import SecondLevelModel
from lsengine.solvers.admm.scaling import Scaling, UnscaledIterate, ratio_of_norms
from lsengine.tuning.cuts import SECOND_LEVEL

# This stands in place of a vertex's variable, for the rows that have no vertex or no centre.
NONE = -1


class SecondLevelScaling:
    """Scales each row from x alone, since the diagonals of the S_j are too noisy to follow.

    At θ⁺, the ratio S_aa / Y_aa is about w_a / x_a, and that of the corner is the objective. The
    fourth roots d_a of these ratios scale the first level. Y_j is about x_j Y, and S_j is about a
    multiple of w_j S. So row a of Y_j is scaled by d_a d_j, times a factor that shrinks with n.

    The penalty follows a share of how far S has moved over how far Y has. See the primal weight in
    Applegate et al., "Practical large-scale linear programming using primal-dual hybrid gradient"
    (2021). The share starts below 1, as the bound pays for what is infeasible in S, and not in Y.
    """

    def __init__(self, level: SecondLevelModel, moments: MomentMatrix, start: Floats) -> None:
        self._model = level.model
        self._start = start
        self._vertex_variables = moments.variables.diagonal()
        self._orbit_sizes = np.bincount(self._vertex_variables)
        self._weights = level.first.costs / self._orbit_sizes
        self._row_vertices, self._row_centres = _vertices_and_centres(level, moments)
        self._next_change = 0.0
        self._before: UnscaledIterate | None = None

    def first_guess(self) -> Scaling:
        return Scaling(self._row_scales(self._start), 1.0)

    def propose(self, current: Scaling, now: UnscaledIterate) -> Scaling | None:
        if now.iteration < self._next_change:
            return None
        self._next_change = SECOND_LEVEL.wait_growth * now.iteration + SECOND_LEVEL.least_wait
        row_scales = self._row_scales(now.point)
        layout = self._model.layout
        primal = self._model.blocks_at(now.point)
        before, self._before = self._before, now
        if before is None:
            ratio = ratio_of_norms(layout, row_scales, now.dual, primal)
            return Scaling(row_scales, _penalty_share(0) * ratio or current.penalty)
        primal -= self._model.blocks_at(before.point)
        ratio = ratio_of_norms(layout, row_scales, now.dual - before.dual, primal)
        change = math.sqrt(_penalty_share(now.iteration) * ratio / current.penalty)
        limit = SECOND_LEVEL.largest_penalty_change
        return Scaling(row_scales, current.penalty * min(max(change, 1 / limit), limit))

    def _row_scales(self, point: Floats) -> Floats:
        n = len(self._vertex_variables)
        x = self._damped(np.maximum(point[: len(self._weights)], 0))
        weights = self._damped(self._weights)
        objective = float((weights * x) @ self._orbit_sizes)
        scales = np.append(weights / x, objective) ** 0.25  # NONE is -1, and so picks the corner's

        unit = (self._mean(weights) * math.sqrt(n)) ** 0.25
        # With symmetry, a block stands for those of a whole orbit, and weighs as much as they all.
        of_centres = scales[:-1] / unit * self._orbit_sizes**0.25
        row_scales: Floats = (
            scales[self._row_vertices] * np.append(of_centres, 1)[self._row_centres]
        )
        return row_scales / self._mean(scales[:-1])

    def _damped(self, values: Floats) -> Floats:
        """Positive numbers near these, with the same mean. Many of the values tend to 0."""
        mean = self._mean(values) or 1.0
        return (values + SECOND_LEVEL.damping * mean) / (1 + SECOND_LEVEL.damping)

    def _mean(self, values: Floats) -> float:
        """The mean over the vertices, of values that are given for each orbit."""
        return float(values[self._vertex_variables].mean())


def _penalty_share(iteration: int) -> float:
    share = SECOND_LEVEL.penalty_share * (1 + iteration / SECOND_LEVEL.share_doubles_after)
    return min(share, 1.0)


def _vertices_and_centres(
    level: SecondLevelModel, moments: MomentMatrix
) -> tuple[Integers, Integers]:
    """For each row of the model, the variable x_a of its vertex, and x_j of its block's centre."""
    variable_of = moments.variables.diagonal()
    orbits = level.first.row_orbits
    vertices = [np.append(NONE, variable_of) if orbits is None else orbits.orbit_of_row - 1]
    centres = [np.full(len(vertices[0]), NONE)]
    for block, rows in zip(level.vertex_blocks.blocks, level.first_rows, strict=True):
        vertices.append(np.append(NONE, variable_of[block.members])[rows])
        centres.append(np.full(len(rows), variable_of[block.centre]))
    return np.concatenate(vertices), np.concatenate(centres)
