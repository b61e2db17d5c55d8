"""The method that searches for a maximum weight stable set, by branch and bound."""

import time

from lsengine.combinatorics.exact.branch_and_bound import BranchAndBound
from lsengine.methods.step import Effort, Phase, Step, StopReason
from lsengine.methods.task import Steps, Task
from lsengine.proof.tree import SearchProof
from lsengine.tuning.methods import SHARING


def exact_search(task: Task, start: Step) -> Steps:
    """Search until the best set is proven optimal. The steps count the nodes as iterations."""
    started = time.perf_counter()
    arrays = None if start.search is None else start.search.arrays
    search = BranchAndBound.of(task.graph, task.budget.threads, task.settings.seed, arrays)
    incumbent, seconds, reason = start.incumbent, 0.0, None
    while reason is None:
        search.offer(incumbent)
        while not search.state.finished and not task.budget.spent():
            search.take_turn()
            if time.perf_counter() >= started + SHARING.seconds_between_steps:
                break
        else:
            reason = StopReason.CONVERGED if search.state.finished else task.interruption()
        progress = search.progress()
        proof = SearchProof(progress.bound, progress.arrays)
        seconds += time.perf_counter() - started
        incumbent = yield Step(
            start.n,
            proof,
            progress.best,
            reason,
            search=proof,
            phase=Phase.BRANCHING,
            effort=Effort(iterations=progress.nodes, solve=seconds),
        )
        started = time.perf_counter()
