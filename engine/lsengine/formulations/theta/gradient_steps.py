"""The compiled inner loop of the method in `factored.py`."""

from typing import NamedTuple

import numpy as np

from lsengine.arrays import Singles
from lsengine.jit import compiled
from lsengine.tuning.formulations import ThetaFloorTuning


class StepSizes(NamedTuple):
    """For each vertex, the step sizes of its first and other coordinates, and a limit on a step."""

    of_x: Singles
    of_rest: Singles
    longest: Singles


@compiled
def take_steps(
    factor: Singles,
    velocity: Singles,
    dual: Singles,
    products: Singles,
    penalties: Singles,
    sizes: StepSizes,
    tuning: ThetaFloorTuning,
    reduction: float,
) -> float:
    """Take a round of steps with momentum, and leave the new Gram matrix in `products`.

    With P = penalties ∘ X, the gradient for the factor is that of the Lagrangian at Y + P, and Y
    moves by a share of P. That is stable only below 1 - momentum, so it is `reduction` times this.

    Returns:
        The factor by which the steps were shortened, because they began to go back and forth.
    """
    rank, n = factor.shape
    gradient = np.empty_like(factor)
    multiplier_step = np.float32(reduction * (1 - tuning.momentum))
    momentum = np.float32(tuning.momentum)
    share = np.float32(1)
    total_size = np.float32(0)
    for vertex in range(n):
        total_size += sizes.of_rest[vertex]

    for _ in range(tuning.steps_per_round):
        for row in range(n):
            for column in range(n):
                pull = penalties[row, column] * products[row, column]
                products[row, column] = dual[row, column] + pull
                dual[row, column] += multiplier_step * pull
        np.dot(factor, products, gradient)

        agreement = np.float32(0)
        old_squares = np.float32(0)
        for row in range(rank):
            # The objective pulls on x alone. Every other row keeps its sum of 0.
            step_sizes = sizes.of_x
            offset = np.float32(1)
            if row > 0:
                step_sizes = sizes.of_rest
                offset = np.float32(0)
                for vertex in range(n):
                    offset += step_sizes[vertex] * gradient[row, vertex]
                offset /= total_size
            for vertex in range(n):
                step = share * step_sizes[vertex] * (offset - gradient[row, vertex])
                step = min(max(step, -sizes.longest[vertex]), sizes.longest[vertex])
                old = velocity[row, vertex]
                new = momentum * old + step
                velocity[row, vertex] = new
                factor[row, vertex] += new
                agreement += new * old
                old_squares += old * old
        if agreement < 0:
            damped = float(old_squares / (old_squares - agreement))
            share *= np.float32(min(damped, reduction))
        np.dot(factor.T, factor, products)
    return float(share)
