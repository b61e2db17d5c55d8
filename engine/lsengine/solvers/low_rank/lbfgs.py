"""Minimising a function of vectors on spheres by the limited-memory BFGS method.

See Nocedal, "Updating quasi-Newton matrices with limited storage" (1980). Each step is followed by
a projection on the spheres. The steps are short, so old ones are used as they are, without a
transport to the new tangent space.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import saxpy, sdot

from lsengine.arrays import Floats, Singles
from lsengine.budget import Budget
from lsengine.jit import compiled
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import LOW_RANK_SOLVER

# A function that returns its value at the first matrix, and writes its gradient into the second.
Objective = Callable[[Singles, Singles], float]


class _Pair(NamedTuple):
    """A step s, the change y of the gradient along it, and the curvature sᵀy."""

    step: Singles
    change: Singles
    curvature: float


class SphereLbfgs:
    """The method's point and its memory. The memory is kept when the function changes a little.

    Attributes:
        vectors: The present point. It may be changed in place before a call of `minimise`.
        gradient: The gradient at the point where `minimise` ended.
    """

    def __init__(self, vectors: Singles) -> None:
        self.vectors = vectors
        self.gradient = np.zeros_like(vectors)
        self._preconditioner = np.ones(len(vectors), dtype=np.float32)
        self._direction = np.empty_like(vectors)
        self._pairs: deque[_Pair] = deque()
        self._spare = (np.empty_like(vectors), np.empty_like(vectors))
        self._first_length = 1 / SHARED.largest_step

    def minimise(self, objective: Objective, curvatures: Floats, steps: int, budget: Budget) -> int:
        """Take this many steps if there is time, and return how many were taken.

        The objective's last evaluation is at the final point.

        Args:
            curvatures: For each vector, a guess at the size of the Hessian on its sphere.
        """
        self._preconditioner = (1 / curvatures).astype(np.float32)
        value = objective(self.vectors, self.gradient)
        for taken in range(1, steps + 1):
            value = self._step(objective, value)
            if budget.spent():
                return taken
        return steps

    def gradient_norm(self) -> float:
        """The length of the gradient in the metric of the preconditioner."""
        return math.sqrt(self._preconditioned_square(self.gradient))

    def _step(self, objective: Objective, old_value: float) -> float:
        """Take a step, shortened until neither the value nor the slope shows an overshoot."""
        old_vectors, old_gradient = self.vectors, self.gradient
        self.vectors, self.gradient = self._spare
        ascent = self._newton_direction(old_gradient)
        old_slope = -_dot(old_gradient, ascent)
        length = 1.0
        while length * SHARED.widest_range > 1:
            move_on_spheres(old_vectors, ascent, -length, self.vectors)
            value = objective(self.vectors, self.gradient)
            slope = -_dot(self.gradient, ascent)
            has_risen = value > old_value + SHARED.float32_accuracy * abs(old_value)
            if not has_risen and slope <= -old_slope:
                break
            length /= SHARED.largest_step

        step = np.subtract(self.vectors, old_vectors, out=old_vectors)
        change = np.subtract(self.gradient, old_gradient, out=old_gradient)
        self._remember(_Pair(step, change, _dot(step, change)))
        return value

    def _newton_direction(self, gradient: Singles) -> Singles:
        """The estimated inverse Hessian times the gradient, by the two-loop recursion."""
        direction = self._direction
        np.copyto(direction, gradient)
        factors = []
        for pair in reversed(self._pairs):
            factors.append(_dot(pair.step, direction) / pair.curvature)
            _add(-factors[-1], pair.change, direction)
        direction *= (self._first_length * self._preconditioner)[:, None]
        for pair, factor in zip(self._pairs, reversed(factors), strict=True):
            _add(factor - _dot(pair.change, direction) / pair.curvature, pair.step, direction)
        return direction

    def _remember(self, pair: _Pair) -> None:
        """Keep the pair if its curvature is positive, and find two matrices for the next point."""
        square = self._preconditioned_square(pair.change)
        if not (pair.curvature > 0 and square > 0):
            self._spare = (pair.step, pair.change)
            return
        self._first_length = pair.curvature / square
        self._pairs.append(pair)
        if len(self._pairs) > LOW_RANK_SOLVER.memory:
            oldest = self._pairs.popleft()
            self._spare = (oldest.step, oldest.change)
        else:
            self._spare = (np.empty_like(self.vectors), np.empty_like(self.vectors))

    def _preconditioned_square(self, matrix: Singles) -> float:
        return float(np.einsum("ij,ij->i", matrix, matrix) @ self._preconditioner)


def _dot(one: Singles, other: Singles) -> float:
    return float(sdot(one.ravel(), other.ravel()))


def _add(factor: float, source: Singles, target: Singles) -> None:
    saxpy(source.ravel(), target.ravel(), a=factor)


@compiled
def move_on_spheres(vectors: Singles, direction: Singles, length: float, result: Singles) -> None:
    """Add `length` times the direction, and project each row on the sphere ‖v - e_0 / 2‖ = ½."""
    half, factor = np.float32(0.5), np.float32(length)
    n, rank = vectors.shape
    for i in range(n):
        for k in range(rank):
            result[i, k] = vectors[i, k] + factor * direction[i, k]
        result[i, 0] -= half
        square = np.float32(0)
        for k in range(rank):
            square += result[i, k] * result[i, k]
        shrinking = half / np.sqrt(square)
        for k in range(rank):
            result[i, k] *= shrinking
        result[i, 0] += half
