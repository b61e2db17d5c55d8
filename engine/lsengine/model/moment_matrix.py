"""The first level of lifting: the moment matrix Y = [1 xᵀ; x X] of a 0-1 problem."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lsengine.arrays import Floats, Integers, Singles
from lsengine.model.blocks import ONE, ZERO, Block
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem
from lsengine.model.semidefinite import Model


@dataclass(frozen=True, eq=False)
class MomentMatrix:
    """Which variable of a model stands for each product X_ij = x_i x_j.

    The variables are z = (x, the X_ij with i < j that are not fixed at 0). The equations
    diag(X) = x and X_ij = 0 on edges therefore always hold, and need no rows. In a graph that was
    reduced by symmetry, the entries of an orbit share one variable.

    Attributes:
        variables: The n × n matrix of the variables' numbers, with ZERO where X_ij is fixed at 0.
            Its diagonal has those of x.
        size: The number of variables.
    """

    variables: Integers
    size: int

    @classmethod
    def of(cls, problem: Problem) -> Self:
        n = problem.n
        fixed = problem.adjacency if isinstance(problem, Graph) else problem.conflicts()
        first, second = np.nonzero(np.triu(~fixed, 1))
        numbers = np.arange(n, n + len(first))
        variables = np.full((n, n), ZERO, dtype=np.int32)
        variables[first, second] = numbers
        variables[second, first] = numbers
        np.fill_diagonal(variables, np.arange(n))
        return cls(variables, n + len(first))

    @property
    def n(self) -> int:
        return len(self.variables)

    @property
    def is_reduced(self) -> bool:
        """Whether several vertices share a variable."""
        return self.n > 0 and int(self.variables.diagonal().max()) < self.n - 1

    def products(self, point: Floats) -> Floats:
        """The matrix X at a point z."""
        return np.append(point, 0.0)[self.variables]  # ZERO is -1, and so picks the appended 0

    def point(self, products: Floats | Singles) -> Floats:
        """The point z with this matrix X. Entries that are fixed at 0 are passed over."""
        point = np.zeros(self.size + 1)
        point[self.variables] = products
        return point[:-1]

    def block(self) -> Block:
        """The matrix Y, of order n + 1."""
        entries = np.empty((self.n + 1, self.n + 1), dtype=np.int32)
        entries[0, 0] = ONE
        entries[0, 1:] = self.variables.diagonal()
        entries[1:, 0] = self.variables.diagonal()
        entries[1:, 1:] = self.variables
        return Block.of_variables(entries)


def theta_model(problem: Problem, moments: MomentMatrix, *, nonnegative: bool = True) -> Model:
    """The model with the one block Y ⪰ 0. For a graph its value is θ⁺, or θ if X may be negative.

    Y ⪰ 0 and diag(X) = x give 0 ≤ x ≤ 1 and |X_ij| ≤ 1, as a `Model` requires. See Lovász and
    Schrijver, "Cones of matrices and set-functions and 0-1 optimization" (1991).
    """
    is_graph = isinstance(problem, Graph)
    costs = problem.weights
    if is_graph:
        # Setting x_i to 0 keeps a point of a graph's relaxation feasible. So a negative weight can
        # be raised to 0 without changing the value, and its size then does not upset the solver.
        costs = np.maximum(costs, 0)
    return Model(costs, moments.size, (moments.block(),), nonnegative, is_packing=is_graph)
