"""The objects that the steps of one run share."""

import time

from lsengine.combinatorics.heuristic.incumbent import IncumbentSearch
from lsengine.driver.consistency import check_bound, check_rows
from lsengine.driver.progress import Observer, RunState
from lsengine.formulations.context import FormulationContext
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.model.problem import Problem
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.proof.prover import Prover
from lsengine.relaxations import Relaxation


class Workspace:
    """A run's input, its model, and its best bounds from above and from below.

    Attributes:
        prover: Holds the best upper bound, with its certificate.
        incumbents: Holds the best feasible point, whose weight is a lower bound.
        state: What the observer sees, and what the run returns.
    """

    def __init__(
        self,
        problem: Problem,
        relaxation: Relaxation,
        context: FormulationContext,
        observe: Observer,
        symmetry: SymmetryReduction | None = None,
    ) -> None:
        self._started = time.perf_counter()
        self._observe = observe
        self.problem = problem
        self.relaxation = relaxation
        self.context = context
        self.settings = context.settings
        self.symmetry = symmetry
        if symmetry is None:
            self.moments = MomentMatrix.of(problem)
            self.model = theta_model(problem, self.moments, nonnegative=relaxation.nonnegative)
        else:
            self.moments = symmetry.moments
            self.model = symmetry.model
        self.budget = context.budget
        self.prover = Prover(self.model, self.settings.tol, symmetry)
        self.incumbents = IncumbentSearch(problem, self.settings.seed)
        self.state = RunState(self.prover.best, symmetry=symmetry)

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return time.perf_counter() - self._started

    def report(self) -> None:
        """Bring the state up to date, and show it to the observer."""
        if self.prover.bound < self.incumbents.value:
            self.check_consistency()
        self.state.certificate = self.prover.best
        self.state.incumbent = self.incumbents.best
        self.state.seconds = self.seconds
        self._observe(self.state)

    def check_consistency(self) -> None:
        """Raise InvalidRowError if the incumbent contradicts a row or the bound."""
        incumbent = self.incumbents.best
        if incumbent is not None:
            check_rows(self.state.rows, incumbent)
            check_rows(self.prover.best.rows, incumbent)
            check_bound(self.prover.bound, incumbent)
