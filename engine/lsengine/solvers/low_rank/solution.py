"""Turning the factor V and the multipliers into an iterate of the model."""

from dataclasses import dataclass

import numpy as np

from lsengine.arrays import Floats, Singles
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.semidefinite import Model
from lsengine.solvers.low_rank.constraints import EntryConstraints, upper_strips
from lsengine.solvers.protocol import Iterate


@dataclass(frozen=True, eq=False)
class FactoredSolution:
    """A primal and a dual point, for weights that were divided by the model's typical cost.

    Attributes:
        diagonal: The entries S_ii of the vertices.
        correction: What the Lagrangian adds to the objective: -Σ y_ij X_ij.
        residual: The norm of all violations, relative to that of X.
    """

    vectors: Singles
    constraints: EntryConstraints
    diagonal: Floats
    correction: float
    residual: float

    def as_iterate(self, graph: Graph, model: Model, iterations: int) -> Iterate:
        """The iterate of the graph's model of θ or θ⁺, with its dense matrices."""
        point = self._point(graph, model)
        x = point[: graph.n]
        objective = float(model.costs @ x)
        return Iterate(
            point=point,
            dual=self._dual(model, x),
            cuts=Cuts.none(model.size),
            multipliers=np.zeros(0),
            row_scales=np.ones(graph.n + 1),
            objective=objective,
            lagrangian=objective + model.typical_cost * self.correction,
            residual=self.residual,
            iterations=iterations,
        )

    def _point(self, graph: Graph, model: Model) -> Floats:
        """The variables in the order of `MomentMatrix.of`. An entry with a multiplier is at 0."""
        constraints = self.constraints
        first = constraints.first[constraints.is_active]
        second = constraints.second[constraints.is_active]
        parts = [np.maximum(self.vectors[:, 0], 0)]
        for start, strip in upper_strips(self.vectors):
            stop = start + len(strip)
            here = slice(*np.searchsorted(first, [start, stop]))
            strip[first[here] - start, second[here] - start] = 0
            if model.nonnegative:
                np.maximum(strip, 0, out=strip)
            parts.append(strip[np.triu(~graph.adjacency[start:stop, start:], 1)])
        return np.concatenate(parts, dtype=np.float64)

    def _dual(self, model: Model, x: Floats) -> Floats:
        """The matrix S. Its border makes the reduced costs of x 0, and its corner gives S x̂ = 0.

        Here x̂ is the first column of Y.
        """
        layout, constraints, unit = model.layout, self.constraints, model.typical_cost
        dual = np.zeros(layout.size)
        dual[layout.diagonal[1:]] = unit * self.diagonal
        border = -(model.costs + unit * self.diagonal) / 2
        dual[1 : len(x) + 1] = border
        dual[0] = -border @ x
        positions = layout.position(0, constraints.second + 1, constraints.first + 1)
        dual[positions] = unit * constraints.multipliers / 2
        return dual
