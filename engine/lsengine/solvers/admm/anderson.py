"""Anderson acceleration of a fixed-point iteration v ← F(v).

This is the type-II method of Walker and Ni, "Anderson acceleration for fixed-point iterations"
(2011), with a safeguard and regularisation as in Fu, Zhang and Boyd, "Anderson accelerated
Douglas-Rachford splitting" (2020).
"""

import math

import numpy as np
from scipy.linalg import lapack

from lsengine.arrays import SINGLE_EPSILON, Floats, Singles
from lsengine.jit import compiled
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM


class AndersonAcceleration:
    """Combines the last images F(v), so that the same combination of the residuals is least.

    The residual of v is F(v) - v. The history holds only the differences between one iteration and
    the next, for which float32 is enough at any accuracy. The slot for the next differences is
    filled in advance, with what has to be added to the next residual to make them.

    Two safeguards keep it near the plain iteration. A correction that is longer than the state
    itself is not made, and one after which the residual has grown is taken back.

    Args:
        step_factor: The residual is this many times the solver's step.
    """

    def __init__(self, size: int, step_factor: float) -> None:
        self._step_factor = step_factor
        affordable = int(SHARED.spare_bytes / (8 * size))
        memory = max(ADMM.least_anderson_memory, min(affordable, ADMM.anderson_memory))
        self._memory = memory
        self._image_steps, self._residual_steps = np.empty((2, memory, size), dtype=np.float32)
        self._gram = np.zeros((memory, memory))
        self._step_count = -1  # the first iteration has no earlier one to differ from
        self._least_norm = math.inf

    def extrapolate(self, state: Floats, step: Floats) -> None:
        """Change `state`, which has this step, into the point to evaluate next.

        The step is overwritten.
        """
        residual = np.multiply(step, self._step_factor, out=step)
        norm = math.sqrt(residual @ residual)
        slot = self._step_count % self._memory
        if self._step_count > 0 and not norm <= ADMM.anderson_growth_limit * self._least_norm:
            self._forget()
            state -= self._image_steps[slot]  # this leaves the plain step from the last point
            return
        self._least_norm = min(self._least_norm, norm)
        self._step_count += 1
        next_slot = self._step_count % self._memory
        if self._step_count == 0:
            state += residual
            self._image_steps[next_slot] = 0
        else:
            weights = self._step_and_find_weights(state, residual, slot, norm)
            correction = -weights @ self._image_steps[: len(weights)]
            if not correction @ correction <= state @ state:
                correction[:] = 0
            state += correction
            self._image_steps[next_slot] = correction
        np.negative(residual, out=self._residual_steps[next_slot], casting="same_kind")

    def _step_and_find_weights(
        self, state: Floats, residual: Floats, slot: int, norm: float
    ) -> Singles:
        """Take the plain step, and find the sum of residual steps nearest to the residual."""
        used = min(self._step_count, self._memory)
        products = np.zeros((2, used))
        steps = (self._image_steps, self._residual_steps)
        chunk = 1 + SHARED.entries_per_chunk // (2 * self._memory)
        _step_and_record(state, residual, steps, slot, products, chunk)

        self._gram[slot, :used] = products[0]
        self._gram[:used, slot] = products[0]
        gram = self._gram[:used, :used].copy()
        diagonal = gram.ravel()[:: used + 1]
        # The steps are nearly dependent, so the diagonal is raised by its rounding error. The norm²
        # term keeps the weights small when the residual has stopped changing.
        diagonal += self._memory * SINGLE_EPSILON * (diagonal.sum() + norm**2)
        _, weights, failure = lapack.dposv(gram, products[1])
        return np.asarray(np.zeros(used) if failure else weights, dtype=np.float32)

    def _forget(self) -> None:
        self._step_count = -1
        self._least_norm = math.inf


@compiled
def _step_and_record(
    state: Floats,
    residual: Floats,
    steps: tuple[Singles, Singles],
    slot: int,
    products: Floats,
    chunk: int,
) -> None:
    """Take the plain step v ← F(v), and complete its differences from the last step in `slot`.

    Row 0 of `products` gets the dot products of the stored residual steps with the new one, and
    row 1 those with the residual. The vectors are taken in chunks that stay in the cache.
    """
    image_steps, residual_steps = steps
    rounded = np.empty(chunk, dtype=np.float32)
    for start in range(0, len(state), chunk):
        part = slice(start, start + chunk)
        image, image_step = state[part], image_steps[slot, part]
        now, change = residual[part], residual_steps[slot, part]
        for index in range(len(now)):
            image[index] += now[index]
            rounded[index] = now[index]
        for index in range(len(now)):
            image_step[index] += rounded[index]
            change[index] += rounded[index]
        for earlier in range(products.shape[1]):
            other = residual_steps[earlier, part]
            with_change = with_residual = np.float32(0)
            for index in range(len(other)):
                with_change += other[index] * change[index]
                with_residual += other[index] * rounded[index]
            products[0, earlier] += with_change
            products[1, earlier] += with_residual
