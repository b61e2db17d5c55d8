"""Tuning constants for the semidefinite and linear solvers."""


class AdmmTuning:
    """For `solvers/admm`."""

    # A proof costs about as much as one exact iteration, so it is made only this often.
    iterations_per_advance: int = 10
    # Degenerate models can creep, so the solver has stalled only after this many idle advances.
    patience: int = 600

    # The first S has the factor 1 - x_i in row i, which must stay well above 0.
    start_largest_x: float = 0.7
    # The row sums of the first X and S are then right to a few percent.
    start_scaling_steps: int = 8

    # The derivative of the projection stands in for it up to this distance from the last exact
    # one, relative to the matrix. Farther out, it adds more iterations than it saves time.
    derivative_radius: float = 0.2
    # Below this order, an eigendecomposition costs no more than the rest of an iteration.
    least_order_for_derivative: int = 40

    # An over-relaxed step is this many times the plain one. The factor must be below 2, and well
    # below it for the derivative to stay stable.
    over_relaxation: float = 1.75
    # On a model with many blocks and this many entries, Anderson acceleration costs more time than
    # it saves, and is left out. Advances are longer too, as proofs cost more.
    many_entries: int = 200_000

    # Anderson acceleration keeps two vectors of the state's length for each step it remembers.
    # Where those take too much memory, it remembers fewer steps, down to the second number.
    anderson_memory: int = 10
    least_anderson_memory: int = 3
    # It forgets its history if the residual grows by this factor.
    anderson_growth_limit: float = 4.0
    # The solver has diverged if its estimate is far above any bound for this many advances.
    advances_to_diverge: int = 10
    # Up to this many iterations with the same cuts are usual, and call for no other method.
    usual_iterations: int = 500

    # The multipliers carry over from one projection to the next, so a few sweeps are enough.
    least_sweeps: int = 2
    # Sweeping over the cuts ends once a sweep moves the point by this share of the last step.
    sweep_tolerance: float = 1e-2
    # The sweeps of one projection may always take this many operations, however small the model.
    sweep_operations: float = 2e6
    # With nearly parallel cuts the sweeps may never settle.
    most_sweeps: int = 300


class InteriorPointTuning:
    """For `solvers/interior_point.py`."""

    # Its steps together take as long as an iteration of ADMM if each has this many operations of
    # dense algebra for each entry of the model.
    operations_per_entry: float = 160
    # It needs about 25 steps. After this many, the model has no interior.
    most_steps: int = 60
    # Steps go this share of the way to the boundary of the cone.
    step_share: float = 0.95


class ScalingTuning:
    """For `solvers/admm/scaling.py`."""

    # A penalty of this share of ‖S‖ / ‖Y‖ takes 8 % fewer iterations than the whole.
    penalty_share: float = 0.8
    # With a residual as large as this, the iterate has overshot, and would suggest a wrong scaling.
    overshot_residual: float = 0.9
    # Early iterates can suggest any penalty, so one change is by this factor at most.
    largest_change: float = 100.0
    # After its kth change the scaling stays for k times this many iterations, so it cannot cycle.
    wait_per_change: int = 5
    # A change costs the history of the acceleration. So it is made only if the logarithm of the
    # scaled S_ii / Y_ii would move by this much.
    least_change: float = 0.4
    # The iteration drifts if the residual makes no headway over a window of this many iterations,
    # while Y or S moves `drift_ratio` times as far as the other.
    drift_window: int = 30
    drift_ratio: float = 2.0
    # A bias that outlives its drift would hold the bound back, so each window takes this power.
    bias_decay: float = 0.8


class LowRankSolverTuning:
    """For `solvers/low_rank`."""

    # V starts with this share of the rank that always suffices.
    first_rank_share: float = 0.6
    # A column is spare if it is shorter than this share of a typical one. So many are kept.
    spare_length: float = 0.03
    fewest_spare_columns: int = 4

    # The slack and the barrier first change the problem by about this share. They shrink so that
    # they cause no more than the second share of the error. An inequality is in the working set
    # once it has used up that share of its slack.
    first_change: float = 1e-3
    slack_share: float = 0.3
    # A low penalty makes the minimisation easy, and a high one needs fewer updates. So it starts
    # low, and rises while the primal error is `imbalance` times the dual one.
    least_penalty: float = 4.5
    imbalance: float = 30.0
    # The multipliers are updated after this many steps, plus this share of all steps so far.
    steps_per_update: int = 16
    steps_growth: float = 0.015
    # A scan of X costs some tens of steps, so a round has several updates.
    updates_per_round: int = 3
    # L-BFGS remembers this many steps. More would cost as much as the gradient, and gain little.
    memory: int = 4

    # Work is counted in multiplications. L-BFGS takes the time of this many for each entry of V,
    # and an iteration of ADMM that of n³ and of this many for each entry of Y.
    work_per_entry_of_factor: int = 60
    dense_work_per_entry: int = 500


class SolverChoiceTuning:
    """For `solvers/graph_solver.py`."""

    # On a smaller graph ADMM is done before the low-rank method's loops are loaded or compiled.
    fewest_vertices: int = 250
    # The low-rank method is begun if this many of its steps take no longer than one of ADMM,
    # which is where both were measured to be as quick on random graphs of 300 to 1,000 vertices.
    # It is given up once fewer than `steps_to_go_on` do.
    steps_to_begin: float = 25.0
    steps_to_go_on: float = 3.0
    # It is also given up after the time of this many iterations, which ADMM seldom needs.
    most_iterations: float = 1500.0


class ScsTuning:
    """For `solvers/scs.py`."""

    # SCS has stalled after this many slices without a gain. Each is a whole solve, or a long one.
    patience: int = 8
    # A proof loses some accuracy, so SCS is first asked for this share of the tolerance.
    first_accuracy: float = 0.1
    # Each slice factorises the model again, so it is as long as a person will wait for a stop.
    least_slice_seconds: float = 10.0


class PdhgTuning:
    """For `solvers/lp/pdhg.py`."""

    # The residual is not monotone, so it is compared only after this many iterations.
    restart_check_period: int = 20
    # A restart is due when the residual has fallen to this share, as in PDLP.
    sufficient_reduction: float = 0.2


ADMM = AdmmTuning()
INTERIOR_POINT = InteriorPointTuning()
SCALING = ScalingTuning()
LOW_RANK_SOLVER = LowRankSolverTuning()
SOLVER_CHOICE = SolverChoiceTuning()
SCS = ScsTuning()
PDHG = PdhgTuning()
