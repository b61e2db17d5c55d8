"""Solving one relaxation of a connected graph or of a program, with no presolve."""

from dataclasses import replace
from functools import partial

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.cuts.lifting import lift
from lsengine.driver.blocks import BlockSchedule
from lsengine.driver.checkpoint import Checkpoint
from lsengine.driver.closing import before_closing, has_time_to_begin
from lsengine.driver.loop import cutting_plane_loop
from lsengine.driver.primal import feasible_point
from lsengine.driver.progress import Observer, RunState, StopReason
from lsengine.driver.steps import improve_incumbent
from lsengine.driver.stopping import bound_meets_incumbent, reason_from_bounds, reason_from_budget
from lsengine.driver.workspace import Workspace
from lsengine.formulations.context import FormulationContext, build_rows
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem, Solution
from lsengine.model.semidefinite import Model
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.proof.certificate import Certificate, certify
from lsengine.proof.invariant import certify_root
from lsengine.proof.linear import LinearCertificate, certify_linear
from lsengine.relaxations import Relaxation
from lsengine.second_level.inequality import most_vertices_needed
from lsengine.second_level.solver import SecondLevelSolver
from lsengine.second_level.stored import stored_inequality
from lsengine.settings import Settings
from lsengine.solvers.admm.scaling import ScalingRule
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.solvers.graph_solver import GraphSolver
from lsengine.solvers.protocol import Solver
from lsengine.threads import blas_threads


def solve_relaxation(
    problem: Problem,
    relaxation: Relaxation,
    context: FormulationContext,
    *,
    symmetry: SymmetryReduction | None = None,
    checkpoint: Checkpoint | None = None,
    observe: Observer = lambda state: None,
) -> RunState:
    """Solve a lifted relaxation, or the LP of a program, and return the final state.

    Args:
        context: The budget and the settings.
        symmetry: The reduced model to solve in place of the graph's own.
        observe: Called after every few iterations, each round, and each step of building rows.
    """
    run = Workspace(problem, relaxation, context, observe, symmetry)
    with blas_threads(run.budget.threads, max(run.model.layout.orders) - 1):
        if checkpoint is not None:
            _restore(run, checkpoint)
        _try_point_without_rows(run)
        reason = reason_from_bounds(run) or _solve_relaxation(run)
        run.state.primal = feasible_point(run) or run.state.primal
    run.state.stop_reason = reason
    if run.state.estimate is None and bound_meets_incumbent(run):
        run.state.estimate = run.incumbents.value
    run.report()
    return run.state


def import_libraries(relaxation: Relaxation, settings: Settings) -> None:
    """Import what this run will need, so that its clock does not pay for that.

    HiGHS and cvxpy are slow to import, and most runs need neither.
    """
    relaxation.row_sources()
    if not relaxation.lifted or relaxation.for_programs:
        import lsengine.driver.linear
    if relaxation.lifted and settings.solver == "scs":
        import lsengine.solvers.scs  # noqa: F401


def _solve_relaxation(run: Workspace) -> StopReason:
    whole_budget = run.budget
    run.budget = before_closing(run.budget, max(run.model.layout.orders), run.settings)
    if not run.relaxation.lifted:
        from lsengine.driver.linear import solve_linear_relaxation

        return solve_linear_relaxation(run)
    if run.relaxation.for_programs:
        _prove_linear_bound_first(run)
        if not has_time_to_begin(whole_budget, run.problem.n, run.settings):
            return reason_from_bounds(run) or reason_from_budget(run.budget)
    if run.relaxation.second_level != "never" and isinstance(run.problem, Graph):
        return _solve_second_level(run, run.problem)
    return reason_from_bounds(run) or cutting_plane_loop(run, _create_solver(run, run.model))


def _solve_second_level(run: Workspace, graph: Graph) -> StopReason:
    solver = SecondLevelSolver(
        graph,
        run.model,
        run.moments,
        run.symmetry,
        create_solver=partial(_create_solver, run),
        best_bound=lambda: run.prover.bound,
    )
    blocks = BlockSchedule(run, graph, solver)
    reason = cutting_plane_loop(run, solver, blocks)
    if reason_from_bounds(run) is not None:
        return reason  # more blocks could not have lowered the bound by enough to matter
    run.state.notes += blocks.notes()
    is_only_a_part = run.relaxation.second_level == "always" and not blocks.is_whole
    run.state.is_partial = is_only_a_part and reason in (StopReason.CONVERGED, StopReason.STALLED)
    return StopReason.STALLED if run.state.is_partial else reason


def _create_solver(run: Workspace, model: Model, scaling: ScalingRule | None = None) -> Solver:
    if run.settings.solver == "scs":
        from lsengine.solvers.scs import ScsSolver

        return ScsSolver(model, run.settings.tol)
    if model is run.model and run.symmetry is None and isinstance(run.problem, Graph):
        return GraphSolver(run.problem, run.moments, model, run.settings.tol)
    return AdmmSolver(model, scaling)


def _restore(run: Workspace, checkpoint: Checkpoint) -> None:
    """Take over a checkpoint. Its bound is proven again, and its incumbent is checked again."""
    if checkpoint.incumbent is not None:
        run.incumbents.offer(Solution.checked(run.problem, checkpoint.incumbent.vertices))
    old = checkpoint.certificate
    if isinstance(old, LinearCertificate):
        run.prover.offer(certify_linear(run.problem.weights, old.rows, old.multipliers))
    elif isinstance(old, Certificate):
        run.prover.offer(_proven_again(run, old))

    run.state.stage = checkpoint.stage
    iterate = checkpoint.iterate
    if iterate is None or len(iterate.point) != run.model.size:
        return
    if not _fits_model(run, iterate.dual, checkpoint.generators):
        return
    dual = iterate.dual if run.symmetry is None else run.symmetry.transform.to_blocks(iterate.dual)
    run.state.iterate = replace(iterate, dual=dual, cuts=_lifted_again(run, iterate.cuts))
    run.state.cuts = iterate.cuts.count_by_class()


def _proven_again(run: Workspace, old: Certificate) -> Certificate | None:
    generators = None if old.basis is None else old.basis.generators
    if old.dual is not None and not _fits_model(run, old.dual, generators):
        return None
    cuts = _lifted_again(run, old.cuts)
    proof, graph = old.second_level, run.problem
    if proof is None or not isinstance(graph, Graph):
        return _certify(run, cuts, old.dual, old.multipliers)

    group = None if run.symmetry is None else run.symmetry.orbitals.group
    inequality = stored_inequality(graph, run.moments, group, proof)
    if inequality is None:
        return None
    multipliers = np.append(old.multipliers, proof.multiplier)
    new = _certify(run, cuts.with_inequality(inequality.coefficients), old.dual, multipliers)
    if new is None or proof.most_vertices < most_vertices_needed(graph.weights, new.bound):
        return None
    return new.with_last_cut_from(proof, cuts)


def _certify(
    run: Workspace, cuts: Cuts, dual: Floats | None, multipliers: Floats
) -> Certificate | None:
    if run.symmetry is None:
        return certify(run.model, cuts, dual, multipliers)
    return None if dual is None else certify_root(run.symmetry, cuts, dual, multipliers)


def _fits_model(run: Workspace, dual: Floats, generators: Integers | None) -> bool:
    """Whether a stored dual point was made with this run's group, or like it with none."""
    if run.symmetry is None:
        return generators is None and len(dual) == run.model.layout.size
    orbitals = run.symmetry.orbitals
    is_same_group = generators is not None and np.array_equal(generators, orbitals.group.generators)
    return is_same_group and len(dual) == len(orbitals)


def _lifted_again(run: Workspace, cuts: Cuts) -> Cuts:
    if cuts.rows is None:
        return Cuts.none(run.model.size)
    return lift(run.moments, cuts.rows, cuts.keys)


def _try_point_without_rows(run: Workspace) -> None:
    """Round the point that is best if there are no rows. It settles a graph without edges."""
    x = (run.problem.weights > 0).astype(np.float64)
    improve_incumbent(run, np.outer(x, x))
    run.report()


def _prove_linear_bound_first(run: Workspace) -> None:
    """Prove a program's LP bound, so that a lifted run never ends above that, even if stopped."""
    from lsengine.driver.linear import prove_linear_bound

    context = replace(run.context, for_lifting=False)
    rows = build_rows(run.problem, run.relaxation.row_sources().formulations, context)
    prove_linear_bound(run, rows)
