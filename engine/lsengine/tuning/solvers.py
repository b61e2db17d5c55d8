"""Tuning constants for the semidefinite and linear solvers."""


class AdmmTuning:
    """For `solvers/admm`."""

    # A proof costs about as much as one exact iteration, so it is made only this often.
    iterations_per_advance: int = 10
    # The solver has stalled after this many advances without a gain. Degenerate models can creep
    # for long, and on small ones it costs little to wait.
    patience: int = 200
    patience_if_small: int = 800
    largest_small_order: int = 301
    # A negative cost of more than this many times the largest gain is a penalty. Its variable tends
    # to stay at 0, so its size says nothing of the size of the optimum.
    penalty_cost_ratio: float = 1e3

    # The first x_i is in proportion to the vertex's weight plus this share of the mean weight, and
    # to this power of its non-neighbours over its neighbours. Both are fitted to random graphs.
    start_weight_offset: float = 0.1
    start_degree_power: float = 1.0
    # With a weight below this share of the largest, such a start can be worse than none.
    start_least_weight: float = 1e-3
    # The first S has the factor 1 - x_i in row i, which must stay well above 0.
    start_largest_x: float = 0.7
    # The row sums of the first X and S are then right to a few percent.
    start_scaling_steps: int = 8

    # Below this residual, the noise of float32 eigenvectors may show. It does not yet while each
    # advance brings the residual down to the share `quick_reduction`.
    least_residual_in_float32: float = 1e-5
    quick_reduction: float = 0.6
    # The derivative of the projection stands in for it up to this distance from the last exact
    # one, relative to the matrix. Farther out, it adds more iterations than it saves time.
    derivative_radius: float = 0.2
    # Below this order, an eigendecomposition costs no more than the rest of an iteration.
    least_order_for_derivative: int = 40
    # A first block that is at most this share of the work is always projected exactly too.
    exact_first_block_share: float = 0.1

    # An over-relaxed step is this many times the plain one. The factor must be below 2, and well
    # below it for the derivative to stay stable.
    over_relaxation: float = 1.75
    # On a model with this many blocks and entries, Anderson acceleration costs more time than it
    # saves, and is left out. Advances are longer too, as proofs cost more.
    many_blocks: int = 25
    many_entries: int = 200_000
    iterations_per_long_advance: int = 20
    # With fewer entries, handing blocks to other threads takes longer than projecting them.
    fewest_entries_for_threads: int = 50_000

    # Anderson acceleration keeps two vectors of the state's length for each step it remembers.
    # It remembers fewer steps where they would take more than this many bytes.
    anderson_memory: int = 10
    least_anderson_memory: int = 3
    anderson_bytes: float = 1e8
    # It forgets its history if the residual grows by this factor.
    anderson_growth_limit: float = 4.0
    # The solver has diverged if its estimate is far above any bound for this many advances.
    advances_to_diverge: int = 10
    # Up to this many iterations with the same cuts are usual, and call for no other method.
    usual_iterations: int = 500
    # The steps are nearly dependent, so its least-squares problem is regularised by this share.
    anderson_regularisation: float = 1e-6
    # Long vectors are taken in chunks of this length, which stay in the processor's cache.
    anderson_chunk: int = 2048

    # Sweeping over the cuts ends once a sweep moves the point by this share of the last step.
    sweep_tolerance: float = 1e-2
    # The sweeps of one projection may always take this many operations, however small the model.
    sweep_operations: float = 2e6
    # With nearly parallel cuts the sweeps may never settle.
    most_sweeps: int = 300


class InteriorPointTuning:
    """For `solvers/interior_point.py`."""

    # The system then takes 50 MB.
    most_variables: int = 2500
    # An iteration of ADMM takes as long as this many operations of dense algebra for each entry of
    # the model, and the calls for a block as long as this many entries.
    admm_operations: float = 4000
    entries_like_overhead: int = 300
    # It needs about the first number of steps. After the second, the model has no interior.
    usual_steps: int = 25
    most_steps: int = 60
    # Steps go this share of the way to the boundary of the cone.
    step_share: float = 0.95
    # It ends at this error, which is below any tolerance, unless the system is singular sooner.
    # Raising the diagonal by this share puts that off.
    least_error: float = 1e-10
    regularisation: float = 1e-13
    # The system is built from dense matrices with this many entries in all.
    entries_per_chunk: int = 2**17


class HildrethTuning:
    """For `solvers/hildreth.py`."""

    # The multipliers carry over from one projection to the next, so a few sweeps are enough.
    least_sweeps: int = 2


class ScalingTuning:
    """For `solvers/admm/scaling.py`."""

    # The factor in the first guess at θ, and how it falls with the density. Both are fitted to
    # random graphs.
    theta_factor: float = 1.25
    theta_factor_slope: float = 0.55
    # A penalty of this share of ‖S‖ / ‖Y‖ took the least time on random and DIMACS graphs.
    penalty_share: float = 0.8
    # Diagonal entries below this size are rounding noise, and say nothing about the scaling.
    negligible: float = 1e-7
    # With a residual as large as this, the iterate has overshot, and would suggest a wrong scaling.
    overshot_residual: float = 0.9
    # This share of the mean is added to each diagonal entry, since many of them tend to 0.
    damping: float = 0.1
    # Early iterates can suggest any penalty, so one change is by this factor at most.
    largest_change: float = 100.0
    # After its kth change the scaling stays for k times this many iterations, so it cannot cycle.
    wait_per_change: int = 5
    # A change costs the history of the acceleration. So it is made only if the logarithm of the
    # penalty, of a corner's scale, or of a typical row's scale would move by this much.
    least_penalty_change: float = 0.4
    least_corner_change: float = 0.2
    least_row_change: float = 0.1

    # The iteration drifts if, over a window of this many iterations, the residual does not fall to
    # `good_reduction` of what it was, while Y or S moves `drift_ratio` times as far as the other.
    drift_window: int = 30
    good_reduction: float = 0.8
    drift_ratio: float = 5.0
    # If the residual changes by less than this share of itself, the iterates move along a straight
    # line, and may do so for thousands of iterations. A smaller ratio is then evidence enough.
    standstill: float = 0.02
    drift_ratio_at_standstill: float = 1.5
    # The window grows by this many iterations each time that the drift changes sides.
    window_growth: int = 100
    # On large models the moves are measured on a sample of this many entries, to save memory.
    drift_sample_size: int = 500_000
    # One window is weak evidence, so it changes the penalty's bias by this factor at most.
    largest_bias_step: float = 4.0
    largest_bias: float = 1e4
    # A bias that outlives its drift would hold the bound back, so each window takes this power.
    bias_decay: float = 0.8


class LowRankSolverTuning:
    """For `solvers/low_rank`."""

    # V starts with this share of the rank that always suffices, and with this x_i for each vertex.
    first_rank_share: float = 0.6
    first_x: float = 0.2
    # A column is spare if it is shorter than this share of a typical one. So many are kept.
    spare_length: float = 0.03
    fewest_spare_columns: int = 4
    # A spare column is kept at this share of the noise, or it could not find a negative eigenvalue.
    # The noise is the gradient's length, and counts as at least this many tolerances.
    least_length: float = 0.1
    noise_tolerances: float = 10.0

    # A round adds at most this many inequalities for each edge, as the first points violate most.
    additions_per_edge: float = 1.0
    # An inequality enters the working set once it has used up this share of its slack. It leaves
    # after so many rounds without that, since it would often come back after one.
    slack_share_to_enter: float = 0.3
    most_idle_rounds: int = 2
    # In a checkpoint, a multiplier below this share of the largest is the noise of the solver.
    least_multiplier_to_resume: float = 1e-6
    # X is scanned in strips of this many rows, so that it is never held whole.
    rows_per_scan: int = 256

    # The scaling evens out S_ii / x_i. These shares of their means are added, as many tend to 0.
    dual_damping: float = 0.1
    primal_damping: float = 0.5
    # A low penalty makes the minimisation easy, and a high one needs fewer updates. So it rises by
    # `penalty_step` a round while the primal error is `imbalance` times the dual one.
    least_penalty: float = 4.5
    largest_penalty: float = 100.0
    penalty_step: float = 1.3
    imbalance: float = 30.0
    # The multipliers are updated after this many steps, plus this share of all steps so far.
    steps_per_update: int = 16
    steps_growth: float = 0.015
    # A scan of X costs some tens of steps, so a round has several updates.
    updates_per_round: int = 3

    # The slack is lowered if its error is above this many tolerances and this share of the whole
    # error. One change is by the last factor at most, as the working set has to follow it.
    first_slack: float = 1e-3
    slack_tolerances: float = 2.0
    slack_share: float = 0.3
    least_slack_factor: float = 0.3
    # The barrier's strength is about the share by which it raises the bound. It is this multiple of
    # the dual error, between the first value and this many tolerances.
    barrier_share: float = 2.0
    first_barrier: float = 5e-4
    barrier_tolerances: float = 0.25
    # Its slope is largest where x_i is below this share of the mean.
    barrier_offset: float = 0.001

    # L-BFGS remembers this many steps. More would cost as much as the gradient, and gain little.
    memory: int = 4
    # The preconditioner is only a guess, so it counts the penalties by this share, and the first
    # step is this share of the one that it suggests.
    curvature_share: float = 0.5
    first_step: float = 0.3
    # A step is shortened if the value rises by more than float32 explains, or if the slope at its
    # end is this share of the first slope, reversed. It shrinks by a factor between the limits.
    value_noise: float = 1e-6
    largest_overshoot: float = 0.9
    shortest_retry: float = 0.1
    longest_retry: float = 0.6
    most_trial_steps: int = 10

    # Work is counted in multiplications. L-BFGS takes the time of this many for each entry of V.
    work_per_entry_of_factor: int = 60
    # An advance has this much work for each of n² and n³, which is that of a few proofs, or this
    # share of all work so far.
    advance_per_entry: float = 1000
    advance_per_cube: float = 0.5
    advance_share: float = 0.15
    # A smaller gradient is computed sooner than it is handed to other threads.
    least_work_for_threads: int = 4_000_000


class SolverChoiceTuning:
    """For `solvers/graph_solver.py`."""

    # On a smaller graph ADMM is done before the low-rank method's loops are loaded or compiled.
    fewest_vertices: int = 250
    # The low-rank method works in float32, and cannot reach a lower tolerance.
    least_tolerance: float = 2e-5
    # An iteration of ADMM takes as long as this many multiplications of the low-rank method, for
    # each of n² and n³.
    admm_work_per_entry: float = 500.0
    admm_work_per_cube: float = 1.0
    # The low-rank method is begun if this many of its steps take no longer than such an iteration,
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
    # A proof loses some accuracy, so SCS is asked for this share of the tolerance. If that is not
    # enough, each further slice asks for `accuracy_step` times the last.
    first_accuracy: float = 0.1
    accuracy_step: float = 1 / 3
    # Each slice factorises the model again, so slices are long, and grow with the time spent.
    least_slice_seconds: float = 10.0
    slice_share: float = 0.25


class ProjectedGradientTuning:
    """For `solvers/lp/projected_gradient.py`."""

    # Most rows are slack, so steps are taken over a working set, which is renewed this often.
    working_sets: int = 10
    steps_per_working_set: int = 10
    # A working set leaves out the rows without a multiplier that are less full than this.
    nearly_tight: float = 0.9


class PdhgTuning:
    """For `solvers/lp/pdhg.py`."""

    # The residual is not monotone, so it is compared only after this many iterations.
    restart_check_period: int = 10
    # A restart is due when the residual has fallen to the first share, or to the second and rises
    # again, or when the third share of all iterations has passed without one. These are PDLP's.
    sufficient_reduction: float = 0.2
    necessary_reduction: float = 0.8
    longest_restart_share: float = 0.36
    # One restart is weak evidence for the primal weight. The ratio that it suggests is limited, and
    # is then raised to this power.
    largest_weight_ratio: float = 16.0
    weight_smoothing: float = 0.5
    # Step sizes follow the costs. This share of the mean is added to each, as some may be 0.
    least_cost_share: float = 0.01
    # Later they follow the multipliers, which halves the iterations where most rows are slack. The
    # first guess keeps this share, so that a row that becomes tight can still move.
    first_guess_share: float = 0.2


ADMM = AdmmTuning()
INTERIOR_POINT = InteriorPointTuning()
HILDRETH = HildrethTuning()
SCALING = ScalingTuning()
LOW_RANK_SOLVER = LowRankSolverTuning()
SOLVER_CHOICE = SolverChoiceTuning()
SCS = ScsTuning()
PROJECTED_GRADIENT = ProjectedGradientTuning()
PDHG = PdhgTuning()
