"""Over-relaxation, which speeds up a large model without the memory of Anderson acceleration."""

from scipy.linalg.blas import daxpy

from lsengine.arrays import Floats
from lsengine.tuning.solvers import ADMM


class OverRelaxation:
    """Lengthens the step of the state's first entries, which needs no history.

    Douglas-Rachford splitting converges with any factor below 2 (Eckstein and Bertsekas, 1992).
    """

    def __init__(self, count: int) -> None:
        self._count = count

    def extrapolate(self, state: Floats, step: Floats) -> None:
        """Change `state`, which has this step, into the point to evaluate next."""
        daxpy(step[: self._count], state[: self._count], a=ADMM.over_relaxation)
        state[self._count :] += step[self._count :]
